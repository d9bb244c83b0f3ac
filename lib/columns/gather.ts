import { isFloat64Array, isInt32Array, isUint8Array } from "node:util/types";
import type { ColumnBatch, Vector } from "./batch.js";
import type { Value } from "./value.js";

/** Row numbers, in any order and with repeats. -1 stands for a row of nulls. */
export type Rows = Int32Array | readonly number[];

/** The first `count` of the given rows. The dictionary is shared. */
export function gather(vector: Vector, rows: Rows, count: number = rows.length): Vector {
  return gatherVector(vector, rows, count, presence(rows, count));
}

export function gatherBatch(batch: ColumnBatch, rows: Rows, count: number = rows.length): ColumnBatch {
  const present = presence(rows, count);
  return { length: count, columns: batch.columns.map((vector) => gatherVector(vector, rows, count, present)) };
}

function gatherVector({ values, valid, dictionary }: Vector, rows: Rows, count: number, present: Uint8Array | null) {
  return {
    values: gatherValues(values, rows, count),
    valid: valid === null ? present : gatherBytes(valid, rows, count),
    dictionary,
  };
}

/** The validity that the -1 entries alone bring about. */
function presence(rows: Rows, count: number): Uint8Array | null {
  let present: Uint8Array | null = null;
  for (let i = 0; i < count; i++) if (rows[i]! < 0) (present ??= new Uint8Array(count).fill(1))[i] = 0;
  return present;
}

function gatherValues(values: Vector["values"], rows: Rows, count: number): Vector["values"] {
  if (isFloat64Array(values)) return gatherDoubles(values, rows, count);
  if (isInt32Array(values)) return gatherInts(values, rows, count);
  if (isUint8Array(values)) return gatherBytes(values, rows, count);
  const result = new Array<Value>(count);
  for (let i = 0; i < count; i++) result[i] = rows[i]! < 0 ? null : values[rows[i]!]!;
  return result;
}

// One loop for each kind of array, so that each stays monomorphic.

function gatherDoubles(values: Float64Array, rows: Rows, count: number): Float64Array {
  const result = new Float64Array(count);
  for (let i = 0; i < count; i++) if (rows[i]! >= 0) result[i] = values[rows[i]!]!;
  return result;
}

function gatherInts(values: Int32Array, rows: Rows, count: number): Int32Array {
  const result = new Int32Array(count);
  for (let i = 0; i < count; i++) if (rows[i]! >= 0) result[i] = values[rows[i]!]!;
  return result;
}

function gatherBytes(values: Uint8Array, rows: Rows, count: number): Uint8Array {
  const result = new Uint8Array(count);
  for (let i = 0; i < count; i++) if (rows[i]! >= 0) result[i] = values[rows[i]!]!;
  return result;
}
