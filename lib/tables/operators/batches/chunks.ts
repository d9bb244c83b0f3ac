import { identityOrder } from "../../../core/shuffle/radix-sort.js";
import { BATCH_ROWS, type ColumnBatch, type Vector } from "../../columns/batch.js";
import { type Dictionary, gatherEntries, joined } from "../../columns/dictionary.js";
import type { Columns } from "../../columns/rows.js";
import { codesOf } from "../../columns/vector.js";
import { StringTable } from "../keys/string-table.js";
import { batchBytes } from "./batch-file.js";
import { concat, internedVector } from "./concat.js";
import { rowCount, type Stream } from "./views.js";

/**
 * Batches as the cache keeps them. They share a dictionary for each column whose strings repeat, so such a string is
 * held once, and hashed once by each query, however many rows have it. Other strings are joined.
 */
export interface Chunk {
  readonly lengths: Int32Array;
  readonly columns: readonly ChunkColumn[];
}

/** A dictionary stands apart from the vectors that use it, so that it is counted and stored once. */
interface ChunkColumn {
  readonly dictionaries: readonly Dictionary[];
  readonly vectors: readonly (Omit<Vector, "dictionary"> & { readonly dictionaryAt: number })[];
}

/** Some of a chunk's columns. */
export const batchesOf = (chunk: Chunk, wanted: readonly number[]): ColumnBatch[] =>
  Array.from(chunk.lengths, (length, i) => ({
    length,
    columns: wanted.map((column) => {
      const { dictionaries, vectors } = chunk.columns[column]!;
      const { values, valid, dictionaryAt } = vectors[i]!;
      return { values, valid, dictionary: dictionaries[dictionaryAt] ?? null };
    }),
  }));

export async function* inChunks(stream: Stream, columns: Columns, mostBytes: number): AsyncGenerator<Chunk> {
  let held: ColumnBatch[] = [];
  let bytes = 0;
  for await (const batch of filledUp(stream, columns, mostBytes)) {
    held.push(batch);
    if ((bytes += batchBytes(batch)) < mostBytes) continue;
    yield chunkOf(held);
    [held, bytes] = [[], 0];
  }
  if (held.length > 0) yield chunkOf(held);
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

function chunkOf(batches: readonly ColumnBatch[]): Chunk {
  const rows = rowCount(batches);
  const columns = batches[0]!.columns.map(({ dictionary }, column) => {
    const vectors = batches.map((batch) => batch.columns[column]!);
    return columnOf(dictionary === null ? vectors : shared(vectors, rows));
  });
  return { lengths: Int32Array.from(batches, ({ length }) => length), columns };
}

function columnOf(vectors: readonly Vector[]): ChunkColumn {
  const dictionaries = dictionariesOf(vectors);
  const positions = new Map<Dictionary | null, number>(dictionaries.map((dictionary, at) => [dictionary, at]));
  return {
    dictionaries: dictionaries.length > FEW_DICTIONARIES ? dictionaries.map(joined) : dictionaries,
    vectors: vectors.map(({ values, valid, dictionary }) => ({
      values,
      valid,
      dictionaryAt: positions.get(dictionary) ?? 0,
    })),
  };
}

const dictionariesOf = (vectors: readonly Vector[]): Dictionary[] =>
  [...new Set(vectors.map(({ dictionary }) => dictionary))].filter((dictionary) => dictionary !== null);

/** So few dictionaries are as good as one, unless they are far larger than their rows need. */
const FEW_DICTIONARIES = 4;
const MAX_ENTRIES_PER_ROW = 3;

function shared(vectors: readonly Vector[], rows: number): readonly Vector[] {
  const dictionaries = dictionariesOf(vectors);
  const isLean = dictionaries.reduce((sum, { length }) => sum + length, 0) <= rows * MAX_ENTRIES_PER_ROW;
  if (isLean && dictionaries.length <= FEW_DICTIONARIES) return vectors;
  const table = new StringTable(rows * MAX_ENTRIES_PER_ROW);
  const interned: Vector[] = [];
  let seen = 0;
  for (const vector of vectors) {
    interned.push(internedVector(table, vector));
    seen += vector.values.length;
    if (seen >= BATCH_ROWS && table.suggestsMoreThan(rows / 2, seen))
      return isLean ? vectors : vectors.map(withOwnEntries);
  }
  return interned;
}

const withOwnEntries = (vector: Vector): Vector => ({
  values: identityOrder(vector.values.length),
  valid: vector.valid,
  dictionary: gatherEntries(vector.dictionary!, codesOf(vector), vector.valid),
});
