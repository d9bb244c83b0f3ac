/** Operators on one RDD of pairs. */
import type { Monoid } from "fp-ts/lib/Monoid.js";
import type { Partitions } from "../../core/rdd/operators/partitioner.js";
import type { AnyRecord, PairRDD, RDD } from "../../core/rdd/rdd.js";
import { checkMonoid, shipReducer } from "./shipping.js";
import type { Reducer } from "./types.js";

/** Changes the values of pairs, whatever their keys are. `P` narrows the keys to those that a partitioner takes. */
type ByKey<V, W, P = unknown> = <K extends P>(rdd: PairRDD<K, V>) => RDD<[K, W]>;

/** A partitioner of some keys serves fewer, without widening the keys of the result. */
const narrowed = (into: Partitions<never> | undefined): never => into as never;

export const keys = <K>(rdd: PairRDD<K, unknown>): RDD<K> => rdd.keys();

export const values = <V>(rdd: PairRDD<unknown, V>): RDD<V> => rdd.values();

export const mapValues =
  <V, W extends AnyRecord>(f: (value: V) => W): ByKey<V, W> =>
  (rdd) =>
    rdd.mapValues(f);

export const flatMapValues =
  <V, W extends AnyRecord>(f: (value: V) => Iterable<W>): ByKey<V, W> =>
  (rdd) =>
    rdd.flatMapValues(f);

export const partitionBy =
  <P = unknown>(into: Partitions<P>) =>
  <K extends P, V>(rdd: PairRDD<K, V>): RDD<[K, V]> =>
    rdd.partitionBy(narrowed(into));

export const groupByKey =
  <P = unknown>(into?: Partitions<P>) =>
  <K extends P, V>(rdd: PairRDD<K, V>): RDD<[K, V[]]> =>
    rdd.groupByKey(narrowed(into));

export const sortByKey =
  (ascending?: boolean, into?: number) =>
  <K, V>(rdd: PairRDD<K, V>): RDD<[K, V]> =>
    rdd.sortByKey(ascending, into);

/** Merges the values of each key with a `Semigroup`, or with an associative function. */
export const reduceByKey =
  <V, P = unknown>(reducer: Reducer<V>, into?: Partitions<P>): ByKey<V, V, P> =>
  (rdd) =>
    rdd.reduceByKey(shipReducer("reduceByKey", reducer), narrowed(into));

/** Folds the values of each key with a `Monoid`, or with a zero and a function. */
export function foldByKey<V, P = unknown>(monoid: Monoid<V>, into?: Partitions<P>): ByKey<V, V, P>;
export function foldByKey<V, P = unknown>(zero: V, f: (a: V, b: V) => V, into?: Partitions<P>): ByKey<V, V, P>;
export function foldByKey<V>(
  first: V | Monoid<V>,
  second?: Partitions | ((a: V, b: V) => V),
  into?: Partitions,
): ByKey<V, V> {
  if (typeof second === "function") return (rdd) => rdd.foldByKey(first as V, second, narrowed(into));
  const monoid = checkMonoid("foldByKey", first as Monoid<V>);
  return (rdd) => rdd.foldByKey(monoid.empty, shipReducer("foldByKey", monoid), narrowed(second));
}

export const aggregateByKey =
  <V, U, P = unknown>(
    zero: U,
    add: (total: U, value: V) => U,
    merge: (a: U, b: U) => U,
    into?: Partitions<P>,
  ): ByKey<V, U, P> =>
  (rdd) =>
    rdd.aggregateByKey(zero, add, merge, narrowed(into));

export const combineByKey =
  <V, C extends AnyRecord, P = unknown>(
    create: (value: V) => C,
    add: NoInfer<(total: C, value: V) => C>,
    merge: NoInfer<(a: C, b: C) => C>,
    into?: Partitions<P>,
  ): ByKey<V, C, P> =>
  (rdd) =>
    rdd.combineByKey(create, add, merge, narrowed(into));
