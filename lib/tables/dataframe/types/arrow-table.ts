import type { Untyped } from "./row.js";

// Flechette's own declarations do not compile under `strict` unless `skipLibCheck` is on, so they stay out of Lineal's.

/** An Arrow table. It is a `Table` of the package `@uwdata/flechette`, and may be cast to that type. */
export interface ArrowTable extends Iterable<Record<string, Untyped>> {
  readonly numRows: number;
  readonly numCols: number;
  readonly names: readonly string[];
  readonly schema: {
    readonly fields: readonly { readonly name: string; readonly type: { readonly typeId: number } }[];
  };
  /** The column of this name. */
  getChild(name: string): ArrowColumn | undefined;
  /** One row, as an object. */
  at(row: number): Record<string, Untyped> | null;
  /** All the rows, as objects. */
  toArray(): Record<string, Untyped>[];
  /** All the columns, by name. */
  toColumns(): Record<string, ArrayLike<Untyped>>;
}

/** One column of an Arrow table. */
export interface ArrowColumn extends Iterable<Untyped> {
  readonly length: number;
  readonly nullCount: number;
  /** The value in one row, counted from 0. */
  at(row: number): Untyped;
  /** The values, in a typed array if they are numbers and none is null. */
  toArray(): ArrayLike<Untyped> & Iterable<Untyped>;
}
