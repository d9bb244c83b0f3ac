/** Operators that take one record at a time, and those that reorder records. `RDD` documents each method. */
import type { Ord } from "fp-ts/lib/Ord.js";
import type { TaskContext } from "../../core/lineage/task.js";
import type { AnyRecord, RDD } from "../../core/rdd/rdd.js";
import { shipOrd } from "./shipping.js";
import type { Pipeline } from "./types.js";

export const map =
  <A, B extends AnyRecord>(f: (record: A) => B): Pipeline<A, B> =>
  (rdd) =>
    rdd.map(f);

export function filter<A, B extends A>(refinement: (record: A) => record is B): Pipeline<A, B>;
export function filter<A>(predicate: (record: A) => unknown): Pipeline<A, A>;
export function filter<A>(predicate: (record: A) => unknown): Pipeline<A, A> {
  return (rdd) => rdd.filter(predicate);
}

export const flatMap =
  <A, B extends AnyRecord>(f: (record: A) => Iterable<B>): Pipeline<A, B> =>
  (rdd) =>
    rdd.flatMap(f);

export const keyBy =
  <A, K extends AnyRecord>(f: (record: A) => K): Pipeline<A, [K, A]> =>
  (rdd) =>
    rdd.keyBy(f);

export const mapAsync =
  <A, B extends AnyRecord>(
    f: (record: A, task: TaskContext) => PromiseLike<B> | B,
    options?: { readonly concurrency?: number },
  ): Pipeline<A, B> =>
  (rdd) =>
    rdd.mapAsync(f, options);

export const groupBy =
  <A, K extends AnyRecord>(f: (record: A) => K, into?: number): Pipeline<A, [K, A[]]> =>
  (rdd) =>
    rdd.groupBy(f, into);

export const distinct =
  (into?: number) =>
  <A>(rdd: RDD<A>): RDD<A> =>
    rdd.distinct(into);

export const sample =
  (withReplacement: boolean, fraction: number, seed?: number) =>
  <A>(rdd: RDD<A>): RDD<A> =>
    rdd.sample(withReplacement, fraction, seed);

export const randomSplit =
  <const W extends readonly number[]>(weights: W, seed?: number) =>
  <A>(rdd: RDD<A>): { -readonly [I in keyof W]: RDD<A> } =>
    rdd.randomSplit(weights, seed);

export const zipWithIndex = <A>(rdd: RDD<A>): RDD<[A, number]> => rdd.zipWithIndex();

/** A stable sort by an `Ord`, or by the key that a function gives. */
export function sortBy<A>(key: (record: A) => unknown, ascending?: boolean, into?: number): Pipeline<A, A>;
export function sortBy<B>(ord: Ord<B>, ascending?: boolean, into?: number): <A extends B>(rdd: RDD<A>) => RDD<A>;
export function sortBy<A>(by: Ord<A> | ((record: A) => unknown), ascending = true, into?: number): Pipeline<A, A> {
  return (rdd) =>
    typeof by === "function" ? rdd.sortBy(by, ascending, into) : rdd.sortWith(shipOrd("sortBy", by, ascending), into);
}

export const sortWith =
  <A>(compare: (a: A, b: A) => number, into?: number): Pipeline<A, A> =>
  (rdd) =>
    rdd.sortWith(compare, into);
