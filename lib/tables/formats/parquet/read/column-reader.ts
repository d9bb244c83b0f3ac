import type { Vector } from "../../../columns/batch.js";
import type { DataType } from "../../../columns/data-type.js";
import { concatDictionaries } from "../../../columns/dictionary.js";
import { INT } from "../../../columns/types.js";
import { codesOf, compactDictionary, concatVectors } from "../../../columns/vector.js";

/** A stretch of a row group that fits the kernels' lists, and the rows that are wanted of it. */
export interface Window {
  readonly start: number;
  readonly count: number;
  /** Counted from `start`, in ascending order, and at least one. Null stands for all. */
  readonly rows: Int32Array | null;
}

/** One column of one row group. Each window is read at most once, and must lie after the one before. */
export interface ColumnReader {
  /** How many rows can be read from this one on without joining pages. */
  contiguous(row: number): number;
  read(window: Window): Vector;
}

/** A column that can be tested through its dictionary. */
export interface CodedColumn {
  /** Undefined unless the whole window is stored as codes. */
  dictionarySize(window: Window): number | undefined;
  dictionary(): Vector;
  /** In place of `read`. The codes lie in the kernels' memory. */
  readCodes(window: Window): Int32Array;
  lookUp(codes: Int32Array): Vector;
}

/** As `concatVectors`, but strings are not compared, since those of different pages seldom repeat. */
export function joinVectors(type: DataType, parts: readonly Vector[]): Vector {
  if (parts.every(({ dictionary }) => dictionary === parts[0]!.dictionary)) return concatVectors(type, parts);
  const own = parts.map((part) => (part.dictionary!.length > part.values.length ? compactDictionary(part) : part));
  const joined = concatVectors(INT, own);
  const codes = codesOf(joined);
  let [row, entries] = [0, 0];
  for (const { values, dictionary } of own) {
    for (const end = row + values.length; row < end; row++)
      codes[row] = joined.valid?.[row] === 0 ? 0 : codes[row]! + entries;
    entries += dictionary!.length;
  }
  return { ...joined, dictionary: concatDictionaries(own.map(({ dictionary }) => dictionary!)) };
}
