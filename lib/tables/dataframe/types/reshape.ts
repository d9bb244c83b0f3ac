// The row type that each operation gives. An open row stays open, so untyped DataFrames stay untyped.
import type { Column } from "../column.js";
import type { Apply, Found } from "./deferred.js";
import type { Derived, NullIf, NullIfEmpty, NullIfPart, NullRule, StructOf, TypeOf } from "./markers.js";
import type { NameOf, RulesOf, ValueOf } from "./operands.js";
import type {
  EntriesOf,
  Entry,
  FromEntries,
  IsOneName,
  IsOpen,
  IsUntyped,
  Lookup,
  OutputName,
  Row,
  Untyped,
} from "./row.js";

type Unknown = Entry<string, Untyped>;

/** The row made of entries `E`, if `T` is a closed row. */
export type Reshaped<T, E> = IsOpen<T> extends true ? Row : FromEntries<E>;

/** What column `C` holds on rows of type `T`. */
export type Computed<T, C, Ignored = never> = Resolve<T, ValueOf<C>> | ResolveNull<T, Exclude<RulesOf<C>, Ignored>>;

/** The entries that a list of names, columns and arrays of them selects. */
export type Picked<T, List, Ignored = never> = List extends readonly unknown[]
  ? number extends List["length"]
    ? Unknown
    : { [I in keyof List]: PickedOne<T, List[I], Ignored> }[number]
  : never;

type PickedOne<T, A, Ignored> =
  IsUntyped<A> extends true
    ? Unknown
    : [A] extends ["*"]
      ? EntriesOf<T>
      : [A] extends [string]
        ? Entry<OutputName<T, A>, Found<Lookup<T, A>>>
        : [A] extends [readonly unknown[]]
          ? Picked<T, A, Ignored>
          : [A] extends [Column]
            ? Entry<ColumnTitle<T, A>, Computed<T, A, Ignored>>
            : Unknown;

/** A bare reference is titled as its name would be; an alias is taken as it stands. */
type ColumnTitle<T, C, N extends string = NameOf<C>> =
  IsOneName<N> extends false ? string : [ValueOf<C>] extends [TypeOf<N>] ? OutputName<T, N> : N;

export type Selected<T, List> = Reshaped<T, Picked<T, List>>;

/** Inside a group there is always a row, so an aggregate is null only if its input can be. */
export type Aggregated<T, Keys, List> = Reshaped<
  T,
  Keys | Picked<T, List, [Keys] extends [never] ? never : NullIfEmpty>
>;

export type WithColumn<T, K extends string, C> = Reshaped<
  T,
  IsOneName<K> extends true ? EntriesOf<T, Exclude<keyof T, K>> | Entry<K, Computed<T, C>> : EntriesOf<T> | Unknown
>;

export type WithColumns<T, Columns> = Reshaped<
  T,
  IsOpen<Columns> extends true
    ? EntriesOf<T> | Unknown
    : EntriesOf<T, Exclude<keyof T, keyof Columns>> | ComputedEntries<T, Columns>
>;

type ComputedEntries<T, Columns, K = keyof Columns> = K extends keyof Columns & string
  ? Entry<K, Computed<T, Columns[K]>>
  : never;

export type Renamed<T, Names> = Reshaped<T, IsOpen<Names> extends true ? Unknown : RenamedEntries<T, Names>>;

type RenamedEntries<T, Names, K = keyof T> = K extends keyof T & string
  ? Entry<K extends keyof Names ? (IsOneName<Names[K]> extends true ? Names[K] : string) : K, T[K]>
  : never;

export type Dropped<T, List> = Reshaped<
  T,
  string extends DroppedNames<T, List> ? Unknown : EntriesOf<T, Exclude<keyof T, DroppedNames<T, List>>>
>;

/** Dropping one of two columns of the same name leaves the other, under that name. */
type DroppedNames<T, A> = [A] extends [readonly unknown[]]
  ? number extends A["length"]
    ? string
    : { [I in keyof A]: DroppedNames<T, A[I]> }[number]
  : [A] extends [string]
    ? IsOneName<A> extends true
      ? A
      : string
    : OutputName<T, NameOf<A>> extends infer Name extends string
      ? `${Name}_1` extends keyof T
        ? `${Name}_1`
        : Name
      : never;

export type Nullable<E> = E extends Entry<infer K, infer V> ? Entry<K, V | null> : never;

/** `T` where the columns named `K` are never null. */
export type WithoutNulls<T, K> = Reshaped<T, Filled<EntriesOf<T>, K>>;

type Filled<E, K> = E extends Entry<infer Name extends K & string, infer V> ? Entry<Name, Exclude<V, null>> : E;

/** The rows of a union by name: a column is null wherever one side lacks it. */
export type United<T, U> = IsOpen<U> extends true ? Row : Reshaped<T, UnitedEntries<T, U>>;

type UnitedEntries<T, U, K = keyof T | keyof U> = K extends string
  ? Entry<K, (K extends keyof T ? T[K] : null) | (K extends keyof U ? U[K] : null)>
  : never;

/** The rows of a union by position: the left side's names, null wherever its namesake on the right may be. */
export type Appended<T, U> = IsOpen<U> extends true ? T : Reshaped<T, AppendedEntries<T, U>>;

type AppendedEntries<T, U, K = keyof T> = K extends keyof T & string
  ? Entry<K, T[K] | (K extends keyof U ? U[K] : never)>
  : never;

/** An object type does not record the order of its columns, so renaming by position keeps only the names. */
export type Titled<T, Names extends readonly unknown[]> = Names extends readonly []
  ? T
  : Reshaped<T, Picked<Row, Names>>;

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
