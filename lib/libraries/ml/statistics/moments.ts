/** The mean, spread and range of each feature, in one pass. Welford's method keeps a large mean from hiding the spread. */
import type { ActionOptions, DataFrame, RDD } from "../../../index.js";
import { type Block, blocksOf, emptyInput } from "../base/blocks.js";
import { type Place, wrongSize } from "../base/vector.js";

/** Rows of weight 0 are left out. */
export interface Moments {
  readonly rows: number;
  readonly weight: number;
  readonly squaredWeight: number;
  readonly mean: Float64Array;
  /** The weighted sum of squared distances from the mean. */
  readonly squares: Float64Array;
  readonly min: Float64Array;
  readonly max: Float64Array;
  /** How many values are above zero. */
  readonly positive: Float64Array;
}

/** Takes in the values that blocks list, and then the zeros that sparse ones leave out. */
class Tally {
  private rows = 0;
  private weight = 0;
  private squaredWeight = 0;
  private readonly of: Record<"count" | "weight" | "mean" | "squares" | "min" | "max" | "positive", Float64Array>;

  constructor(readonly size: number) {
    const all = (value = 0): Float64Array => new Float64Array(size).fill(value);
    const [min, max] = [all(Infinity), all(-Infinity)];
    this.of = { count: all(), weight: all(), mean: all(), squares: all(), min, max, positive: all() };
  }

  add({ rows, size, values, sparse, weights }: Block): void {
    const { count, weight: seen, mean, squares, min, max, positive } = this.of;
    for (let row = 0; row < rows; row++) {
      const weight = weights[row]!;
      if (weight === 0) continue;
      this.rows++;
      this.weight += weight;
      this.squaredWeight += weight * weight;
      const start = sparse ? sparse.starts[row]! : row * size;
      const end = sparse ? sparse.starts[row + 1]! : start + size;
      for (let i = start; i < end; i++) {
        const j = sparse ? sparse.indices[i]! : i - start;
        const value = values[i]!;
        const distance = value - mean[j]!;
        mean[j]! += distance * (weight / (seen[j]! += weight));
        squares[j]! += weight * distance * (value - mean[j]!);
        count[j]!++;
        positive[j]! += Number(value > 0);
        if (value < min[j]!) min[j] = value;
        if (value > max[j]!) max[j] = value;
      }
    }
  }

  finish(): Moments {
    const { rows, weight, squaredWeight } = this;
    const { count, weight: seen, mean, squares, min, max, positive } = this.of;
    for (let j = 0; j < this.size; j++) {
      if (count[j] === rows) continue;
      const share = seen[j]! / weight;
      squares[j]! += mean[j]! ** 2 * seen[j]! * (1 - share);
      mean[j]! *= share;
      min[j] = Math.min(min[j]!, 0);
      max[j] = Math.max(max[j]!, 0);
    }
    return { rows, weight, squaredWeight, mean, squares, min, max, positive };
  }
}

/** `undefined` if there are no blocks. */
export function momentsIn(blocks: Iterable<Block>): Moments | undefined {
  let tally: Tally | undefined;
  for (const block of blocks) (tally ??= new Tally(block.size)).add(block);
  return tally?.finish();
}

export function combine(a: Moments | undefined, b: Moments | undefined, place: Place): Moments | undefined {
  if (!a?.rows || !b?.rows) return a?.rows ? a : b;
  if (a.mean.length !== b.mean.length) throw wrongSize(place, b.mean.length, a.mean.length);
  const weight = a.weight + b.weight;
  const share = b.weight / weight;
  return {
    rows: a.rows + b.rows,
    weight,
    squaredWeight: a.squaredWeight + b.squaredWeight,
    mean: a.mean.map((mean, j) => mean + (b.mean[j]! - mean) * share),
    squares: a.squares.map((squares, j) => squares + b.squares[j]! + (b.mean[j]! - a.mean[j]!) ** 2 * a.weight * share),
    min: a.min.map((min, j) => Math.min(min, b.min[j]!)),
    max: a.max.map((max, j) => Math.max(max, b.max[j]!)),
    positive: a.positive.map((count, j) => count + b.positive[j]!),
  };
}

export async function momentsOf(blocks: RDD<Block>, place: Place, options: ActionOptions): Promise<Moments> {
  const moments = await blocks
    .mapPartitions((some) => [momentsIn(some)])
    .treeAggregate<Moments | undefined>(
      undefined,
      (_, part) => part,
      (a, b) => combine(a, b, place),
      2,
      options,
    );
  if (moments === undefined) throw emptyInput(place.stage);
  return moments;
}

/** The moments of a column of vectors. It reads the DataFrame once, and caches nothing. */
export const momentsOfColumn = (
  stage: string,
  frame: DataFrame,
  column: string,
  options: ActionOptions,
): Promise<Moments> => momentsOf(blocksOf(stage, frame, { featuresCol: column }), { stage, column }, options);

/** The standard deviation of each feature, taking the rows for a sample or for the whole population. */
export function deviations(
  { rows, weight, squaredWeight, squares }: Moments,
  of: "sample" | "population",
): Float64Array {
  const divisor = of === "sample" ? weight - squaredWeight / weight : weight;
  return squares.map((sum) => (rows > 1 && sum > 0 ? Math.sqrt(sum / divisor) : 0));
}
