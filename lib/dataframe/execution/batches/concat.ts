import type { ColumnBatch, Vector } from "../../../columns/batch.js";
import type { Columns } from "../../../columns/rows.js";
import { INT, layoutOf } from "../../../columns/types.js";
import type { Value } from "../../../columns/value.js";
import { codesOf, concatVectors, vectorOf } from "../../../columns/vector.js";
import { StringTable } from "../keys/string-table.js";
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

/** The codes and validity of some strings as one new vector, whose codes still refer to their own dictionaries. */
function concatCodes(parts: readonly Vector[]): { values: Int32Array; valid: Uint8Array | null } {
  const joined = concatVectors(INT, parts);
  return { values: parts.length === 1 ? codesOf(joined).slice() : codesOf(joined), valid: joined.valid };
}

function appendStrings(parts: readonly Vector[]): Vector {
  const { values, valid } = concatCodes(parts);
  const uses = new Map<readonly string[], number>();
  for (const part of parts) uses.set(part.dictionary!, (uses.get(part.dictionary!) ?? 0) + part.values.length);
  if (uses.size === 1) return { values, valid, dictionary: parts[0]!.dictionary };
  const dictionary: string[] = [];
  const offsets = new Map<readonly string[], number>();
  for (const [entries, rows] of uses) {
    if (entries.length > rows) continue;
    offsets.set(entries, dictionary.length);
    for (const entry of entries) dictionary.push(entry);
  }
  let at = 0;
  for (const part of parts) {
    const entries = part.dictionary!;
    const offset = offsets.get(entries);
    const end = at + part.values.length;
    if (offset !== undefined) for (; at < end; at++) values[at]! += offset;
    else for (; at < end; at++) values[at] = dictionary.push(valid?.[at] === 0 ? "" : entries[values[at]!]!) - 1;
  }
  return { values, valid, dictionary };
}

/**
 * The batches as one whose every byte follows from the rows alone, not from how they were batched, spilled or cached.
 * Map output must be like that, since a recomputed one is compared with the one that was lost.
 */
export function canonical(columns: Columns, batches: readonly ColumnBatch[]): ColumnBatch {
  const length = rowCount(batches);
  return {
    length,
    columns: columns.map(({ type }, column) => {
      const parts = batches.map((batch) => batch.columns[column]!);
      if (type.kind === "string") return internStrings(parts, length);
      const { values, valid } = concatVectors(type, parts);
      const hasNulls = valid?.includes(0) ?? false;
      if (!ArrayBuffer.isView(values)) {
        const boxed: readonly Value[] = hasNulls
          ? values.map((value, row) => (valid![row] === 0 ? null : value))
          : values;
        if (layoutOf(type) === "integer") return vectorOf(type, boxed);
        return { values: boxed, valid: hasNulls ? valid : null, dictionary: null };
      }
      return hasNulls
        ? { values: zeroNulls(values.slice(), valid!), valid, dictionary: null }
        : { values, valid: null, dictionary: null };
    }),
  };
}

function zeroNulls<T extends Uint8Array | Int32Array | Float64Array>(values: T, valid: Uint8Array): T {
  for (let row = 0; row < valid.length; row++) if (valid[row] === 0) values[row] = 0;
  return values;
}

/** A dictionary with no repeats and no unused entry, in the order of first use. */
function internStrings(parts: readonly Vector[], length: number): Vector {
  const table = new StringTable(length * 8);
  const values = new Int32Array(length);
  let at = 0;
  for (const part of parts) table.encode(part, values.subarray(at, (at += part.values.length)), true);
  let valid: Uint8Array | null = null;
  for (let row = 0; row < length; row++) {
    if (values[row]! >= 0) continue;
    (valid ??= new Uint8Array(length).fill(1))[row] = values[row] = 0;
  }
  return { values, valid, dictionary: table.strings };
}
