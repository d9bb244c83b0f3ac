// Which columns are left free of null by a filter, or by dropping or filling missing values.
import type { Column } from "../column.js";
import type { Place } from "./aliases.js";
import type { NullIf, Reads, TypeOf } from "./markers.js";
import type { AsValue, NameOf, NeedsOf, ReadBy, RulesOf, ValueOf, Widen } from "./operands.js";
import type { Operated } from "./operators.js";
import type { Reshaped } from "./reshape.js";
import type { Entry, IsDecimal, IsOneName, IsOpen, IsUntyped, Row } from "./row.js";
import type { Keeping, Settled } from "./settled.js";

/**
 * A condition that is true only where column `K` has a value. Unlike a marker, this does not pass to the expressions
 * that are made from the condition, and a choice between two conditions has only what both have.
 */
export type Ensures<K extends string> = { readonly [Name in K as `${Name} is not null`]?: true };

type EnsuredBy<Key> = Key extends `${infer K} is not null` ? K : never;

type Ensuring<K extends string> = [K] extends [never] ? unknown : Ensures<K>;

/** The column that `isNotNull` gives. */
export type NotNull<C> =
  unknown extends Settled<C> ? Column<boolean, string, NeedsOf<C>> & Ensuring<JustColumn<C>> : never;

/** The name of the column that `C` is, if it is nothing more than that. `?.` stands for a side of a join that has no alias. */
type JustColumn<C, K extends string = ReadBy<RulesOf<C>>> = IsOneName<K> | IsOneName<NameOf<C>> extends true
  ? [ValueOf<C>, NameOf<C>] extends [TypeOf<K>, K]
    ? K
    : Reads<K> | NullIf<K> extends RulesOf<C>
      ? K extends NameOf<C>
        ? `?.${K}`
        : Extract<K, `${string}.${NameOf<C>}`>
      : never
  : never;

/** The column that `and` gives. */
export type Conjoined<A, B> =
  unknown extends Settled<A | B>
    ? Operated<boolean, A | AsValue<B>, "boolean", "and"> & Ensuring<EnsuredBy<keyof A> | EnsuredBy<keyof B>>
    : never;

/**
 * A parameter that accepts nothing, but from which the compiler infers every key that the argument may have. Those are
 * known even for a condition with a type parameter in it, so such a filter leaves the row type as it is.
 */
export type KeysSeen<Keys extends PropertyKey> = [Keys] extends [unknown] ? never : Record<Keys, unknown>;

/** What the condition `C` ensures. If it was one of several to choose from, they must all agree. */
export type Ensured<C, Keys, K = EnsuredBy<Keys>> = [K] extends [never]
  ? never
  : [K] extends [EnsuredBy<keyof C>]
    ? K
    : never;

/** The rows of `T` that pass a condition which ensures the columns `K`. `A` is the table of aliases. */
export type Filtered<T, K, A> = [K] extends [never] ? T : WithoutNulls<T, Placed<A, K>>;

/** The path in the row of a name that may begin with an alias. */
export type Placed<A, K> = [A] extends [unknown]
  ? K extends `${infer Name extends keyof A & string}.${infer Rest}`
    ? Rest extends `${infer First}.${infer Inner}`
      ? `${Extract<Place<A[Name], First>, string>}.${Inner}`
      : Extract<Place<A[Name], Rest>, string>
    : K
  : never;

/** `T` where the columns or fields at the paths `K` are never null. */
export type WithoutNulls<T, K> =
  T extends Settled<K> ? Keeping<IsOpen<T> extends true ? OpenPresent<T, K> : Reshaped<T, Present<T, K>>, T> : never;

type OpenPresent<T, Names> = Row extends T ? T : { [K in keyof T]: K extends Names ? Exclude<T[K], null> : T[K] };

type Present<T, Paths, K = keyof T> = K extends keyof T & string
  ? Entry<
      K,
      K extends Paths | (`${K}_1` extends keyof T ? never : Inside<Paths, "?">)
        ? Exclude<T[K], null>
        : Within<T[K], Inside<Paths, K>>
    >
  : never;

type Inside<Paths, K extends string> = Paths extends `${K}.${infer Rest}` ? Rest : never;

/** A field that has a value lies in a struct that has one. */
type Within<V, Paths> = [Paths] extends [never]
  ? V
  : IsUntyped<V> extends true
    ? V
    : [NonNullable<V>] extends [string | number | bigint | boolean | Date | Iterable<unknown>]
      ? V
      : IsOpen<NonNullable<V>> extends true
        ? V
        : Reshaped<NonNullable<V>, Present<NonNullable<V>, Paths>>;

/** `T` without the missing values of the columns in `List`, or of all: filled with a `V`, or else dropped. */
export type Filled<T, List extends readonly unknown[], V = never> =
  T extends Settled<List | V>
    ? Keeping<
        IsOpen<T> extends true
          ? Row
          : WithoutNulls<
              [Choices<T, Sure<T, List>, V>] extends [never]
                ? T
                : Reshaped<T, Extended<T, Choices<T, Sure<T, List>, V>, V>>,
              [V] extends [never] ? Sure<T, List> : Fillable<T, Sure<T, List>, V>
            >,
        T
      >
    : never;

/** Those of the columns `K` that hold null or one of a few texts, to which the text `V` is one more. */
type Choices<T, K, V> = V extends string
  ? K extends keyof T
    ? null extends T[K]
      ? true extends IsOneText<T[K]>
        ? K
        : never
      : never
    : never
  : never;

type IsOneText<V> = V extends string ? IsOneName<V> : false;

type Extended<T, Names, V, K = keyof T> = K extends keyof T & string
  ? Entry<K, T[K] | (K extends Names ? V : never)>
  : never;

/** The names that a list is sure to hold. */
type Sure<T, List extends readonly unknown[]> = [List] extends [never]
  ? keyof T
  : number extends List["length"]
    ? never
    : List[number];

/** Those of the columns `K` that a value of type `V` fills. */
type Fillable<T, K, V> = K extends keyof T
  ? [T[K]] extends [null]
    ? never
    : IsDecimal<NonNullable<T[K]>> extends true
      ? V extends number | bigint
        ? K
        : never
      : Widen<V> extends T[K]
        ? K
        : never
  : never;
