import type { Aliased, Place, Repeats, Spare, Tag, Unaliased } from "./aliases.js";
import type { ConditionProblems, NotAColumn } from "./checks.js";
import type { Nullable, Reshaped } from "./reshape.js";
import type { EntriesOf, Entry, IsOneName, IsOpen, IsUntyped, Row } from "./row.js";
import type { Unlike } from "./set-operations.js";
import type { Keeping, Settled } from "./settled.js";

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

/** The rows that a join gives. `B` is the right side's table of aliases. */
export type Joined<T, U, On, How, B = unknown> =
  T extends Settled<U | On | How>
    ? Keeping<
        [How] extends [Filtering]
          ? T
          : IsOpen<U> extends true
            ? Row
            : string extends KeysOf<On>
              ? Row
              : Reshaped<T, JoinedEntries<T, U, KeysOf<On>, How, B>>,
        [How & (Right | Full)] extends [never] ? T : unknown
      >
    : never;

type JoinedEntries<T, U, Keys, How, B> =
  | KeyEntries<T, U, Keys, How>
  | NullableIf<How, Right | Full, EntriesOf<T, Exclude<keyof T, Keys>>>
  | NullableIf<How, Left | Full, RightEntries<T, U, B, Exclude<keyof U, Keys>>>;

type NullableIf<How, Outer, E> = [How & Outer] extends [never] ? E : Nullable<E>;

type KeyEntries<T, U, K, How> = K extends keyof T & keyof U
  ? Entry<K, How extends Full ? T[K] | U[K] : How extends Right ? U[K] : T[K]>
  : never;

/** A name that both sides have is `name` for the left and `name_1` for the right, as in collected rows. */
type RightEntries<T, U, B, K> = K extends keyof U & string ? Entry<RightName<T, U, B, K>, U[K]> : never;

type RightName<T, U, B, K extends string> =
  K extends Repeats<B>
    ? K extends `${infer Name extends keyof U & string}_${infer N extends number}`
      ? Spare<Name, keyof T, Exclude<keyof U, Repeats<B>>>[N]
      : string
    : K extends keyof T
      ? Spare<K, keyof T, Exclude<keyof U, Repeats<B>>>[0]
      : K;

/**
 * The aliases of a join, from the tables `A` and `B` of its sides. Any DataFrame fits each branch, and none has an
 * `infer`, so that generic code can assign to a variable that began as a join.
 */
export type JoinedAliases<T, U, On, How, A, B> = [keyof A | keyof B | Shared<T, U, KeysOf<On>>] extends [never]
  ? unknown
  : [How] extends [Filtering]
    ? Tag<A>
    : unknown extends Settled<T | U | On | How>
      ? true extends IsOpen<T> | IsOpen<U> | (string extends KeysOf<On> ? true : false)
        ? unknown
        : Aliased<{
            [Name in keyof A | keyof B | Unnamed<T, U, KeysOf<On>, B>]: Name extends ""
              ? Namesakes<T, U, KeysOf<On>, Unaliased<A>, B>
              : Name extends keyof B
                ? RightPlaces<T, U, B, B[Name], KeysOf<On> & keyof U, NullWhen<How, Left | Full>>
                : LeftPlaces<T, A[Name & keyof A], KeysOf<On> & keyof T, NullWhen<How, Right | Full>>;
          }>
      : unknown;

/** The names that a join gives twice. */
type Shared<T, U, Keys> = Exclude<keyof T & keyof U, Keys>;

type Unnamed<T, U, Keys, B> = [Shared<T, U, Keys>] extends [never] ? never : [keyof B] extends [never] ? "" : never;

/** The entry for sides with no alias: the left side's `Earlier` one, with the repeats and the keys of this join. */
type Namesakes<T, U, Keys, Earlier, B, Inner = Unaliased<B>> = [Earlier] extends [unknown]
  ? {
      [K in (keyof T & keyof U) | keyof Earlier | keyof Inner]:
        | Earlier[K & keyof Earlier]
        | RightPlace<T, U, B, Inner[K & keyof Inner] | (K extends Keys ? [] : K & keyof T & keyof U)>;
    }
  : never;

type RightPlace<T, U, B, Where> = Where extends string ? RightName<T, U, B, Where> : Where;

type NullWhen<How, Outer> = [How & Outer] extends [never] ? never : null;

/** The key of a join by name is the left side's own, unless the left side may be missing. */
type LeftPlaces<T, Moved, Keys extends keyof T, Null> = [Null] extends [never]
  ? Moved
  : { [K in keyof Moved | Keys]: Shifted<T, Place<Moved, K>, Keys, Null> };

type RightPlaces<T, U, B, Moved, Keys extends keyof U, Null> = [Moved] extends [unknown]
  ? { [K in keyof Moved | (keyof T & keyof U)]: RightPlace<T, U, B, Shifted<U, Place<Moved, K>, Keys, Null>> }
  : never;

type Shifted<T, Where, Keys extends keyof T, Null> = Where extends [infer V]
  ? [V | Null]
  : Where extends Keys
    ? [T[Where] | Null]
    : Where;

/** What is wrong with joining rows of `T` and `U` on `On`. `A` and `B` are their tables of aliases. */
export type JoinProblems<T, U, On, A = unknown, B = unknown> = [T, U] extends [unknown, unknown]
  ? On extends string | readonly string[]
    ? NotAColumn<T, On> | NotAColumn<U, On> | Unlike<T, U, "join", KeysOf<On>>
    : ConditionProblems<Joined<T, U, [], "inner", B> & JoinedAliases<T, U, [], "inner", A, B>, On>
  : never;
