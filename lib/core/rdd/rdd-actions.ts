import { inspect } from "node:util";
import { onDemand } from "../../base/on-demand.js";
import { STAYS_ON_DRIVER } from "../closure/shipped.js";
import { names } from "../lineage/names.js";
import type { TaskContext } from "../lineage/task.js";
import { StorageLevel } from "../storage/storage-level.js";
import { countApproxDistinct, type Histogram, histogram } from "./actions/distribution.js";
import * as folds from "./actions/folds.js";
import type { Stats } from "./actions/folds.js";
import { saveAsTextFile, type SaveOptions } from "./actions/save.js";
import { stream } from "./actions/stream.js";
import * as taking from "./actions/take.js";
import { invalid, shipFunction } from "./arguments.js";
import { checkpoint, checkpointPath } from "./checkpoint.js";
import type { Context } from "./context.js";
import { debugString } from "./debug-string.js";
import type { Draft } from "./draft.js";
import { adding } from "./kernels/numbers.js";
import * as pairs from "./kernels/pairs.js";
import * as partitions from "./kernels/partitions.js";
import type { Compare } from "./kernels/ranges.js";
import * as narrow from "./operators/narrow.js";
import { type Partitioner, partitionerOf, type RangePartitioner } from "./operators/partitioner.js";
import * as wide from "./operators/wide.js";
import { levelOf, persist, unpersist } from "./persistence.js";
import type { PairRDD, RDD } from "./rdd.js";
import { actionOf, type ActionOptions } from "./run.js";

const pictures = onDemand<typeof import("../pictures/lineage-picture.js")>(module, "../pictures/lineage-picture.js");

/** `AnyRecord` for a zero value. It leaves out null, whose presence would make `0` infer as the type `0`. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export type Zero = [] | {};

/** The half of `RDD` that runs a lineage, stores it or shows it. */
export abstract class RDDActions<out T> implements AsyncIterable<T> {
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

  /**
   * Runs the job and gives every record, in order. The records must fit within `driver.maxResultSize`. For more, use
   * `for await`.
   *
   * @example
   * await session.range(3).collect(); // [0, 1, 2]
   */
  collect(options?: ActionOptions): Promise<T[]> {
    return folds.collect(this.draft, actionOf("collect", options));
  }

  /** Runs the job and gives the records one by one, in order, without holding them all in memory. */
  toLocalIterator(options?: ActionOptions): AsyncIterableIterator<T> {
    return stream(this.draft, actionOf("toLocalIterator", options));
  }

  /**
   * Lets `for await` read the records, as `toLocalIterator` gives them.
   *
   * @example
   * for await (const n of session.range(3)) console.log(n);
   */
  [Symbol.asyncIterator](): AsyncIterator<T> {
    return this.toLocalIterator();
  }

  /**
   * Runs the job and gives the number of records.
   *
   * @example
   * await session.range(5).count(); // 5
   */
  count(options?: ActionOptions): Promise<number> {
    return folds.count(this.draft, actionOf("count", options));
  }

  /** Tells whether there are no records. It computes partitions only until it finds one. */
  isEmpty(options?: ActionOptions): Promise<boolean> {
    return taking.isEmpty(this.draft, actionOf("isEmpty", options));
  }

  /** Gives the first record, and computes only the partitions that it needs. It rejects if there is no record. */
  async first(options?: ActionOptions): Promise<T> {
    return folds.nonEmpty(await taking.take<T>(this.draft, actionOf("first", options), 1), "first")[0];
  }

  /**
   * Gives the first `count` records. It computes partitions a few at a time, until it has enough.
   *
   * @example
   * await session.range(1e9).take(2); // [0, 1]
   */
  take(count: number, options?: ActionOptions): Promise<T[]> {
    return taking.take(this.draft, actionOf("take", options), count);
  }

  /**
   * Gives the `count` least records, least first. It reads every record, but it does not shuffle.
   *
   * @example
   * await session.parallelize([3, 1, 2]).takeOrdered(2); // [1, 2]
   */
  takeOrdered(count: number, compare?: Compare<T> | ActionOptions, options?: ActionOptions): Promise<T[]> {
    return this.#select("takeOrdered", count, false, compare, options);
  }

  /**
   * Gives the `count` greatest records, greatest first. It reads every record, but it does not shuffle.
   *
   * @example
   * await session.parallelize(["fig", "plum", "banana"]).top(1, (a, b) => a.length - b.length); // ["banana"]
   */
  top(count: number, compare?: Compare<T> | ActionOptions, options?: ActionOptions): Promise<T[]> {
    return this.#select("top", count, true, compare, options);
  }

  /** Runs the job and gives the least record. It rejects if there is no record. */
  async min(compare?: Compare<T> | ActionOptions, options?: ActionOptions): Promise<T> {
    return folds.nonEmpty(await this.#select("min", 1, false, compare, options), "min")[0];
  }

  /** Runs the job and gives the greatest record. It rejects if there is no record. */
  async max(compare?: Compare<T> | ActionOptions, options?: ActionOptions): Promise<T> {
    return folds.nonEmpty(await this.#select("max", 1, true, compare, options), "max")[0];
  }

  /**
   * Gives exactly `count` records, chosen at random and in random order. Without replacement, it gives all the records
   * if there are fewer.
   */
  takeSample(withReplacement: boolean, count: number, seed?: number, options?: ActionOptions): Promise<T[]> {
    return taking.takeSample(this.draft, actionOf("takeSample", options), withReplacement, count, seed);
  }

  /**
   * Combines all the records with `f`, which must be associative. Each partition is reduced where it lies, and the
   * driver combines those results in order. It rejects if there is no record.
   *
   * @example
   * await session.parallelize([1, 2, 3]).reduce((a, b) => a + b); // 6
   */
  reduce(f: (a: T, b: T) => T, options?: ActionOptions): Promise<T> {
    return folds.reduce(this.draft, actionOf("reduce", options), f);
  }

  /**
   * Like `reduce`, but the executors merge their results in a tree `depth` levels high, so that the driver gets only a few.
   * It shuffles those results.
   *
   * @example
   * await session.range(0, 100, 1, 10).treeReduce((a, b) => a + b); // 4950
   */
  treeReduce(f: (a: T, b: T) => T, depth = 2, options?: ActionOptions): Promise<T> {
    return folds.reduce(this.draft, actionOf("treeReduce", options), f, depth);
  }

  /**
   * Gives each key with its values merged by `f`, which must be associative. It does not shuffle: the driver merges what
   * each partition found, so the keys must be few.
   *
   * @example
   * await session.parallelize([["a", 1], ["a", 2]]).reduceByKeyLocally((a, b) => a + b); // [["a", 3]]
   */
  reduceByKeyLocally<K, V>(
    this: PairRDD<K, V>,
    f: NoInfer<(a: V, b: V) => V>,
    options?: ActionOptions,
  ): Promise<[K, V][]> {
    return folds.reduceByKeyLocally(this.draft, actionOf("reduceByKeyLocally", options), f);
  }

  /**
   * Like `reduce`, but it gives `zero` if there is no record. Each partition starts from a copy of `zero`, and so does
   * the driver, so `zero` must be neutral.
   *
   * @example
   * await session.parallelize(["a", "b"]).fold("", (x, y) => x + y); // "ab"
   */
  fold(zero: T, f: (a: T, b: T) => T, options?: ActionOptions): Promise<T> {
    return folds.aggregate(this.draft, actionOf("fold", options), { zero, add: f, merge: f });
  }

  /**
   * Combines all the records into a total of another type. Within a partition, `add` takes each record into a copy of
   * `zero`. Then `merge` joins the partitions' totals on the driver.
   *
   * @example
   * await session.parallelize(["to", "not"]).aggregate(0, (sum, word) => sum + word.length, (a, b) => a + b); // 5
   */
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

  /**
   * Like `aggregate`, but the executors merge the totals in a tree of `depth` levels, so that the driver gets only a
   * few. It shuffles those totals. Use it when they are large and the partitions are many.
   */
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

  /**
   * Gives each key with the number of pairs that have it. It shuffles the counts.
   *
   * @example
   * await session.parallelize([["a", "x"], ["a", "y"]]).countByKey(); // [["a", 2]]
   */
  countByKey<K>(this: PairRDD<K, unknown>, options?: ActionOptions): Promise<[K, number][]> {
    return this.#tally(
      "countByKey",
      narrow.stepOver(this.draft, "countByKey", "mapValues", pairs.constant(1)),
      options,
    );
  }

  /**
   * Gives each different record with the number of times that it occurs. It shuffles the counts.
   *
   * @example
   * await session.parallelize(["a", "a"]).countByValue(); // [["a", 2]]
   */
  countByValue(options?: ActionOptions): Promise<[T, number][]> {
    return this.#tally(
      "countByValue",
      narrow.stepOver(this.draft, "countByValue", "map", pairs.pairedWith(1)),
      options,
    );
  }

  /**
   * Gives the values of one key. If the RDD has a partitioner, only that key's partition is computed.
   *
   * @example
   * await session.parallelize([["a", 1], ["b", 2], ["a", 3]]).lookup("a"); // [1, 3]
   */
  lookup<K, V>(this: PairRDD<K, V>, key: K, options?: ActionOptions): Promise<V[]> {
    return taking.lookup(this.draft, actionOf("lookup", options), key);
  }

  /** Runs the job and gives the total of the numbers, or 0 if there are none. */
  sum(this: RDD<number>, options?: ActionOptions): Promise<number> {
    return folds.sum(this.draft, actionOf("sum", options));
  }

  /** Runs the job and gives the mean of the numbers, or NaN if there are none. */
  async mean(this: RDD<number>, options?: ActionOptions): Promise<number> {
    return (await folds.stats(this.draft, actionOf("mean", options))).mean;
  }

  /**
   * Gives the count, the mean, the spread and the extremes of the numbers, from one job.
   *
   * @example
   * (await session.parallelize([1, 2, 6]).stats()).mean; // 3
   */
  stats(this: RDD<number>, options?: ActionOptions): Promise<Stats> {
    return folds.stats(this.draft, actionOf("stats", options));
  }

  /** Runs the job and gives the variance of the numbers as a population, or NaN if there are none. */
  async variance(this: RDD<number>, options?: ActionOptions): Promise<number> {
    return (await folds.stats(this.draft, actionOf("variance", options))).variance;
  }

  /** Runs the job and gives the standard deviation of the numbers as a population, or NaN if there are none. */
  async stdev(this: RDD<number>, options?: ActionOptions): Promise<number> {
    return (await folds.stats(this.draft, actionOf("stdev", options))).stdev;
  }

  /**
   * Counts the numbers in buckets. Give the edges, or a number of equal buckets from the least to the greatest, which
   * takes an extra job. A bucket includes its lower edge, and the last one its upper edge too. NaN and the numbers
   * outside the given edges are not counted.
   *
   * @example
   * await session.parallelize([0, 1, 5, 10]).histogram(2); // [[0, 5, 10], [2, 2]]
   */
  histogram(this: RDD<number>, buckets: number | readonly number[], options?: ActionOptions): Promise<Histogram> {
    return histogram(this.draft, actionOf("histogram", options), buckets);
  }

  /**
   * Estimates the number of different records in one pass, with no shuffle. `relativeSD` is the typical error, as a
   * share of the answer. Halving it takes four times the memory.
   *
   * @example
   * await session.range(1000).map((n) => n % 3).countApproxDistinct(); // 3
   */
  countApproxDistinct(relativeSD = 0.05, options?: ActionOptions): Promise<number> {
    return countApproxDistinct(this.draft, actionOf("countApproxDistinct", options), relativeSD);
  }

  /**
   * Calls `f` for each record, on the executors, and awaits it if it returns a promise. A task that is retried calls it
   * again. `f` has only copies of the variables that it captures, so use an accumulator to get something back.
   *
   * @example
   * const total = session.counter();
   * await session.range(4).foreach((n) => total.add(n));
   * total.value; // 6
   */
  async foreach(f: (record: T) => unknown, options?: ActionOptions): Promise<void> {
    await folds.gather(
      this.draft,
      actionOf("foreach", options),
      partitions.visiting(shipFunction("foreach", f as never)),
    );
  }

  /** Like `foreach`, but it calls `f` once for each partition, so that one connection can serve many records. */
  async foreachPartition(
    f: (items: Iterable<T>, task: TaskContext) => unknown,
    options?: ActionOptions,
  ): Promise<void> {
    const compute = partitions.visitingPartitions(shipFunction("foreachPartition", f as never));
    await folds.gather(this.draft, actionOf("foreachPartition", options), compute);
  }

  /**
   * Writes a folder with a file for each partition and a line for each record. The write is all or nothing.
   *
   * @example
   * await session.parallelize(["a", "b"]).saveAsTextFile("letters", { mode: "overwrite" });
   * await session.textFile("letters").collect(); // ["a", "b"]
   */
  saveAsTextFile(path: string, options: SaveOptions = {}): Promise<void> {
    return saveAsTextFile(this.draft, actionOf("saveAsTextFile", options), path, options);
  }

  // Storage and lineage.

  /**
   * Keeps each partition when it is next computed, so that later actions can reuse it. It runs nothing itself. A
   * partition that is lost or evicted is computed again from the lineage.
   *
   * @example
   * const squares = session.range(4).map((n) => n * n).persist(StorageLevel.MEMORY_AND_DISK);
   * await squares.count(); // 4
   * await squares.sum(); // 14
   */
  persist(level: StorageLevel = StorageLevel.MEMORY_ONLY): this {
    persist(this.draft, level);
    return this;
  }

  /** The same as `persist` in memory. If a level has been chosen already, it stays. */
  cache(): this {
    return this.persist(this.getStorageLevel());
  }

  /** Frees the partitions that `persist` kept. The RDD still works, and is computed again when it is needed. */
  unpersist(): this {
    unpersist(this.draft);
    return this;
  }

  /** The level given to `persist`, or undefined if the RDD is not persisted. */
  getStorageLevel(): StorageLevel | undefined {
    return levelOf(this.draft);
  }

  /**
   * Makes the next action write this RDD to `checkpoint.dir`. From then on its lineage begins at those files, which
   * keeps a long loop's lineage short.
   */
  checkpoint(): this {
    checkpoint(this.draft);
    return this;
  }

  /**
   * As `checkpoint`, but the files are for this session alone, and are removed once no RDD needs them. So a loop can
   * take one every few rounds without filling the disk. They outlive the loss of an executor.
   */
  localCheckpoint(): this {
    checkpoint(this.draft, "local");
    return this;
  }

  /** Tells whether an action has written the checkpoint yet. */
  isCheckpointed(): boolean {
    return this.getCheckpointFile() !== undefined;
  }

  /** The folder of the checkpoint, once it is written. `session.checkpointFile` opens it again. */
  getCheckpointFile(): string | undefined {
    return checkpointPath(this.draft);
  }

  /** A number that is unique in the session. Events and `toDebugString` name RDDs by it. */
  get id(): number {
    return this.draft.node.origin.id;
  }

  /** The name that `setName` gave it. */
  get name(): string | undefined {
    return names.get(this.draft.node.origin);
  }

  /**
   * Gives the RDD a name, which `toDebugString` shows, and returns the same RDD.
   *
   * @example
   * session.range(3).setName("digits").name; // "digits"
   */
  setName(name: string): this {
    if (typeof name !== "string") throw invalid("setName", "a string", name);
    names.set(this.draft.node.origin, name);
    return this;
  }

  /** What decides the partition of each key, if that is known. Operators by key use it to skip a shuffle. */
  get partitioner(): Partitioner | RangePartitioner | undefined {
    const { partitioning } = this.draft.node;
    return partitioning && partitionerOf(partitioning);
  }

  /**
   * The number of partitions. For an RDD that comes from files or from a DataFrame, it is an estimate until the first
   * action.
   */
  getNumPartitions(): number {
    return this.draft.node.partitions;
  }

  /** The lineage as text, with stages, partitioners, cached partitions and call sites. It runs nothing. */
  toDebugString(): string {
    return debugString(this.draft.node, this.context.scheduler.state);
  }

  /** The lineage as a Mermaid flowchart, for Markdown. It runs nothing. */
  toMermaid(): string {
    return pictures().lineagePicture(this.draft.node, this.context.scheduler.state, "mermaid");
  }

  /** The lineage in Graphviz's language. It runs nothing. */
  toDot(): string {
    return pictures().lineagePicture(this.draft.node, this.context.scheduler.state, "dot");
  }

  /** The lineage as the text of an SVG file, partition by partition. It runs nothing. */
  toSvg(): string {
    return pictures().lineagePicture(this.draft.node, this.context.scheduler.state, "svg");
  }

  /** @internal What `console.log` prints. */
  [inspect.custom](): string {
    const count = this.getNumPartitions();
    return `RDD[${this.name ?? this.draft.node.origin.label} #${this.id}, ${count} ${count === 1 ? "partition" : "partitions"}]`;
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
    const compares = typeof first === "function";
    const [compare, options] = compares ? [first as Compare<T>, second] : [undefined, first ?? second];
    return folds.select(this.draft, actionOf(name, options), count, compare, descending);
  }
}
