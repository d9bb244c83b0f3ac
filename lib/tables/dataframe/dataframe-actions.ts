import { inspect } from "node:util";
import { onDemand } from "../../base/on-demand.js";
import { STAYS_ON_DRIVER } from "../../core/closure/shipped.js";
import type { TaskContext } from "../../core/lineage/task.js";
import type { RDD } from "../../core/rdd/rdd.js";
import type { ActionOptions } from "../../core/rdd/run.js";
import { StorageLevel } from "../../core/storage/storage-level.js";
import type { Schema } from "../columns/data-type.js";
import type { ExplainMode } from "./actions/explain.js";
import type { ShowOptions } from "./actions/show.js";
import { choice } from "./arguments.js";
import { invalidArgument } from "./invalid-argument.js";
import type { Query } from "./query.js";
import type { DataStreamWriter } from "./stream-writer.js";
import type { ArrowTable } from "./types/arrow-table.js";
import type { Untyped } from "./types/row.js";
import type { DataFrameWriter } from "./writer.js";

const collecting = onDemand<typeof import("./actions/collect.js")>(module, "./actions/collect.js");
const tailing = onDemand<typeof import("./actions/tail.js")>(module, "./actions/tail.js");
const inspecting = onDemand<typeof import("./actions/inspect-plan.js")>(module, "./actions/inspect-plan.js");
const arrow = onDemand<typeof import("./actions/to-arrow.js")>(module, "./actions/to-arrow.js");
const showing = onDemand<typeof import("./actions/show.js")>(module, "./actions/show.js");
const explaining = onDemand<typeof import("./actions/explain.js")>(module, "./actions/explain.js");
const marks = onDemand<typeof import("../columns/marks.js")>(module, "../columns/marks.js");
const schemaText = onDemand<typeof import("./schema/text.js")>(module, "./schema/text.js");
const streamWriting = onDemand<typeof import("./stream-writer.js")>(module, "./stream-writer.js");
const planSources = onDemand<typeof import("./plan-sources.js")>(module, "./plan-sources.js");
const writing = onDemand<typeof import("./writer.js")>(module, "./writer.js");

// eslint-disable-next-line no-console -- printing is what these methods are for, and test runners capture the console.
const print = (text: string): void => console.log(text);

/** The half of `DataFrame` that looks at a plan or runs it. */
export abstract class DataFrameActions<out T> implements AsyncIterable<T> {
  #rdd: unknown;

  /** @internal */
  constructor(
    /** @internal */
    readonly query: Query,
  ) {}

  /** The names of the columns, in order. */
  get columns(): string[] {
    return this.schema.map((field) => field.name);
  }

  /** Each column's name, type and nullability. */
  get schema(): Schema {
    return marks().declaredSchema(this.query.schema);
  }

  /** Each column's name and its type as SQL spells it. */
  get dtypes(): [name: string, type: string][] {
    return schemaText().namedTypes(this.schema);
  }

  /**
   * Resolves once the columns are known. Usually they are known at once. They depend on the data only after SQL that
   * reads a file in place, and after a pivot with no list of values.
   */
  async ready(options?: ActionOptions): Promise<this> {
    await this.query.ready(options);
    return this;
  }

  /**
   * Runs the query and gives all the rows, as plain objects. They must fit within `driver.maxResultSize`. Where a name
   * repeats, the later columns are called `name_1`, `name_2` and so on.
   *
   * @example
   * await trips.select("fare").collect(); // [{ fare: 10 }, { fare: 20 }, { fare: 5 }]
   */
  collect(options?: ActionOptions): Promise<T[]> {
    return collecting().collectObjects(this.query, options);
  }

  /**
   * Like `collect`, but each row is an array in the order of `columns`.
   *
   * @example
   * await trips.select("zone", "fare").limit(1).collectArrays(); // [["north", 10]]
   */
  collectArrays(options?: ActionOptions): Promise<Untyped[][]> {
    return collecting().collectArrays(this.query, options);
  }

  /**
   * Runs the query and gives its result as an Arrow table of the Flechette library. It copies whole columns, and makes
   * no object for each row. The result must fit within `driver.maxResultSize`.
   *
   * @example
   * (await trips.toArrow()).numRows; // 3
   */
  toArrow(options?: ActionOptions): Promise<ArrowTable> {
    return arrow().toArrow(this.query, options);
  }

  /** Gives the first `count` rows. It reads only as many partitions as it needs. */
  take(count: number, options?: ActionOptions): Promise<T[]> {
    return collecting().take(this.query, count, options);
  }

  /** Gives the first row, and reads only as many partitions as it needs. It rejects if there is no row. */
  first(options?: ActionOptions): Promise<T> {
    return collecting().first(this.query, options);
  }

  /** The same as `first`. With a number, it is the same as `take`. */
  head(): Promise<T>;
  head(count: number, options?: ActionOptions): Promise<T[]>;
  head(count?: number, options?: ActionOptions): Promise<T | T[]> {
    return count === undefined ? this.first() : this.take(count, options);
  }

  /**
   * Gives the last `count` rows. It reads partitions from the end, and only as many as it needs.
   *
   * @example
   * await trips.select("fare").tail(2); // [{ fare: 20 }, { fare: 5 }]
   */
  tail(count: number, options?: ActionOptions): Promise<T[]> {
    return tailing().tail(this.query, count, options);
  }

  /** Runs the query and gives the number of rows. */
  count(options?: ActionOptions): Promise<number> {
    return collecting().count(this.query, options);
  }

  /** Tells whether there are no rows. It reads only until it finds one. */
  isEmpty(options?: ActionOptions): Promise<boolean> {
    return collecting().isEmpty(this.query, options);
  }

  /** Runs the query and gives the rows one by one, in order, without holding them all in memory. */
  toLocalIterator(options?: ActionOptions): AsyncIterableIterator<T> {
    return collecting().iterate(this.query, options);
  }

  /**
   * Lets `for await` read the rows, as `toLocalIterator` gives them.
   *
   * @example
   * for await (const trip of trips) console.log(trip.fare);
   */
  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    return this.toLocalIterator();
  }

  /** Calls `f` on the executors, for each row. A task that is retried calls it again. */
  foreach(f: (row: T) => unknown, options?: ActionOptions): Promise<void> {
    return this.rdd.foreach(f, options);
  }

  /** Like `foreach`, but it calls `f` once for each partition, so that one connection can serve many rows. */
  foreachPartition(f: (rows: Iterable<T>, task: TaskContext) => unknown, options?: ActionOptions): Promise<void> {
    return this.rdd.foreachPartition(f, options);
  }

  /**
   * The rows as an RDD of plain objects.
   *
   * @example
   * await trips.rdd.map((trip) => trip.fare).sum(); // 35
   */
  get rdd(): RDD<T> {
    return (this.#rdd ??= collecting().toRdd(this.query)) as RDD<T>; // Stored untyped, to keep `T` covariant.
  }

  /**
   * The rows as an RDD of batches, each with one typed array for each column. Values are cast to doubles, and null
   * becomes NaN. It makes no object for a row, so it is much quicker than `rdd` for work on many numbers.
   *
   * @example
   * await trips.select("fare").toNumberBatches().map(([fares]) => fares!.reduce((a, b) => a + b)).sum(); // 35
   */
  toNumberBatches(): RDD<Float64Array[]> {
    return collecting().toNumberBatches(this.query);
  }

  /**
   * The rows as an RDD of JSON texts. As in Spark, a null field is left out. It runs nothing.
   *
   * @example
   * await trips.toJSON().first(); // '{"zone":"north","fare":10,"tip":2}'
   */
  toJSON(): RDD<string>;
  toJSON(key?: string): RDD<string> | string {
    // `JSON.stringify` calls a method of this name with a key, and wants no RDD.
    return key === undefined ? collecting().toJson(this.query) : this.toString();
  }

  /** The paths of the files that the query is over, before any filter. It may list a table's folder. */
  inputFiles(): Promise<string[]> {
    return inspecting().inputFiles(this.query);
  }

  /**
   * Tells whether two DataFrames have the same plan, apart from the names of columns. It runs nothing, and may say no
   * for two that give the same rows in different ways.
   *
   * @example
   * trips.filter("fare > 5").sameSemantics(trips.filter(col("fare").gt(5))); // true
   */
  sameSemantics(other: DataFrameActions<unknown>): boolean {
    if (!(other instanceof DataFrameActions)) throw invalidArgument("sameSemantics", "a DataFrame", other);
    return inspecting().sameSemantics(this.query, other.query);
  }

  /** A number that is equal for DataFrames with `sameSemantics`, within one process. It runs nothing. */
  semanticHash(): number {
    return inspecting().semanticHash(this.query);
  }

  /**
   * A new writer of files or database tables.
   *
   * @example
   * await trips.write.mode("overwrite").partitionBy("zone").parquet("trips");
   * await (await session.read.parquet("trips")).count(); // 3
   */
  get write(): DataFrameWriter<T> {
    return new (writing().DataFrameWriter)(this.query);
  }

  /** A new writer that starts a streaming query. The DataFrame must come from `session.readStream`. */
  get writeStream(): DataStreamWriter<T> {
    return new (streamWriting().DataStreamWriter)(this.query);
  }

  /**
   * Tells whether it reads a stream. If so, it has no actions such as `collect`, and is run with `writeStream`.
   *
   * @example
   * trips.isStreaming; // false
   */
  get isStreaming(): boolean {
    return planSources().readsStream(this.query.relation.plan);
  }

  /** Prints the first rows as a table. Cells are cut at 20 characters, unless `truncate` is false or another width. */
  async show(
    count?: number | ShowOptions,
    truncate?: boolean | number | ShowOptions,
    vertical?: boolean,
  ): Promise<void> {
    print(await this.showString(count, truncate, vertical));
  }

  /** What `show` prints. */
  showString(
    count?: number | ShowOptions,
    truncate?: boolean | number | ShowOptions,
    vertical?: boolean,
  ): Promise<string> {
    return showing().showString(this.query, count, truncate, vertical);
  }

  /** Prints each column's name and type, as a tree. It runs nothing. */
  printSchema(): void {
    print(this.schemaString());
  }

  /** What `printSchema` prints. */
  schemaString(): string {
    return schemaText().treeString(this.schema);
  }

  /**
   * Prints the physical plan; with `true`, the parsed, analyzed and optimized plans too; with `"codegen"`, the
   * generated code. After `collect` or a write, the plan has row counts and says what adapted.
   */
  explain(mode?: boolean | ExplainMode): void;
  /**
   * Runs the query, and prints its plan with the rows and the time of each operator beside the planner's estimate.
   * It costs as much as the query does, but brings no rows to the driver.
   *
   * @example
   * await session.sql("SELECT id % 3 AS k, count(*) FROM range(1000) GROUP BY k").explain("analyze");
   */
  explain(mode: "analyze", options?: ActionOptions): Promise<void>;
  explain(mode: boolean | ExplainMode | "analyze" = false, options?: ActionOptions): void | Promise<void> {
    return mode === "analyze" ? this.explainString(mode, options).then(print) : print(this.explainString(mode));
  }

  /** What `explain` prints. */
  explainString(mode?: boolean | ExplainMode): string;
  /** Runs the query, and gives what `explain("analyze")` prints. */
  explainString(mode: "analyze", options?: ActionOptions): Promise<string>;
  explainString(mode: boolean | ExplainMode | "analyze" = false, options?: ActionOptions): string | Promise<string> {
    if (mode === "analyze") return explaining().explainAnalyze(this.query, options);
    return explaining().explainString(this.query, mode);
  }

  /** The RDDs that the plan compiles to, as text. After `collect` or a write, those that ran. It runs nothing. */
  toDebugString(): string {
    return explaining().lineageOf(this.query).toDebugString();
  }

  /** The RDDs that the plan compiles to, as a Mermaid flowchart for Markdown. It runs nothing. */
  toMermaid(): string {
    return explaining().lineageOf(this.query).toMermaid();
  }

  /** The RDDs that the plan compiles to, in Graphviz's language. It runs nothing. */
  toDot(): string {
    return explaining().lineageOf(this.query).toDot();
  }

  /** The RDDs that the plan compiles to, as the text of an SVG file. It runs nothing. */
  toSvg(): string {
    return explaining().lineageOf(this.query).toSvg();
  }

  /** Keeps the rows once they are computed. Every query that contains this one then reads them from the cache. */
  persist(level: StorageLevel = StorageLevel.MEMORY_AND_DISK): this {
    this.query.host.cache.add(this.query, choice(level, StorageLevel, "a storage level"));
    return this;
  }

  /** The same as `persist`: it keeps the rows in memory, and on disk those that do not fit. */
  cache(): this {
    return this.persist();
  }

  /** Frees the rows that `persist` kept. The DataFrame still works, and is computed again when it is needed. */
  unpersist(): this {
    this.query.host.cache.remove(this.query);
    return this;
  }

  /** The level at which this plan is cached, if it is. */
  get storageLevel(): StorageLevel | undefined {
    return this.query.host.cache.levelOf(this.query);
  }

  /** Lets SQL read this DataFrame under a name. It is an error if a view has the name already. */
  createTempView(name: string): void {
    this.query.host.createView(name, this.query, "error");
  }

  /**
   * Lets SQL read this DataFrame under a name, in place of any view that has the name.
   *
   * @example
   * trips.createOrReplaceTempView("trips");
   * await session.sql("SELECT max(fare) AS top FROM trips").collect(); // [{ top: 20 }]
   */
  createOrReplaceTempView(name: string): void {
    this.query.host.createView(name, this.query, "replace");
  }

  /** The names and types of the columns, on one line. */
  toString(): string {
    const columns = this.query.isReady ? this.dtypes.map((pair) => pair.join(": ")) : ["columns not known yet"];
    return `DataFrame[${columns.join(", ")}]`;
  }

  /** @internal */
  [inspect.custom](): string {
    return this.toString();
  }

  /** @internal */
  get [STAYS_ON_DRIVER](): string {
    return "A DataFrame cannot be used inside a task. Join with it, or collect it first and broadcast the rows.";
  }
}
