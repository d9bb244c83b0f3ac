import { randomUUID } from "node:crypto";
import { inspect } from "node:util";
import { STAYS_ON_DRIVER } from "../../core/closure/shipped.js";
import { invalidArgument } from "../dataframe/invalid-argument.js";
import type { StreamingQuery, StreamingQueryProgress } from "../dataframe/streaming-query.js";
import { nextBatch, type Parts, runBatch } from "./micro-batches.js";

/** When batches run. An `interval` is in milliseconds, and 0 means as soon as there is input. */
export interface Pace {
  readonly interval: number;
  readonly availableNow: boolean;
}

/** What a query needs of the session that started it. */
export interface Owner {
  report(progress: StreamingQueryProgress): void;
  /** Told of a failure that nobody is waiting for. */
  warn(error: Error): void;
  /** Lets go of the sources, the sink and the checkpoint. */
  close(): Promise<void>;
}

const RECENT_BATCHES = 100;
/** An idle query looks for input less often the longer it has been idle. In milliseconds. */
const POLL = { least: 5, most: 250, shareOfIdleTime: 0.1 };
const LONGEST_TIMER = 2 ** 31 - 1;

/** Runs batches one after another, until it is stopped or fails. */
export class RunningQuery implements StreamingQuery {
  readonly id: string;
  readonly runId = randomUUID();
  #recent: readonly StreamingQueryProgress[] = [];
  #exception: Error | undefined;
  #isActive = true;
  /** Those who wait until there is no more input. */
  #idleWaiters: (() => void)[] = [];
  readonly #endWaiters = new Set<() => void>();
  #wake: (() => void) | undefined;
  readonly #stopper: AbortController;
  readonly #pace: Pace;
  readonly #ended: Promise<void>;

  constructor(
    readonly name: string | null,
    parts: Parts,
    pace: Pace,
    stopper: AbortController,
    owner: Owner,
  ) {
    [this.id, this.#pace, this.#stopper] = [parts.checkpoint.query.id, pace, stopper];
    stopper.signal.addEventListener("abort", () => this.#wake?.());
    this.#ended = this.#run(parts, owner);
  }

  get isActive(): boolean {
    return this.#isActive;
  }

  get exception(): Error | undefined {
    return this.#exception;
  }

  get lastProgress(): StreamingQueryProgress | undefined {
    return this.#recent.at(-1);
  }

  get recentProgress(): readonly StreamingQueryProgress[] {
    return this.#recent;
  }

  stop(): Promise<void> {
    this.#stopper.abort();
    return this.#ended;
  }

  async awaitTermination(timeout = Infinity): Promise<boolean> {
    if (typeof timeout !== "number" || !(timeout >= 0))
      throw invalidArgument("awaitTermination", "milliseconds", timeout);
    if (this.#isActive) {
      await new Promise<void>((resolve) => {
        const done = (): void => (clearTimeout(timer), this.#endWaiters.delete(done), resolve());
        const timer = timeout > LONGEST_TIMER ? undefined : setTimeout(done, timeout);
        this.#endWaiters.add(done);
      });
    }
    if (this.#exception) throw this.#exception;
    return !this.#isActive;
  }

  async processAllAvailable(): Promise<void> {
    if (this.#isActive) {
      await new Promise<void>((resolve) => {
        this.#idleWaiters.push(resolve);
        if (this.#pace.interval === 0) this.#wake?.();
      });
    }
    if (this.#exception) throw this.#exception;
  }

  [inspect.custom](): string {
    return `StreamingQuery[${this.name ?? this.id}${this.#isActive ? "" : ", ended"}]`;
  }

  get [STAYS_ON_DRIVER](): string {
    return "A streaming query works only on the driver.";
  }

  async #run(parts: Parts, owner: Owner): Promise<void> {
    const asError = (error: unknown): Error =>
      error instanceof Error ? error : new Error(String(error), { cause: error });
    let failure: Error | undefined;
    try {
      await this.#sleep(0); // `start` gives the query before its first batch.
      await this.#loop(parts, owner);
    } catch (error) {
      if (!parts.signal.aborted) failure = asError(error);
    }
    this.#stopper.abort();
    await owner.close().catch((error: unknown) => void (failure ??= asError(error)));
    [this.#exception, this.#isActive] = [failure, false];
    const waiters = [...this.#idleWaiters, ...this.#endWaiters];
    if (failure && waiters.length === 0) owner.warn(failure);
    for (const resolve of waiters) resolve();
  }

  async #loop(parts: Parts, owner: Owner): Promise<void> {
    const { interval, availableNow } = this.#pace;
    const started = Date.now();
    let [busyAt, askedAt] = [started, Infinity];
    while (!parts.signal.aborted) {
      const [began, waiting] = [Date.now(), this.#idleWaiters.length];
      // Timeouts that keep setting new ones must not keep a query from ending, or from being idle.
      if (waiting > 0) askedAt = Math.min(askedAt, began);
      const batch = await nextBatch(parts, availableNow ? started : askedAt);
      if (batch) {
        const progress = { id: this.id, runId: this.runId, name: this.name, ...(await runBatch(parts, batch)) };
        this.#recent = [...this.#recent.slice(1 - RECENT_BATCHES), progress];
        owner.report(progress);
        busyAt = Date.now();
      } else if (availableNow) return;
      else {
        for (const resolve of this.#idleWaiters.splice(0, waiting)) resolve();
        askedAt = Infinity;
      }
      const poll = Math.min(POLL.most, Math.max(POLL.least, (Date.now() - busyAt) * POLL.shareOfIdleTime));
      if (interval > 0) await this.#sleep((Math.floor(began / interval) + 1) * interval - Date.now());
      else await this.#sleep(batch || this.#idleWaiters.length > 0 ? 0 : poll);
    }
  }

  /** Even with no time to wait, it lets other work run. */
  async #sleep(millis: number): Promise<void> {
    if (this.#stopper.signal.aborted) return;
    if (millis <= 0) return new Promise((resume) => process.getBuiltinModule("timers").setImmediate(resume));
    await new Promise<void>((resume) => {
      const timer = setTimeout(resume, Math.min(Math.ceil(millis), LONGEST_TIMER));
      this.#wake = () => (clearTimeout(timer), resume());
    });
    this.#wake = undefined;
  }
}
