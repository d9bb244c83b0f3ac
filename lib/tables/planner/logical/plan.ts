import type { Value } from "../../columns/value.js";
import type { AggregateCall, SortKey, WindowFrame } from "../../expressions/aggregate-call.js";
import type { Attribute, Expression } from "../../expressions/expression.js";
import type { SourceFilter, TableSource } from "../../formats/table-source.js";

/**
 * A resolved query. Attribute ids are unique within a plan, so no operator needs names or qualifiers.
 * `X` is the extra kinds of expression (subqueries) that exist only until the optimizer turns them into joins.
 */
export type LogicalPlan<X = never> =
  | Scan
  | LocalRows
  | Range
  | Shared<X>
  | Project<X>
  | Filter<X>
  | Aggregate<X>
  | Expand<X>
  | Join<X>
  | Sort<X>
  | Limit<X>
  | Union<X>
  | Window<X>
  | Generate<X>
  | Sample<X>
  | Repartition<X>
  | Hint<X>;

/** A computed column. */
export interface Named<E> {
  readonly attribute: Attribute;
  readonly value: E;
}

/** Files, a table, an RDD or a cached plan. `output[i]` is field `columns[i]` of the source's schema. */
export interface Scan {
  readonly kind: "scan";
  readonly source: TableSource;
  readonly output: readonly Attribute[];
  readonly columns: readonly number[];
  readonly filters: readonly SourceFilter[];
  readonly limit?: number;
}

/** A few constant rows. `SELECT 1` reads one row of no columns. */
export interface LocalRows {
  readonly kind: "rows";
  readonly output: readonly Attribute[];
  readonly rows: readonly (readonly Value[])[];
}

export interface Range {
  readonly kind: "range";
  readonly attribute: Attribute;
  readonly start: number;
  readonly end: number;
  readonly step: number;
  readonly partitions?: number;
}

/**
 * Reads a plan that runs once for all the leaves that have this very object. Only the optimizer makes one. The plan stands
 * apart, with ids of its own, and `output[i]` is its column `columns[i]`.
 */
export interface Shared<X = never> {
  readonly kind: "shared";
  readonly plan: LogicalPlan<X>;
  readonly output: readonly Attribute[];
  readonly columns: readonly Attribute[];
}

/** A column that passes through unchanged has itself as its value. */
export interface Project<X = never> {
  readonly kind: "project";
  readonly child: LogicalPlan<X>;
  readonly columns: readonly Named<Expression<X>>[];
}

export interface Filter<X = never> {
  readonly kind: "filter";
  readonly child: LogicalPlan<X>;
  readonly condition: Expression<X>;
}

/** Outputs the keys and then the aggregates. With no keys it gives one row; with no aggregates it is DISTINCT. */
export interface Aggregate<X = never> {
  readonly kind: "aggregate";
  readonly child: LogicalPlan<X>;
  readonly keys: readonly Named<Expression<X>>[];
  readonly aggregates: readonly Named<AggregateCall<X>>[];
}

/** One output row for each projection and input row: the basis of grouping sets. */
export interface Expand<X = never> {
  readonly kind: "expand";
  readonly child: LogicalPlan<X>;
  readonly output: readonly Attribute[];
  readonly projections: readonly (readonly Expression<X>[])[];
}

/**
 * `semi` and `anti` output the left columns; `mark` adds to them `mark`, a boolean that says whether a match exists;
 * `single` is a left join that fails on a second match.
 */
export type JoinType = "inner" | "left" | "right" | "full" | "semi" | "anti" | "mark" | "single";

/** An inner join with no condition is a cross join. */
export interface Join<X = never> {
  readonly kind: "join";
  readonly type: JoinType;
  readonly left: LogicalPlan<X>;
  readonly right: LogicalPlan<X>;
  readonly condition?: Expression<X>;
  readonly mark?: Attribute;
}

export interface Sort<X = never> {
  readonly kind: "sort";
  readonly child: LogicalPlan<X>;
  readonly keys: readonly SortKey<X>[];
  /** False sorts each partition by itself. */
  readonly global: boolean;
  /** Set by the optimizer when only the first rows are wanted: a top-k. */
  readonly limit?: number;
}

export interface Limit<X = never> {
  readonly kind: "limit";
  readonly child: LogicalPlan<X>;
  /** `Infinity` for a bare OFFSET. */
  readonly count: number;
  readonly offset: number;
}

/** UNION ALL, by position. INTERSECT and EXCEPT are written with joins, aggregates and windows. */
export interface Union<X = never> {
  readonly kind: "union";
  readonly children: readonly LogicalPlan<X>[];
  readonly output: readonly Attribute[];
}

/** Outputs the child's columns and then one for each function. */
export interface Window<X = never> {
  readonly kind: "window";
  readonly child: LogicalPlan<X>;
  readonly partitionBy: readonly Expression<X>[];
  readonly orderBy: readonly SortKey<X>[];
  readonly functions: readonly Named<AggregateCall<X> & { readonly frame: WindowFrame }>[];
}

/**
 * Repeats each row for every element of an array or entry of a map, and appends `generated`: the position if asked
 * for, then the element, or the key and the value.
 */
export interface Generate<X = never> {
  readonly kind: "generate";
  readonly child: LogicalPlan<X>;
  readonly collection: Expression<X>;
  readonly withPosition: boolean;
  /** Keeps a row whose collection is null or empty, with nulls. */
  readonly outer: boolean;
  readonly generated: readonly Attribute[];
}

export interface Sample<X = never> {
  readonly kind: "sample";
  readonly child: LogicalPlan<X>;
  readonly fraction: number;
  readonly withReplacement: boolean;
  readonly seed: number;
}

/** By hash of `keys`, round robin when there are none, or by merging neighbours when `shuffle` is false. */
export interface Repartition<X = never> {
  readonly kind: "repartition";
  readonly child: LogicalPlan<X>;
  readonly partitions?: number;
  readonly keys: readonly Expression<X>[];
  readonly shuffle: boolean;
  /** The direction of each key, if the rows are to be cut into ranges and not hashed. */
  readonly ranges?: readonly Omit<SortKey, "value">[];
}

/** Asks for a strategy in the nearest join above. */
export interface Hint<X = never> {
  readonly kind: "hint";
  readonly child: LogicalPlan<X>;
  readonly strategy: "broadcast" | "shuffle_hash" | "merge";
}
