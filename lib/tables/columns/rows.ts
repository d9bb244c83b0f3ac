import type { ColumnBatch } from "./batch.js";
import type { DataType } from "./data-type.js";
import type { Value } from "./value.js";
import { VectorBuilder } from "./vector-builder.js";
import { compactDictionary, concatVectors, sliceVector, valueAt } from "./vector.js";

/** A schema, or any other list of typed things, such as a plan's attributes. */
export type Columns = readonly { readonly type: DataType }[];

export function batchFromRows(columns: Columns, rows: readonly (readonly Value[])[]): ColumnBatch {
  return {
    length: rows.length,
    columns: columns.map(({ type }, column) => {
      const builder = new VectorBuilder(type, rows.length);
      for (const row of rows) builder.append(row[column] ?? null);
      return builder.finish();
    }),
  };
}

export const rowAt = (columns: Columns, batch: ColumnBatch, row: number): Value[] =>
  columns.map(({ type }, column) => valueAt(batch.columns[column]!, type, row));

export const batchToRows = (columns: Columns, batch: ColumnBatch): Value[][] =>
  Array.from({ length: batch.length }, (_, row) => rowAt(columns, batch, row));

/** Rows `start` up to `end`, or up to the last if there are fewer. */
export function sliceBatch(batch: ColumnBatch, start: number, end: number): ColumnBatch {
  const length = Math.max(0, Math.min(end, batch.length) - start);
  if (length === batch.length) return batch;
  return { length, columns: batch.columns.map((vector) => sliceVector(vector, start, start + length)) };
}

export function concatBatches(columns: Columns, batches: readonly ColumnBatch[]): ColumnBatch {
  const parts = (column: number) => batches.map((batch) => batch.columns[column]!);
  return {
    length: batches.reduce((sum, batch) => sum + batch.length, 0),
    columns: columns.map(({ type }, column) => concatVectors(type, parts(column))),
  };
}

/** Readies a batch for storing: no dictionary keeps more entries than the batch has rows. */
export const compactBatch = ({ length, columns }: ColumnBatch): ColumnBatch => ({
  length,
  columns: columns.map((vector) => ((vector.dictionary?.length ?? 0) > length ? compactDictionary(vector) : vector)),
});
