/** What executors run to turn rows into blocks, and the checks on each value. */
import type { Row } from "../../../index.js";
import { badValue, finiteNumber, finiteVector, missingValue, type Place, type Vector } from "./vector.js";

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

/** The vectors of a block with their zeros, one after another. */
export function denseValues({ rows, size, values, sparse }: Block): Float64Array<ArrayBuffer> {
  if (sparse === null) return values as Float64Array<ArrayBuffer>;
  const { starts, indices } = sparse;
  const all = new Float64Array(rows * size);
  for (let row = 0; row < rows; row++)
    for (let i = starts[row]!; i < starts[row + 1]!; i++) all[row * size + indices[i]!] = values[i]!;
  return all;
}

/** A block ends once it holds this many numbers, so a partition of any size can spill in pieces. */
const BLOCK_VALUES = 1 << 18;

/** Gathers rows as a sparse block, which is made dense if that is no larger. Its room serves for the next block too. */
class BlockBuilder {
  private values = new Float64Array(1024);
  private indices = new Int32Array(1024);
  private starts = [0];
  private labels: number[] = [];
  private weights: number[] = [];
  private filled = 0;

  constructor(readonly size: number) {}

  get numbers(): number {
    return this.filled + 2 * this.labels.length;
  }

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
  }

  private grow(): void {
    const { values, indices } = this;
    (this.values = new Float64Array(this.filled * 2)).set(values);
    (this.indices = new Int32Array(this.filled * 2)).set(indices);
  }

  take(): Block {
    const [{ size, filled, starts, labels, weights }, rows] = [this, this.labels.length];
    [this.filled, this.starts, this.labels, this.weights] = [0, [0], [], []];
    const block = {
      rows,
      size,
      values: this.values.slice(0, filled),
      sparse:
        filled === rows * size ? null : { starts: new Int32Array(starts), indices: this.indices.slice(0, filled) },
      labels: new Float64Array(labels),
      weights: new Float64Array(weights),
    };
    return filled * 1.5 >= rows * size ? { ...block, values: denseValues(block), sparse: null } : block;
  }
}

function weightOf(value: unknown, place: Place): number {
  const weight = finiteNumber(value, place);
  if (weight >= 0) return weight;
  throw badValue("INVALID_WEIGHT", place, String(weight), "A weight must be 0 or more.");
}

const placeOf = (stage: string, column?: string): Place | undefined =>
  column === undefined ? undefined : { stage, column };

/** The rows have the fields `features`, `label` and `weight`. */
export function* fromRows(rows: Iterable<Row>, stage: string, columns: TrainingColumns): Generator<Block> {
  const [features, labels, weights] = [columns.featuresCol, columns.labelCol, columns.weightCol].map((name) =>
    placeOf(stage, name),
  );
  let builder: BlockBuilder | undefined;
  for (const row of rows) {
    const vector = finiteVector(row.features, features!, builder?.size);
    builder ??= new BlockBuilder(vector.size);
    builder.add(vector, labels ? finiteNumber(row.label, labels) : 0, weights ? weightOf(row.weight, weights) : 1);
    if (builder.numbers >= BLOCK_VALUES) yield builder.take();
  }
  if (builder?.numbers) yield builder.take();
}

function checked(numbers: Float64Array, place: Place, check = finiteNumber): Float64Array {
  for (let row = 0; row < numbers.length; row++) {
    const number = numbers[row]!;
    if (Number.isNaN(number)) throw missingValue(place, "null or NaN");
    if (check !== finiteNumber || !Number.isFinite(number)) check(number, place);
  }
  return numbers;
}

/** The batch has a column for each of `parts`, then the label and the weight if there are any. */
export function fromColumns(
  batch: readonly Float64Array[],
  stage: string,
  parts: readonly string[],
  { labelCol, weightCol }: TrainingColumns,
): Block {
  const [rows, size] = [batch[0]!.length, parts.length];
  const features = parts.map((column, j) => checked(batch[j]!, { stage, column }));
  const values = new Float64Array(rows * size);
  for (let row = 0, at = 0; row < rows; row++) for (let j = 0; j < size; j++) values[at++] = features[j]![row]!;
  return {
    rows,
    size,
    values,
    sparse: null,
    labels: labelCol ? checked(batch[size]!, { stage, column: labelCol }) : new Float64Array(rows),
    weights: weightCol
      ? checked(batch.at(-1)!, { stage, column: weightCol }, weightOf)
      : new Float64Array(rows).fill(1),
  };
}
