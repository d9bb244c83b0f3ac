import { isInt32Array, isUint8Array } from "node:util/types";
import { BATCH_ROWS, type ColumnBatch, type Vector } from "../../columns/batch.js";
import { concatDictionaries, type Dictionary, gatherEntries } from "../../columns/dictionary.js";
import type { Columns } from "../../columns/rows.js";
import { BOOLEAN, INT, LONG, STRING } from "../../columns/types.js";
import { codesOf, concatVectors } from "../../columns/vector.js";
import type { StringTable } from "../keys/string-table.js";
import { batchBytes } from "./batch-file.js";
import { rowCount } from "./views.js";

/** The batches as one. Dictionaries are put end to end, which hashes no string but may leave repeats. */
export function concat(columns: Columns, batches: readonly ColumnBatch[]): ColumnBatch {
  if (batches.length === 1) return batches[0]!;
  return {
    length: rowCount(batches),
    columns: columns.map(({ type }, column) => {
      const parts = batches.map((batch) => batch.columns[column]!);
      return type.kind === "string" ? appendStrings(parts) : concatVectors(type, parts);
    }),
  };
}

/** Merges batches that follow each other until they have about so many bytes, or the usual number of rows. */
export function* merged(batches: Iterable<ColumnBatch>, mostBytes: number): Generator<ColumnBatch> {
  const held: ColumnBatch[] = [];
  let [rows, bytes] = [0, 0];
  const all = (): ColumnBatch => concat(held[0]!.columns.map(standIn), held.splice(0));
  for (const batch of batches) {
    held.push(batch);
    if ((rows += batch.length) < BATCH_ROWS / 2 && (bytes += batchBytes(batch)) < mostBytes / 2) continue;
    yield all();
    rows = bytes = 0;
  }
  if (held.length > 0) yield all();
}

/** A type whose values are put end to end as this vector's are. */
const standIn = ({ values, dictionary }: Vector): Columns[number] => ({
  type: dictionary ? STRING : isInt32Array(values) ? INT : isUint8Array(values) ? BOOLEAN : LONG,
});

/** The codes and validity of some strings as one new vector, whose codes still refer to their own dictionaries. */
function concatCodes(parts: readonly Vector[]): { values: Int32Array; valid: Uint8Array | null } {
  const joined = concatVectors(INT, parts);
  return { values: parts.length === 1 ? codesOf(joined).slice() : codesOf(joined), valid: joined.valid };
}

function appendStrings(parts: readonly Vector[]): Vector {
  const { values, valid } = concatCodes(parts);
  const uses = new Map<Dictionary, number>();
  for (const part of parts) uses.set(part.dictionary!, (uses.get(part.dictionary!) ?? 0) + part.values.length);
  if (uses.size === 1) return { values, valid, dictionary: parts[0]!.dictionary };
  const taken: Dictionary[] = [];
  const offsets = new Map<Dictionary, number>();
  let [at, size] = [0, 0];
  const take = (entries: Dictionary): number => (taken.push(entries), (size += entries.length) - entries.length);
  for (const part of parts) {
    const entries = part.dictionary!;
    const codes = values.subarray(at, (at += part.values.length));
    if (entries.length > uses.get(entries)!) {
      const first = take(gatherEntries(entries, codes, part.valid));
      for (let row = 0; row < codes.length; row++) codes[row] = first + row;
    } else {
      if (!offsets.has(entries)) offsets.set(entries, take(entries));
      const offset = offsets.get(entries)!;
      for (let row = 0; row < codes.length; row++) codes[row]! += offset;
    }
  }
  return { values, valid, dictionary: concatDictionaries(taken) };
}

export function zeroNulls<T extends Uint8Array | Int32Array | Float64Array>(values: T, valid: Uint8Array): T {
  for (let row = 0; row < valid.length; row++) if (valid[row] === 0) values[row] = 0;
  return values;
}

/** Strings as positions in a table, which takes in those that are new to it. */
export function internedVector(table: StringTable, vector: Vector): Vector {
  const values = table.encode(vector, new Int32Array(vector.values.length), true);
  const valid = vector.valid?.includes(0) ? vector.valid : null;
  return { values: valid ? zeroNulls(values, valid) : values, valid, dictionary: table.strings };
}
