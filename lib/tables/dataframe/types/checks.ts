// A wrong argument is refused by making the parameter's type a sentence, which the compiler then quotes.
import type { DataFrame } from "../dataframe.js";
import type { Clash, Mismatch } from "./kinds.js";
import type { Alike, Kind, Need, NeedPresent } from "./markers.js";
import type { Demands, NeedsIn, ReadBy, Unfit } from "./operands.js";
import type { Resolve } from "./reshape.js";
import type { IsOneName, IsOpen, IsUntyped, Lookup, Missing } from "./row.js";

/**
 * `A` if there is no problem, and otherwise the problem. In generic code the compiler cannot decide which, and
 * would refuse every argument; the last member is one that it accepts in just that case.
 */
export type Checked<A, Problem> =
  | (A & ([Problem] extends [never] ? unknown : never))
  | ([Problem] extends [never] ? never : Problem)
  | { ok: A }[[Problem] extends [never] ? "ok" : never];

/** What is wrong with using `A` (a name, a column, a sort order or an array of them) on rows of type `T`. */
export type Problems<T, A> = [T, A] extends [unknown, unknown] ? Unmet<T, NeedsIn<A>> : never;

export type Unmet<T, Rules> =
  Rules extends Need<infer K, infer Wanted, infer User>
    ? IsUntyped<Lookup<T, K>> extends true
      ? never
      : Missing extends Lookup<T, K>
        ? NoSuchColumn<T, K>
        : Mismatch<Lookup<T, K>, Wanted, User, `column '${K}'`>
    : Rules extends NeedPresent<infer K>
      ? UnwantedNull<Lookup<T, K>, `column '${K}'`>
      : Rules extends Alike<infer A, infer B, infer User>
        ? Clash<Resolve<T, A>, Resolve<T, B>, User>
        : never;

export type UnwantedNull<V, Subject extends string> =
  IsUntyped<V> extends true
    ? never
    : null extends V
      ? `This function takes no null, but ${Subject} may be null.`
      : never;

/** For the operations that take whole columns only, and no path into one. */
export type NotAColumn<T, K> =
  IsOpen<T> extends true
    ? never
    : K extends string
      ? K extends keyof T
        ? never
        : IsOneName<K> extends true
          ? NoSuchColumn<T, K>
          : never
      : K extends readonly (infer Element)[]
        ? NotAColumn<T, Element>
        : Problems<T, K>;

type NoSuchColumn<T, K extends string> = `There is no column '${K}'. The columns are ${Listed<keyof T & string>}.`;

export type Listed<Names, Done extends string[] = []> = [Names] extends [never]
  ? Joined<Done>
  : Done["length"] extends 12
    ? `${Joined<Done>} and more`
    : LastOf<Names> extends infer Last extends string
      ? Listed<Exclude<Names, Last>, [Last, ...Done]>
      : never;

type Joined<Names> = Names extends [infer First extends string, ...infer Rest]
  ? `${First}${Rest extends [] ? "" : ", "}${Joined<Rest>}`
  : "";

/** One member of a union: inference from overloads takes the last. */
export type LastOf<U> = (U extends unknown ? (overload: () => U) => void : never) extends (overload: infer All) => void
  ? All extends () => infer Last
    ? Last
    : never
  : never;

/** A DataFrame of `R`s, unless there is a problem: then a sentence, which the compiler quotes. */
export type Fitting<R, Problem> = DataFrame<R> & Checked<unknown, Problem>;

export type Valid<T, A> = Checked<A, Problems<T, A>>;
export type AllValid<T, A extends readonly unknown[]> = { [I in keyof A]: Valid<T, A[I]> };
export type AllColumns<T, A extends readonly unknown[]> = { [I in keyof A]: Checked<A[I], NotAColumn<T, A[I]>> };

/**
 * The `Rules` that rows of `T` can answer. Straight after `agg`, a filter or a sort may aggregate a column of the rows
 * that were grouped, which `T` no longer has.
 */
type Answerable<T, Rules, Loose = ReadBy<Rules>> =
  Rules extends Need<infer K, Kind, string> ? (K extends Loose | keyof T ? Rules : never) : Rules;

export type SortProblems<T, A> = [T, A] extends [unknown, unknown] ? Unmet<T, Answerable<T, NeedsIn<A>>> : never;
export type AllSortKeys<T, A extends readonly unknown[]> = { [I in keyof A]: Checked<A[I], SortProblems<T, A[I]>> };

/** A condition is SQL text, which is checked at run time, or a column of booleans. */
export type ValidCondition<T, C> = Checked<C, ConditionProblems<T, C>>;

export type ConditionProblems<T, C> = [T] extends [unknown]
  ? IsUntyped<C> extends true
    ? never
    : C extends string
      ? never
      : Unfit<C, "boolean", "A condition"> | Unmet<T, Answerable<T, Demands<C, "boolean", "A condition">>>
  : never;
