import type { Expression, Typed } from "./expression.js";

export interface SortKey<X = never> {
  readonly value: Expression<X>;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** A call of an aggregate function, or of a window function such as `rank`. */
export interface AggregateCall<X = never> extends Typed {
  readonly name: string;
  readonly args: readonly Expression<X>[];
  readonly distinct: boolean;
  readonly ignoreNulls: boolean;
  readonly filter?: Expression<X>;
}

/** An offset is a constant: a row count, or a distance that `+` and `-` accept beside the sort key. */
export type FrameBound =
  | { readonly kind: "unbounded" | "current" }
  | { readonly kind: "preceding" | "following"; readonly offset: Expression };

export interface WindowFrame {
  readonly unit: "rows" | "range";
  readonly start: FrameBound;
  readonly end: FrameBound;
}
