/** How the features vary together. It takes a second pass, so that values are centred before they are multiplied. */
import type { ActionOptions, RDD } from "../../../index.js";
import { type Block, denseValues } from "../base/blocks.js";
import { added, merged } from "./totals.js";

/** A sparse block with more than this share of its values listed is quicker to multiply as a dense one. */
const DENSE_ENOUGH = 0.25;

function addDense(sums: Float64Array, block: Block, centre: Float64Array): void {
  const { rows, size, labels, weights } = block;
  const [values, width, centred] = [denseValues(block), size + 1, new Float64Array(size + 1)];
  for (let row = 0; row < rows; row++) {
    for (let j = 0; j < size; j++) centred[j] = values[row * size + j]! - centre[j]!;
    centred[size] = labels[row]! - centre[size]!;
    for (let j = 0; j < width; j++) {
      const factor = weights[row]! * centred[j]!;
      for (let k = 0, at = j * width; k <= j; k++, at++) sums[at]! += factor * centred[k]!;
    }
  }
}

/** Centring would fill in the zeros. So this multiplies the features as they are, and corrects the sums afterwards. */
function addSparse(
  sums: Float64Array,
  { rows, size, values, sparse, labels, weights }: Block,
  centre: Float64Array,
): void {
  const [{ starts, indices }, width, totals] = [sparse!, size + 1, new Float64Array(size + 1)];
  const shift = centre.map((value, j) => (j < size ? value : 0));
  let totalWeight = 0;
  for (let row = 0; row < rows; row++) {
    const [weight, label] = [weights[row]!, labels[row]! - centre[size]!];
    for (let i = starts[row]!; i < starts[row + 1]!; i++) {
      const factor = weight * values[i]!;
      for (let k = starts[row]!; k <= i; k++) sums[indices[i]! * width + indices[k]!]! += factor * values[k]!;
      sums[size * width + indices[i]!]! += factor * label;
      totals[indices[i]!]! += factor;
    }
    sums[size * width + size]! += weight * label * label;
    totals[size]! += weight * label;
    totalWeight += weight;
  }
  for (let j = 0; j < width; j++)
    for (let k = 0; k <= j; k++)
      sums[j * width + k]! += shift[j]! * (totalWeight * shift[k]! - totals[k]!) - totals[j]! * shift[k]!;
}

/** The lower triangle of a square, row by row. */
export function productsIn(blocks: Iterable<Block>, centre: Float64Array): Float64Array {
  const sums = new Float64Array(centre.length ** 2);
  for (const block of blocks)
    (block.values.length < DENSE_ENOUGH * block.rows * block.size ? addSparse : addDense)(sums, block, centre);
  return sums;
}

/** The weighted sum of `(x[j] - centre[j]) * (x[k] - centre[k])`, where `x` is a row's features and then its label. */
export async function productsOf(
  blocks: RDD<Block>,
  centre: Float64Array,
  options: ActionOptions,
): Promise<(j: number, k: number) => number> {
  const width = centre.length;
  const sums = await merged(
    blocks.mapPartitions((some) => [productsIn(some, centre)]),
    width ** 2,
    added,
    options,
  );
  return (j, k) => sums[Math.max(j, k) * width + Math.min(j, k)]!;
}
