/** Operators that take one record at a time, and those that reorder records. `RDD` documents each method. */
import type { Ord } from "fp-ts/lib/Ord.js";
import type { AnyRecord, RDD, TaskContext } from "../../index.js";
import { comparisonOf } from "./structures.js";
import type { Pipeline } from "./types.js";

/** Turns each record into one new record. It does not shuffle. */
export const map =
  <A, B extends AnyRecord>(f: (record: A) => B): Pipeline<A, B> =>
  (rdd) =>
    rdd.map(f);

/** Keeps the records that pass a test. It does not shuffle. */
export function filter<A, B extends A>(refinement: (record: A) => record is B): Pipeline<A, B>;
export function filter<A>(predicate: (record: A) => unknown): Pipeline<A, A>;
export function filter<A>(predicate: (record: A) => unknown): Pipeline<A, A> {
  return (rdd) => rdd.filter(predicate);
}

/** Turns each record into any number of records. It does not shuffle. */
export const flatMap =
  <A, B extends AnyRecord>(f: (record: A) => Iterable<B>): Pipeline<A, B> =>
  (rdd) =>
    rdd.flatMap(f);

/** Pairs each record with the key that `f` gives for it. It does not shuffle. */
export const keyBy =
  <A, K extends AnyRecord>(f: (record: A) => K): Pipeline<A, [K, A]> =>
  (rdd) =>
    rdd.keyBy(f);

/** Like `map`, for a function that returns a promise. The records keep their order. It does not shuffle. */
export const mapAsync =
  <A, B extends AnyRecord>(
    f: (record: A, task: TaskContext) => PromiseLike<B> | B,
    options?: { readonly concurrency?: number },
  ): Pipeline<A, B> =>
  (rdd) =>
    rdd.mapAsync(f, options);

/** Groups the records by the key that `f` gives. It shuffles every record. */
export const groupBy =
  <A, K extends AnyRecord>(f: (record: A) => K, into?: number): Pipeline<A, [K, A[]]> =>
  (rdd) =>
    rdd.groupBy(f, into);

/** Keeps each different record once. It shuffles. */
export const distinct =
  (into?: number) =>
  <A>(rdd: RDD<A>): RDD<A> =>
    rdd.distinct(into);

/** Keeps each record with the probability `fraction`. It does not shuffle. */
export const sample =
  (withReplacement: boolean, fraction: number, seed?: number) =>
  <A>(rdd: RDD<A>): RDD<A> =>
    rdd.sample(withReplacement, fraction, seed);

/** Deals each record at random to exactly one of the results. It does not shuffle. */
export const randomSplit =
  <const W extends readonly number[]>(weights: W, seed?: number) =>
  <A>(rdd: RDD<A>): { -readonly [I in keyof W]: RDD<A> } =>
    rdd.randomSplit(weights, seed);

/** Pairs each record with its position. It does not shuffle, but the first action runs an extra job to count. */
export const zipWithIndex = <A>(rdd: RDD<A>): RDD<[A, number]> => rdd.zipWithIndex();

/** Sorts by an `Ord`, or by the key that a function gives. Ties keep their order. It shuffles. */
export function sortBy<A>(key: (record: A) => unknown, ascending?: boolean, into?: number): Pipeline<A, A>;
export function sortBy<B>(ord: Ord<B>, ascending?: boolean, into?: number): <A extends B>(rdd: RDD<A>) => RDD<A>;
export function sortBy<A>(by: Ord<A> | ((record: A) => unknown), ascending = true, into?: number): Pipeline<A, A> {
  return (rdd) =>
    typeof by === "function"
      ? rdd.sortBy(by, ascending, into)
      : rdd.sortWith(comparisonOf("sortBy", by, ascending), into);
}

/** Sorts with a comparison like the one that `Array.prototype.sort` takes. It shuffles. */
export const sortWith =
  <A>(compare: (a: A, b: A) => number, into?: number): Pipeline<A, A> =>
  (rdd) =>
    rdd.sortWith(compare, into);
