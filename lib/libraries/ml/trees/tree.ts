import type { Vector } from "../base/vector.js";

/** A trained decision tree, held as one array for each property of a node. Node 0 is the root. */
export interface Tree {
  /** The feature that each node looks at, or `LEAF`. */
  readonly features: Int32Array;
  /** A row goes left if its feature is at most this. */
  readonly thresholds: Float64Array;
  /** Each node's left child. The right child is the next node after that. */
  readonly lefts: Int32Array;
  /** How far each split lowers the impurity, times the weight of the rows that reach it. */
  readonly gains: Float64Array;
  /** The same number of values for each node: the weight of each class, or else the mean label. */
  readonly outputs: Float64Array;
}

export const LEAF = -1;

function valueAt({ indices, values }: Vector, feature: number): number {
  if (indices === null) return values[feature]!;
  let [low, high] = [0, indices.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (indices[middle]! < feature) low = middle + 1;
    else high = middle;
  }
  return indices[low] === feature ? values[low]! : 0;
}

/** The number of the leaf that a row with these features ends in. */
export function leafOf({ features, thresholds, lefts }: Tree, vector: Vector): number {
  let node = 0;
  while (features[node] !== LEAF) node = lefts[node]! + (valueAt(vector, features[node]!) <= thresholds[node]! ? 0 : 1);
  return node;
}

export function outputsOf({ features, outputs }: Tree, node: number): number[] {
  const width = outputs.length / features.length;
  return [...outputs.subarray(node * width, (node + 1) * width)];
}

export function depthOf(tree: Tree, node = 0): number {
  const left = tree.lefts[node]!;
  return tree.features[node] === LEAF ? 0 : 1 + Math.max(depthOf(tree, left), depthOf(tree, left + 1));
}

/** The same numbers, scaled to add up to 1. Zeros stay zeros. */
export function shares(amounts: readonly number[]): number[] {
  const total = amounts.reduce((a, b) => a + b, 0);
  return amounts.map((amount) => (total === 0 ? 0 : amount / total));
}

/** The class with the most weight, and of equals the first. */
export const likeliest = (weights: readonly number[]): number => weights.indexOf(Math.max(...weights));

/** Each feature's share of the gain. A forest's trees count alike, but a boosted tree counts by what it gained. */
export function importances(trees: readonly Tree[], numFeatures: number, eachAlike: boolean): number[] {
  const totals = new Array<number>(numFeatures).fill(0);
  for (const { features, gains } of trees) {
    const scaled = eachAlike ? shares([...gains]) : gains;
    for (const [node, feature] of features.entries()) if (feature !== LEAF) totals[feature]! += scaled[node]!;
  }
  return shares(totals);
}

/** The tree as nested conditions, one to a line. */
export function linesOf(tree: Tree, predict: (outputs: number[]) => number, node = 0): string[] {
  const [feature, threshold, left] = [tree.features[node]!, tree.thresholds[node]!, tree.lefts[node]!];
  if (feature === LEAF) return [`Predict: ${predict(outputsOf(tree, node))}`];
  const below = (child: number): string[] => linesOf(tree, predict, child).map((line) => `  ${line}`);
  return [
    `If (feature ${feature} <= ${threshold})`,
    ...below(left),
    `Else (feature ${feature} > ${threshold})`,
    ...below(left + 1),
  ];
}
