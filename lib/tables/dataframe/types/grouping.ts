import type { Column } from "../column.js";
import type { DataFrame } from "../dataframe.js";
import type { Checked, Unmet } from "./checks.js";
import type { Derive } from "./deferred.js";
import type { Need, NullIf, NullIfEmpty, TypeOf } from "./markers.js";
import type { Aggregated, Picked, Reshaped } from "./reshape.js";
import type { Entry, IsOneName, Untyped } from "./row.js";

/** The titles of a pivot's columns, or `string` if its values are not written out. */
export type Pivoting<Values extends readonly unknown[]> = number extends Values["length"]
  ? string
  : { [I in keyof Values]: Title<Values[I]> }[number];

type Title<V> = V extends string | number | boolean ? (IsOneName<`${V}`> extends true ? `${V}` : string) : string;

/** The rows that aggregates `C` give. In a pivot, a cell with no rows is null. */
export type Summarized<T, Keys, Pivot, C> = [Pivot] extends [never]
  ? Aggregated<T, Keys, C>
  : Reshaped<T, Keys | Spread<Pivot, Picked<T, C>, C extends readonly [Column] ? true : false>>;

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

export type Briefly<T, Keys, Pivot, C extends readonly string[], Name extends string> = DataFrame<
  Summarized<T, Keys, Pivot, C extends readonly [] ? Column[] : { [I in keyof C]: Shorthand<C[I], Name> }>
>;

type Shorthand<K extends string, Name extends string> = Column<
  Name extends "min" | "max" ? TypeOf<K> : Derive<"arithmetic", TypeOf<K>>,
  K extends `${string}${"." | "`"}${string}` ? string : IsOneName<K> extends true ? `${Name}(${K})` : string,
  NullIf<K> | NullIfEmpty
>;
