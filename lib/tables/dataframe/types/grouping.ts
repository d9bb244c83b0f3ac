import type { Column } from "../column.js";
import type { Checked, Problems, Unmet } from "./checks.js";
import type { Derive } from "./deferred.js";
import type { Need, NullIf, NullIfEmpty, Reads, TypeOf } from "./markers.js";
import type { NameOf, NeedsIn, ReadBy, ValueOf } from "./operands.js";
import type { ColumnTitle, Computed, Nullable, Numbered, Picked, Reshaped } from "./reshape.js";
import type { Entry, IsOneName, IsUntyped, Lookup, Untyped } from "./row.js";
import type { Settled } from "./settled.js";

/** The keys that rows were grouped by, as they were given, and whether some rows total over a key. */
export interface GroupedBy<Keys, HasTotals extends boolean = false> {
  readonly keys: Keys;
  readonly "has totals": HasTotals;
}

type KeysOf<By> = By extends GroupedBy<infer Keys, boolean> ? Keys : Untyped[];

type KeyEntries<T, By> = By extends GroupedBy<unknown> ? Picked<T, KeysOf<By>> : Nullable<Picked<T, KeysOf<By>>>;

type KeyNames<C> =
  IsUntyped<C> extends true ? string : C extends readonly (infer Key)[] ? KeyNames<Key> : ReadBy<NeedsIn<C>>;

type IsPlain<C> =
  IsUntyped<C> extends true
    ? false
    : C extends readonly (infer Key)[]
      ? IsPlain<Key>
      : C extends string
        ? true
        : [ValueOf<C>, NameOf<C>] extends [TypeOf<NameOf<C>>, KeyNames<C>]
          ? true
          : Reads<NameOf<C>> extends NeedsIn<C>
            ? true
            : false;

/** The columns that an aggregate reads outside any aggregate function, so far as they are known. */
type Loose<C, Rules = NeedsIn<C>> = Rules extends unknown
  ? IsOneName<ReadBy<Rules>> extends true
    ? ReadBy<Rules>
    : never
  : never;

/** What is wrong with computing `C` for each group. */
export type AggregateProblems<T, By, C> = [T, By] extends [unknown, unknown]
  ? [Problems<T, C>] extends [never]
    ? Ungrouped<Loose<C>, KeyNames<KeysOf<By>>>
    : Problems<T, C>
  : never;

/** A name may have an alias before it or a field after it, so it passes if it has any part in common with a key. */
type Ungrouped<K, Keys extends string> = K extends string
  ? [Parts<K> & Parts<Keys>] extends [never]
    ? `Column '${K}' is neither a key nor inside an aggregate. Group by it, or use an aggregate such as first.`
    : never
  : never;

type Parts<K extends string> = string extends K
  ? string
  : K extends `${string}${"`" | "*"}${string}`
    ? string
    : K extends `${infer Head}.${infer Rest}`
      ? Lowercase<Head> | Parts<Rest>
      : Lowercase<K>;

export type AllAggregates<T, By, C extends readonly unknown[]> = {
  [I in keyof C]: Checked<C[I], AggregateProblems<T, By, C[I]>>;
};

/** The titles of a pivot's columns, or `string` if its values are not written out. */
export type Pivoting<Values extends readonly unknown[]> =
  unknown extends Settled<Values>
    ? number extends Values["length"]
      ? string
      : { [I in keyof Values]: Title<Values[I]> }[number]
    : never;

type Title<V> = V extends string | number | boolean ? (IsOneName<`${V}`> extends true ? `${V}` : string) : string;

/** The rows that aggregates `C` give. In a pivot, a cell with no rows is null. */
export type Summarized<T, By, Pivot, C> =
  T extends Settled<C | KeysOf<By> | Pivot>
    ? [Pivot] extends [never]
      ? Reshaped<
          T,
          Numbered<[KeyEntries<T, By>, Aggregates<T, C, By, [KeyEntries<T, By>] extends [never] ? never : NullIfEmpty>]>
        >
      : Reshaped<T, KeyEntries<T, By> | Spread<Pivot, Picked<T, C>, C extends readonly [Column] ? true : false>>
    : never;

/** Inside a group there is always a row, so `Ignored` is the rule that makes an aggregate of no rows null. */
type Aggregates<T, C, By, Ignored> =
  IsUntyped<C> extends true
    ? Entry<string, Untyped>
    : [C] extends [readonly unknown[]]
      ? number extends C["length"]
        ? Entry<string, Untyped>
        : Numbered<{ [I in keyof C]: Aggregates<T, C[I], By, Ignored> }>
      : [C] extends [Column]
        ? Entry<ColumnTitle<T, C>, Aggregate<T, C, TotalsOf<By>, Ignored>>
        : Entry<string, Untyped>;

/** What is null in a row that totals: the keys, or if some key is computed, perhaps anything that is made from one. */
type TotalsOf<By> = By extends GroupedBy<infer Keys, true> ? (IsPlain<Keys> extends true ? "keys" : "anything") : never;

/** What is read outside an aggregate function is a key, which is null in a total. Inside one, it keeps its values. */
type Aggregate<T, C, Totals, Ignored, Keys extends string = Loose<C>> = [Totals] extends [never]
  ? Computed<T, C, Ignored>
  : [Keys] extends [never]
    ? Computed<T, C, Ignored>
    : | Computed<Omit<T, Keys> & { [K in Keys]: Lookup<T, K> | null }, C, Ignored>
      | (Totals extends "anything" ? null : never);

type Spread<Pivot, E, Alone> = Pivot extends string
  ? E extends Entry<infer Name extends string, infer V>
    ? string extends Pivot | (Alone extends true ? never : Name)
      ? Entry<string, Untyped>
      : Entry<Alone extends true ? Pivot : `${Pivot}_${Name}`, V | null>
    : never
  : never;

/** The names given to a shorthand such as `groupBy().sum("x")`, which must be those of numbers. */
export type Brief<T, C extends readonly string[], User extends string> = {
  [I in keyof C]: Checked<C[I], Unmet<T, Need<C[I], "number", User>>>;
};

/** The rows that a shorthand such as `groupBy().sum("x")` gives. */
export type Briefly<T, By, Pivot, C extends readonly string[], Name extends string> =
  T extends Settled<C | KeysOf<By> | Pivot>
    ? Summarized<T, By, Pivot, C extends readonly [] ? Column[] : { [I in keyof C]: Shorthand<C[I], Name> }>
    : never;

type Shorthand<K extends string, Name extends string> = Column<
  Name extends "min" | "max" ? TypeOf<K> : Derive<"arithmetic", TypeOf<K>>,
  K extends `${string}${"." | "`"}${string}` ? string : IsOneName<K> extends true ? `${Name}(${K})` : string,
  NullIf<K> | NullIfEmpty
>;
