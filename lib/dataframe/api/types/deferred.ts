// `col("x")` is written before anyone knows which DataFrame it is for. Its type therefore holds markers, which say
// what it will be and what it needs, and the DataFrame's method settles them against its own row type. Markers
// combine as flat unions, so a long expression is no deeper for the compiler than a short one.
import type { Kind } from "./kinds.js";
import type { Selected } from "./reshape.js";
import type { Decimal, FieldOf, IsDecimal, IsUntyped, Lookup, Missing, Untyped } from "./row.js";

/** The type of the column called `K`, without null. */
export interface TypeOf<K extends string> {
  readonly "type of": K;
}

/** The result of an operation on a type that is itself not known yet. */
export interface Derived<Op extends Operation, V> {
  readonly derived: [Op, V];
}

/** A struct of the given columns. */
export interface StructOf<Columns> {
  readonly "struct of": Columns;
}

export type Deferred = TypeOf<string> | Derived<Operation, unknown> | StructOf<unknown> | NullRule;

/** The DataFrame must have a column `K` of this kind, since `User` (a function's name) takes it. */
export interface Need<K extends string, Wanted extends Kind = "any", User extends string = ""> {
  readonly need: [K, Wanted, User];
}

/** Column `K` must not be nullable, since a user's function that takes no null is given it. */
export interface NeedPresent<K extends string> {
  readonly "need present": K;
}

/** The value may be null if column `K` may be. */
export interface NullIf<K extends string> {
  readonly "null if": K;
}

/** The value is null when there are no rows, which cannot happen inside a group. */
export interface NullIfEmpty {
  readonly "null if empty": true;
}

/** The value may be null if `V`, an element or a field whose type is not known yet, may be. */
export interface NullIfPart<V> {
  readonly "null if part": V;
}

export type NullRule = NullIf<string> | NullIfEmpty | NullIfPart<unknown>;

/** Holds markers where inference finds them and assignment ignores them, so that `let c = a; c = c.and(b)` compiles. */
// eslint-disable-next-line @typescript-eslint/no-unused-vars
export interface Carried<Rules> {
  readonly carried: true;
}

type Operation = "list" | "element" | "key" | "arithmetic" | "sequence" | `.${string}`;

/** Applies an operation now if its operand is known, and otherwise leaves a marker. */
export type Derive<Op extends Operation, V> =
  IsUntyped<V> extends true
    ? Apply<Op, Untyped>
    : [Extract<V, Deferred>] extends [never]
      ? Apply<Op, V>
      : Derived<Op, Op extends "arithmetic" | "sequence" ? (V extends Derived<Op, infer Inner> ? Inner : V) : V>;

type Apply<Op extends Operation, V> = Op extends "list"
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

/** `V` with its markers settled against the row type `T`. */
export type Resolve<T, V> =
  IsUntyped<V> extends true
    ? Untyped
    : V extends TypeOf<infer K>
      ? Exclude<Found<Lookup<T, K>>, null | undefined>
      : V extends Derived<infer Op, infer Operand>
        ? Apply<Op, Resolve<T, Operand>>
        : V extends StructOf<infer Columns>
          ? Selected<T, Columns>
          : V extends NullRule
            ? ResolveNull<T, V>
            : V;

/** `null` if one of the rules allows it for rows of type `T`, and otherwise nothing. */
export type ResolveNull<T, Rules> =
  Rules extends NullIf<infer K>
    ? null extends Lookup<T, K>
      ? null
      : never
    : Rules extends NullIfPart<infer V>
      ? null extends Resolve<T, V>
        ? null
        : never
      : Rules extends NullIfEmpty
        ? null
        : never;
