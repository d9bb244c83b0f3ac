// After a join, a name that both sides have is `name` and `name_1` in the row type. To tell which one `"q.name"` means,
// a DataFrame that has an alias, or such a pair of names, carries a table beside its row type.
import type { Carried } from "./markers.js";

declare const aliases: unique symbol;

/**
 * The aliases of a DataFrame. For each, `Table` lists the columns that the row has under another name, as in
 * `{ q: { name: "name_1" } }`. One side's key in a join by name is not in the row at all, so it is listed as `[type]`.
 * The entry `""` is for joins with no alias. It lists the repeats of each name, and marks each key with `[]`.
 */
export interface Aliased<Table> {
  readonly [aliases]?: Carried<Table>;
}

/** `Aliased<A>`, or nothing if there is no table. */
export type Tag<A> = [A] extends [infer Table] ? (unknown extends Table ? unknown : Aliased<Table>) : never;

/** The table of a DataFrame that has just been given an alias. */
export type Alias<Name extends string> = string extends Name ? unknown : Aliased<{ [K in Name]: Record<never, never> }>;

export type AliasesOf<T> = typeof aliases extends keyof T ? (T extends Aliased<infer A> ? A : unknown) : unknown;

/** Where column `K` of an alias with the entry `Moved` is. */
export type Place<Moved, K> = K extends keyof Moved ? Moved[K] : K;

/** The row `T` as the alias `Name` sees it. If that alias is not known, a name may mean any namesake that no known alias has. */
export type Side<T, Name, A = AliasesOf<T>> = Name extends keyof A
  ? { [K in keyof T]: At<T, K, Place<A[Name], K>> }
  : { [K in keyof T]: T[K] | T[Exclude<`${K & string}_${Suffixes[number]}` & keyof T, Repeats<Omit<A, "">, K>>] };

type At<T, K extends keyof T, Where> = Where extends keyof T ? T[Where] : Where extends [infer V] ? V : T[K];

export type Suffixes = [1, 2, 3, 4, 5, 6, 7, 8, 9];

/** The names such as `name_1` that, as the table `A` shows, only stand for a second column called `K`. */
export type Repeats<A, K = string> = { [Name in keyof A]: Extract<A[Name][K & keyof A[Name]], string> }[keyof A];

/** The entry of the table `A` for joins with no alias. */
export type Unaliased<A> = "" extends keyof A ? A[""] : unknown;

/** The keys that such joins have merged, which therefore belong to neither side. */
export type MergedKeys<A, Entry = Unaliased<A>> = { [K in keyof Entry]: [] extends Entry[K] ? K : never }[keyof Entry];

/** A column of a DataFrame with a single alias, named so that a later join cannot confuse it with another. */
export type Qualified<A, K extends string, All = Exclude<keyof A, "">, Name = All> = [Name] extends [never]
  ? K
  : Name extends keyof A & string
    ? [All] extends [Name]
      ? `${Name}.${K}`
      : K
    : never;

/** The names that are left for columns called `K`, in the order in which collected rows hand them out. */
export type Spare<K extends string, Taken, Reserved> = Free<K, Taken | Reserved, Suffixes, K extends Taken ? [] : [K]>;

type Free<K extends string, Taken, Left, Found extends string[]> = Left extends [infer N extends number, ...infer Rest]
  ? Free<K, Taken, Rest, `${K}_${N}` extends Taken ? Found : [...Found, `${K}_${N}`]>
  : [...Found, ...string[]];
