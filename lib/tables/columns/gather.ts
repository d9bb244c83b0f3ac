import { isFloat64Array, isInt32Array, isUint8Array } from "node:util/types";
import type { ColumnBatch, Vector } from "./batch.js";
import type { Value } from "./value.js";

/** Row numbers, in any order and with repeats. -1 stands for a row of nulls. */
export type Rows = Int32Array | readonly number[];

/** The first `count` of the given rows. The dictionary is shared. */
export const gather = (vector: Vector, rows: Rows, count: number = rows.length): Vector =>
  gatherBatch({ length: vector.values.length, columns: [vector] }, rows, count).columns[0]!;

export function gatherBatch(batch: ColumnBatch, given: Rows, count: number = given.length): ColumnBatch {
  if (batch.columns.length === 0) return { length: count, columns: [] };
  const wanted = (isInt32Array(given) ? given : Int32Array.from(given)).subarray(0, count);
  const { rows, present } = withoutGaps(wanted);
  const columns = batch.columns.map(({ values, valid, dictionary }) => ({
    values: gatherValues(values, rows),
    valid: valid === null ? present : masked(gatherBytes(valid, rows), present),
    dictionary,
  }));
  return { length: count, columns };
}

/** Puts row 0 in place of each -1, so that the loops below need no test, and says where those were. */
function withoutGaps(wanted: Int32Array): { rows: Int32Array; present: Uint8Array | null } {
  if (!hasGaps(wanted)) return { rows: wanted, present: null };
  const [rows, present] = [new Int32Array(wanted.length), new Uint8Array(wanted.length)];
  for (let i = 0; i < rows.length; i++) {
    const isGap = wanted[i]! >> 31;
    rows[i] = wanted[i]! & ~isGap;
    present[i] = isGap + 1;
  }
  return { rows, present };
}

/** Several times quicker than `includes`. */
function hasGaps(rows: Int32Array): boolean {
  let signs = 0;
  let i = 0;
  for (; i + 4 <= rows.length; i += 4) signs |= rows[i]! | rows[i + 1]! | rows[i + 2]! | rows[i + 3]!;
  for (; i < rows.length; i++) signs |= rows[i]!;
  return signs < 0;
}

function masked(valid: Uint8Array, present: Uint8Array | null): Uint8Array {
  if (present !== null) for (let i = 0; i < valid.length; i++) valid[i]! &= present[i]!;
  return valid;
}

function gatherValues(values: Vector["values"], rows: Int32Array): Vector["values"] {
  if (isFloat64Array(values)) return gatherDoubles(values, rows);
  if (isInt32Array(values)) return gatherInts(values, rows);
  if (isUint8Array(values)) return gatherBytes(values, rows);
  const result = new Array<Value>(rows.length);
  for (let i = 0; i < rows.length; i++) result[i] = values[rows[i]!] ?? null;
  return result;
}

// One loop for each kind of array, so that each stays monomorphic. An empty vector can be asked only for gaps.
// Four loads before their stores let the processor wait for four cache misses at once.

function gatherDoubles(values: Float64Array, rows: Int32Array): Float64Array {
  const { length } = rows;
  const result = new Float64Array(length);
  if (values.length === 0) return result;
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    const a = values[rows[i]!]!;
    const b = values[rows[i + 1]!]!;
    const c = values[rows[i + 2]!]!;
    const d = values[rows[i + 3]!]!;
    result[i] = a;
    result[i + 1] = b;
    result[i + 2] = c;
    result[i + 3] = d;
  }
  for (; i < length; i++) result[i] = values[rows[i]!]!;
  return result;
}

function gatherInts(values: Int32Array, rows: Int32Array): Int32Array {
  const { length } = rows;
  const result = new Int32Array(length);
  if (values.length === 0) return result;
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    const a = values[rows[i]!]!;
    const b = values[rows[i + 1]!]!;
    const c = values[rows[i + 2]!]!;
    const d = values[rows[i + 3]!]!;
    result[i] = a;
    result[i + 1] = b;
    result[i + 2] = c;
    result[i + 3] = d;
  }
  for (; i < length; i++) result[i] = values[rows[i]!]!;
  return result;
}

function gatherBytes(values: Uint8Array, rows: Int32Array): Uint8Array {
  const { length } = rows;
  const result = new Uint8Array(length);
  if (values.length === 0) return result;
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    const a = values[rows[i]!]!;
    const b = values[rows[i + 1]!]!;
    const c = values[rows[i + 2]!]!;
    const d = values[rows[i + 3]!]!;
    result[i] = a;
    result[i + 1] = b;
    result[i + 2] = c;
    result[i + 3] = d;
  }
  for (; i < length; i++) result[i] = values[rows[i]!]!;
  return result;
}
