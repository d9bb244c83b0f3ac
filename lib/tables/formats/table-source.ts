import type { Shipped } from "../../core/closure/shipped.js";
import type { Task } from "../../core/lineage/task.js";
import type { RDD } from "../../core/rdd/rdd.js";
import type { ColumnBatch } from "../columns/batch.js";
import type { Schema } from "../columns/data-type.js";
import type { Value } from "../columns/value.js";
import type { KeyFilter } from "./key-filter.js";

/** A test on one field, by its position in the source's schema. The values have that field's type. */
export type SourceFilter =
  | { readonly kind: "=" | "<" | "<=" | ">" | ">="; readonly column: number; readonly value: Value }
  | { readonly kind: "in"; readonly column: number; readonly values: readonly Value[] }
  | { readonly kind: "keys"; readonly column: number; readonly keys: KeyFilter }
  | { readonly kind: "isNull" | "isNotNull"; readonly column: number };

/** One of the conditions that a row must meet. */
export interface RowTest {
  /** What it reads, as positions among the request's `columns`. */
  readonly columns: readonly number[];
  /** It cannot fail and depends on the row alone, so it may be tried in any order, and on values that no row has. */
  readonly isPure: boolean;
  /** The rows that pass, in ascending order, of a batch of those columns. */
  select(batch: ColumnBatch): Int32Array;
}

export interface RowTests {
  /** One that is not pure must see only rows that have passed those before it. */
  readonly tests: readonly RowTest[];
  /** To be told of the rows that are read, whether or not they pass. */
  count(rows: number): void;
}

/** The rows that a scan is to give, and which of their columns. */
export interface Selection {
  readonly tests: Shipped<(task: Task) => RowTests>;
  /** Positions among the request's `columns`. The others are read only for the tests. */
  readonly kept: readonly number[];
}

export interface ScanRequest {
  /** The fields wanted, in order. It may be empty, when only the number of rows matters. */
  readonly columns: readonly number[];
  /** A source may skip rows that fail one of these. The engine applies them all again. */
  readonly filters: readonly SourceFilter[];
  /** Only for a source that `selects`, which must apply it exactly. */
  readonly selection?: Selection | undefined;
  /** A source may end each partition after this many rows. Never given together with filters. */
  readonly limit?: number;
  /** The query has other scans of sources with snapshots, and this one must agree with them. */
  readonly sharesSnapshot?: boolean;
}

/** Estimates for planning, which no result may depend on. */
export interface SourceStatistics {
  readonly rows: number;
  /** By position in the schema. */
  readonly columns: readonly (ColumnStatistics | undefined)[];
}

export interface ColumnStatistics {
  readonly nulls?: number | undefined;
  readonly min?: Value | undefined;
  readonly max?: Value | undefined;
  /** How many different values it has, apart from null. */
  readonly distinct?: number | undefined;
  /** The mean size of a value in bytes. */
  readonly width?: number | undefined;
}

/** Anything that a DataFrame can read. */
export interface TableSource {
  /** One line for plans. It holds no secrets. */
  readonly description: string;
  readonly schema: Schema;
  /** An estimate of the size in memory, for choosing join order and strategy; `Infinity` when unknown. */
  readonly sizeInBytes: number;
  /** It reads nothing, and does its work at the first call. */
  readonly statistics?: (() => SourceStatistics | undefined) | undefined;
  /** Whether it takes a `selection`, and so can leave the rows that fail undecoded. */
  readonly selects?: boolean | undefined;
  /** The same with one more column, the path of each row's file. Only a source that reads files has it. */
  readonly withFileName?: (() => TableSource) | undefined;
  /** The paths of the files that it reads, if it reads any. */
  readonly files?: (() => Promise<string[]>) | undefined;
  /** Whether each action sees the rows of its own moment, so that parts from two actions may not fit together. */
  readonly hasSnapshots?: boolean;
  /** Whether its rows keep arriving, so that only a streaming query can read it. */
  readonly isStream?: boolean;
  scan(request: ScanRequest): RDD<ColumnBatch>;
}
