import type { RDD } from "../../core/rdd/rdd.js";
import type { ColumnBatch } from "../columns/batch.js";
import type { Schema } from "../columns/data-type.js";
import type { Value } from "../columns/value.js";

/** A test on one field, by its position in the source's schema. The values have that field's type. */
export type SourceFilter =
  | { readonly kind: "=" | "<" | "<=" | ">" | ">="; readonly column: number; readonly value: Value }
  | { readonly kind: "in"; readonly column: number; readonly values: readonly Value[] }
  | { readonly kind: "isNull" | "isNotNull"; readonly column: number };

export interface ScanRequest {
  /** The fields wanted, in order. It may be empty, when only the number of rows matters. */
  readonly columns: readonly number[];
  /** A source may skip rows that fail one of these. The engine applies them all again. */
  readonly filters: readonly SourceFilter[];
  /** A source may end each partition after this many rows. Never given together with filters. */
  readonly limit?: number;
  /** The query has other scans of sources with snapshots, and this one must agree with them. */
  readonly sharesSnapshot?: boolean;
}

/** Anything that a DataFrame can read. */
export interface TableSource {
  /** One line for plans. It holds no secrets. */
  readonly description: string;
  readonly schema: Schema;
  /** An estimate of the size in memory, for choosing join order and strategy; `Infinity` when unknown. */
  readonly sizeInBytes: number;
  /** The same with one more column, the path of each row's file. Only a source that reads files has it. */
  readonly withFileName?: (() => TableSource) | undefined;
  /** Whether each action sees the rows of its own moment, so that parts from two actions may not fit together. */
  readonly hasSnapshots?: boolean;
  scan(request: ScanRequest): RDD<ColumnBatch>;
}
