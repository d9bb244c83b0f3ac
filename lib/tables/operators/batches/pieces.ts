/** Batches are bounded by their bytes as well as by their rows, so that wide rows come a few at a time. */
import { BATCH_ROWS, type ColumnBatch, type Vector } from "../../columns/batch.js";
import { entryLength } from "../../columns/dictionary.js";
import { sampledBytes } from "../../columns/value-bytes.js";
import { vectorView } from "./views.js";

const PIECE_BYTES = { least: 2 ** 18, most: 2 ** 23 };

/** About how large a batch may be under a memory budget. Several operators of a task each hold one. */
export const pieceBytes = (memory = Infinity): number =>
  Math.min(PIECE_BYTES.most, Math.max(PIECE_BYTES.least, memory / 32));

const SAMPLED_ROWS = 32;

/** How many rows like these make about so many bytes. A value that rows share counts for each of them. */
export function rowsWithin({ length, columns }: ColumnBatch, bytes: number): number {
  const samples = Math.min(length, SAMPLED_ROWS);
  let sampled = 0;
  for (const { values, valid, dictionary } of columns) {
    sampled += samples * 8;
    if (dictionary === null && ArrayBuffer.isView(values)) continue;
    for (let i = 0; i < samples; i++) {
      // One row from each stretch, at an irregular place, so that a pattern in the data does not fool the sample.
      const row = Math.floor(((i + ((i * 0.618) % 1)) * length) / samples);
      if (valid?.[row] === 0) continue;
      sampled += dictionary ? entryLength(dictionary, Number(values[row])) : sampledBytes(values[row]!);
    }
  }
  return sampled === 0 ? BATCH_ROWS : Math.ceil((bytes * samples) / sampled);
}

/** Gives a column's values from a row on: as many as it has room for, and at least one. */
export type ColumnSource = (from: number) => Vector;

/** Puts columns that each stop where they must side by side, as batches. No value is asked for twice. */
export function* sideBySide(length: number, sources: readonly ColumnSource[]): Generator<ColumnBatch> {
  let ahead: (Vector | undefined)[] = [];
  for (let from = 0; from < length;) {
    const vectors = sources.map((source, i) => ahead[i] ?? source(from));
    const rows = vectors.reduce((least, { values }) => Math.min(least, values.length), length - from);
    const isLonger = (vector: Vector): boolean => vector.values.length > rows;
    ahead = vectors.map((vector) => (isLonger(vector) ? vectorView(vector, rows, vector.values.length) : undefined));
    from += rows;
    yield { length: rows, columns: vectors.map((vector) => (isLonger(vector) ? vectorView(vector, 0, rows) : vector)) };
  }
}
