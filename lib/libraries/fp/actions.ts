/** Actions that fetch or write records. Those that take a `Dataset` serve RDDs and DataFrames alike. */
import type { Ord } from "fp-ts/lib/Ord.js";
import type { ActionOptions, DataFrame, PairRDD, RDD, SaveOptions, TaskContext } from "../../index.js";
import { attempt } from "./attempt.js";
import { comparisonOf } from "./structures.js";
import type { Action } from "./types.js";

type Dataset<A> = RDD<A> | DataFrame<A>;

/** Makes an action of any function that awaits one, such as a DataFrame's write. */
export const action =
  <D, A>(run: (data: D) => Promise<A>) =>
  (data: D): Action<A> =>
    attempt(() => run(data));

/** An action that gives every record or row, in order. */
export const collect = <A>(data: Dataset<A>, options?: ActionOptions): Action<A[]> =>
  attempt(() => data.collect(options));

/** An action that gives the number of records or rows. */
export const count = (data: Dataset<unknown>, options?: ActionOptions): Action<number> =>
  attempt(() => data.count(options));

/** An action that tells whether there are no records. It computes partitions only until it finds one. */
export const isEmpty = (data: Dataset<unknown>, options?: ActionOptions): Action<boolean> =>
  attempt(() => data.isEmpty(options));

/** An action that gives the first record or row. It fails if there is none. */
export const first = <A>(data: Dataset<A>, options?: ActionOptions): Action<A> => attempt(() => data.first(options));

/** An action that gives the first `count` records or rows. It computes only the partitions that it needs. */
export const take =
  (count: number, options?: ActionOptions) =>
  <A>(data: Dataset<A>): Action<A[]> =>
    attempt(() => data.take(count, options));

/** An action that gives the last `count` rows of a DataFrame. */
export const tail =
  (count: number, options?: ActionOptions) =>
  <A>(frame: DataFrame<A>): Action<A[]> =>
    attempt(() => frame.tail(count, options));

/** An action that gives `count` records, chosen at random. */
export const takeSample =
  (withReplacement: boolean, count: number, seed?: number, options?: ActionOptions) =>
  <A>(rdd: RDD<A>): Action<A[]> =>
    attempt(() => rdd.takeSample(withReplacement, count, seed, options));

/** An action that gives the `count` least records, by an `Ord` or else in the order that `sortBy` uses. */
export const takeOrdered =
  <B = unknown>(count: number, ord?: Ord<B>, options?: ActionOptions) =>
  <A extends B>(rdd: RDD<A>): Action<A[]> =>
    attempt(() => rdd.takeOrdered(count, ord && comparisonOf("takeOrdered", ord), options));

/** An action that gives the `count` greatest records, by an `Ord` or else in the order that `sortBy` uses. */
export const top =
  <B = unknown>(count: number, ord?: Ord<B>, options?: ActionOptions) =>
  <A extends B>(rdd: RDD<A>): Action<A[]> =>
    attempt(() => rdd.top(count, ord && comparisonOf("top", ord), options));

/** An action that gives the least record. It fails if there is none. */
export const min =
  <B = unknown>(ord?: Ord<B>, options?: ActionOptions) =>
  <A extends B>(rdd: RDD<A>): Action<A> =>
    attempt(() => rdd.min(ord && comparisonOf("min", ord), options));

/** An action that gives the greatest record. It fails if there is none. */
export const max =
  <B = unknown>(ord?: Ord<B>, options?: ActionOptions) =>
  <A extends B>(rdd: RDD<A>): Action<A> =>
    attempt(() => rdd.max(ord && comparisonOf("max", ord), options));

/** An action that gives the values of one key. */
export const lookup =
  <K>(key: K, options?: ActionOptions) =>
  <V>(rdd: PairRDD<K, V>): Action<V[]> =>
    attempt(() => rdd.lookup(key, options));

/** An action that calls `f` on the executors, for each record or row. A task that is retried calls it again. */
export const foreach =
  <A>(f: (record: A) => unknown, options?: ActionOptions) =>
  (data: Dataset<A>): Action<void> =>
    attempt(() => data.foreach(f, options));

/** An action that calls `f` on the executors, once for each partition. */
export const foreachPartition =
  <A>(f: (items: Iterable<A>, task: TaskContext) => unknown, options?: ActionOptions) =>
  (data: Dataset<A>): Action<void> =>
    attempt(() => data.foreachPartition(f, options));

/** An action that writes a folder of text files, with a line for each record. The write is all or nothing. */
export const saveAsTextFile =
  (path: string, options?: SaveOptions) =>
  (rdd: RDD<unknown>): Action<void> =>
    attempt(() => rdd.saveAsTextFile(path, options));
