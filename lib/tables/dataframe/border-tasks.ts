// What executors run where a DataFrame meets JavaScript values.
import { remote } from "../../core/closure/remote.js";
import { BATCH_RECORDS, type Batches, flatMapBatches } from "../../core/lineage/batches.js";
import type { Task } from "../../core/lineage/task.js";
import { BATCH_ROWS, type ColumnBatch, type Vector } from "../columns/batch.js";
import type { Schema } from "../columns/data-type.js";
import { concatBatches, sliceBatch } from "../columns/rows.js";
import { timeZoneNamed } from "../columns/time-zone.js";
import { batchToObjects } from "../columns/to-javascript.js";
import { pick } from "../operators/batches/views.js";
import type { RowShape } from "./schema/specification.js";
import { Validator } from "./schema/validation.js";

type Inputs<T> = readonly { open(): Batches<T> | Promise<Batches<T>> }[];

export const heldBatches = remote(module, () => (batches: ColumnBatch[]) => batches.map((batch) => [batch]));

export const batchesToObjects = remote(
  module,
  (schema: Schema, timeZone: string, isTyped: boolean) =>
    async ([input]: Inputs<ColumnBatch>) => {
      const zone = timeZoneNamed(timeZone);
      return flatMapBatches(await input!.open(), function* (batches) {
        for (const batch of batches) {
          for (let start = 0; start < batch.length; start += BATCH_RECORDS) {
            yield batchToObjects(schema, sliceBatch(batch, start, start + BATCH_RECORDS), zone, isTyped);
          }
        }
      });
    },
);

/** Sends each row through the shape's parser. A row of one column, where the parser takes no object, goes as its value. */
export const parseBatches = remote(
  module,
  (given: Schema, shape: RowShape, timeZone: string, wanted: readonly number[]) =>
    async ([input]: Inputs<ColumnBatch>, task: Task) => {
      const validator = new Validator(shape, timeZone, ` of partition ${task.partitionId}`);
      const [zone, isBare] = [timeZoneNamed(timeZone), shape.parser!.input.type.kind !== "struct"];
      return flatMapBatches(await input!.open(), function* (batches) {
        for (const batch of batches) {
          const rows = batchToObjects(given, batch, zone);
          yield [pick(validator.convert(isBare ? rows.map((row) => row.value) : rows), wanted)];
        }
      });
    },
);

/** Checks every column, and passes on those that are wanted. */
export const checkBatches = remote(
  module,
  (shape: RowShape, timeZone: string, wanted: readonly number[], of: string) =>
    async ([input]: Inputs<ColumnBatch>, task: Task) => {
      const validator = new Validator(shape, timeZone, ` of partition ${task.partitionId}${of}`);
      return flatMapBatches(await input!.open(), (batches) => [
        batches.map((batch) => pick(validator.check(batch), wanted)),
      ]);
    },
);

/** The RDD core sizes its batches by bytes, so a bounded number of them makes a column batch of bounded size. */
const MERGED_BATCHES = 16;

export const recordsToBatches = remote(
  module,
  (shape: RowShape, timeZone: string, wanted: readonly number[]) =>
    async function* ([input]: Inputs<unknown>, task: Task) {
      const validator = new Validator(shape, timeZone, ` of partition ${task.partitionId}`);
      const columns = wanted.map((column) => shape.schema[column]!);
      let [held, rows]: [ColumnBatch[], number] = [[], 0];
      for await (const records of await input!.open()) {
        held.push(pick(validator.convert(records), wanted));
        rows += records.length;
        if (rows < BATCH_ROWS && held.length < MERGED_BATCHES) continue;
        yield [concatBatches(columns, held)];
        [held, rows] = [[], 0];
      }
      if (rows > 0) yield [concatBatches(columns, held)];
    },
);

/** Every column is a double. The arrays are copies, since a batch may be cached. */
export const batchesToNumbers = remote(module, () => async ([input]: Inputs<ColumnBatch>) => {
  const numbersOf = ({ values, valid }: Vector): Float64Array => {
    const numbers = new Float64Array(values as ArrayLike<number>);
    if (valid !== null) for (let row = 0; row < numbers.length; row++) if (valid[row] === 0) numbers[row] = NaN;
    return numbers;
  };
  return flatMapBatches(await input!.open(), function* (batches) {
    for (const { length, columns } of batches) if (length > 0) yield [columns.map(numbersOf)];
  });
});
