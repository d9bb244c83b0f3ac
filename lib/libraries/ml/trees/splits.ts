/**
 * Chooses a node's split from its histogram. For each feature and bin, that has a tally of the rows: the weight of each
 * class, or else the total weight and the weighted sum of the labels. A tally's last number counts the rows.
 */
export type Impurity = "gini" | "entropy" | "variance";

export interface SplitRules {
  readonly impurity: Impurity;
  /** How many classes there are, or 0 for regression. */
  readonly classes: number;
  readonly minInstancesPerNode: number;
  readonly minWeightPerNode: number;
  readonly minInfoGain: number;
}

export interface Split {
  /** Which of the node's candidate features it uses. */
  readonly candidate: number;
  /** The last bin that goes left. */
  readonly bin: number;
  readonly gain: number;
  readonly left: Float64Array;
  readonly right: Float64Array;
}

export const tallySize = (classes: number): number => (classes || 2) + 1;

/** Two means that are this close, relatively, differ only by how their sums were rounded. */
const ROUNDING = 1e-13;

export function weightOf(tally: Float64Array, classes: number, start = 0): number {
  let weight = tally[start]!;
  for (let label = 1; label < classes; label++) weight += tally[start + label]!;
  return weight;
}

export const isPure = (tally: Float64Array, classes: number): boolean =>
  classes > 0 && tally.subarray(0, classes).filter((weight) => weight > 0).length <= 1;

function impurityOf(tally: Float64Array, weight: number, { impurity, classes }: SplitRules): number {
  let result = impurity === "gini" ? 1 : 0;
  for (let label = 0; label < classes; label++) {
    const share = tally[label]! / weight;
    if (share > 0) result -= share * (impurity === "gini" ? share : Math.log(share) / Math.LN2);
  }
  return result;
}

function gainOf(all: Float64Array, left: Float64Array, right: Float64Array, rules: SplitRules): number {
  const [leftWeight, rightWeight] = [weightOf(left, rules.classes), weightOf(right, rules.classes)];
  const rows = Math.min(left[left.length - 1]!, right[right.length - 1]!);
  const lighter = Math.min(leftWeight, rightWeight);
  if (rows < rules.minInstancesPerNode || lighter === 0 || lighter < rules.minWeightPerNode) return 0;
  const weight = leftWeight + rightWeight;
  const [leftShare, rightShare] = [leftWeight / weight, rightWeight / weight];
  if (rules.impurity === "variance") {
    // Unlike a difference of sums of squares, this keeps its digits when the labels are far from zero.
    const [leftMean, rightMean] = [left[1]! / leftWeight, right[1]! / rightWeight];
    const gap = Math.abs(leftMean - rightMean);
    return gap > ROUNDING * Math.abs(leftMean) ? leftShare * rightShare * gap * gap : 0;
  }
  return (
    impurityOf(all, weight, rules) -
    leftShare * impurityOf(left, leftWeight, rules) -
    rightShare * impurityOf(right, rightWeight, rules)
  );
}

/** The tally of all the rows in a node, which is the sum over any one feature's bins. */
export function totalOf(histogram: Float64Array, bins: number, size: number): Float64Array {
  const total = new Float64Array(size);
  for (let i = 0; i < bins * size; i++) total[i % size]! += histogram[i]!;
  return total;
}

/** The split that gains most, and of equals the first. There is none if nothing is gained within the rules. */
export function bestSplit(histogram: Float64Array, bins: number, rules: SplitRules): Split | undefined {
  const size = tallySize(rules.classes);
  const all = totalOf(histogram, bins, size);
  const [left, fromBinOn] = [new Float64Array(size), new Float64Array((bins + 1) * size)];
  const right = new Float64Array(size);
  let best: Split | undefined;
  for (let candidate = 0, start = 0; start < histogram.length; candidate++, start += bins * size) {
    // Adding up from the far end gives a class that is absent exactly 0, which subtracting from the total would not.
    for (let i = bins * size - 1; i >= 0; i--) fromBinOn[i] = fromBinOn[i + size]! + histogram[start + i]!;
    left.fill(0);
    for (let bin = 0; bin < bins - 1; bin++) {
      if (histogram[start + (bin + 1) * size - 1] === 0) continue;
      for (let i = 0; i < size; i++) {
        left[i]! += histogram[start + bin * size + i]!;
        right[i] = fromBinOn[(bin + 1) * size + i]!;
      }
      const gain = gainOf(all, left, right, rules);
      if (gain > (best?.gain ?? 0) && gain >= rules.minInfoGain)
        best = { candidate, bin, gain, left: left.slice(), right: right.slice() };
    }
  }
  return best;
}
