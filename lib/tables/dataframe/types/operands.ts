import type { Column, SortOrder } from "../column.js";
import type { Mismatch } from "./kinds.js";
import type { Derived, Kind, Need, NullIf, NullIfPart, NullRule, TypeOf } from "./markers.js";
import type { IsOneName, IsUntyped, Scalar, Untyped } from "./row.js";

/** A plain value that can stand in an expression. */
export type Literal = Scalar | RegExp | null | undefined | readonly unknown[] | ReadonlyMap<unknown, unknown>;

export type Operand = Column | Literal;

/** A column, or its name. Listing the row's names lets an editor offer them. */
export type ColumnOrName<T = unknown> = Column | ColumnName<T>;
export type ColumnName<T = unknown> = (keyof T & string) | (string & {});
export type SortKey<T = unknown> = ColumnOrName<T> | SortOrder;

/** Arguments given one by one, or in arrays. */
export type Many<A> = readonly (A | readonly A[])[];

/** The type of `col(name)`. */
export type NamedColumn<K extends string> =
  IsOneName<K> extends true ? Column<TypeOf<K>, K, Need<K> | NullIf<K>> : Column<Untyped, string, never>;

/** The type that a literal has as a column: `1` is any number. */
export type Widen<A> = A extends string
  ? string
  : A extends number
    ? number
    : A extends bigint
      ? number | bigint
      : A extends boolean
        ? boolean
        : A extends undefined | null
          ? null
          : A extends readonly (infer Element)[]
            ? Widen<Element>[]
            : A;

/** An operand as a column, where a string is text. */
export type AsValue<A> = IsUntyped<A> extends true ? Column : A extends Column ? A : Column<Widen<A>, string, never>;

/** An operand as a column, where a string is a column's name. */
export type AsColumn<A> =
  IsUntyped<A> extends true ? Column : [A] extends [string] ? NamedColumn<A> : A extends string ? Column : AsValue<A>;

export type ValueOf<C> = C extends Column<infer V, string, unknown> ? V : never;
export type NameOf<C> = C extends Column<Untyped, infer N, unknown> ? N : never;

/** Every marker that a column or a sort order carries. One annotated as plain `Column` carries none. */
export type RulesOf<C> = C extends Column<Untyped, string, infer R> | SortOrder<infer R>
  ? IsUntyped<R> extends true
    ? never
    : R
  : never;

export type PresentOf<C> = Exclude<ValueOf<C>, null>;
export type NullOf<C> = IsUntyped<ValueOf<C>> extends true ? null : Extract<ValueOf<C>, null>;
export type NullRulesOf<C> = Extract<RulesOf<C>, NullRule> | PartRule<ValueOf<C>>;

type PartRule<V> =
  IsUntyped<V> extends true ? never : V extends Derived<"element" | `.${string}`, unknown> ? NullIfPart<V> : never;

/** The type of a column's values with all that makes them null, for use inside an array. */
export type WholeOf<C> = ValueOf<C> | NullRulesOf<C>;
export type NeedsOf<C> = Exclude<RulesOf<C>, NullRule>;

/** What `User` asks of the DataFrame by taking `C` where it wants a certain kind of column. */
export type Demands<C, Wanted extends Kind, User extends string> =
  NeedsOf<C> | (Wanted extends "any" ? never : DemandOf<ValueOf<C>, Wanted, User>);

type DemandOf<V, Wanted extends Kind, User extends string> =
  IsUntyped<V> extends true ? never : V extends TypeOf<infer K> ? Need<K, Wanted, User> : never;

/** Why `C` will not do, as far as can be told without the DataFrame. */
export type Unfit<C, Wanted extends Kind, User extends string> = Wanted extends "any"
  ? never
  : Mismatch<ValueOf<C>, Wanted, User, string extends NameOf<C> ? "this expression" : `column '${NameOf<C>}'`>;

/** What a list of names, columns and sort orders needs of a DataFrame. */
export type NeedsIn<A> =
  IsUntyped<A> extends true
    ? never
    : A extends string
      ? Need<A>
      : A extends readonly (infer Element)[]
        ? NeedsIn<Element>
        : NeedsOf<A>;
