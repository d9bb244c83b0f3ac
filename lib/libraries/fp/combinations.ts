/** Operators on two RDDs. The one that comes down the pipe is the left side. */
import type { Option } from "fp-ts/lib/Option.js";
import type { Records } from "../../core/rdd/kernels/partitions.js";
import type { Partitions } from "../../core/rdd/operators/partitioner.js";
import type { AnyRecord, PairRDD, RDD, TaskContext } from "../../index.js";
import type { Pipeline } from "./types.js";

/** Appends the records of other RDDs, duplicates included. It does not shuffle. */
export const union =
  <B>(...others: RDD<B>[]) =>
  <A>(rdd: RDD<A>): RDD<A | B> =>
    rdd.union(...others);

/** Pairs records by position. Both RDDs must have partitions of the same lengths. It does not shuffle. */
export const zip =
  <B>(other: RDD<B>) =>
  <A>(rdd: RDD<A>): RDD<[A, B]> =>
    rdd.zip(other);

/** Pairs every record with every record of `other`. It does not shuffle. */
export const cartesian =
  <B>(other: RDD<B>) =>
  <A>(rdd: RDD<A>): RDD<[A, B]> =>
    rdd.cartesian(other);

/** Keeps the records that are not in `other`. It shuffles. */
export const subtract =
  <A>(other: RDD<A>, into?: number): Pipeline<A, A> =>
  (rdd) =>
    rdd.subtract(other, into);

/** Keeps the records that `other` has too, once each. It shuffles. */
export const intersection =
  <A>(other: RDD<A>, into?: number): Pipeline<A, A> =>
  (rdd) =>
    rdd.intersection(other, into);

/** Gives each key with an array of its values from each side. It shuffles. */
export const cogroup =
  <K, W>(other: PairRDD<K, W>, into?: Partitions<K>) =>
  <V>(rdd: PairRDD<K, V>): RDD<[K, [V[], W[]]]> =>
    rdd.cogroup(other, into);

/** Pairs the values that have the same key on both sides. It shuffles. */
export const join =
  <K, W>(other: PairRDD<K, W>, into?: Partitions<K>) =>
  <V>(rdd: PairRDD<K, V>): RDD<[K, [V, W]]> =>
    rdd.join(other, into);

/** Like `join`, but it keeps every pair that comes down the pipe. It shuffles. */
export const leftOuterJoin =
  <K, W>(other: PairRDD<K, W>, into?: Partitions<K>) =>
  <V>(rdd: PairRDD<K, V>): RDD<[K, [V, Option<W>]]> =>
    rdd.leftOuterJoin(other, into);

/** Like `join`, but it keeps every pair of `other`. It shuffles. */
export const rightOuterJoin =
  <K, W>(other: PairRDD<K, W>, into?: Partitions<K>) =>
  <V>(rdd: PairRDD<K, V>): RDD<[K, [Option<V>, W]]> =>
    rdd.rightOuterJoin(other, into);

/** Like `join`, but it keeps every pair of both sides. It shuffles. */
export const fullOuterJoin =
  <K, W>(other: PairRDD<K, W>, into?: Partitions<K>) =>
  <V>(rdd: PairRDD<K, V>): RDD<[K, [Option<V>, Option<W>]]> =>
    rdd.fullOuterJoin(other, into);

/** Keeps the pairs whose key is not in `other`. It shuffles. */
export const subtractByKey =
  <K>(other: PairRDD<K, unknown>, into?: Partitions<K>) =>
  <V>(rdd: PairRDD<K, V>): RDD<[K, V]> =>
    rdd.subtractByKey(other, into);

/** Calls `f` once for each partition, with the same partition of `other`. It does not shuffle. */
export const zipPartitions =
  <A, B, C extends AnyRecord>(
    other: RDD<B>,
    f: (items: Iterable<A>, others: Iterable<B>, task: TaskContext) => Records<C>,
  ): Pipeline<A, C> =>
  (rdd) =>
    rdd.zipPartitions(other, f);
