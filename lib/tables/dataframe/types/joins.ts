import type { ConditionProblems, NotAColumn } from "./checks.js";
import type { Nullable, Reshaped } from "./reshape.js";
import type { EntriesOf, Entry, IsOneName, IsOpen, IsUntyped, Row } from "./row.js";

type Left = "left" | "leftouter" | "left_outer";
type Right = "right" | "rightouter" | "right_outer";
type Full = "outer" | "full" | "fullouter" | "full_outer";
type Filtering = "semi" | "leftsemi" | "left_semi" | "anti" | "leftanti" | "left_anti";

/** The kinds of join, in each of Spark's spellings. */
export type JoinType = "inner" | "cross" | Left | Right | Full | Filtering;

/** The names that a join is made on: none for a condition, `string` if they are not known. */
type KeysOf<On> =
  IsUntyped<On> extends true
    ? string
    : [On] extends [readonly unknown[]]
      ? number extends On["length"]
        ? string
        : On[number]
      : [On] extends [string]
        ? IsOneName<On> extends true
          ? On
          : string
        : never;

export type Joined<T, U, On, How> = [How] extends [Filtering]
  ? T
  : IsOpen<U> extends true
    ? Row
    : string extends KeysOf<On>
      ? Row
      : Reshaped<T, JoinedEntries<T, U, KeysOf<On>, How>>;

type JoinedEntries<T, U, Keys, How> =
  | KeyEntries<T, U, Keys, How>
  | NullableIf<How, Right | Full, EntriesOf<T, Exclude<keyof T, Keys>>>
  | NullableIf<How, Left | Full, RightEntries<T, U, Exclude<keyof U, Keys>>>;

type NullableIf<How, Outer, E> = [How & Outer] extends [never] ? E : Nullable<E>;

type KeyEntries<T, U, K, How> = K extends keyof T & keyof U
  ? Entry<K, How extends Full ? T[K] | U[K] : How extends Right ? U[K] : T[K]>
  : never;

/** A name that both sides have is `name` for the left and `name_1` for the right, as in collected rows. */
type RightEntries<T, U, K> = K extends keyof U & string ? Entry<Unused<K, keyof T, keyof U>, U[K]> : never;

type Unused<K extends string, Taken, Others, Suffixes = [1, 2, 3, 4, 5]> = K extends Taken
  ? Suffixes extends [infer N extends number, ...infer Rest]
    ? `${K}_${N}` extends Taken | Others
      ? Unused<K, Taken, Others, Rest>
      : `${K}_${N}`
    : string
  : K;

export type JoinProblems<T, U, On> = On extends string | readonly string[]
  ? NotAColumn<T, On> | NotAColumn<U, On>
  : ConditionProblems<Joined<T, U, [], "inner">, On>;
