/** What executors compute in each iteration: the loss of a linear model on some blocks, and its gradient. */
import type { Block } from "../base/blocks.js";

/** Gives the loss of one row, and replaces each of its margins with the slope of the loss in that margin. */
type Loss = (margins: Float64Array, label: number) => number;

const LOSSES = {
  squared(margins, label) {
    const error = (margins[0]! -= label);
    return (error * error) / 2;
  },

  logistic(margins, label) {
    const margin = margins[0]!;
    const odds = Math.exp(-Math.abs(margin));
    margins[0] = (margin > 0 ? 1 : odds) / (1 + odds) - label;
    return Math.log1p(odds) + Math.max(margin, 0) - label * margin;
  },

  softmax(margins, label) {
    let [most, sum] = [-Infinity, 0];
    for (let k = 0; k < margins.length; k++) most = Math.max(most, margins[k]!);
    const shortfall = most - margins[label]!;
    for (let k = 0; k < margins.length; k++) sum += margins[k] = Math.exp(margins[k]! - most);
    for (let k = 0; k < margins.length; k++) margins[k]! /= sum;
    margins[label]! -= 1;
    return Math.log(sum) + shortfall;
  },
} satisfies Record<string, Loss>;

export type LossName = keyof typeof LOSSES;

/**
 * `model` has a line of `size + 1` numbers for each margin: the coefficients of `features - centre`, then the intercept.
 * `sums` gets the gradient in the same layout.
 */
function addDense(sums: Float64Array, block: Block, loss: Loss, model: Float64Array, centre: Float64Array): number {
  const { rows, size, values, labels, weights } = block;
  const lines = model.length / (size + 1);
  const [first, second] = [new Float64Array(lines), new Float64Array(lines)];
  let total = 0;
  // Two rows at a time share each read of the model and each write to the sums. An odd last row pairs with itself.
  for (let row = 0; row < rows; row += 2) {
    const next = Math.min(row + 1, rows - 1);
    const a = row * size;
    const b = next * size;
    for (let k = 0, line = 0; k < lines; k++, line += size + 1) {
      let marginA = model[line + size]!;
      let marginB = marginA;
      for (let j = 0; j < size; j++) {
        marginA += model[line + j]! * (values[a + j]! - centre[j]!);
        marginB += model[line + j]! * (values[b + j]! - centre[j]!);
      }
      first[k] = marginA;
      second[k] = marginB;
    }
    const weightA = weights[row]!;
    const weightB = next > row ? weights[next]! : 0;
    total += weightA * loss(first, labels[row]!) + weightB * loss(second, labels[next]!);
    for (let k = 0, line = 0; k < lines; k++, line += size + 1) {
      const slopeA = weightA * first[k]!;
      const slopeB = weightB * second[k]!;
      for (let j = 0; j < size; j++) {
        const middle = centre[j]!;
        sums[line + j]! += slopeA * (values[a + j]! - middle) + slopeB * (values[b + j]! - middle);
      }
      sums[line + size]! += slopeA + slopeB;
    }
  }
  return total;
}

/** Centring would fill in the zeros, so here the centre is moved into the intercepts. */
function addSparse(sums: Float64Array, block: Block, loss: Loss, model: Float64Array, centre: Float64Array): number {
  const { rows, size, values, labels, weights } = block;
  const { starts, indices } = block.sparse!;
  const margins = new Float64Array(model.length / (size + 1));
  const slopes = margins.slice();
  const intercepts = margins.map((_, k) => interceptAtZero(model.subarray(k * (size + 1)), centre));
  let total = 0;
  for (let row = 0; row < rows; row++) {
    const weight = weights[row]!;
    if (weight === 0) continue;
    const [start, end] = [starts[row]!, starts[row + 1]!];
    for (let k = 0, line = 0; k < margins.length; k++, line += size + 1) {
      let margin = intercepts[k]!;
      for (let i = start; i < end; i++) margin += model[line + indices[i]!]! * values[i]!;
      margins[k] = margin;
    }
    total += weight * loss(margins, labels[row]!);
    for (let k = 0, line = 0; k < margins.length; k++, line += size + 1) {
      const slope = weight * margins[k]!;
      for (let i = start; i < end; i++) sums[line + indices[i]!]! += slope * values[i]!;
      slopes[k]! += slope;
    }
  }
  for (let k = 0, line = 0; k < margins.length; k++, line += size + 1) {
    for (let j = 0; j < size; j++) sums[line + j]! -= slopes[k]! * centre[j]!;
    sums[line + size]! += slopes[k]!;
  }
  return total;
}

/** The intercept that goes with a line's coefficients when the features are not centred. */
export function interceptAtZero(line: Float64Array, centre: Float64Array): number {
  let intercept = line[centre.length]!;
  for (let j = 0; j < centre.length; j++) intercept -= line[j]! * centre[j]!;
  return intercept;
}

/** The weighted sum of the gradients, with that of the losses after it. */
export function lossOn(
  blocks: Iterable<Block>,
  name: LossName,
  model: Float64Array,
  centre: Float64Array,
): Float64Array {
  const sums = new Float64Array(model.length + 1);
  for (const block of blocks)
    sums[model.length]! += (block.sparse ? addSparse : addDense)(sums, block, LOSSES[name], model, centre);
  return sums;
}
