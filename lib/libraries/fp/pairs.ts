/** Operators on one RDD of pairs. */
import type { Monoid } from "fp-ts/lib/Monoid.js";
import type { Partitions } from "../../core/rdd/operators/partitioner.js";
import type { AnyRecord, PairRDD, RDD } from "../../index.js";
import { checkMonoid, mergeOf } from "./structures.js";
import type { Reducer } from "./types.js";

/** Changes the values of pairs, whatever their keys are. `P` narrows the keys to those that a partitioner takes. */
type ByKey<V, W, P = unknown> = <K extends P>(rdd: PairRDD<K, V>) => RDD<[K, W]>;

/** A partitioner of some keys serves fewer, without widening the keys of the result. */
const narrowed = (into: Partitions<never> | undefined): never => into as never;

/** The key of each pair. It does not shuffle. */
export const keys = <K>(rdd: PairRDD<K, unknown>): RDD<K> => rdd.keys();

/** The value of each pair. It does not shuffle. */
export const values = <V>(rdd: PairRDD<unknown, V>): RDD<V> => rdd.values();

/** Changes the value of each pair, and keeps the partitioner. It does not shuffle. */
export const mapValues =
  <V, W extends AnyRecord>(f: (value: V) => W): ByKey<V, W> =>
  (rdd) =>
    rdd.mapValues(f);

/** Turns each pair into any number of pairs with the same key. It does not shuffle. */
export const flatMapValues =
  <V, W extends AnyRecord>(f: (value: V) => Iterable<W>): ByKey<V, W> =>
  (rdd) =>
    rdd.flatMapValues(f);

/** Moves each pair to the partition that its key belongs to. It shuffles. */
export const partitionBy =
  <P = unknown>(into: Partitions<P>) =>
  <K extends P, V>(rdd: PairRDD<K, V>): RDD<[K, V]> =>
    rdd.partitionBy(narrowed(into));

/** Gives each key with an array of all its values. It shuffles every pair, so prefer `reduceByKey`. */
export const groupByKey =
  <P = unknown>(into?: Partitions<P>) =>
  <K extends P, V>(rdd: PairRDD<K, V>): RDD<[K, V[]]> =>
    rdd.groupByKey(narrowed(into));

/** Sorts pairs by key. It shuffles. */
export const sortByKey =
  (ascending?: boolean, into?: number) =>
  <K, V>(rdd: PairRDD<K, V>): RDD<[K, V]> =>
    rdd.sortByKey(ascending, into);

/** Combines the values of each key with a `Semigroup`, or with an associative function. It shuffles. */
export const reduceByKey =
  <V, P = unknown>(reducer: Reducer<V>, into?: Partitions<P>): ByKey<V, V, P> =>
  (rdd) =>
    rdd.reduceByKey(mergeOf("reduceByKey", reducer), narrowed(into));

/** Folds the values of each key with a `Monoid`, or with a zero and a function. It shuffles. */
export function foldByKey<V, P = unknown>(monoid: Monoid<V>, into?: Partitions<P>): ByKey<V, V, P>;
export function foldByKey<V, P = unknown>(zero: V, f: (a: V, b: V) => V, into?: Partitions<P>): ByKey<V, V, P>;
export function foldByKey<V>(
  first: V | Monoid<V>,
  second?: Partitions | ((a: V, b: V) => V),
  into?: Partitions,
): ByKey<V, V> {
  if (typeof second === "function") return (rdd) => rdd.foldByKey(first as V, second, narrowed(into));
  const monoid = checkMonoid("foldByKey", first as Monoid<V>);
  return (rdd) => rdd.foldByKey(monoid.empty, mergeOf("foldByKey", monoid), narrowed(second));
}

/** Folds each key's values with `add` within a partition, and joins those totals with `merge`. It shuffles. */
export const aggregateByKey =
  <V, U, P = unknown>(
    zero: U,
    add: (total: U, value: V) => U,
    merge: (a: U, b: U) => U,
    into?: Partitions<P>,
  ): ByKey<V, U, P> =>
  (rdd) =>
    rdd.aggregateByKey(zero, add, merge, narrowed(into));

/** Like `aggregateByKey`, but `create` makes the first total from a key's first value. It shuffles. */
export const combineByKey =
  <V, C extends AnyRecord, P = unknown>(
    create: (value: V) => C,
    add: NoInfer<(total: C, value: V) => C>,
    merge: NoInfer<(a: C, b: C) => C>,
    into?: Partitions<P>,
  ): ByKey<V, C, P> =>
  (rdd) =>
    rdd.combineByKey(create, add, merge, narrowed(into));

/** Samples the pairs of each key at a rate of its own. It does not shuffle. */
export const sampleByKey =
  <P>(withReplacement: boolean, fractions: ReadonlyMap<P, number>, seed?: number) =>
  <K extends P, V>(rdd: PairRDD<K, V>): RDD<[K, V]> =>
    rdd.sampleByKey(withReplacement, fractions as ReadonlyMap<never, number>, seed);

/** Places the pairs as `partitionBy` does, and sorts each partition by key, in the one shuffle. */
export const repartitionAndSortWithinPartitions =
  <P = unknown>(into?: Partitions<P>, ascending?: boolean) =>
  <K extends P, V>(rdd: PairRDD<K, V>): RDD<[K, V]> =>
    rdd.repartitionAndSortWithinPartitions(narrowed(into), ascending);
