/** Actions that boil an RDD down to one value. */
import type { Monoid } from "fp-ts/lib/Monoid.js";
import type { ActionOptions, Histogram, PairRDD, RDD, Stats } from "../../index.js";
import { attempt } from "./attempt.js";
import { checkMonoid, mergeOf } from "./structures.js";
import type { Action, Reducer } from "./types.js";

/** An action that merges all the records, in order. An empty RDD gives the error `EMPTY_RDD`. */
export const reduce =
  <A>(reducer: Reducer<A>, options?: ActionOptions) =>
  (rdd: RDD<A>): Action<A> =>
    attempt(() => rdd.reduce(mergeOf("reduce", reducer), options));

/** An action that merges all the records, in order. An empty RDD gives the monoid's `empty`. */
export const fold =
  <A>(monoid: Monoid<A>, options?: ActionOptions) =>
  (rdd: RDD<A>): Action<A> =>
    attempt(() => rdd.fold(checkMonoid("fold", monoid).empty, mergeOf("fold", monoid), options));

/** Maps each record into a monoid and folds. It is curried as fp-ts's own `foldMap` is. */
export const foldMap =
  <M>(monoid: Monoid<M>) =>
  <A>(f: (record: A) => M, options?: ActionOptions) =>
  (rdd: RDD<A>): Action<M> =>
    attempt(() => {
      const { empty } = checkMonoid("foldMap", monoid);
      return (rdd.map(f as never) as RDD<M>).fold(empty, mergeOf("foldMap", monoid), options);
    });

/** An action that folds each partition with `add`, from a copy of `zero`, and joins the totals with `merge`. */
export const aggregate =
  <A, U>(zero: U, add: (total: U, record: A) => U, merge: (a: U, b: U) => U, options?: ActionOptions) =>
  (rdd: RDD<A>): Action<U> =>
    attempt(() => rdd.aggregate(zero, add, merge, options));

/** Like `aggregate`, but the executors merge the totals in a tree, so that the driver gets only a few. */
export const treeAggregate =
  <A, U>(zero: U, add: (total: U, record: A) => U, merge: (a: U, b: U) => U, depth?: number, options?: ActionOptions) =>
  (rdd: RDD<A>): Action<U> =>
    attempt(() => rdd.treeAggregate(zero, add, merge, depth, options));

/** An action that gives each key with the number of pairs that have it. It shuffles the counts. */
export const countByKey = <K>(rdd: PairRDD<K, unknown>, options?: ActionOptions): Action<[K, number][]> =>
  attempt(() => rdd.countByKey(options));

/** An action that gives each different record with the number of times that it occurs. It shuffles the counts. */
export const countByValue = <A>(rdd: RDD<A>, options?: ActionOptions): Action<[A, number][]> =>
  attempt(() => rdd.countByValue(options));

/** An action that gives the total of the numbers. */
export const sum = (rdd: RDD<number>, options?: ActionOptions): Action<number> => attempt(() => rdd.sum(options));

/** An action that gives the mean of the numbers, or NaN if there are none. */
export const mean = (rdd: RDD<number>, options?: ActionOptions): Action<number> => attempt(() => rdd.mean(options));

/** An action that gives the count, the mean, the spread and the extremes of the numbers. */
export const stats = (rdd: RDD<number>, options?: ActionOptions): Action<Stats> => attempt(() => rdd.stats(options));

/** An action that gives the variance of the numbers as a population, or NaN if there are none. */
export const variance = (rdd: RDD<number>, options?: ActionOptions): Action<number> =>
  attempt(() => rdd.variance(options));

/** An action that gives the standard deviation of the numbers as a population, or NaN if there are none. */
export const stdev = (rdd: RDD<number>, options?: ActionOptions): Action<number> => attempt(() => rdd.stdev(options));

/** An action that counts the numbers in so many equal buckets, or between the given edges. */
export const histogram =
  (buckets: number | readonly number[], options?: ActionOptions) =>
  (rdd: RDD<number>): Action<Histogram> =>
    attempt(() => rdd.histogram(buckets, options));

/** An action that estimates the number of different records, with a typical error of `relativeSD` (0.05 by default). */
export const countApproxDistinct =
  (relativeSD?: number, options?: ActionOptions) =>
  (rdd: RDD<unknown>): Action<number> =>
    attempt(() => rdd.countApproxDistinct(relativeSD, options));

/** Like `reduce`, but the executors merge their results in a tree, so that the driver gets only a few. */
export const treeReduce =
  <A>(reducer: Reducer<A>, depth?: number, options?: ActionOptions) =>
  (rdd: RDD<A>): Action<A> =>
    attempt(() => rdd.treeReduce(mergeOf("treeReduce", reducer), depth, options));

/** An action that gives each key with its values merged. It does not shuffle, so the keys must be few. */
export const reduceByKeyLocally =
  <V>(reducer: Reducer<V>, options?: ActionOptions) =>
  <K>(rdd: PairRDD<K, V>): Action<[K, V][]> =>
    attempt(() => rdd.reduceByKeyLocally(mergeOf("reduceByKeyLocally", reducer), options));
