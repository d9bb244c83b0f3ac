/* eslint-disable @typescript-eslint/no-explicit-any -- a column that is unknown until run time must allow every use. */

import type { AliasesOf, Side } from "./aliases.js";

/** A value whose type is known only at run time. */
export type Untyped = any;

/** A row whose columns are known only at run time. A DataFrame of these accepts every name at compile time. */
export type Row = Record<string, Untyped>;

declare const decimalMark: unique symbol;

/** An exact decimal, written out in full. Any string may be given as one; the mark lets `sum` tell it from text. */
export type Decimal = string & { readonly [decimalMark]?: true };

export type IsDecimal<V> = typeof decimalMark extends keyof V ? true : false;

export type IsUntyped<V> = unknown extends V ? true : false;

/** Whether rows may have columns that their type does not list. */
export type IsOpen<T> = string extends keyof T ? true : false;

/** Whether `K` is one known name, rather than `string`, a pattern or a choice of names. */
export type IsOneName<K, All = K> = K extends string
  ? Record<never, never> extends Record<K, 0>
    ? false
    : [All] extends [K]
      ? true
      : false
  : false;

export type Scalar = string | number | bigint | boolean | Date | Uint8Array;

/** What a DataFrame gives back for a value of type `A`: anything missing or undefined has become null. */
export type Stored<A> =
  IsUntyped<A> extends true
    ? Untyped
    : A extends undefined | null
      ? null
      : A extends Scalar
        ? A | (A extends bigint ? number : never)
        : A extends readonly (infer Element)[]
          ? Stored<Element>[]
          : A extends ReadonlyMap<infer Key, infer Value>
            ? Map<Stored<Key>, Stored<Value>>
            : IsOpen<A> extends true
              ? IsUntyped<A[keyof A]> extends true
                ? A
                : { -readonly [K in keyof A]: Stored<A[K]> }
              : { -readonly [K in keyof A & string]: Stored<A[K]> };

/** The row type of a DataFrame made from values of type `A`. Anything but an object is one column, `value`. */
export type RowOf<A> =
  IsUntyped<A> extends true
    ? Row
    : [A] extends [never]
      ? Row
      : [NonNullable<A>] extends [Scalar]
        ? { value: Stored<A> }
        : [A] extends [readonly unknown[]]
          ? Row
          : IsOpen<A> extends true
            ? Row
            : FromEntries<Merged<A>>;

type Merged<A, K = A extends unknown ? keyof A : never> = K extends string
  ? Entry<K, A extends unknown ? (K extends keyof A ? Stored<A[K]> : null) : never>
  : never;

/**
 * One column of a row type. Each step of a chain takes its row apart into a union of entries and builds a new one,
 * so the new type holds no reference to the old, and the hundredth step costs the compiler no more than the first.
 */
export type Entry<Name = string, Value = unknown> = { name: Name; value: Value };

export type EntriesOf<T, K = keyof T> = K extends keyof T & string ? Entry<K, T[K]> : never;

/** A column whose name is unknown opens the row; the others keep their types. */
export type FromEntries<E> = [E] extends [infer All extends Entry]
  ? string extends All["name"]
    ? [Named<All>] extends [never]
      ? Row
      : Assembled<Named<All>> & Row
    : Assembled<All>
  : never;

/** It maps twice because the compiler works out the keys of a mapped type with `as` anew each time that it needs them. */
type Assembled<E extends Entry> = { [One in E as One["name"]]: One["value"] } extends infer Whole
  ? { [K in keyof Whole]: Whole[K] }
  : never;

type Named<E extends Entry> = E extends unknown ? (string extends E["name"] ? never : E) : never;

export declare const missing: unique symbol;

/** What `Lookup` gives for a name that the row does not have. */
export type Missing = typeof missing;

/** The type of a column, of a field inside one (`address.city`), or of a column behind an alias (`left.id`). */
export type Lookup<T, K extends string> = K extends keyof T
  ? T[K]
  : IsOpen<T> extends true
    ? Untyped
    : IsOneName<K> extends false
      ? Untyped
      : K extends `${string}${"`" | "*"}${string}`
        ? K extends `\`${infer Quoted extends keyof T & string}\``
          ? T[Quoted]
          : Untyped
        : K extends `${infer Head}.${infer Rest}`
          ? Head extends Exclude<keyof T, keyof AliasesOf<T>>
            ? FieldOf<T[Head & keyof T], Rest>
            : Rest extends keyof T | `${keyof T & string}.${string}`
              ? Lookup<Side<T, Head>, Rest>
              : Head extends keyof T
                ? FieldOf<T[Head], Rest>
                : Missing
          : Missing;

/** A field of a struct, of each struct in an array, or an entry of a map. */
export type FieldOf<V, K extends string> =
  IsUntyped<V> extends true
    ? Untyped
    : V extends null
      ? null
      : V extends Scalar
        ? Untyped // The head was an alias that happens to be a column's name too.
        : V extends readonly (infer Element)[]
          ? [Element] extends [Scalar | null]
            ? Untyped // A part of a tuple.
            : FieldOf<Element, K>[]
          : V extends ReadonlyMap<unknown, infer Value>
            ? Value | null
            : string extends keyof V
              ? V[K & keyof V] | (V extends { [Field in K]: unknown } ? never : null)
              : Lookup<V, K>;

/** The name that selecting `K` gives its column: the last part of a path, unless the dots belong to the name. */
export type OutputName<T, K extends string> =
  IsOneName<K> extends false
    ? string
    : K extends keyof T
      ? K
      : K extends `\`${infer Quoted extends keyof T & string}\``
        ? Quoted
        : K extends `${string}${"`" | "*"}${string}`
          ? string
          : K extends `${string}.${infer Rest}`
            ? OutputName<unknown, Rest>
            : K;
