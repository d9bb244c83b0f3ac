import type { Relation } from "../logical/relation.js";
import type { SortSyntax, Syntax, WindowSyntax } from "./expression.js";
import type { Located } from "./origin.js";

/** A query as it was written. SQL gives a whole tree; a DataFrame verb gives one node over `analyzed` leaves. */
export type ParsedPlan = Located & (Leaf | Step | ParsedJoin | SetOperation);

type Leaf =
  /** `parsed` is what the relation was analysed from, kept for `explain`. */
  | { readonly kind: "analyzed"; readonly relation: Relation; readonly parsed?: ParsedPlan }
  | { readonly kind: "table"; readonly name: readonly string[] }
  /** `SELECT 1` reads one row of no columns. */
  | { readonly kind: "values"; readonly rows: readonly (readonly Syntax[])[] }
  | { readonly kind: "tableFunction"; readonly name: string; readonly args: readonly Syntax[] };

type Step = { readonly child: ParsedPlan } & (
  | Select
  | Pivot
  | Unpivot
  | LateralView
  /** Qualifies the columns with `name`, renames them by position, or both. */
  | { readonly kind: "alias"; readonly name?: string; readonly columns?: readonly string[] }
  | { readonly kind: "filter"; readonly condition: Syntax }
  /** Integer literals among the keys are positions, counted from 1. */
  | { readonly kind: "sort"; readonly keys: readonly SortSyntax[]; readonly global: boolean }
  | { readonly kind: "limit"; readonly count?: Syntax; readonly offset?: Syntax }
  | { readonly kind: "with"; readonly tables: readonly CommonTable[] }
  /** Replaces the columns of these names in place, and appends the rest. */
  | { readonly kind: "withColumns"; readonly columns: readonly (readonly [name: string, value: Syntax])[] }
  /** A string is a whole column name. Both `drop` and `rename` pass over names that do not exist, as Spark does. */
  | { readonly kind: "drop"; readonly columns: readonly (string | Syntax)[] }
  | { readonly kind: "rename"; readonly names: readonly (readonly [from: string, to: string])[] }
  /** One row for each value of `columns`; without them, DISTINCT. */
  | { readonly kind: "distinct"; readonly columns?: readonly string[] }
  | { readonly kind: "sample"; readonly fraction: number; readonly withReplacement: boolean; readonly seed: number }
  | {
      readonly kind: "repartition";
      readonly partitions?: number;
      readonly keys: readonly Syntax[];
      readonly shuffle: boolean;
    }
  /** A join hint applies to the tables that `args` name, or to the whole child when there are none. */
  | { readonly kind: "hint"; readonly name: string; readonly args: readonly Syntax[] }
);

/** A projection, which aggregates if it has `groupBy` or calls an aggregate function. */
export interface Select {
  readonly kind: "select";
  readonly columns: readonly Syntax[];
  readonly distinct?: boolean;
  readonly groupBy?: readonly Grouping[] | "all";
  /** Outputs the grouping expressions before `columns`, as `groupBy().agg()` does. */
  readonly withKeys?: boolean;
  readonly having?: Syntax;
  readonly windows?: readonly (readonly [name: string, window: WindowSyntax])[];
}

/** One item of GROUP BY. The members of a rollup or a cube are lists, as in `ROLLUP((a, b), c)`. */
export type Grouping =
  | { readonly kind: "key"; readonly value: Syntax }
  | { readonly kind: "rollup" | "cube"; readonly members: readonly (readonly Syntax[])[] }
  /** `over` is the list in `GROUP BY a, b GROUPING SETS (...)`, which fixes the order of the keys. */
  | {
      readonly kind: "sets";
      readonly members: readonly (readonly Syntax[] | Grouping)[];
      readonly over?: readonly Syntax[];
    };

/** Every expression of a grouping, in order. */
export function expressionsOfGrouping(item: Grouping | readonly Syntax[]): readonly Syntax[] {
  if (!("kind" in item)) return item;
  return item.kind === "key" ? [item.value] : item.members.flatMap(expressionsOfGrouping);
}

export interface Pivot {
  readonly kind: "pivot";
  /** By default, every column that the other fields do not mention. */
  readonly groupBy?: readonly Syntax[];
  readonly column: Syntax;
  /** Constants, perhaps with aliases. */
  readonly values: readonly Syntax[];
  readonly aggregates: readonly Syntax[];
}

export interface Unpivot {
  readonly kind: "unpivot";
  /** By default, every column that is not among `values`. */
  readonly ids?: readonly Syntax[];
  /** By default, every column that is not among `ids`. */
  readonly values?: readonly Syntax[];
  readonly nameColumn: string;
  /** With several, each of `values` is a `struct` of as many columns. */
  readonly valueColumns: readonly string[];
  readonly keepNulls: boolean;
}

export interface LateralView {
  readonly kind: "lateralView";
  readonly generator: Syntax;
  readonly outer: boolean;
  readonly name?: string;
  readonly columns: readonly string[];
}

export interface CommonTable extends Located {
  readonly name: string;
  readonly query: ParsedPlan;
}

/** A cross join is an inner join with neither `on` nor `using`. */
export interface ParsedJoin {
  readonly kind: "join";
  readonly type: "inner" | "left" | "right" | "full" | "semi" | "anti";
  readonly left: ParsedPlan;
  readonly right: ParsedPlan;
  readonly on?: Syntax;
  readonly using?: readonly string[] | "natural";
  /** The right side may refer to the columns of the left. */
  readonly lateral?: boolean;
}

export interface SetOperation {
  readonly kind: "setOperation";
  readonly operator: "union" | "intersect" | "except";
  /** Keeps duplicates. */
  readonly all: boolean;
  readonly left: ParsedPlan;
  readonly right: ParsedPlan;
  /** Matches columns by name; `allowMissing` fills those that a side lacks with nulls. */
  readonly byName?: "strict" | "allowMissing";
}
