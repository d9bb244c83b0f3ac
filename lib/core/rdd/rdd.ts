import type { Option } from "fp-ts/lib/Option.js";
import { onDemand } from "../../base/on-demand.js";
import { ship } from "../closure/ship.js";
import { Shipped, STAYS_ON_DRIVER } from "../closure/shipped.js";
import type { Compute, StepKind } from "../lineage/node.js";
import type { TaskContext } from "../lineage/task.js";
import { StorageLevel } from "../storage/storage-level.js";
import * as folds from "./actions/folds.js";
import { saveAsTextFile, type SaveOptions } from "./actions/save.js";
import { stream } from "./actions/stream.js";
import * as taking from "./actions/take.js";
import { invalid, partitionCount, shipFunction, shipSync, wholeNumber } from "./arguments.js";
import { checkpoint, checkpointPath } from "./checkpoint.js";
import type { Context } from "./context.js";
import { debugString } from "./debug-string.js";
import type { Draft } from "./draft.js";
import { zipping } from "./kernels/combinations.js";
import { adding } from "./kernels/numbers.js";
import * as pairs from "./kernels/pairs.js";
import * as partitions from "./kernels/partitions.js";
import type { Compare } from "./kernels/ranges.js";
import * as narrow from "./operators/narrow.js";
import {
  type Partitioner,
  partitionerOf,
  type Partitions,
  placementOf,
  type RangePartitioner,
} from "./operators/partitioner.js";
import { randomSplit, sample } from "./operators/sampling.js";
import * as wide from "./operators/wide.js";
import { levelOf, persist, unpersist } from "./persistence.js";
import { actionOf, type ActionOptions } from "./run.js";

const pictures = onDemand<typeof import("../pictures/lineage-picture.js")>(module, "../pictures/lineage-picture.js");

/** Any value at all. As a bound, it makes TypeScript infer `[word, 1]` as a pair and not as an array. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type, @typescript-eslint/no-invalid-void-type
export type AnyRecord = [] | {} | null | undefined | void;

/** The same hint for a zero value. It leaves out null, whose presence would make `0` infer as the type `0`. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
type Zero = [] | {};

export type PairRDD<K, V> = RDD<readonly [K, V]>;

type Records<U> = partitions.Records<U>;
type Merge = pairs.Merge;

/**
 * A resilient distributed dataset: an immutable collection in partitions, which remembers how it was made.
 *
 * Transformations only describe work, and copy what their functions capture at the moment of the call. Actions do the
 * work and return a promise. Keys compare by value.
 */
export class RDD<out T> implements AsyncIterable<T> {
  /** @internal */
  readonly draft: Draft;

  /** @internal RDDs come from a session. */
  constructor(draft: Draft) {
    this.draft = draft;
  }

  /** @internal */
  get [STAYS_ON_DRIVER](): string {
    return "An RDD works only on the driver. Use join, or collect it and capture or broadcast the records.";
  }

  /** @internal */
  get context(): Context {
    return this.draft.context;
  }

  // Record by record. Neighbouring ones run as one loop.

  map<U extends AnyRecord>(f: (record: T) => U): RDD<U> {
    return this.#step("map", f);
  }

  filter<U extends T>(predicate: (record: T) => record is U): RDD<U>;
  filter(predicate: (record: T) => unknown): RDD<T>;
  filter(predicate: (record: T) => unknown): RDD<T> {
    return this.#step("filter", predicate);
  }

  flatMap<U extends AnyRecord>(f: (record: T) => Iterable<U>): RDD<U> {
    return this.#step("flatMap", f);
  }

  /** Pairs each record with a key. */
  keyBy<K extends AnyRecord>(f: (record: T) => K): RDD<[K, T]> {
    return this.#step("keyBy", f);
  }

  /** Changes the values and keeps the partitioner. */
  mapValues<K, V, U extends AnyRecord>(this: PairRDD<K, V>, f: (value: V) => U): RDD<[K, U]> {
    return this.#step("mapValues", f);
  }

  flatMapValues<K, V, U extends AnyRecord>(this: PairRDD<K, V>, f: (value: V) => Iterable<U>): RDD<[K, U]> {
    return this.#step("flatMapValues", f);
  }

  keys<K>(this: PairRDD<K, unknown>): RDD<K> {
    return new RDD(wide.keys("keys", this.draft));
  }

  values<V>(this: PairRDD<unknown, V>): RDD<V> {
    return new RDD(wide.values("values", this.draft));
  }

  // Partition by partition.

  /** Calls `f` once for each partition. `items` can be read once. Set `preservesPartitioning` if `f` keeps every key. */
  mapPartitions<U extends AnyRecord>(
    f: (items: Iterable<T>, task: TaskContext) => Records<U>,
    options?: { readonly preservesPartitioning?: boolean },
  ): RDD<U> {
    const compute = partitions.mappingPartitions(shipFunction("mapPartitions", f as never));
    return this.#transform("mapPartitions", compute, options?.preservesPartitioning);
  }

  mapPartitionsWithIndex<U extends AnyRecord>(
    f: (index: number, items: Iterable<T>, task: TaskContext) => Records<U>,
    options?: { readonly preservesPartitioning?: boolean },
  ): RDD<U> {
    const compute = partitions.mappingPartitions(
      partitions.withIndex(shipFunction("mapPartitionsWithIndex", f as never)),
    );
    return this.#transform("mapPartitionsWithIndex", compute, options?.preservesPartitioning);
  }

  /** Calls `f` on arrays of `size` records, one array at a time. The last of a partition may be shorter. */
  mapBatches<U extends AnyRecord>(size: number, f: (items: T[], task: TaskContext) => Records<U>): RDD<U> {
    wholeNumber("mapBatches", "the batch size", size, 1);
    return this.#transform("mapBatches", partitions.mappingBatches(size, shipFunction("mapBatches", f as never)));
  }

  /** Awaits `f` for each record, with up to `concurrency` calls (8 by default) under way in each task. Keeps the order. */
  mapAsync<U extends AnyRecord>(
    f: (record: T, task: TaskContext) => PromiseLike<U> | U,
    options?: { readonly concurrency?: number },
  ): RDD<U> {
    const concurrency = wholeNumber("mapAsync", "the concurrency", options?.concurrency ?? 8, 1);
    return this.#transform("mapAsync", partitions.mappingAsync(concurrency, shipFunction("mapAsync", f as never)));
  }

  /** Each partition as one array. */
  glom(): RDD<T[]> {
    return this.#transform("glom", partitions.glomming());
  }

  /** Keeps each record with the probability `fraction`; with replacement, repeats it that often on average. */
  sample(withReplacement: boolean, fraction: number, seed?: number): RDD<T> {
    if (typeof withReplacement !== "boolean")
      throw invalid("sample", "true or false first, for replacement", withReplacement);
    return new RDD(sample(this.draft, withReplacement, fraction, seed));
  }

  /** Deals every record to exactly one of the results, in proportion to the weights. */
  randomSplit<const W extends readonly number[]>(weights: W, seed?: number): { -readonly [I in keyof W]: RDD<T> } {
    return randomSplit(this.draft, weights, seed).map((draft) => new RDD<T>(draft)) as never;
  }

  // Several RDDs, or other partitions, with no shuffle.

  /** All the records of all the RDDs, duplicates included. */
  union<U = T>(...others: RDD<U>[]): RDD<T | U> {
    return new RDD(narrow.union([this.draft, ...others.map((other) => draftOf("union", other))]));
  }

  /** Pairs records by position. Both RDDs must have as many partitions, and as many records in each. */
  zip<U>(other: RDD<U>): RDD<[T, U]> {
    return new RDD(narrow.zipOf([this.draft, draftOf("zip", other)], "zip", zipping()));
  }

  /** Pairs each record with its position. The first action runs an extra job, to count. */
  zipWithIndex(): RDD<[T, number]> {
    return new RDD(narrow.zipWithIndex(this.draft));
  }

  cartesian<U>(other: RDD<U>): RDD<[T, U]> {
    return new RDD(narrow.cartesian(this.draft, draftOf("cartesian", other)));
  }

  /** Merges neighbouring partitions until at most `count` are left. With `shuffle` it is `repartition`. */
  coalesce(count: number, shuffle = false): RDD<T> {
    partitionCount("coalesce", count);
    return new RDD(shuffle ? wide.repartition("coalesce", this.draft, count) : narrow.coalesce(this.draft, count));
  }

  // Wide operators. They shuffle, unless the input is already partitioned their way.

  /** Spreads the records evenly over `count` partitions. */
  repartition(count: number): RDD<T> {
    return new RDD(wide.repartition("repartition", this.draft, partitionCount("repartition", count)));
  }

  partitionBy<K, V>(this: PairRDD<K, V>, into: Partitions<K>): RDD<[K, V]> {
    return new RDD(wide.partitionBy(this.draft, placementOf("partitionBy", into)));
  }

  /** Merges the values of each key. `f` must be associative. Values are merged before the shuffle as well as after. */
  reduceByKey<K, V>(this: PairRDD<K, V>, f: NoInfer<(a: V, b: V) => V>, into?: Partitions<K>): RDD<[K, V]> {
    return this.#combine("reduceByKey", into, pairs.reducer(shipSync("reduceByKey", f as Merge)));
  }

  /** As `reduceByKey`, from a copy of `zero` for each key in each partition. */
  foldByKey<K, V>(this: PairRDD<K, V>, zero: V, f: NoInfer<(a: V, b: V) => V>, into?: Partitions<K>): RDD<[K, V]> {
    const merge = shipSync("foldByKey", f as Merge);
    return this.#combine(
      "foldByKey",
      into,
      pairs.folder(ship(zero, "the zero value given to foldByKey"), merge, merge),
    );
  }

  /** Folds each key's values with `add` within a partition, and joins those results with `merge`. */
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

  /** As `aggregateByKey`, but `create` makes the first total from a key's first value. */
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

  /** Each key with all its values, which must fit in memory. To reduce them, `reduceByKey` moves far less data. */
  groupByKey<K, V>(this: PairRDD<K, V>, into?: Partitions<K>): RDD<[K, V[]]> {
    return new RDD(wide.groupByKey("groupByKey", this.draft, placementOf("groupByKey", into)));
  }

  groupBy<K extends AnyRecord>(f: (record: T) => K, into?: Partitions<K>): RDD<[K, T[]]> {
    return new RDD(wide.groupByKey("groupBy", this.#step("keyBy", f, "groupBy").draft, placementOf("groupBy", into)));
  }

  /** Each key with its values on every side. */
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

  join<K, V, W>(this: PairRDD<K, V>, other: PairRDD<K, W>, into?: Partitions<K>): RDD<[K, [V, W]]> {
    return this.#join("join", "inner", other, into);
  }

  leftOuterJoin<K, V, W>(this: PairRDD<K, V>, other: PairRDD<K, W>, into?: Partitions<K>): RDD<[K, [V, Option<W>]]> {
    return this.#join("leftOuterJoin", "left", other, into);
  }

  rightOuterJoin<K, V, W>(this: PairRDD<K, V>, other: PairRDD<K, W>, into?: Partitions<K>): RDD<[K, [Option<V>, W]]> {
    return this.#join("rightOuterJoin", "right", other, into);
  }

  fullOuterJoin<K, V, W>(
    this: PairRDD<K, V>,
    other: PairRDD<K, W>,
    into?: Partitions<K>,
  ): RDD<[K, [Option<V>, Option<W>]]> {
    return this.#join("fullOuterJoin", "full", other, into);
  }

  /** The pairs whose key is not in `other`. */
  subtractByKey<K, V>(this: PairRDD<K, V>, other: PairRDD<K, unknown>, into?: Partitions<K>): RDD<[K, V]> {
    return this.#join("subtractByKey", "anti", other, into);
  }

  /** The records that are not in `other`, duplicates included. */
  subtract(other: RDD<T>, into?: number): RDD<T> {
    return new RDD(wide.subtract(this.draft, draftOf("subtract", other), placementOf("subtract", into)));
  }

  /** The records that are in both, once each. */
  intersection(other: RDD<T>, into?: number): RDD<T> {
    return new RDD(wide.intersection(this.draft, draftOf("intersection", other), placementOf("intersection", into)));
  }

  distinct(into?: number): RDD<T> {
    return new RDD(wide.distinct(this.draft, placementOf("distinct", into)));
  }

  /** A stable sort. The first action runs an extra job, to sample the keys. */
  sortByKey<K, V>(this: PairRDD<K, V>, ascending = true, into?: number): RDD<[K, V]> {
    return new RDD(wide.sortByKey("sortByKey", this.draft, { ascending }, into));
  }

  /** A stable sort by the key that `f` gives. Return a tuple to sort by several. */
  sortBy(f: (record: T) => unknown, ascending = true, into?: number): RDD<T> {
    return new RDD(
      wide.values("sortBy", wide.sortByKey("sortBy", this.#step("keyBy", f, "sortBy").draft, { ascending }, into)),
    );
  }

  /** A stable sort by a comparison, as `Array.prototype.sort` takes. */
  sortWith(compare: (a: T, b: T) => number, into?: number): RDD<T> {
    const order = { ascending: true, compare: shipSync("sortWith", compare as Compare) };
    return new RDD(wide.keys("sortWith", wide.sortByKey("sortWith", wide.asKeys("sortWith", this.draft), order, into)));
  }

  // Actions.

  /** Every record, in order. They must fit within `driver.maxResultSize`. */
  collect(options?: ActionOptions): Promise<T[]> {
    return folds.collect(this.draft, actionOf("collect", options));
  }

  /** Every record, in order, with bounded memory. `for await` over the RDD does the same. */
  toLocalIterator(options?: ActionOptions): AsyncIterableIterator<T> {
    return stream(this.draft, actionOf("toLocalIterator", options));
  }

  [Symbol.asyncIterator](): AsyncIterator<T> {
    return this.toLocalIterator();
  }

  count(options?: ActionOptions): Promise<number> {
    return folds.count(this.draft, actionOf("count", options));
  }

  isEmpty(options?: ActionOptions): Promise<boolean> {
    return taking.isEmpty(this.draft, actionOf("isEmpty", options));
  }

  /** Rejects if there is none. */
  async first(options?: ActionOptions): Promise<T> {
    return folds.nonEmpty(await taking.take<T>(this.draft, actionOf("first", options), 1), "first")[0];
  }

  /** The first `count` records. It computes partitions a few at a time, until it has enough. */
  take(count: number, options?: ActionOptions): Promise<T[]> {
    return taking.take(this.draft, actionOf("take", options), count);
  }

  /** The `count` least records, least first. */
  takeOrdered(count: number, compare?: Compare<T> | ActionOptions, options?: ActionOptions): Promise<T[]> {
    return this.#select("takeOrdered", count, false, compare, options);
  }

  /** The `count` greatest records, greatest first. */
  top(count: number, compare?: Compare<T> | ActionOptions, options?: ActionOptions): Promise<T[]> {
    return this.#select("top", count, true, compare, options);
  }

  /** Rejects if there is none. */
  async min(compare?: Compare<T> | ActionOptions, options?: ActionOptions): Promise<T> {
    return folds.nonEmpty(await this.#select("min", 1, false, compare, options), "min")[0];
  }

  /** Rejects if there is none. */
  async max(compare?: Compare<T> | ActionOptions, options?: ActionOptions): Promise<T> {
    return folds.nonEmpty(await this.#select("max", 1, true, compare, options), "max")[0];
  }

  /** Exactly `count` records in random order, or all of them if there are fewer and none may repeat. */
  takeSample(withReplacement: boolean, count: number, seed?: number, options?: ActionOptions): Promise<T[]> {
    return taking.takeSample(this.draft, actionOf("takeSample", options), withReplacement, count, seed);
  }

  /** `f` must be associative. Rejects if there is no record. */
  reduce(f: (a: T, b: T) => T, options?: ActionOptions): Promise<T> {
    return folds.reduce(this.draft, actionOf("reduce", options), f);
  }

  /** Each partition starts from a copy of `zero`, and so does their merging, so `zero` must be neutral. */
  fold(zero: T, f: (a: T, b: T) => T, options?: ActionOptions): Promise<T> {
    return folds.aggregate(this.draft, actionOf("fold", options), { zero, add: f, merge: f });
  }

  aggregate<U extends Zero>(
    zero: U,
    add: (total: U, record: T) => U,
    merge: (a: U, b: U) => U,
    options?: ActionOptions,
  ): Promise<U>;
  aggregate<U>(zero: U, add: (total: U, record: T) => U, merge: (a: U, b: U) => U, options?: ActionOptions): Promise<U>;
  aggregate<U>(
    zero: U,
    add: (total: U, record: T) => U,
    merge: (a: U, b: U) => U,
    options?: ActionOptions,
  ): Promise<U> {
    return folds.aggregate(this.draft, actionOf("aggregate", options), { zero, add, merge });
  }

  /** As `aggregate`, but merged in a tree `depth` levels high, so that the driver gets few results. */
  treeAggregate<U extends Zero>(
    zero: U,
    add: (total: U, record: T) => U,
    merge: (a: U, b: U) => U,
    depth?: number,
    options?: ActionOptions,
  ): Promise<U>;
  treeAggregate<U>(
    zero: U,
    add: (total: U, record: T) => U,
    merge: (a: U, b: U) => U,
    depth?: number,
    options?: ActionOptions,
  ): Promise<U>;
  treeAggregate<U>(
    zero: U,
    add: (total: U, record: T) => U,
    merge: (a: U, b: U) => U,
    depth = 2,
    options?: ActionOptions,
  ): Promise<U> {
    return folds.aggregate(this.draft, actionOf("treeAggregate", options), { zero, add, merge }, depth);
  }

  countByKey<K>(this: PairRDD<K, unknown>, options?: ActionOptions): Promise<[K, number][]> {
    return this.#tally(
      "countByKey",
      narrow.stepOver(this.draft, "countByKey", "mapValues", pairs.constant(1)),
      options,
    );
  }

  countByValue(options?: ActionOptions): Promise<[T, number][]> {
    return this.#tally(
      "countByValue",
      narrow.stepOver(this.draft, "countByValue", "map", pairs.pairedWith(1)),
      options,
    );
  }

  /** The values of one key. With a partitioner, only that key's partition is computed. */
  lookup<K, V>(this: PairRDD<K, V>, key: K, options?: ActionOptions): Promise<V[]> {
    return taking.lookup(this.draft, actionOf("lookup", options), key);
  }

  sum(this: RDD<number>, options?: ActionOptions): Promise<number> {
    return folds.sum(this.draft, actionOf("sum", options));
  }

  /** NaN if there are no records. */
  async mean(this: RDD<number>, options?: ActionOptions): Promise<number> {
    return (await folds.stats(this.draft, actionOf("mean", options))).mean;
  }

  stats(this: RDD<number>, options?: ActionOptions): Promise<folds.Stats> {
    return folds.stats(this.draft, actionOf("stats", options));
  }

  /** Calls `f` on the executors, awaiting it if it returns a promise. A task that is retried calls it again. */
  async foreach(f: (record: T) => unknown, options?: ActionOptions): Promise<void> {
    await folds.gather(
      this.draft,
      actionOf("foreach", options),
      partitions.visiting(shipFunction("foreach", f as never)),
    );
  }

  async foreachPartition(
    f: (items: Iterable<T>, task: TaskContext) => unknown,
    options?: ActionOptions,
  ): Promise<void> {
    const compute = partitions.visitingPartitions(shipFunction("foreachPartition", f as never));
    await folds.gather(this.draft, actionOf("foreachPartition", options), compute);
  }

  /** Writes a folder with a file for each partition and a line for each record, all or nothing. */
  saveAsTextFile(path: string, options: SaveOptions = {}): Promise<void> {
    return saveAsTextFile(this.draft, actionOf("saveAsTextFile", options), path, options);
  }

  // Storage and lineage.

  /** Keeps each partition when it is next computed. A partition that is lost or evicted is computed again. */
  persist(level: StorageLevel = StorageLevel.MEMORY_ONLY): this {
    persist(this.draft, level);
    return this;
  }

  /** Persists in memory, unless a level has been chosen already. */
  cache(): this {
    return this.persist(this.getStorageLevel());
  }

  unpersist(): this {
    unpersist(this.draft);
    return this;
  }

  getStorageLevel(): StorageLevel | undefined {
    return levelOf(this.draft);
  }

  /** Has the next action write this RDD to `checkpoint.dir`. From then on its lineage begins at those files. */
  checkpoint(): this {
    checkpoint(this.draft);
    return this;
  }

  isCheckpointed(): boolean {
    return this.getCheckpointFile() !== undefined;
  }

  /** The folder of the checkpoint once it is written, for `session.checkpointFile`. */
  getCheckpointFile(): string | undefined {
    return checkpointPath(this.draft);
  }

  /** Unique in its session. Events and `toDebugString` name RDDs by it. */
  get id(): number {
    return this.draft.node.origin.id;
  }

  /** Known for an RDD of pairs whose keys decide their partition. */
  get partitioner(): Partitioner | RangePartitioner | undefined {
    const { partitioning } = this.draft.node;
    return partitioning && partitionerOf(partitioning);
  }

  /** For an RDD that comes from files or from a DataFrame, this is an estimate until the first action. */
  getNumPartitions(): number {
    return this.draft.node.partitions;
  }

  /** The lineage as text, with stages, partitioners, cached partitions and call sites. It runs nothing. */
  toDebugString(): string {
    return debugString(this.draft.node, this.context.scheduler.state);
  }

  /** The same lineage as a Mermaid flowchart, for Markdown. */
  toMermaid(): string {
    return pictures().lineagePicture(this.draft.node, this.context.scheduler.state, "mermaid");
  }

  /** The same lineage in Graphviz's language. */
  toDot(): string {
    return pictures().lineagePicture(this.draft.node, this.context.scheduler.state, "dot");
  }

  /** The same lineage as the text of an SVG file, partition by partition. */
  toSvg(): string {
    return pictures().lineagePicture(this.draft.node, this.context.scheduler.state, "svg");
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

  #tally<K>(name: string, ones: Draft, options: ActionOptions | undefined): Promise<[K, number][]> {
    return folds.collect(wide.combineByKey(name, ones, undefined, pairs.reducer(adding())), actionOf(name, options));
  }

  #select(
    name: string,
    count: number,
    descending: boolean,
    first?: Compare<T> | ActionOptions,
    second?: ActionOptions,
  ): Promise<T[]> {
    const compares = typeof first === "function" || first instanceof Shipped;
    const [compare, options] = compares ? [first as Compare<T>, second] : [undefined, first ?? second];
    return folds.select(this.draft, actionOf(name, options), count, compare, descending);
  }
}

function draftOf(operator: string, other: RDD<unknown>): Draft {
  if (other instanceof RDD) return other.draft;
  throw invalid(operator, "another RDD", other);
}
