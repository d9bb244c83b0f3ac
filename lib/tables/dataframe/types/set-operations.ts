// Unions, intersections and differences. Most match columns by position, which an object type does not record. So a
// column is taken to meet its namesake, or if it has none, any column of the other side that has none either.
import type { LastOf, Listed } from "./checks.js";
import type { CanMeet, Family, Holding, Met, Peers } from "./kinds.js";
import type { Reshaped } from "./reshape.js";
import type { Entry, IsOpen, IsUntyped, Row } from "./row.js";
import type { Keeping, Settled } from "./settled.js";

/** The rows of a union by name: a column is null wherever one side lacks it. */
export type United<T, U> =
  T extends Settled<U> ? Keeping<IsOpen<U> extends true ? Row : Reshaped<T, UnitedEntries<T, U>>, T | U> : never;

type UnitedEntries<T, U, K = keyof T | keyof U> = K extends string
  ? Entry<K, Met<(K extends keyof T ? T[K] : null) | (K extends keyof U ? U[K] : null)>>
  : never;

/** The rows of a union by position: the left side's names, with the values of both sides. */
export type Appended<T, U> =
  T extends Settled<U> ? Keeping<IsOpen<U> extends true ? T : Reshaped<T, AppendedEntries<T, U>>, T | U> : never;

type AppendedEntries<T, U, K = keyof T> = K extends keyof T & string ? Entry<K, Met<T[K] | Opposite<T, U, K>>> : never;

/** The values of the columns of `U` that column `K` of `T` may meet. */
type Opposite<T, U, K extends keyof T> =
  K extends Paired<T, U, K> ? U[K & keyof U] : Nearest<T[K], U, Exclude<keyof U, Paired<T, U>>>;

/** The names that both sides have, for columns that can meet. */
type Paired<T, U, K = keyof T> = K extends keyof T & keyof U ? (CanMeet<T[K], U[K]> extends true ? K : never) : never;

type Kin<F> = F extends "numbers" | "decimals" ? "numbers" | "decimals" : F;

/** The values of those of `U`'s columns `Left` that are like `V`, or failing that, of those that can meet it. */
type Nearest<V, U, Left, Like extends keyof U = Among<U, Left, Kin<Family<V>>>> = [Like] extends [never]
  ? U[Among<U, Left, Peers[Family<V>]>]
  : U[Like];

/** Those of the columns `K` that hold one of the families `F`, or might. */
type Among<T, K, F> = K extends keyof T
  ? [Family<T[K]>] extends [never]
    ? K
    : [Family<T[K]> & F] extends [never]
      ? never
      : K
  : never;

/** The rows of an intersection or a difference: the left side's, in the types that the two sides have in common. */
export type Converted<T, U> =
  T extends Settled<U> ? Keeping<IsOpen<T> | IsOpen<U> extends false ? ConvertedRow<T, U> : T, T> : never;

type ConvertedRow<T, U, Gained extends Entry = Gains<T, U>> = [Gained["value"]] extends [never]
  ? T
  : Reshaped<T, Gained extends Entry<infer K extends keyof T, infer V> ? Entry<K, T[K] | V> : never>;

type Gains<T, U, K = keyof T> = K extends keyof T & string ? Entry<K, Gain<T[K], Opposite<T, U, K>>> : never;

/** What a value of type `V` may become beside one of type `W`, other than a `V`. */
type Gain<V, W> =
  IsUntyped<V | W> extends true
    ? never
    : V extends null
      ? never
      : W extends null
        ? never
        : IsSame<V, W> extends true
          ? never
          : Conversion<V, W>;

/** Stricter than assignment, which takes any text for a decimal. */
type IsSame<A, B> = (<X>() => X extends A ? 1 : 0) extends <X>() => X extends B ? 1 : 0 ? true : false;

type Conversion<V, W, From = Family<V>, To = Family<W>> = [From, To] extends ["decimals", "numbers" | "text"]
  ? number
  : [From, To] extends ["numbers", "decimals"]
    ? W
    : [From, To] extends ["text", "numbers" | "decimals"]
      ? number | Extract<W, bigint>
      : [From, To] extends ["text", "booleans" | "dates" | "bytes"]
        ? W extends boolean
          ? boolean
          : W
        : [V, W] extends [readonly (infer A)[], readonly (infer B)[]]
          ? [Gain<A, B>] extends [never]
            ? never
            : (A | Gain<A, B>)[]
          : From | To extends "structs"
            ? Exclude<ConvertedRow<V, W>, V>
            : never;

/** Why `User` cannot put the columns of `T` and `U` side by side. */
export type ShapeProblems<T, U, User extends string> =
  T extends Settled<U>
    ? true extends IsUnlisted<T> | IsUnlisted<U>
      ? never
      : Unpaired<T, U, User, Exclude<keyof T & string, Paired<T, U>>, Exclude<keyof U & string, Paired<T, U>>>
    : never;

type IsUnlisted<T> = [keyof T] extends [never] ? true : IsOpen<T>;

type Unpaired<T, U, User extends string, Left, Right> = [Left | Right] extends [never]
  ? never
  : Outnumbers<Left, Right> extends true
    ? `${User} needs as many columns on each side, but the left has more. Only it has ${Listed<Left>}.`
    : Outnumbers<Right, Left> extends true
      ? `${User} needs as many columns on each side, but the right has more. Only it has ${Listed<Right>}.`
      : true extends Lacks<T, Left, U, Right> | Lacks<U, Right, T, Left>
        ? `${User} cannot match ${Listed<Described<T, Left>>} on the left with ${Listed<Described<U, Right>>} on the right.`
        : never;

type Described<T, K> = K extends keyof T & string
  ? [Family<T[K]>] extends [never]
    ? K
    : `${K} (${Holding<T[K]>})`
  : never;

/** Whether the columns `Mine` have more of some family than the columns `Theirs` can meet. */
type Lacks<T, Mine, U, Theirs, F = Family<T[Mine & keyof T]>> = F extends keyof Peers
  ? Outnumbers<Surely<T, Mine, Kin<F>>, Among<U, Theirs, Peers[F]>>
  : never;

type Surely<T, K, F> = K extends keyof T
  ? [Family<T[K]>] extends [never]
    ? never
    : [Family<T[K]>] extends [F]
      ? K
      : never
  : never;

/** Whether the union `A` has more members than `B`. Counting is costly, so it gives up when both have more than 40. */
type Outnumbers<A, B, Seen extends 0[] = []> = [A] extends [never]
  ? false
  : [B] extends [never]
    ? true
    : Seen["length"] extends 40
      ? false
      : Outnumbers<Exclude<A, LastOf<A>>, Exclude<B, LastOf<B>>, [...Seen, 0]>;

/** Why `unionByName` cannot match `T` with `U`. `Lenient` is its `allowMissingColumns`. */
export type NameProblems<T, U, Lenient> =
  T extends Settled<U | Lenient>
    ? true extends IsUnlisted<T> | IsUnlisted<U>
      ? never
      : | Unlike<T, U, "unionByName">
        | ([Lenient] extends [false | { readonly allowMissingColumns: false }]
            ? OneSided<Only<T, U> | Only<U, T>>
            : never)
    : never;

type Only<T, U, K = Exclude<keyof T, keyof U>> = K extends string
  ? Lowercase<K> extends Lowercase<keyof U & string>
    ? never
    : K
  : never;

type OneSided<Names> = [Names] extends [never]
  ? never
  : `Only one side of unionByName has ${Listed<Names>}. To fill in nulls, pass { allowMissingColumns: true }.`;

/** Why `User` cannot match those of the columns `K` that both sides have. */
export type Unlike<T, U, User extends string, K = keyof T> = K extends keyof T & keyof U & string
  ? CanMeet<T[K], U[K]> extends true
    ? never
    : `${User} cannot match column '${K}', which holds ${Holding<T[K]>} on the left and ${Holding<U[K]>} on the right.`
  : never;
