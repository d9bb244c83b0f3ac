import type { Shipped } from "../../../core/closure/shipped.js";
import type { DataType } from "../../columns/data-type.js";
import type { Value } from "../../columns/value.js";
import type { Located } from "../logical/origin.js";
import type { Relation, RelationColumn } from "../logical/relation.js";

/** An expression as it was written, in SQL or with `Column` methods: names are not yet bound, nor types checked. */
export type Syntax = Located &
  (
    | NameSyntax
    | StarSyntax
    | CallSyntax
    | AliasSyntax
    | SubquerySyntax
    /** `df.col(name)`: that very column of that very frame, wherever it has travelled since. */
    | { readonly kind: "bound"; readonly column: RelationColumn }
    | { readonly kind: "literal"; readonly value: Value; readonly type: DataType }
    /** `DATE '2024-01-31'`. It stays text until analysis, which knows the time zone. */
    | { readonly kind: "typedText"; readonly text: string; readonly type: DataType }
    /** `:name`, or the position of a `?` counted from 0. */
    | { readonly kind: "parameter"; readonly key: string | number }
    | { readonly kind: "cast"; readonly child: Syntax; readonly type: DataType; readonly lenient: boolean }
    /** `child[key]` or `child.key`: an element of an array (from 0), a value of a map or a field of a struct. */
    | { readonly kind: "extract"; readonly child: Syntax; readonly key: Syntax }
    /** `column.outer()`: an expression over the query that this one stands in. */
    | { readonly kind: "outer"; readonly child: Syntax }
    | { readonly kind: "lambda"; readonly parameters: readonly string[]; readonly body: Syntax }
    | { readonly kind: "udf"; readonly definition: UserFunction; readonly args: readonly Syntax[] }
  );

/** `a`, `t.a` or `t.a.field`. */
export interface NameSyntax {
  readonly kind: "name";
  readonly parts: readonly string[];
}

/** `*`, `t.*` or `struct.*`. */
export interface StarSyntax {
  readonly kind: "star";
  readonly qualifier: readonly string[];
  readonly except?: readonly Syntax[];
  /** `df.col("*")`: the columns of that frame. */
  readonly of?: readonly RelationColumn[];
}

/**
 * A function of any sort, or an operator under its symbol. `case` takes condition, value, ..., and perhaps a last
 * value; `in` takes the needle and then the list; `struct` names its fields after its arguments; `count` takes a star.
 */
export interface CallSyntax {
  readonly kind: "call";
  readonly name: string;
  readonly args: readonly Syntax[];
  readonly distinct?: boolean;
  readonly ignoreNulls?: boolean;
  readonly filter?: Syntax;
  readonly withinGroup?: readonly SortSyntax[];
  readonly over?: WindowSyntax;
  /** Set by the DataFrame API on numeric aggregates, where SQL would cast text to numbers. */
  readonly refusesText?: true;
  /** Set by the DataFrame API on `+`, `-` and `*`, where a constant is a JavaScript number and so has no width. */
  readonly isFromJavaScript?: true;
  /** Set by the DataFrame API where a codec describes the result, which takes its marks from this type. */
  readonly resultLike?: DataType;
}

/** Only a generator, such as `posexplode`, takes several names. */
export interface AliasSyntax {
  readonly kind: "alias";
  readonly child: Syntax;
  readonly names: readonly string[];
}

export interface SubquerySyntax {
  readonly kind: "subquery";
  readonly test: "scalar" | "exists" | "in";
  readonly query: ParsedPlan;
  /** What stands before IN; otherwise empty. */
  readonly values: readonly Syntax[];
}

export interface SortSyntax {
  readonly value: Syntax;
  readonly descending: boolean;
  /** By default nulls are the smallest values. */
  readonly nullsFirst?: boolean;
}

export type BoundSyntax =
  { readonly kind: "unbounded" | "current" } | { readonly kind: "preceding" | "following"; readonly offset: Syntax };

export interface WindowSyntax {
  /** A window of the WINDOW clause that this one stands for. */
  readonly name?: string;
  readonly partitionBy: readonly Syntax[];
  readonly orderBy: readonly SortSyntax[];
  readonly frame?: { readonly unit: "rows" | "range"; readonly start: BoundSyntax; readonly end: BoundSyntax };
}

export interface UserFunction {
  readonly name: string;
  readonly function: Shipped<(...args: unknown[]) => unknown>;
  /** When given, the number of arguments is checked and each is cast to its type. */
  readonly parameters?: readonly DataType[];
  readonly type: DataType;
  readonly nullable: boolean;
}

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
      /** The direction of each key, if the rows are to be cut into ranges and not hashed. */
      readonly ranges?: readonly Omit<SortSyntax, "value">[];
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
  /** A condition that is tested after the window functions, and may call them. */
  readonly qualify?: Syntax;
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
  if (item.kind === "key") return [item.value];
  return [...((item.kind === "sets" && item.over) || []), ...item.members.flatMap(expressionsOfGrouping)];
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
  /** Set under WITH RECURSIVE, where the query may read the table that it defines. */
  readonly isRecursive?: boolean;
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
