/** Training data as blocks of typed arrays. They are checked once, cached, and then read in each round. */
import {
  type ActionOptions,
  DataError,
  type DataFrame,
  type RDD,
  type Row,
  Session,
  StorageLevel,
} from "../../../index.js";
import { selected } from "./columns.js";
import { badValue, finiteNumber, finiteVector, type Place, type Vector, wrongSize } from "./vector.js";

/** Some rows of one partition. Nothing may change it. */
export interface Block {
  readonly rows: number;
  /** The size of each vector. */
  readonly size: number;
  /** The vectors, one after another. In a dense block, row `r` starts at `r * size`. */
  readonly values: Float64Array;
  /** In a sparse block, row `r` runs from `starts[r]` to `starts[r + 1]`, and `indices` has each value's position. */
  readonly sparse: { readonly starts: Int32Array; readonly indices: Int32Array } | null;
  /** All 0 if there is no label column. */
  readonly labels: Float64Array;
  /** All 1 if there is no weight column. */
  readonly weights: Float64Array;
}

export interface TrainingColumns {
  readonly featuresCol: string;
  readonly labelCol?: string | undefined;
  readonly weightCol?: string | undefined;
}

export interface Training {
  readonly session: Session;
  readonly blocks: RDD<Block>;
  readonly rows: number;
  readonly size: number;
  readonly totalWeight: number;
}

/** A block ends once it holds this many numbers, so a partition of any size can spill in pieces. */
const BLOCK_VALUES = 1 << 18;

/** Gathers rows as a sparse block, which is made dense if that is no larger. */
class BlockBuilder {
  rows = 0;
  filled = 0;
  private values = new Float64Array(1024);
  private indices = new Int32Array(1024);
  private readonly starts = [0];
  private readonly labels: number[] = [];
  private readonly weights: number[] = [];

  constructor(readonly size: number) {}

  add({ indices, values }: Vector, label: number, weight: number): void {
    const start = this.filled;
    this.filled += values.length;
    if (this.filled > this.values.length) this.grow();
    for (let i = 0; i < values.length; i++) {
      this.values[start + i] = values[i]!;
      this.indices[start + i] = indices === null ? i : indices[i]!;
    }
    this.starts.push(this.filled);
    this.labels.push(label);
    this.weights.push(weight);
    this.rows++;
  }

  private grow(): void {
    const { values, indices } = this;
    (this.values = new Float64Array(this.filled * 2)).set(values);
    (this.indices = new Int32Array(this.filled * 2)).set(indices);
  }

  finish(): Block {
    const { rows, size, filled } = this;
    const block = {
      rows,
      size,
      values: this.values.slice(0, filled),
      sparse:
        filled === rows * size ? null : { starts: new Int32Array(this.starts), indices: this.indices.slice(0, filled) },
      labels: new Float64Array(this.labels),
      weights: new Float64Array(this.weights),
    };
    return filled * 1.5 >= rows * size ? { ...block, values: denseValues(block), sparse: null } : block;
  }
}

/** The vectors of a block with their zeros, one after another. */
export function denseValues({ rows, size, values, sparse }: Block): Float64Array<ArrayBuffer> {
  if (sparse === null) return values as Float64Array<ArrayBuffer>;
  const { starts, indices } = sparse;
  const all = new Float64Array(rows * size);
  for (let row = 0; row < rows; row++)
    for (let i = starts[row]!; i < starts[row + 1]!; i++) all[row * size + indices[i]!] = values[i]!;
  return all;
}

export function* toBlocks(rows: Iterable<Row>, stage: string, columns: TrainingColumns): Generator<Block> {
  const placeOf = (column?: string): Place | undefined => (column === undefined ? undefined : { stage, column });
  const [features, labels, weights] = [columns.featuresCol, columns.labelCol, columns.weightCol].map(placeOf);
  let builder: BlockBuilder | undefined;
  for (const row of rows) {
    const vector = finiteVector(row.features, features!, builder?.size);
    const weight = weights ? finiteNumber(row.weight, weights) : 1;
    if (weight < 0) throw badValue("INVALID_WEIGHT", weights!, String(weight), "A weight must be 0 or more.");
    builder ??= new BlockBuilder(vector.size);
    builder.add(vector, labels ? finiteNumber(row.label, labels) : 0, weight);
    if (builder.filled + 2 * builder.rows < BLOCK_VALUES) continue;
    yield builder.finish();
    builder = new BlockBuilder(vector.size);
  }
  if (builder?.rows) yield builder.finish();
}

export const emptyInput = (stage: string, why = "has no rows"): DataError =>
  new DataError(
    "EMPTY_INPUT",
    `${stage} has nothing to learn from: the DataFrame ${why}. Check its source and filters.`,
  );

/** The blocks of a DataFrame that is ready, not cached. Only those of one partition are sure to agree in size. */
export function blocksOf(
  stage: string,
  frame: DataFrame,
  { featuresCol, labelCol, weightCol }: TrainingColumns,
): RDD<Block> {
  const columns = { featuresCol, labelCol, weightCol };
  return selected(stage, frame, {
    features: [featuresCol, "vectors"],
    ...(labelCol !== undefined && { label: [labelCol, "numbers"] }),
    ...(weightCol !== undefined && { weight: [weightCol, "numbers"] }),
  }).rdd.mapPartitions((rows) => toBlocks(rows, stage, columns));
}

/** Caches the blocks while `train` runs. By then there is a row with weight, and the vectors are finite and equally long. */
export async function withBlocks<T>(
  stage: string,
  frame: DataFrame,
  columns: TrainingColumns,
  options: ActionOptions,
  train: (training: Training) => Promise<T>,
): Promise<T> {
  const blocks = blocksOf(stage, frame, columns).persist(StorageLevel.MEMORY_AND_DISK);
  try {
    const shapes = await blocks
      .map(({ rows, size, weights }) => ({ rows, size, weight: weights.reduce((a, b) => a + b, 0) }))
      .collect(options);
    if (shapes.length === 0) throw emptyInput(stage);
    const [place, { size }] = [{ stage, column: columns.featuresCol }, shapes[0]!];
    let [rows, totalWeight] = [0, 0];
    for (const shape of shapes) {
      if (shape.size !== size) throw wrongSize(place, shape.size, size);
      rows += shape.rows;
      totalWeight += shape.weight;
    }
    if (size === 0) throw badValue("EMPTY_INPUT", place, "empty vectors", "It needs at least one feature.");
    if (totalWeight === 0) throw emptyInput(stage, "has only rows of weight 0");
    return await train({ session: Session.of(frame), blocks, rows, size, totalWeight });
  } finally {
    blocks.unpersist();
  }
}
