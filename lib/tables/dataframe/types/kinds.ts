import type { Deferred, Kind, Kinds } from "./markers.js";
import type { IsDecimal, IsUntyped } from "./row.js";

/** What a column holds, in the words of an error message. It is `never` where nothing is known. */
export type Family<V> =
  IsUntyped<V> extends true
    ? never
    : V extends null | undefined | symbol | Deferred
      ? never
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
                    : "structs";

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
