/** Operators on two RDDs. The one that comes down the pipe is the left side. */
import type { Option } from "fp-ts/lib/Option.js";
import type { Partitions } from "../../core/rdd/operators/partitioner.js";
import type { PairRDD, RDD } from "../../core/rdd/rdd.js";
import type { Pipeline } from "./types.js";

export const union =
  <B>(...others: RDD<B>[]) =>
  <A>(rdd: RDD<A>): RDD<A | B> =>
    rdd.union(...others);

export const zip =
  <B>(other: RDD<B>) =>
  <A>(rdd: RDD<A>): RDD<[A, B]> =>
    rdd.zip(other);

export const cartesian =
  <B>(other: RDD<B>) =>
  <A>(rdd: RDD<A>): RDD<[A, B]> =>
    rdd.cartesian(other);

export const subtract =
  <A>(other: RDD<A>, into?: number): Pipeline<A, A> =>
  (rdd) =>
    rdd.subtract(other, into);

export const intersection =
  <A>(other: RDD<A>, into?: number): Pipeline<A, A> =>
  (rdd) =>
    rdd.intersection(other, into);

export const cogroup =
  <K, W>(other: PairRDD<K, W>, into?: Partitions<K>) =>
  <V>(rdd: PairRDD<K, V>): RDD<[K, [V[], W[]]]> =>
    rdd.cogroup(other, into);

export const join =
  <K, W>(other: PairRDD<K, W>, into?: Partitions<K>) =>
  <V>(rdd: PairRDD<K, V>): RDD<[K, [V, W]]> =>
    rdd.join(other, into);

export const leftOuterJoin =
  <K, W>(other: PairRDD<K, W>, into?: Partitions<K>) =>
  <V>(rdd: PairRDD<K, V>): RDD<[K, [V, Option<W>]]> =>
    rdd.leftOuterJoin(other, into);

export const rightOuterJoin =
  <K, W>(other: PairRDD<K, W>, into?: Partitions<K>) =>
  <V>(rdd: PairRDD<K, V>): RDD<[K, [Option<V>, W]]> =>
    rdd.rightOuterJoin(other, into);

export const fullOuterJoin =
  <K, W>(other: PairRDD<K, W>, into?: Partitions<K>) =>
  <V>(rdd: PairRDD<K, V>): RDD<[K, [Option<V>, Option<W>]]> =>
    rdd.fullOuterJoin(other, into);

export const subtractByKey =
  <K>(other: PairRDD<K, unknown>, into?: Partitions<K>) =>
  <V>(rdd: PairRDD<K, V>): RDD<[K, V]> =>
    rdd.subtractByKey(other, into);
