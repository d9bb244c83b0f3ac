/** A tree tries only a few thresholds for each feature. So training needs only the bin between them that a value is in. */
import type { ActionOptions } from "../../../index.js";
import type { Block, Training } from "../base/blocks.js";
import { randomOf } from "../random.js";
import type { Binned } from "./histograms.js";

export interface Binning {
  /** The feature of each column. A feature that never varies gets none. Column 0 has no feature, and only one bin. */
  readonly features: Int32Array;
  /** The most bins that a column has. */
  readonly bins: number;
  /** Each column has `stride` thresholds, which is a power of two. Those that it does not need are infinite. */
  readonly thresholds: Float64Array;
  readonly stride: number;
}

/** Some rows' values that are not zero, each with its feature and its row's weight. */
interface Sample {
  readonly entries: Float64Array;
  readonly weight: number;
}

const LEAST_SAMPLE = 10_000;

export function* sampled(
  blocks: Iterable<Block>,
  fraction: number,
  seed: number,
  partition: number,
): Generator<Sample> {
  const random = randomOf(seed, 0, partition);
  for (const { rows, size, values, sparse, weights } of blocks) {
    const entries: number[] = [];
    let weight = 0;
    for (let row = 0; row < rows; row++) {
      if (random() >= fraction) continue;
      weight += weights[row]!;
      const [start, end] = sparse ? [sparse.starts[row]!, sparse.starts[row + 1]!] : [row * size, (row + 1) * size];
      for (let i = start; i < end; i++)
        if (values[i] !== 0) entries.push(sparse ? sparse.indices[i]! : i - start, values[i]!, weights[row]!);
    }
    yield { entries: new Float64Array(entries), weight };
  }
}

/** Thresholds halfway between values, which cut the weight into parts that are as equal as they can be. */
function thresholdsOf(weights: Map<number, number>, total: number, maxBins: number): number[] {
  const ofZeros = [...weights.values()].reduce((rest, weight) => rest - weight, total);
  if (ofZeros > total * 1e-11) weights.set(0, ofZeros);
  const values = Float64Array.from(weights.keys()).sort();
  const thresholds: number[] = [];
  let [below, target] = [0, total / maxBins];
  for (let i = 1; i < values.length && thresholds.length < maxBins - 1; i++) {
    const [lower, upper] = [values[i - 1]!, values[i]!];
    below += weights.get(lower)!;
    if (values.length > maxBins && Math.abs(below - target) >= Math.abs(below + weights.get(upper)! - target)) continue;
    const middle = lower / 2 + upper / 2;
    thresholds.push(middle < upper ? middle : lower);
    target += total / maxBins;
  }
  return thresholds;
}

export async function binningOf(
  { blocks, rows }: Training,
  { maxBins, seed }: { readonly maxBins: number; readonly seed: number },
  options: ActionOptions,
): Promise<Binning> {
  const fraction = Math.max(maxBins ** 2, LEAST_SAMPLE) / rows;
  const samples = await blocks.mapPartitionsWithIndex((at, some) => sampled(some, fraction, seed, at)).collect(options);
  const seen = new Map<number, Map<number, number>>();
  for (const { entries } of samples) {
    for (let i = 0; i < entries.length; i += 3) {
      const weights = seen.get(entries[i]!) ?? seen.set(entries[i]!, new Map()).get(entries[i]!)!;
      weights.set(entries[i + 1]!, (weights.get(entries[i + 1]!) ?? 0) + entries[i + 2]!);
    }
  }
  const total = samples.reduce((sum, { weight }) => sum + weight, 0);
  const columns = [...seen]
    .map(([feature, weights]) => ({ feature, cuts: thresholdsOf(weights, total, maxBins) }))
    .filter(({ cuts }) => cuts.length > 0)
    .sort((a, b) => a.feature - b.feature);
  const bins = columns.reduce((most, { cuts }) => Math.max(most, cuts.length + 1), 1);
  const stride = 2 ** Math.ceil(Math.log2(bins));
  const thresholds = new Float64Array((columns.length + 1) * stride).fill(Infinity);
  for (const [i, { cuts }] of columns.entries()) thresholds.set(cuts, (i + 1) * stride);
  return { features: Int32Array.from([-1, ...columns.map(({ feature }) => feature)]), bins, thresholds, stride };
}

/** How many of a column's thresholds are below the value: a binary search with no branch for the CPU to guess wrong. */
function binOf({ thresholds, stride }: Binning, column: number, value: number): number {
  const start = column * stride;
  let at = start;
  for (let step = stride >> 1; step > 0; step >>= 1) at += step & -Number(thresholds[at + step - 1]! < value);
  return at - start;
}

/** The column of each feature, or 0 if it has none. */
export function columnsOf({ features }: Binning, size: number): Int32Array {
  const columns = new Int32Array(size);
  for (let column = 1; column < features.length; column++) columns[features[column]!] = column;
  return columns;
}

export function binned(block: Block, binning: Binning, isWeighted: boolean): Binned {
  const { rows, size, values, sparse, labels, weights } = block;
  const bins = new (binning.bins <= 256 ? Uint8Array : Uint16Array)(rows * binning.features.length);
  const columns = columnsOf(binning, size);
  for (let column = 1; sparse && column < binning.features.length; column++)
    bins.fill(binOf(binning, column, 0), column * rows, (column + 1) * rows);
  for (let row = 0; row < rows; row++) {
    const start = sparse ? sparse.starts[row]! : row * size;
    const end = sparse ? sparse.starts[row + 1]! : start + size;
    for (let i = start; i < end; i++) {
      const column = columns[sparse ? sparse.indices[i]! : i - start]!;
      bins[column * rows + row] = binOf(binning, column, values[i]!);
    }
  }
  return { rows, bins, labels, weights: isWeighted ? weights : undefined };
}
