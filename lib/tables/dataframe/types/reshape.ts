// The row type that each operation gives. An open row stays open, so untyped DataFrames stay untyped.
import type { Column } from "../column.js";
import type { AliasesOf, MergedKeys, Place, Repeats, Side, Spare, Suffixes } from "./aliases.js";
import type { Met } from "./kinds.js";
import type { Apply, Found } from "./deferred.js";
import type { Derived, NullIf, NullIfEmpty, NullIfOuter, NullIfPart, NullRule, StructOf, TypeOf } from "./markers.js";
import type { NameOf, NeverNull, RulesOf, ValueOf } from "./operands.js";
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
import type { Keeping, Settled } from "./settled.js";

type Unknown = Entry<string, Untyped>;

/** The row made of entries `E`, if `T` is a closed row. */
export type Reshaped<T, E> = IsOpen<T> extends true ? Row : FromEntries<E>;

/** What column `C` holds on rows of type `T`. */
export type Computed<T, C, Ignored = never> = C extends unknown
  ? Met<Resolve<T, ValueOf<C>>> | ResolveNull<T, Exclude<RulesOf<C>, Ignored>>
  : never;

/** The entries that a list of names, columns and arrays of them selects. */
export type Picked<T, List> = T extends Settled<List> ? Numbered<PickedEach<T, List>> : never;

type PickedEach<T, List> = List extends readonly unknown[]
  ? number extends List["length"]
    ? [Unknown]
    : { [I in keyof List]: PickedOne<T, List[I]> }
  : never;

/** The entries of a list, where a name that comes again has become `name_1`, as in collected rows. */
export type Numbered<List, Done = never, Reserved = NamesIn<List>> = List extends readonly [infer First, ...infer Rest]
  ? Numbered<Rest, Done | After<First, KnownName<Done>, Reserved>, Reserved>
  : Done;

type NamesIn<List> = List extends readonly (infer E)[] ? KnownName<E> : never;
type KnownName<E> = E extends Entry<infer K> ? (string extends K ? never : K) : never;

type After<E, Taken, Reserved> =
  E extends Entry<infer K extends Taken & string, infer V> ? Entry<Spare<K, Taken, Reserved>[0], V> : E;

type PickedOne<T, A> =
  IsUntyped<A> extends true
    ? Unknown
    : [A] extends ["*"]
      ? EntriesOf<T>
      : [A] extends [string]
        ? Entry<OutputName<T, A>, Found<Lookup<T, A>>>
        : [A] extends [readonly unknown[]]
          ? Picked<T, A>
          : [A] extends [Column]
            ? Entry<ColumnTitle<T, A>, Computed<T, A>>
            : Unknown;

/** A bare reference is titled as its name would be; an alias is taken as it stands. */
export type ColumnTitle<T, C, N extends string = NameOf<C>> =
  IsOneName<N> extends false ? string : [ValueOf<C>] extends [TypeOf<N>] ? OutputName<T, N> : N;

/** The rows that `select` gives. */
export type Selected<T, List> =
  T extends Settled<List>
    ? List extends readonly ["*", ...unknown[]]
      ? Keeping<Reshaped<T, Picked<T, List>>, T>
      : Reshaped<T, Picked<T, List>>
    : never;

/** The rows that `withColumn` gives. */
export type WithColumn<T, K extends string, C> =
  T extends Settled<K | C>
    ? Keeping<
        Reshaped<
          T,
          IsOneName<K> extends true ? Replaced<T, K | RepeatsIn<T, K>, Computed<T, C>> : EntriesOf<T> | Unknown
        >,
        Extended<T, { [Name in K]: C }>
      >
    : never;

/** The further columns called `K` that a join has put in the row, and that are still there. */
type RepeatsIn<T, K> = Repeats<AliasesOf<T>, K> & keyof T;

type Replaced<T, K, V> = EntriesOf<T, Exclude<keyof T, K>> | Replacements<K, V>;
type Replacements<K, V> = K extends string ? Entry<K, V> : never;

/** The rows that `withColumns` gives. */
export type WithColumns<T, Columns> =
  T extends Settled<keyof Columns | Columns[keyof Columns]>
    ? Keeping<
        Reshaped<
          T,
          IsOpen<Columns> extends true
            ? EntriesOf<T> | Unknown
            : EntriesOf<T, Exclude<keyof T, keyof Columns | RepeatsIn<T, keyof Columns>>> | ComputedEntries<T, Columns>
        >,
        Extended<T, Columns>
      >
    : never;

/** What generic code may take the rows for: all of `T`, unless a column of its constraint changes its type, and more. */
type Extended<T, Columns> = { same: T; changed: Omit<T, keyof Columns> }[Change<T, Columns>] & {
  [K in keyof Columns]: IsUntyped<Computed<Row, Columns[K]>> extends true ? unknown : Computed<Row, Columns[K]>;
};

type Change<T, Columns> = T extends unknown
  ? Keeping<[Retyped<T, Columns>] extends [never] ? "same" : "changed", "same">
  : never;

type Retyped<T, Columns, K = keyof Columns> =
  IsOpen<T> extends true
    ? never
    : K extends keyof T & keyof Columns
      ? Computed<T, Columns[K]> extends NonNullable<T[K]>
        ? never
        : K
      : never;

type ComputedEntries<T, Columns, K = keyof Columns> = K extends keyof Columns & string
  ? Replacements<K | RepeatsIn<T, K>, Computed<T, Columns[K]>>
  : never;

/** The rows that renaming gives, where `Names` has the new name for each old one. */
export type Renamed<T, Names> =
  T extends Settled<keyof Names | Names[keyof Names]>
    ? Keeping<Reshaped<T, IsOpen<Names> extends true ? Unknown : RenamedEntries<T, Names>>, Omit<T, keyof Names>>
    : never;

type RenamedEntries<T, Names, K = keyof T> = K extends keyof T & string
  ? Entry<K extends keyof Names ? OneName<Names[K]> : RepeatRenamed<K, Names, RepeatsIn<T, keyof Names>>, T[K]>
  : never;

/** A new name is given to all the columns of the old one, so `s_1` follows `s`. */
type RepeatRenamed<K, Names, Repeated, Old = keyof Names> = K extends Repeated
  ? Old extends keyof Names & string
    ? K extends `${Old}_${infer N extends number}`
      ? OneName<`${Names[Old] & string}_${N}`>
      : never
    : never
  : K;

/** The rows that `drop` gives. */
export type Dropped<T, List> =
  T extends Settled<List>
    ? Keeping<
        IsOpen<T> extends true ? Row : Remaining<T, DroppedNames<T, List>, Succeeded<T, List>>,
        Omit<T, DroppedNames<unknown, List>>
      >
    : never;

type Remaining<T, Names, Heirs extends Entry> = Reshaped<
  T,
  string extends Names ? Unknown : EntriesOf<T, Exclude<keyof T, Names | Heirs["name"]>> | Heirs
>;

/** A name drops all the columns of that name. A column drops only itself, and its namesakes move up. */
type DroppedNames<T, A> = [A] extends [readonly unknown[]]
  ? number extends A["length"]
    ? string
    : { [I in keyof A]: DroppedNames<T, A[I]> }[number]
  : [A] extends [string]
    ? IsOneName<A> extends true
      ? A | RepeatsIn<T, A>
      : string
    : OutputName<T, NameOf<A>> extends infer Name extends string
      ? LastNamesake<T, Name>
      : never;

type Namesake<Name extends string, N extends number> = N extends 0 ? Name : `${Name}_${N}`;

type LastNamesake<T, Name extends string, N extends number = 0> = `${Name}_${Suffixes[N]}` extends keyof T
  ? LastNamesake<T, Name, Suffixes[N]>
  : Namesake<Name, N>;

/** The entries that move up when a column is dropped by its alias, or as the left side's own. */
type Succeeded<T, A> = A extends readonly (infer Element)[]
  ? Succeeded<T, Element>
  : A extends string
    ? never
    : NameOf<A> extends `${infer Alias extends keyof AliasesOf<T> & string}.${infer Name}`
      ? MovedUp<T, Name, Place<AliasesOf<T>[Alias], Name> extends `${Name}_${infer N extends number}` ? N : 0>
      : LeftDropped<T, RulesOf<A>>;

type LeftDropped<T, Rules> =
  Rules extends NullIfOuter<infer K extends keyof T & string, infer Witnesses>
    ? [IsIntact<T, Witnesses>, Extract<T[K], null>] extends [true, never]
      ? `${K}_1` extends infer Next extends keyof T
        ? Entry<K, T[K] | Extract<T[Next], null>>
        : never
      : never
    : never;

type MovedUp<T, Name extends string, N extends number> = `${Name}_${Suffixes[N]}` extends infer K extends keyof T
  ? Entry<Namesake<Name, N>, T[K]> | MovedUp<T, Name, Suffixes[N]>
  : never;

export type Nullable<E> = E extends Entry<infer K, infer V> ? Entry<K, V | null> : never;

/** The rows that `unpivot` gives. With no `Values`, it takes every column but the `Ids`. */
export type Unpivoted<T, Ids, Values, Name extends string, Value extends string> =
  T extends Settled<Ids | Values | Name | Value>
    ? Reshaped<
        T,
        Numbered<
          [Picked<T, Ids>, Entry<OneName<Name>, string>, Entry<OneName<Value>, Met<Melted<T, Picked<T, Ids>, Values>>>]
        >
      >
    : never;

type OneName<K> = IsOneName<K> extends true ? K : string;

type Melted<T, Ids, Values> = [Values] extends [never]
  ? Entry<string, never> extends Ids
    ? Untyped
    : T[Exclude<keyof T & string, KnownName<Ids>>]
  : ValueIn<Picked<T, Values>>;

type ValueIn<E> = E extends Entry<string, infer V> ? V : never;

/** An object type does not record the order of its columns, so renaming by position keeps only the names. */
export type Titled<T, Names extends readonly unknown[]> =
  T extends Settled<Names> ? (Names extends readonly [] ? T : Reshaped<T, Picked<Row, Names>>) : never;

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
        : Rules extends NullIfOuter<infer K, infer Witnesses>
          ? `${K}_1` extends keyof T
            ? IsIntact<T, Exclude<Witnesses, MergedKeys<AliasesOf<T>>>> extends true
              ? never
              : Extract<Lookup<Side<T, "", unknown>, K>, null>
            : NullIfLost<T, Unshared<T, Exclude<Witnesses, K>>>
          : never;

/** Whether one side of a join is surely no outer side: it has columns of its own, and they are still never null. */
type IsIntact<T, Witnesses, Own extends keyof T = Unshared<T, Witnesses>> = [Own] extends [never]
  ? false
  : null extends T[Own]
    ? false
    : true;

/** One side's key in a join by name is null in a row without that side. It shows in the side's `Own` columns: all are nullable. */
type NullIfLost<T, Own extends keyof T> = [Own] extends [never]
  ? never
  : [NeverNull<T, Own>] extends [never]
    ? null
    : never;

type Unshared<T, K> = K extends keyof T & string ? (`${K}_1` extends keyof T ? never : K) : never;
