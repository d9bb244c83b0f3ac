import type { Column, SortOrder } from "../column.js";
import type { Qualified, Tag } from "./aliases.js";
import type { Found } from "./deferred.js";
import type { Family, IsWhole, IsWords, Mismatch } from "./kinds.js";
import type {
  Alike,
  Carried,
  Constant,
  Derived,
  Kind,
  Need,
  NullIf,
  NullIfOuter,
  NullIfPart,
  NullRule,
  Reads,
  TypeOf,
  typing,
} from "./markers.js";
import type { IsOneName, IsUntyped, Lookup, OutputName, Scalar, Untyped } from "./row.js";
import type { Settled } from "./settled.js";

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
  IsOneName<K> extends true ? Column<TypeOf<K>, K, Need<K> | NullIf<K>> : Column<Untyped, string, Reads<string>>;

/**
 * The type of `df.col(name)`, where `A` is the DataFrame's table of aliases. In generic code, `Sure` is what the
 * constraint of `T` says, which settles the type of a column that it gives one plain type.
 */
export type BoundColumn<T, K extends string, A, Sure> = [K] extends [PlainIn<Sure, K>]
  ? OwnColumn<Sure, K, A>
  : OwnColumn<T, K, A>;

type PlainIn<T, K> = K extends keyof T
  ? [IsOneName<Family<T[K]>>, T[K]] extends [true, Scalar | null]
    ? [Family<T[K]>] extends [never]
      ? never
      : K
    : never
  : never;

export type OwnColumn<T, K extends string, A> =
  unknown extends Settled<T | K>
    ? Column<
        Found<Lookup<T & Tag<A>, K>>,
        OutputName<T, K>,
        Reads<Qualified<A, K>> | NullIf<Qualified<A, K>> | SideRule<T, Qualified<A, K>>
      >
    : never;

type SideRule<T, K extends string> = K extends keyof T
  ? null extends T[K]
    ? never
    : NullIfOuter<K, NeverNull<T>>
  : never;

export type NeverNull<T, K = keyof T> = K extends keyof T ? (null extends T[K] ? never : K) : never;

/** Inferring `T` from this gives the row type itself, or in generic code, the row type's constraint. */
export type Known<T> = { [K in keyof T]: T[K] };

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
export type AsValue<A> =
  IsUntyped<A> extends true ? Column : A extends Column ? A : Column<Widen<A>, string, ConstantOf<A>>;

type ConstantOf<A> = A extends string
  ? IsWords<A> extends true
    ? Constant<"words">
    : never
  : A extends number
    ? IsWhole<A> extends true
      ? Constant<"whole">
      : never
    : A extends bigint
      ? Constant<"whole">
      : never;

/** An operand as a column, where a string is a column's name. */
export type AsColumn<A> =
  IsUntyped<A> extends true ? Column : [A] extends [string] ? NamedColumn<A> : A extends string ? Column : AsValue<A>;

export type ValueOf<C> = C extends Column ? C[typeof typing]["value"] : never;
export type NameOf<C> = C extends Column ? C[typeof typing]["name"] : never;

/** Every marker that a column, a sort order or a window carries. One annotated as plain `Column` may read any column. */
export type RulesOf<C> = C extends {
  readonly [typing]: { rules: Carried<infer R> } | { sortedBy: Carried<infer R> } | { window: Carried<infer R> };
}
  ? IsUntyped<R> extends true
    ? Reads<string>
    : R
  : never;

export type PresentOf<C> = C extends unknown ? Exclude<ValueOf<C>, null> : never;
export type NullOf<C> = IsUntyped<ValueOf<C>> extends true ? null : Extract<ValueOf<C>, null>;
export type NullRulesOf<C> = C extends unknown ? Extract<RulesOf<C>, NullRule> | PartRule<ValueOf<C>> : never;

type PartRule<V> =
  IsUntyped<V> extends true ? never : V extends Derived<"element" | `.${string}`, unknown> ? NullIfPart<V> : never;

/** The type of a column's values with all that makes them null, for use inside an array. */
export type WholeOf<C> = C extends unknown ? ValueOf<C> | NullRulesOf<C> : never;
export type NeedsOf<C> = C extends unknown ? Exclude<RulesOf<C>, NullRule | AnyConstant> : never;

export type AnyConstant = Constant<"whole" | "words">;

/** The type of a column's values for judging what they can be compared with. */
export type MeetsAs<C> = C extends unknown
  ? Constant<"words"> extends RulesOf<C>
    ? Constant<"words">
    : PresentOf<C>
  : never;

/** The names of the columns that `C` reads outside any aggregate; `string` if they are not all known. */
export type ReadBy<Rules> = Rules extends Need<infer K> | Reads<infer K> ? K : never;

/** The markers that are left of `Rules` outside the aggregate `User`. If there is none, they all are. */
export type Consumed<Rules, User extends string> = Rules extends unknown
  ? [User] extends [never]
    ? Rules
    : Rules extends Need<infer K>
      ? Need<K, "any", User>
      : Exclude<Rules, Reads<string>>
  : never;

/** What `User` asks of the DataFrame by taking `C` where it wants a certain kind of column. */
export type Demands<C, Wanted extends Kind, User extends string> = C extends unknown
  ? NeedsOf<C> | (Wanted extends "any" ? never : DemandOf<ValueOf<C>, Wanted, User>)
  : never;

type DemandOf<V, Wanted extends Kind, User extends string> =
  IsUntyped<V> extends true
    ? never
    : V extends TypeOf<infer K>
      ? Need<K, Wanted, User>
      : [V, Wanted] extends [Derived<"arithmetic", unknown>, "boolean"]
        ? Alike<V, boolean, User>
        : never;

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
