import type { Option } from "fp-ts/lib/Option.js";
import { ship } from "../closure/ship.js";
import type { Shipped } from "../closure/shipped.js";
import type { Compute, StepKind } from "../lineage/node.js";
import type { TaskContext } from "../lineage/task.js";
import { invalid, partitionCount, shipFunction, shipSync, wholeNumber } from "./arguments.js";
import type { Draft } from "./draft.js";
import { zipping } from "./kernels/combinations.js";
import * as pairs from "./kernels/pairs.js";
import * as partitions from "./kernels/partitions.js";
import type { Records } from "./kernels/partitions.js";
import type { PipeOptions } from "./kernels/pipe.js";
import { type Compare, sortKey } from "./kernels/ranges.js";
import * as narrow from "./operators/narrow.js";
import { type Partitions, placementOf } from "./operators/partitioner.js";
import { randomSplit, sample, sampleByKey } from "./operators/sampling.js";
import * as wide from "./operators/wide.js";
import { RDDActions, type Zero } from "./rdd-actions.js";

/** Any value at all. As a bound, it makes TypeScript infer `[word, 1]` as a pair and not as an array. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type, @typescript-eslint/no-invalid-void-type
export type AnyRecord = [] | {} | null | undefined | void;

/** An RDD of `[key, value]` pairs, which the methods that work by key need. */
export type PairRDD<K, V> = RDD<readonly [K, V]>;

type Merge = pairs.Merge;

/**
 * A resilient distributed dataset: an immutable collection, cut into partitions, that remembers how it was made.
 *
 * A transformation, such as `map`, only describes work and gives a new RDD. It copies what its function captures at the
 * moment of the call. An action, such as `collect`, does the work and returns a promise.
 *
 * Some transformations shuffle: they move records between partitions, which costs far more than working in place. Those
 * take `into`, the number of partitions to make or a partitioner. An operator that works by key skips its shuffle if the
 * RDD already has that partitioner. Keys compare by value.
 *
 * @example
 * const words = session.parallelize(["to be", "or not to be"]).flatMap((line) => line.split(" "));
 * const counts = words.map((word) => [word, 1]).reduceByKey((a, b) => a + b);
 * await counts.sortByKey().collect(); // [["be", 2], ["not", 1], ["or", 1], ["to", 2]]
 */
export class RDD<out T> extends RDDActions<T> {
  // Record by record. Neighbouring ones run as one loop.

  /**
   * Turns each record into one new record. It does not shuffle. For an async function, use `mapAsync`.
   *
   * @example
   * await session.parallelize([1, 2, 3]).map((n) => n * 2).collect(); // [2, 4, 6]
   */
  map<U extends AnyRecord>(f: (record: T) => U): RDD<U> {
    return this.#step("map", f);
  }

  /**
   * Keeps the records that pass a test. A type guard narrows the type of the records. It does not shuffle.
   *
   * @example
   * await session.range(6).filter((n) => n % 2 === 0).collect(); // [0, 2, 4]
   */
  filter<U extends T>(predicate: (record: T) => record is U): RDD<U>;
  filter(predicate: (record: T) => unknown): RDD<T>;
  filter(predicate: (record: T) => unknown): RDD<T> {
    return this.#step("filter", predicate);
  }

  /**
   * Turns each record into any number of records. It does not shuffle.
   *
   * @example
   * await session.parallelize(["a b", "c"]).flatMap((line) => line.split(" ")).collect(); // ["a", "b", "c"]
   */
  flatMap<U extends AnyRecord>(f: (record: T) => Iterable<U>): RDD<U> {
    return this.#step("flatMap", f);
  }

  /**
   * Pairs each record with the key that `f` gives for it. It does not shuffle.
   *
   * @example
   * await session.parallelize(["fig", "pear"]).keyBy((word) => word.length).collect(); // [[3, "fig"], [4, "pear"]]
   */
  keyBy<K extends AnyRecord>(f: (record: T) => K): RDD<[K, T]> {
    return this.#step("keyBy", f);
  }

  /**
   * Changes the value of each pair. It does not shuffle, and unlike `map` it keeps the partitioner, which can save a
   * later shuffle.
   *
   * @example
   * await session.parallelize([["a", 1]]).mapValues((n) => n + 1).collect(); // [["a", 2]]
   */
  mapValues<K, V, U extends AnyRecord>(this: PairRDD<K, V>, f: (value: V) => U): RDD<[K, U]> {
    return this.#step("mapValues", f);
  }

  /**
   * Turns each pair into any number of pairs with the same key. It does not shuffle, and it keeps the partitioner.
   *
   * @example
   * await session.parallelize([["a", [1, 2]]]).flatMapValues((list) => list).collect(); // [["a", 1], ["a", 2]]
   */
  flatMapValues<K, V, U extends AnyRecord>(this: PairRDD<K, V>, f: (value: V) => Iterable<U>): RDD<[K, U]> {
    return this.#step("flatMapValues", f);
  }

  /** The key of each pair, repeats included. It does not shuffle. */
  keys<K>(this: PairRDD<K, unknown>): RDD<K> {
    return new RDD(wide.keys("keys", this.draft));
  }

  /** The value of each pair. It does not shuffle. */
  values<V>(this: PairRDD<unknown, V>): RDD<V> {
    return new RDD(wide.values("values", this.draft));
  }

  // Partition by partition.

  /**
   * Calls `f` once for each partition, which suits work that needs setting up, such as a connection. `f` may be async
   * or a generator, and it can read `items` only once. It does not shuffle.
   *
   * Set `preservesPartitioning` if `f` leaves every key as it is.
   *
   * @example
   * await session.parallelize([1, 2, 3, 4], 2).mapPartitions((items) => [Math.max(...items)]).collect(); // [2, 4]
   */
  mapPartitions<U extends AnyRecord>(
    f: (items: Iterable<T>, task: TaskContext) => Records<U>,
    options?: { readonly preservesPartitioning?: boolean },
  ): RDD<U> {
    const compute = partitions.mappingPartitions(shipFunction("mapPartitions", f as never));
    return this.#transform("mapPartitions", compute, options?.preservesPartitioning);
  }

  /**
   * Like `mapPartitions`, but `f` is also given the number of the partition, from 0. It does not shuffle.
   *
   * @example
   * const letters = session.parallelize(["a", "b", "c", "d"], 2);
   * await letters.mapPartitionsWithIndex((index, items) => [index + [...items].join("")]).collect(); // ["0ab", "1cd"]
   */
  mapPartitionsWithIndex<U extends AnyRecord>(
    f: (index: number, items: Iterable<T>, task: TaskContext) => Records<U>,
    options?: { readonly preservesPartitioning?: boolean },
  ): RDD<U> {
    const compute = partitions.mappingPartitions(
      partitions.withIndex(shipFunction("mapPartitionsWithIndex", f as never)),
    );
    return this.#transform("mapPartitionsWithIndex", compute, options?.preservesPartitioning);
  }

  /**
   * Calls `f` on arrays of `size` records, one array at a time, as a bulk API or a model wants them. The last array of
   * a partition may be shorter. It does not shuffle.
   *
   * @example
   * await session.parallelize([1, 2, 3], 1).mapBatches(2, (batch) => [batch.length]).collect(); // [2, 1]
   */
  mapBatches<U extends AnyRecord>(size: number, f: (items: T[], task: TaskContext) => Records<U>): RDD<U> {
    wholeNumber("mapBatches", "the batch size", size, 1);
    return this.#transform("mapBatches", partitions.mappingBatches(size, shipFunction("mapBatches", f as never)));
  }

  /**
   * Like `map`, for a function that returns a promise. Each task has up to `concurrency` calls under way, 8 by default.
   * The records keep their order. It does not shuffle.
   *
   * @example
   * await session.range(3).mapAsync(async (n) => n + 1, { concurrency: 2 }).collect(); // [1, 2, 3]
   */
  mapAsync<U extends AnyRecord>(
    f: (record: T, task: TaskContext) => PromiseLike<U> | U,
    options?: { readonly concurrency?: number },
  ): RDD<U> {
    const concurrency = wholeNumber("mapAsync", "the concurrency", options?.concurrency ?? 8, 1);
    return this.#transform("mapAsync", partitions.mappingAsync(concurrency, shipFunction("mapAsync", f as never)));
  }

  /**
   * Turns each partition into one array, which shows how the records are spread. It does not shuffle.
   *
   * @example
   * await session.parallelize([1, 2, 3, 4], 2).glom().collect(); // [[1, 2], [3, 4]]
   */
  glom(): RDD<T[]> {
    return this.#transform("glom", partitions.glomming());
  }

  /**
   * Runs a program once for each partition, with no shell. Each record becomes a line of its input, and each line of its
   * output becomes a record. The task fails if the program exits with any status but 0. It does not shuffle.
   *
   * @example
   * await session.parallelize(["b", "a"], 1).pipe(["sort"]).collect(); // ["a", "b"]
   */
  pipe(command: readonly string[], options: PipeOptions = {}): RDD<string> {
    return new RDD(narrow.pipe(this.draft, command, options));
  }

  /**
   * Keeps each record with the probability `fraction`. With replacement, `fraction` is how often a record appears on
   * average. The same seed gives the same sample. It does not shuffle.
   *
   * @example
   * const aTenth = session.range(1000).sample(false, 0.1, 42);
   */
  sample(withReplacement: boolean, fraction: number, seed?: number): RDD<T> {
    return new RDD(sample(this.draft, withReplacement, fraction, seed));
  }

  /**
   * Samples the pairs of each key at a rate of its own. Every key needs a fraction. It does not shuffle.
   *
   * @example
   * const pairs = session.parallelize([["a", 1], ["b", 2]]);
   * await pairs.sampleByKey(false, new Map([["a", 1], ["b", 0]])).collect(); // [["a", 1]]
   */
  sampleByKey<K, V>(
    this: PairRDD<K, V>,
    withReplacement: boolean,
    fractions: ReadonlyMap<NoInfer<K>, number>,
    seed?: number,
  ): RDD<[K, V]> {
    return new RDD(sampleByKey(this.draft, withReplacement, fractions, seed));
  }

  /**
   * Deals each record at random to exactly one of the results, in proportion to the weights. It does not shuffle.
   *
   * @example
   * const [train, test] = session.range(100).randomSplit([0.8, 0.2], 42);
   * (await train.count()) + (await test.count()); // 100
   */
  randomSplit<const W extends readonly number[]>(weights: W, seed?: number): { -readonly [I in keyof W]: RDD<T> } {
    return randomSplit(this.draft, weights, seed).map((draft) => new RDD<T>(draft)) as never;
  }

  // Several RDDs, or other partitions, with no shuffle.

  /**
   * The records of this RDD and then those of the others, duplicates included. It does not shuffle.
   *
   * @example
   * await session.range(2).union(session.range(3)).collect(); // [0, 1, 0, 1, 2]
   */
  union<U = T>(...others: RDD<U>[]): RDD<T | U> {
    return new RDD(narrow.union([this.draft, ...others.map((other) => draftOf("union", other))]));
  }

  /**
   * Pairs records by position. Both RDDs must have the same number of partitions, and the same number of records in
   * each. It does not shuffle.
   *
   * @example
   * await session.parallelize(["a", "b"], 2).zip(session.parallelize([1, 2], 2)).collect(); // [["a", 1], ["b", 2]]
   */
  zip<U>(other: RDD<U>): RDD<[T, U]> {
    return new RDD(narrow.zipOf([this.draft, draftOf("zip", other)], "zip", zipping()));
  }

  /**
   * Pairs each record with its position, from 0. It does not shuffle, but the first action runs an extra job to count
   * the records.
   *
   * @example
   * await session.parallelize(["a", "b"]).zipWithIndex().collect(); // [["a", 0], ["b", 1]]
   */
  zipWithIndex(): RDD<[T, number]> {
    return new RDD(narrow.zipWithIndex(this.draft));
  }

  /**
   * Pairs each record with a number that no other has. Unlike `zipWithIndex` it needs no extra job, and leaves gaps: of
   * `n` partitions, partition `k` gives out `k`, `k + n`, `k + 2n` and so on. It does not shuffle.
   *
   * @example
   * await session.parallelize(["a", "b", "c", "d"], 2).zipWithUniqueId().values().collect(); // [0, 2, 1, 3]
   */
  zipWithUniqueId(): RDD<[T, number]> {
    return new RDD(narrow.zipWithUniqueId(this.draft));
  }

  /**
   * Calls `f` once for each partition, with the same partition of another RDD. Both must have the same number of
   * partitions, but those may differ in length. It does not shuffle.
   *
   * @example
   * const [left, right] = [session.range(0, 4, 1, 2), session.range(4, 6, 1, 2)];
   * await left.zipPartitions(right, (a, b) => [...a, ...b]).collect(); // [0, 1, 4, 2, 3, 5]
   */
  zipPartitions<U, R extends AnyRecord>(
    other: RDD<U>,
    f: (items: Iterable<T>, others: Iterable<U>, task: TaskContext) => Records<R>,
  ): RDD<R>;
  /** Calls `f` once for each partition, with the same partition of two other RDDs. It does not shuffle. */
  zipPartitions<U, V, R extends AnyRecord>(
    second: RDD<U>,
    third: RDD<V>,
    f: (items: Iterable<T>, seconds: Iterable<U>, thirds: Iterable<V>, task: TaskContext) => Records<R>,
  ): RDD<R>;
  zipPartitions(...args: unknown[]): RDD<unknown> {
    const name = "zipPartitions";
    const compute = partitions.zippingPartitions(shipFunction(name, args.pop() as never));
    return new RDD(narrow.zipOf([this.draft, ...args.map((other) => draftOf(name, other))], name, compute));
  }

  /**
   * Pairs every record with every record of `other`. It does not shuffle, but it makes a partition for each pair of
   * partitions, so each side is computed many times.
   *
   * @example
   * await session.range(3).cartesian(session.range(4)).count(); // 12
   */
  cartesian<U>(other: RDD<U>): RDD<[T, U]> {
    return new RDD(narrow.cartesian(this.draft, draftOf("cartesian", other)));
  }

  /**
   * Merges neighbouring partitions until at most `count` are left. It does not shuffle, unless `shuffle` is true: then
   * it is the same as `repartition`.
   *
   * @example
   * await session.parallelize([1, 2, 3, 4], 4).coalesce(2).glom().collect(); // [[1, 2], [3, 4]]
   */
  coalesce(count: number, shuffle = false): RDD<T> {
    partitionCount("coalesce", count);
    return new RDD(shuffle ? wide.repartition("coalesce", this.draft, count) : narrow.coalesce(this.draft, count));
  }

  // Wide operators. They shuffle, unless the input is already partitioned their way.

  /**
   * Spreads the records evenly over `count` partitions. It shuffles. To get fewer partitions, `coalesce` is cheaper.
   */
  repartition(count: number): RDD<T> {
    return new RDD(wide.repartition("repartition", this.draft, partitionCount("repartition", count)));
  }

  /**
   * Moves each pair to the partition that its key belongs to. It shuffles. If you persist the result, later joins and
   * reductions by key need not shuffle it again.
   *
   * @example
   * const byKey = session.parallelize([["a", 1], ["b", 2]]).partitionBy(new HashPartitioner(4));
   * byKey.getNumPartitions(); // 4
   */
  partitionBy<K, V>(this: PairRDD<K, V>, into: Partitions<K>): RDD<[K, V]> {
    return new RDD(wide.partitionBy(this.draft, placementOf("partitionBy", into)));
  }

  /**
   * Places the pairs as `partitionBy` does, and sorts each partition by key. Pairs with equal keys keep their order. It
   * shuffles once, for both.
   *
   * @example
   * const pairs = session.parallelize([[2, "b"], [1, "a"]]);
   * await pairs.repartitionAndSortWithinPartitions(1).collect(); // [[1, "a"], [2, "b"]]
   */
  repartitionAndSortWithinPartitions<K, V>(this: PairRDD<K, V>, into?: Partitions<K>, ascending = true): RDD<[K, V]> {
    const name = "repartitionAndSortWithinPartitions";
    return new RDD(
      wide.copartitioned(name, [this.draft], placementOf(name, into), pairs.sortingPairs(undefined, ascending)),
    );
  }

  /**
   * Combines the values of each key with `f`, which must be associative. It shuffles, after combining within each
   * partition, so it moves far less data than `groupByKey`.
   *
   * @example
   * await session.parallelize([["a", 1], ["a", 2]]).reduceByKey((x, y) => x + y).collect(); // [["a", 3]]
   */
  reduceByKey<K, V>(this: PairRDD<K, V>, f: NoInfer<(a: V, b: V) => V>, into?: Partitions<K>): RDD<[K, V]> {
    return this.#combine("reduceByKey", into, pairs.reducer(shipSync("reduceByKey", f as Merge)));
  }

  /**
   * Like `reduceByKey`, but each key starts from a copy of `zero` in each partition, so `zero` must be neutral. It
   * shuffles.
   *
   * @example
   * await session.parallelize([["a", 2], ["a", 3]]).foldByKey(1, (x, y) => x * y).collect(); // [["a", 6]]
   */
  foldByKey<K, V>(this: PairRDD<K, V>, zero: V, f: NoInfer<(a: V, b: V) => V>, into?: Partitions<K>): RDD<[K, V]> {
    const merge = shipSync("foldByKey", f as Merge);
    return this.#combine(
      "foldByKey",
      into,
      pairs.folder(ship(zero, "the zero value given to foldByKey"), merge, merge),
    );
  }

  /**
   * Combines the values of each key into a total of another type. Within a partition, `add` takes each value into a
   * copy of `zero`. Then it shuffles, and `merge` joins the partitions' totals.
   *
   * @example
   * const words = session.parallelize([["en", "to"], ["en", "not"]]);
   * await words.aggregateByKey(0, (sum, word) => sum + word.length, (a, b) => a + b).collect(); // [["en", 5]]
   */
  aggregateByKey<K, V, U extends Zero>(
    this: PairRDD<K, V>,
    zero: U,
    add: (total: U, value: V) => U,
    merge: (a: U, b: U) => U,
    into?: Partitions<K>,
  ): RDD<[K, U]>;
  aggregateByKey<K, V, U>(
    this: PairRDD<K, V>,
    zero: U,
    add: (total: U, value: V) => U,
    merge: (a: U, b: U) => U,
    into?: Partitions<K>,
  ): RDD<[K, U]>;
  aggregateByKey<K, V, U>(
    this: PairRDD<K, V>,
    zero: U,
    add: (total: U, value: V) => U,
    merge: (a: U, b: U) => U,
    into?: Partitions<K>,
  ): RDD<[K, U]> {
    const name = "aggregateByKey";
    const start = ship(zero, `the zero value given to ${name}`);
    return this.#combine(name, into, pairs.folder(start, shipSync(name, add as Merge), shipSync(name, merge as Merge)));
  }

  /**
   * Like `aggregateByKey`, but `create` makes the first total from a key's first value. It shuffles.
   *
   * @example
   * const scores = session.parallelize([["a", 1], ["a", 2]]);
   * const lists = scores.combineByKey((n): number[] => [n], (list, n) => [...list, n], (a, b) => [...a, ...b]);
   * await lists.collect(); // [["a", [1, 2]]]
   */
  combineByKey<K, V, C extends AnyRecord>(
    this: PairRDD<K, V>,
    create: (value: V) => C,
    add: NoInfer<(total: C, value: V) => C>,
    merge: NoInfer<(a: C, b: C) => C>,
    into?: Partitions<K>,
  ): RDD<[K, C]> {
    const name = "combineByKey";
    const how = pairs.combiner(
      shipSync(name, create as never),
      shipSync(name, add as Merge),
      shipSync(name, merge as Merge),
    );
    return this.#combine(name, into, how);
  }

  /**
   * Gives each key with an array of all its values, which must fit in memory. It shuffles every pair. If you only want
   * to combine the values, `reduceByKey` moves far less data.
   *
   * @example
   * await session.parallelize([["a", 1], ["a", 2]]).groupByKey().collect(); // [["a", [1, 2]]]
   */
  groupByKey<K, V>(this: PairRDD<K, V>, into?: Partitions<K>): RDD<[K, V[]]> {
    return new RDD(wide.groupByKey("groupByKey", this.draft, placementOf("groupByKey", into)));
  }

  /**
   * Groups the records by the key that `f` gives. Each group must fit in memory. It shuffles every record.
   *
   * @example
   * await session.range(4).groupBy((n) => n % 2).sortByKey().collect(); // [[0, [0, 2]], [1, [1, 3]]]
   */
  groupBy<K extends AnyRecord>(f: (record: T) => K, into?: Partitions<K>): RDD<[K, T[]]> {
    return new RDD(wide.groupByKey("groupBy", this.#step("keyBy", f, "groupBy").draft, placementOf("groupBy", into)));
  }

  /**
   * Gives each key of two or three RDDs, with an array of its values from each. It shuffles the RDDs that are not yet
   * partitioned alike.
   *
   * @example
   * const both = session.parallelize([["a", 1]]).cogroup(session.parallelize([["a", "x"]]));
   * await both.collect(); // [["a", [[1], ["x"]]]]
   */
  cogroup<K, V, W>(this: PairRDD<K, V>, other: PairRDD<K, W>, into?: Partitions<K>): RDD<[K, [V[], W[]]]>;
  cogroup<K, V, W, X>(
    this: PairRDD<K, V>,
    second: PairRDD<K, W>,
    third: PairRDD<K, X>,
    into?: Partitions<K>,
  ): RDD<[K, [V[], W[], X[]]]>;
  cogroup(other: RDD<unknown>, third?: RDD<unknown> | Partitions, into?: Partitions): RDD<unknown> {
    const sides = [this.draft, draftOf("cogroup", other), ...(third instanceof RDD ? [third.draft] : [])];
    return new RDD(wide.cogroup(sides, placementOf("cogroup", third instanceof RDD ? into : third)));
  }

  /**
   * Pairs each value with each value of `other` that has the same key. A key that only one side has is left out. It
   * shuffles the sides that are not yet partitioned alike.
   *
   * @example
   * const ages = session.parallelize([["ann", 31], ["bob", 27]]);
   * await ages.join(session.parallelize([["ann", "Oslo"]])).collect(); // [["ann", [31, "Oslo"]]]
   */
  join<K, V, W>(this: PairRDD<K, V>, other: PairRDD<K, W>, into?: Partitions<K>): RDD<[K, [V, W]]> {
    return this.#join("join", "inner", other, into);
  }

  /**
   * Like `join`, but it keeps every pair of this RDD. The other value is an fp-ts `Option`, which is `none` where
   * `other` lacks the key. It shuffles as `join` does.
   *
   * @example
   * const joined = session.parallelize([["bob", 27]]).leftOuterJoin(session.parallelize([["ann", "Oslo"]]));
   * await joined.collect(); // [["bob", [27, { _tag: "None" }]]]
   */
  leftOuterJoin<K, V, W>(this: PairRDD<K, V>, other: PairRDD<K, W>, into?: Partitions<K>): RDD<[K, [V, Option<W>]]> {
    return this.#join("leftOuterJoin", "left", other, into);
  }

  /**
   * Like `join`, but it keeps every pair of `other`. This RDD's value is an fp-ts `Option`. It shuffles as `join` does.
   */
  rightOuterJoin<K, V, W>(this: PairRDD<K, V>, other: PairRDD<K, W>, into?: Partitions<K>): RDD<[K, [Option<V>, W]]> {
    return this.#join("rightOuterJoin", "right", other, into);
  }

  /**
   * Like `join`, but it keeps every pair of both sides. Both values are fp-ts `Option`s. It shuffles as `join` does.
   */
  fullOuterJoin<K, V, W>(
    this: PairRDD<K, V>,
    other: PairRDD<K, W>,
    into?: Partitions<K>,
  ): RDD<[K, [Option<V>, Option<W>]]> {
    return this.#join("fullOuterJoin", "full", other, into);
  }

  /**
   * Keeps the pairs whose key is not in `other`. It shuffles as `join` does.
   *
   * @example
   * const stock = session.parallelize([["a", 1], ["b", 2]]);
   * await stock.subtractByKey(session.parallelize([["a", 0]])).collect(); // [["b", 2]]
   */
  subtractByKey<K, V>(this: PairRDD<K, V>, other: PairRDD<K, unknown>, into?: Partitions<K>): RDD<[K, V]> {
    return this.#join("subtractByKey", "anti", other, into);
  }

  /**
   * Keeps the records that are not in `other`, duplicates included. It shuffles both sides.
   *
   * @example
   * await session.parallelize([1, 1, 2]).subtract(session.parallelize([2])).collect(); // [1, 1]
   */
  subtract(other: RDD<T>, into?: number): RDD<T> {
    return new RDD(wide.subtract(this.draft, draftOf("subtract", other), placementOf("subtract", into)));
  }

  /**
   * The records that both RDDs have, once each. It shuffles both sides.
   *
   * @example
   * await session.parallelize([1, 2, 2]).intersection(session.parallelize([2, 3])).collect(); // [2]
   */
  intersection(other: RDD<T>, into?: number): RDD<T> {
    return new RDD(wide.intersection(this.draft, draftOf("intersection", other), placementOf("intersection", into)));
  }

  /**
   * Each different record once. Records compare by value. It shuffles.
   *
   * @example
   * await session.parallelize([{ n: 1 }, { n: 1 }]).distinct().collect(); // [{ n: 1 }]
   */
  distinct(into?: number): RDD<T> {
    return new RDD(wide.distinct(this.draft, placementOf("distinct", into)));
  }

  /**
   * Sorts pairs by key. Pairs with equal keys keep their order. It shuffles, and the first action runs an extra job to
   * sample the keys.
   *
   * @example
   * await session.parallelize([["b", 1], ["a", 2]]).sortByKey().collect(); // [["a", 2], ["b", 1]]
   */
  sortByKey<K, V>(this: PairRDD<K, V>, ascending = true, into?: number): RDD<[K, V]> {
    return new RDD(wide.sortByKey("sortByKey", this.draft, { ascending }, into));
  }

  /**
   * Sorts the records by the key that `f` gives. Return an array to sort by several keys. Ties keep their order. It
   * shuffles, and the first action runs an extra job to sample the keys.
   *
   * @example
   * await session.parallelize(["pear", "fig"]).sortBy((word) => word.length).collect(); // ["fig", "pear"]
   */
  sortBy(f: (record: T) => unknown, ascending = true, into?: number): RDD<T> {
    const keyed = narrow.stepOver(this.draft, "sortBy", "keyBy", sortKey(shipSync("sortBy", f)));
    return new RDD(wide.values("sortBy", wide.sortByKey("sortBy", keyed, { ascending }, into)));
  }

  /**
   * Sorts with a comparison like the one that `Array.prototype.sort` takes. It shuffles as `sortBy` does.
   *
   * @example
   * const letters = session.parallelize(["b", "A", "a"]);
   * await letters.sortWith((x, y) => x.localeCompare(y, "en")).collect(); // ["a", "A", "b"]
   */
  sortWith(compare: (a: T, b: T) => number, into?: number): RDD<T> {
    const order = { ascending: true, compare: shipSync("sortWith", compare as Compare) };
    return new RDD(wide.keys("sortWith", wide.sortByKey("sortWith", wide.asKeys("sortWith", this.draft), order, into)));
  }

  #step<U>(kind: StepKind, f: (record: never) => unknown, label: string = kind): RDD<U> {
    return new RDD(narrow.stepOver(this.draft, label, kind, shipSync(label, f)));
  }

  #transform<U>(label: string, compute: Shipped<Compute<never, unknown>>, keepsKeys = false): RDD<U> {
    return new RDD(narrow.transformOf([this.draft], label, compute, { keepsKeys }));
  }

  #combine<U>(label: string, into: Partitions<never> | undefined, combiner: Shipped<pairs.Combiner>): RDD<U> {
    return new RDD(wide.combineByKey(label, this.draft, placementOf(label, into), combiner));
  }

  #join<U>(label: string, type: pairs.JoinType, other: RDD<unknown>, into: Partitions<never> | undefined): RDD<U> {
    return new RDD(wide.join(label, type, this.draft, draftOf(label, other), placementOf(label, into)));
  }
}

function draftOf(operator: string, other: unknown): Draft {
  if (other instanceof RDD) return other.draft;
  throw invalid(operator, "another RDD", other);
}
