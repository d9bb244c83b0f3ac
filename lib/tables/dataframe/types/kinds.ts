import type { Constant, Deferred, Kind, Kinds } from "./markers.js";
import type { IsDecimal, IsUntyped } from "./row.js";

/** What a column holds, in the words of an error message. It is `never` where nothing is known. */
export type Family<V> =
  IsUntyped<V> extends true
    ? never
    : V extends null | undefined | symbol | Deferred
      ? never
      : V extends Constant<"words">
        ? "words"
        : V extends number | bigint
          ? "numbers"
          : V extends string
            ? IsDecimal<V> extends true
              ? "decimals"
              : "text"
            : V extends boolean
              ? "booleans"
              : V extends Date
                ? "dates"
                : V extends Uint8Array
                  ? "bytes"
                  : V extends readonly unknown[]
                    ? "arrays"
                    : V extends ReadonlyMap<unknown, unknown>
                      ? "maps"
                      : string extends keyof V
                        ? "maps" | (IsUntyped<V[keyof V]> extends true ? "structs" : never)
                        : "structs";

/** The values of a column in which those of type `V` have met. Text and decimals meet as doubles, and a record meets a Map as a Map. */
export type Met<V> =
  "text" | "decimals" extends Family<V>
    ? V | number
    : [Extract<V, ReadonlyMap<unknown, unknown>>] extends [never]
      ? V
      : V | RecordAsMap<V>;

type RecordAsMap<V> =
  IsUntyped<V> extends true
    ? never
    : V extends unknown
      ? string extends keyof V
        ? Map<string, V[keyof V]>
        : never
      : never;

/** The sentence that says why `Subject`, of type `V`, will not do for `User`; `never` if it will, or might. */
export type Mismatch<V, Wanted extends Kind, User extends string, Subject extends string> = [Family<V>] extends [never]
  ? never
  : [Family<V> & Kinds[Wanted][0]] extends [never]
    ? `${User} needs ${Kinds[Wanted][1]}, but ${Subject} holds ${Family<V>}.`
    : never;

/** What a column must hold to be compared with the plain value `V`. */
export type ComparableTo<V> =
  IsUntyped<V> extends true
    ? "any"
    : [V] extends [number | bigint]
      ? "number"
      : [V] extends [string]
        ? "quoted"
        : [V] extends [boolean]
          ? "boolean"
          : [V] extends [Date]
            ? "time"
            : "any";

/** The families with which each has a common type. Text is read as a number, a date or a boolean where it meets one. */
export interface Peers {
  numbers: "numbers" | "decimals" | "text";
  decimals: "numbers" | "decimals" | "text";
  booleans: "booleans" | "text";
  dates: "dates" | "text";
  bytes: "bytes" | "text" | "words";
  text: "numbers" | "decimals" | "booleans" | "dates" | "bytes" | "text" | "words";
  words: "bytes" | "text" | "words";
  arrays: "arrays";
  maps: "maps";
  structs: "structs";
}

/** Whether values of the two types have a common type, or might. */
export type CanMeet<A, B> = [Family<A>] extends [never]
  ? true
  : [Family<B>] extends [never]
    ? true
    : [Peers[Family<A>] & Family<B>] extends [never]
      ? false
      : true;

/** What a column holds, as a message says it. */
export type Holding<V> = Family<V> extends "words" ? "text" : Exclude<Family<V>, "words">;

/** The sentence that says why `User` cannot take an `A` beside a `B`; `never` if it can, or might. */
export type Clash<A, B, User extends string> =
  CanMeet<A, B> extends true ? never : `${User} cannot mix ${Holding<A>} with ${Holding<B>}.`;

type Digit = "0" | "1" | "2" | "3" | "4" | "5" | "6" | "7" | "8" | "9";
type Spelled = "nan" | `${"" | "+" | "-"}inf${"" | "inity"}` | "t" | "true" | "y" | "yes" | "f" | "false" | "n" | "no";

/** Whether the text `S` is known, and cannot be read as a number, a date or a boolean. */
export type IsWords<S extends string> =
  Record<never, never> extends Record<S, 0>
    ? false
    : S extends `${string}${Digit}${string}` | ` ${string}` | `${string} `
      ? false
      : Lowercase<S> extends Spelled
        ? false
        : true;

/** Whether the number `N` is known, whole, and of at most 15 digits, so that SQL takes it for an integer. */
export type IsWhole<N extends number> = `${N}` extends `${bigint}` ? IsShort<`${N}`> : false;

type IsShort<S, Seen extends 0[] = []> = Seen["length"] extends 16
  ? false
  : S extends `${string}${infer Rest}`
    ? IsShort<Rest, [...Seen, 0]>
    : true;
