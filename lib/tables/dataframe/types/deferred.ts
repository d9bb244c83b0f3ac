// Operations on the type of a column, which are put off while that type is still a marker.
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
  ? V[]
  : IsUntyped<V> extends true
    ? Untyped
    : Op extends `.${infer Field}`
      ? Found<FieldOf<V, Field>>
      : Op extends "arithmetic"
        ? Arithmetic<V>
        : Op extends "sequence"
          ? Sequence<V>
          : V extends readonly (infer Element)[]
            ? Element
            : V extends ReadonlyMap<infer Key, infer Value>
              ? Op extends "key"
                ? Key
                : Value
              : Untyped;

/** A decimal beside a `number` gives a decimal or a double, as the `number` is whole or not, so both stay. */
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
