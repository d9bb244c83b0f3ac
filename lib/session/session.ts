import { inspect } from "node:util";
import type { Monoid } from "fp-ts/lib/Monoid.js";
import type { Configuration } from "../base/config/configuration.js";
import { JobError, UsageError } from "../base/errors/lineal-error.js";
import { didYouMean } from "../base/errors/suggestion.js";
import { onDemand } from "../base/on-demand.js";
import { STAYS_ON_DRIVER } from "../core/closure/shipped.js";
import type { Trace } from "../core/pictures/trace.js";
import { checkpointFile } from "../core/rdd/checkpoint.js";
import type { Context } from "../core/rdd/context.js";
import * as sources from "../core/rdd/operators/sources.js";
import { type AnyRecord, RDD } from "../core/rdd/rdd.js";
import { EVENT_NAMES, type EventName, type SessionEvent } from "../core/scheduler/events.js";
import type { Accumulator, Broadcast, Counter } from "../core/scheduler/shared-variables.js";
import type { DataFrame } from "../tables/dataframe/dataframe.js";
import { SessionBuilder } from "./builder.js";
import { DataFrameEntry } from "./dataframe-entry.js";
import { writeEventLog } from "./event-log.js";
import { Faults } from "./faults.js";
import { History } from "./history.js";
import { Progress } from "./progress.js";
import type { Status } from "./status.js";
import type { OpenUi, Ui, UiOptions } from "./ui.js";

const tracing = onDemand<typeof import("./tracing.js")>(module, "./tracing.js");
const webUi = onDemand<{ openUi: OpenUi }>(module, "../tools/ui/open-ui.js");

const sessions = new WeakMap<Context, Session>();

/** @internal The session to which an RDD's context belongs. */
export const sessionOf = (context: Context): Session => sessions.get(context)!;

/** @internal Told of each new session. A shell must know them all, to cancel their jobs. */
export const sessionWatchers = new Set<(session: Session) => unknown>();

/** A session owns the executors, and makes RDDs and DataFrames. An idle session does not keep a script alive. */
export class Session extends DataFrameEntry {
  /**
   * Starts describing a session. End with `getOrCreate` or `create`.
   *
   * @example
   * const own = Session.builder().master("local[2]").appName("report").create();
   * await own.stop();
   */
  static builder(): SessionBuilder {
    return new SessionBuilder((context) => new Session(context));
  }

  /**
   * The session to which an RDD or a DataFrame belongs, for a function that is given only that.
   *
   * @example
   * Session.of(session.range(3)) === session; // true
   */
  static of<T>(data: RDD<T> | DataFrame<T>): Session {
    const context = data instanceof RDD ? data.context : (data as DataFrame | undefined)?.query?.host.context;
    if (context) return sessionOf(context);
    throw new UsageError("INVALID_ARGUMENT", `Session.of needs an RDD or a DataFrame, but got ${inspect(data)}.`);
  }

  /** @internal */
  readonly context: Context;
  /** The session's settings. Some can be changed while it runs. */
  readonly conf: Configuration;
  /** What the session's jobs, stages, tasks, executors and caches are doing. */
  readonly status: Status;
  /** Destroys partitions, shuffle output or executors on purpose, to show or test recovery. */
  readonly faults: Faults;
  /** @internal */
  readonly progress: Progress;
  readonly #history: History;

  private constructor(context: Context) {
    super();
    this.progress = new Progress(() => context.conf.get("ui.showConsoleProgress"));
    this.#history = new History(() => context.conf.getAll());
    context.listeners.add((event) => this.#history.record(event)).add((event) => this.progress.record(event));
    context.definitionWatchers.add((node) => {
      // Only those that a program can hold. The RDDs of a query's plan have the names of its operators.
      const { label } = node.origin;
      if (label in RDD.prototype || label in this) this.#history.definitions.add(node);
    });
    writeEventLog(context);
    sessions.set(context, this);
    this.context = context;
    this.conf = context.conf;
    this.status = this.#history.status;
    this.faults = new Faults(context);
    void context.scheduler.pool.start();
    for (const watcher of sessionWatchers) watcher(this);
  }

  /** @internal */
  [inspect.custom](): string {
    return `Session[${this.conf.get("app.name")} on ${this.conf.get("master")}${this.isStopped ? ", stopped" : ""}]`;
  }

  /** @internal */
  get [STAYS_ON_DRIVER](): string {
    return "A session works only on the driver. Make the data that the function needs beforehand, and capture that.";
  }

  /** The number of partitions that sources make when none is given. */
  get defaultParallelism(): number {
    return this.context.defaultParallelism;
  }

  /** Tells whether `stop` has been called. */
  get isStopped(): boolean {
    return this.context.isStopped;
  }

  /**
   * Makes an RDD of some records. They are copied now, so later changes to them do not show.
   *
   * @example
   * await session.parallelize(["a", "b", "c"], 2).glom().collect(); // [["a"], ["b", "c"]]
   */
  parallelize<T extends AnyRecord>(items: Iterable<T>, partitions = this.defaultParallelism): RDD<T> {
    return new RDD(sources.parallelize(this.context, items, partitions));
  }

  /**
   * Makes an RDD of the numbers from `start` up to, but not including, `end`. With one argument, it counts from 0 up to
   * that.
   *
   * @example
   * await session.range(0, 10, 5).collect(); // [0, 5]
   */
  range(start: number, end?: number, step = 1, partitions = this.defaultParallelism): RDD<number> {
    const [from, to] = end === undefined ? [0, start] : [start, end];
    return new RDD(sources.range(this.context, from, to, step, partitions));
  }

  /**
   * Makes an RDD of the lines of files, folders or globs. A plain file is cut into partitions by bytes, and a
   * compressed file is one partition.
   */
  textFile(path: string | readonly string[], minPartitions = this.defaultParallelism): RDD<string> {
    return new RDD(sources.textFile(this.context, path, minPartitions));
  }

  /** Makes an RDD with one record for each file: its path and its text. */
  wholeTextFiles(path: string | readonly string[], minPartitions = this.defaultParallelism): RDD<[string, string]> {
    return new RDD(sources.wholeTextFiles(this.context, path, minPartitions));
  }

  /** Opens a checkpoint that this or an earlier program wrote. `T` is taken on trust. */
  checkpointFile<T = unknown>(folder: string): RDD<T> {
    return new RDD(checkpointFile(this.context, folder));
  }

  /** Sets `checkpoint.dir`. Without it, checkpoints end with the session. */
  setCheckpointDir(folder: string): void {
    this.conf.set("checkpoint.dir", folder);
  }

  /**
   * Copies a value now, for functions to capture. Each executor then receives the value once, and not with every task.
   *
   * @example
   * const names = session.broadcast(new Map([[1, "one"]]));
   * await session.parallelize([1]).map((n) => names.value.get(n)).collect(); // ["one"]
   */
  broadcast<T>(value: T): Broadcast<T> {
    return this.context.broadcast(value);
  }

  /**
   * Makes a total that tasks add to and the driver reads. An fp-ts `Monoid` says how values combine. A task that runs
   * twice counts once.
   *
   * @example
   * const longest = session.accumulator({ empty: 0, concat: (a: number, b: number) => Math.max(a, b) });
   * await session.parallelize(["fig", "pear"]).foreach((word) => longest.add(word.length));
   * longest.value; // 4
   */
  accumulator<A>(monoid: Monoid<A>): Accumulator<A> {
    return this.context.accumulator(monoid);
  }

  /** Makes an accumulator that adds up numbers, from 0. */
  counter(): Counter {
    return this.context.counter();
  }

  /** Calls `listener` for each event of a kind, until the function that this returns is called. */
  on<K extends EventName>(kind: K, listener: (event: SessionEvent<K>) => void): () => void {
    if (!EVENT_NAMES.includes(kind)) {
      throw new UsageError(
        "UNKNOWN_EVENT",
        `There is no event "${kind}".${didYouMean(kind, EVENT_NAMES)} The events are: ${EVENT_NAMES.join(", ")}.`,
      );
    }
    const filtered = (event: SessionEvent): void => {
      if (event.kind === kind) listener(event as SessionEvent<K>);
    };
    this.context.listeners.add(filtered);
    return () => void this.context.listeners.delete(filtered);
  }

  /** Runs a function that calls actions, and notes what each record of their jobs goes through. For small jobs. */
  trace<R>(action: () => PromiseLike<R> | R): Promise<Trace<R>> {
    return tracing().trace(this.context, action);
  }

  /** Serves the web UI on 127.0.0.1. It keeps the process alive until it is closed or the session stops. */
  ui(options: UiOptions = {}): Promise<Ui> {
    return webUi().openUi(this.context, this.#history, this.streams, options);
  }

  /** Reports a warning as Lineal does its own: as a `"warning"` event, in the UI, and as a warning of the process. */
  warn(code: string, message: string): void {
    this.context.warn(code, message);
  }

  /** Cancels the jobs that are running now. Their actions reject with the code `JOB_CANCELLED`, and the session goes on. */
  cancelAllJobs(): void {
    this.context.scheduler.cancelAll(new JobError("JOB_CANCELLED", "The job was cancelled."));
  }

  /**
   * Cancels running jobs, ends the executors and removes the scratch folder. It first lets a statement such as INSERT
   * finish, if nothing has awaited that.
   */
  stop(): Promise<void> {
    return this.unattended?.finally(() => this.context.stop()) ?? this.context.stop();
  }
}
