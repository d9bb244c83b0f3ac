import type { Shipped } from "../../closure/shipped.js";
import type { DataType } from "../../columns/data-type.js";
import type { Value } from "../../columns/value.js";
import type { RelationColumn } from "../logical/relation.js";
import type { Located } from "./origin.js";
import type { ParsedPlan } from "./plan.js";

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
