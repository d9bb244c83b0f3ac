// Operations on the type of a column, which are put off while that type is still a marker.
import type { Met } from "./kinds.js";
import type { Deferred, Derived, Operation } from "./markers.js";
import type { Decimal, FieldOf, IsDecimal, IsUntyped, Missing, Untyped } from "./row.js";

/** Applies an operation now if its operand is known, and otherwise leaves a marker. */
export type Derive<Op extends Operation, V> =
  IsUntyped<V> extends true
    ? Apply<Op, Untyped>
    : [Extract<V, Deferred>] extends [never]
      ? Apply<Op, V>
      : Derived<Op, Op extends "arithmetic" | "sequence" ? (V extends Derived<Op, infer Inner> ? Inner : V) : V>;

export type Apply<Op extends Operation, V> = Op extends "list"
  ? Met<V>[]
  : IsUntyped<V> extends true
    ? Untyped
    : Op extends `.${infer Field}`
      ? Found<FieldOf<V, Field>>
      : Op extends "arithmetic"
        ? [Extract<V, Date>] extends [never]
          ? Arithmetic<true extends IsDecimalIn<V> ? Exclude<V, bigint> : V>
          : Date
        : Op extends "subtracted"
          ? [Extract<V, Date>] extends [never]
            ? V
            : Untyped // Taking a date away gives an interval.
          : Op extends "sequence"
            ? Sequence<V>
            : Op extends "whole"
              ? number | Extract<V, bigint>
              : Op extends "listed"
                ? V extends Uint8Array
                  ? V
                  : string
                : Part<Op, V>;

type Part<Op, V> = V extends readonly (infer Element)[]
  ? Element
  : V extends ReadonlyMap<infer Key, infer Value>
    ? Op extends "key"
      ? Key
      : Value
    : string extends keyof V
      ? Op extends "key"
        ? string
        : V[keyof V]
      : Untyped;

type IsDecimalIn<V> = V extends unknown ? IsDecimal<V> : never;

/** A decimal beside a column of `number`s gives a decimal or a double, as they are whole or not, so both stay. */
type Arithmetic<V> = V extends number
  ? number
  : V extends bigint
    ? number | bigint
    : IsDecimal<V> extends true
      ? Decimal
      : Untyped;

/** Joining or reversing arrays or bytes gives the same again; anything else becomes text. */
type Sequence<V> = V extends readonly unknown[] | Uint8Array ? V : string;

export type Found<V> = IsUntyped<V> extends true ? Untyped : V extends Missing ? Untyped : V;
