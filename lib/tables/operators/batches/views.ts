import { BATCH_ROWS, type ColumnBatch, type Vector } from "../../columns/batch.js";
import type { Attribute } from "../../expressions/expression.js";
import type { KeyColumn } from "../keys/key-column.js";

/** One partition's rows in motion. No result may depend on where its batches end. */
export type Stream = AsyncIterable<ColumnBatch> | Iterable<ColumnBatch>;

/** Rows `start` up to `end`, sharing the memory of the whole. */
export function viewOf(batch: ColumnBatch, start: number, end: number): ColumnBatch {
  if (start === 0 && end >= batch.length) return batch;
  const stop = Math.min(end, batch.length);
  return { length: stop - start, columns: batch.columns.map((vector) => vectorView(vector, start, stop)) };
}

export const vectorView = ({ values, valid, dictionary }: Vector, start: number, end: number): Vector => ({
  values: "subarray" in values ? values.subarray(start, end) : values.slice(start, end),
  valid: valid?.subarray(start, end) ?? null,
  dictionary,
});

/** Cuts a batch of any length into ones that suit the processor's cache. */
export function* inPieces(batch: ColumnBatch, rows = BATCH_ROWS): Generator<ColumnBatch> {
  for (let start = 0; start < batch.length; start += rows) yield viewOf(batch, start, start + rows);
}

/** Regroups a stream into runs of exactly this many rows, and a shorter last one. */
export async function* inRuns(stream: Stream, rows: number): AsyncGenerator<ColumnBatch[]> {
  let run: ColumnBatch[] = [];
  let room = rows;
  for await (const batch of stream) {
    for (let start = 0; start < batch.length;) {
      const piece = viewOf(batch, start, start + room);
      run.push(piece);
      start += piece.length;
      room -= piece.length;
      if (room > 0) continue;
      yield run;
      [run, room] = [[], rows];
    }
  }
  if (run.length > 0) yield run;
}

export const pick = (batch: ColumnBatch, positions: readonly number[]): ColumnBatch => ({
  length: batch.length,
  columns: positions.map((position) => batch.columns[position]!),
});

export const withColumns = (batch: ColumnBatch, added: readonly Vector[]): ColumnBatch => ({
  length: batch.length,
  columns: [...batch.columns, ...added],
});

export const plainVector = (values: Vector["values"]): Vector => ({ values, valid: null, dictionary: null });

/** `first`, `first + step` and so on. */
export function sequence(first: number, length: number, step = 1): Vector {
  const values = new Float64Array(length);
  for (let i = 0; i < length; i++) values[i] = first + i * step;
  return plainVector(values);
}

export const positionsIn = (input: readonly Attribute[], wanted: readonly Attribute[]): number[] =>
  wanted.map(({ id }) => input.findIndex((attribute) => attribute.id === id));

export const rowCount = (batches: readonly ColumnBatch[]): number =>
  batches.reduce((sum, { length }) => sum + length, 0);

/** The rows whose flag is `wanted`. */
export function rowsWhere(flags: Uint8Array, wanted: 0 | 1): Int32Array {
  const rows = new Int32Array(flags.length);
  let count = 0;
  for (let row = 0; row < flags.length; row++) {
    rows[count] = row;
    count += Number(flags[row] === wanted);
  }
  return rows.subarray(0, count);
}

export async function* mapBatches(
  stream: Stream,
  change: (batch: ColumnBatch) => ColumnBatch,
): AsyncGenerator<ColumnBatch> {
  for await (const batch of stream) yield change(batch);
}

export const keyColumns = (input: readonly Attribute[], keys: readonly Attribute[]): KeyColumn[] =>
  positionsIn(input, keys).map((column, i) => ({ column, type: keys[i]!.type }));
