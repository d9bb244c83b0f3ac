import { BATCH_ROWS, type ColumnBatch, type Vector } from "../../../columns/batch.js";
import type { Columns } from "../../../columns/rows.js";
import { compactDictionary } from "../../../columns/vector.js";
import { StringTable } from "../keys/string-table.js";
import { batchBytes } from "./batch-file.js";
import { concat, internedVector } from "./concat.js";
import { rowCount, type Stream } from "./views.js";

/**
 * Batches as the cache keeps them. They share a dictionary for each column whose strings repeat, so such a string is
 * held once, and hashed once by each query, however many rows have it.
 */
export type Chunk = readonly ColumnBatch[];

export async function* inChunks(stream: Stream, columns: Columns, mostBytes: number): AsyncGenerator<Chunk> {
  let held: ColumnBatch[] = [];
  let bytes = 0;
  for await (const batch of filledUp(stream, columns, mostBytes)) {
    held.push(batch);
    if ((bytes += batchBytes(batch)) < mostBytes) continue;
    yield withSharedStrings(held);
    [held, bytes] = [[], 0];
  }
  if (held.length > 0) yield withSharedStrings(held);
}

/** Merges the short batches that a filter leaves. */
async function* filledUp(stream: Stream, columns: Columns, mostBytes: number): AsyncGenerator<ColumnBatch> {
  const short: ColumnBatch[] = [];
  let [rows, bytes] = [0, 0];
  for await (const batch of stream) {
    short.push(batch);
    if ((rows += batch.length) < BATCH_ROWS / 4 && (bytes += batchBytes(batch)) < mostBytes / 4) continue;
    yield concat(columns, short.splice(0));
    rows = bytes = 0;
  }
  if (short.length > 0) yield concat(columns, short);
}

function withSharedStrings(batches: readonly ColumnBatch[]): Chunk {
  const rows = rowCount(batches);
  const columns = batches[0]!.columns.map(({ dictionary }, column) => {
    const vectors = batches.map((batch) => batch.columns[column]!);
    return dictionary === null ? vectors : shared(vectors, rows);
  });
  return batches.map(({ length }, i) => ({ length, columns: columns.map((vectors) => vectors[i]!) }));
}

/** So few dictionaries are as good as one, unless they are far larger than their rows need. */
const FEW_DICTIONARIES = 4;
const MAX_ENTRIES_PER_ROW = 3;

function shared(vectors: readonly Vector[], rows: number): readonly Vector[] {
  const dictionaries = [...new Set(vectors.map(({ dictionary }) => dictionary!))];
  const isLean = dictionaries.reduce((sum, { length }) => sum + length, 0) <= rows * MAX_ENTRIES_PER_ROW;
  if (isLean && dictionaries.length <= FEW_DICTIONARIES) return vectors;
  const table = new StringTable(rows * MAX_ENTRIES_PER_ROW);
  const interned: Vector[] = [];
  let seen = 0;
  for (const vector of vectors) {
    interned.push(internedVector(table, vector));
    seen += vector.values.length;
    if (seen >= BATCH_ROWS && table.suggestsMoreThan(rows / 2, seen))
      return isLean ? vectors : vectors.map(compactDictionary);
  }
  return interned;
}
