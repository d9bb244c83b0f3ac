import type { Monoid } from "fp-ts/lib/Monoid.js";
import type { Configuration } from "../../base/config/configuration.js";
import { JobError, UsageError } from "../../base/errors/lineal-error.js";
import { createScratch, type Scratch } from "../../base/files/scratch.js";
import { Shipped, STAYS_ON_DRIVER } from "../closure/shipped.js";
import type { Node } from "../lineage/node.js";
import type { Backend } from "../scheduler/backend.js";
import type { Happening, SessionEvent } from "../scheduler/events.js";
import { Scheduler } from "../scheduler/scheduler.js";
import {
  type Accumulator,
  type Broadcast,
  type Counter,
  DriverAccumulator,
  DriverBroadcast,
} from "../scheduler/shared-variables.js";
import { sumMonoid } from "./kernels/numbers.js";

/** What the RDDs of one session share. A `Session` is the public face of one of these. */
export class Context {
  readonly [STAYS_ON_DRIVER] = "A session works only on the driver.";
  readonly scheduler: Scheduler;
  readonly scratch: Scratch;
  readonly listeners = new Set<(event: SessionEvent) => void>();
  /** Told of each RDD as it is defined. */
  readonly definitionWatchers = new Set<(node: Node) => void>();
  /** What must end with the session. It runs after the last event. */
  readonly atStop = new Set<() => void | Promise<void>>();
  /** How many UIs are open. While one is, queries time their operators. */
  uis = 0;
  readonly #counters = { rdd: 0, stage: 0 };
  /** Called when the session stops, to let go of what a source holds outside the executors. */
  readonly finalizers = new Set<() => void>();
  #stopping: Promise<void> | undefined;

  constructor(
    readonly conf: Configuration,
    readonly backend: Backend,
    isDefaultMemory: boolean,
  ) {
    this.scratch = createScratch(conf.get("local.dir"));
    const options = { memory: conf.get("executor.memory")!, isDefaultMemory, scratch: this.scratch.path };
    this.scheduler = new Scheduler(backend, options, conf.get("scheduler.mode"), (happening) => this.emit(happening));
  }

  get defaultParallelism(): number {
    return this.conf.get("default.parallelism") ?? this.backend.parallelism;
  }

  get isStopped(): boolean {
    return this.#stopping !== undefined;
  }

  nextId(kind: "rdd" | "stage"): number {
    return this.#counters[kind]++;
  }

  broadcast<T>(value: T): Broadcast<T> {
    return new DriverBroadcast(value);
  }

  accumulator<A>(monoid: Monoid<A> | Shipped<Monoid<A>>): Accumulator<A> {
    if (!(monoid instanceof Shipped) && (typeof monoid?.concat !== "function" || !("empty" in monoid))) {
      throw new UsageError(
        "INVALID_ARGUMENT",
        "accumulator needs a monoid: an object with `empty` and `concat(a, b)`.",
      );
    }
    return new DriverAccumulator(monoid);
  }

  counter(): Counter {
    return new DriverAccumulator(sumMonoid());
  }

  /** An accumulator that also tells `report`, before each action ends, what that action's tasks added. */
  tally<A>(monoid: Monoid<A> | Shipped<Monoid<A>>, report: (added: A) => void): Accumulator<A> {
    let recent: DriverAccumulator<A> | undefined;
    const atJobEnd = ({ kind }: SessionEvent): void => {
      if (kind !== "jobEnd") return;
      const { value } = recent!;
      recent = undefined;
      this.listeners.delete(atJobEnd);
      report(value);
    };
    return new DriverAccumulator(monoid, (update) => {
      (recent ??= new DriverAccumulator(monoid)).record(update);
      this.listeners.add(atJobEnd);
    });
  }

  jobsOf(signal: AbortSignal): readonly number[] {
    return this.scheduler.jobsOf(signal);
  }

  warn(code: string, message: string): void {
    this.emit({ kind: "warning", code, message });
  }

  /** A listener that throws must not derail the scheduler, so its error becomes a process warning. */
  emit(happening: Happening): void {
    const event = { ...happening, time: performance.timeOrigin + performance.now() };
    if (event.kind === "warning") process.emitWarning(event.message, { type: "LinealWarning", code: event.code });
    for (const listener of [...this.listeners]) {
      try {
        listener(event);
      } catch (error) {
        const message = `A listener for "${event.kind}" threw: ${String(error)}`;
        process.emitWarning(message, { type: "LinealWarning", code: "LISTENER_FAILED" });
      }
    }
  }

  stop(): Promise<void> {
    for (const finalize of this.finalizers) finalize();
    return (this.#stopping ??= this.scheduler.stop(stopped()).finally(async () => {
      this.scratch.remove();
      for (const close of [...this.atStop]) await close();
    }));
  }
}

const stopped = (): JobError =>
  new JobError("SESSION_STOPPED", "The session has been stopped. Make a new one with Session.builder().");
