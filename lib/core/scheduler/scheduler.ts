import type { Settings } from "../../base/config/configuration.js";
import { JobError, LinealError } from "../../base/errors/lineal-error.js";
import { takeWarnings, type Warning } from "../../base/errors/warnings.js";
import { type JobSettings, SettingsSource } from "../closure/settings/source.js";
import type { ExecutorOptions } from "../executor/executor.js";
import type { TaskTrace } from "../executor/protocol.js";
import { blockId } from "../lineage/recipe.js";
import type { Scope } from "../lineage/scope.js";
import type { Backend } from "./backend.js";
import { Collector } from "./collector.js";
import type { Happening } from "./events.js";
import { ExecutorPool } from "./executor-pool.js";
import { cancellation, errorFor, type Fault, summarize } from "./failure.js";
import { Flight } from "./flight.js";
import type { Command, Event, Outcome } from "./machine/messages.js";
import { type Attempt, type ExecutorId, initialState, type Stage, type State } from "./machine/state.js";
import { step } from "./machine/step.js";
import { type RecordClasses, recordClassesFor } from "./record-classes.js";
import { Reporter } from "./reporter.js";
import { localSharedFolder, type SharedFolder } from "./shared-folder.js";

// Taken from the module, so that a test's fake timers do not stop the scheduler.
const { setTimeout, clearTimeout } = process.getBuiltinModule("timers");

/** How long a cancelled task has to stop by itself, before its executor is killed and that one's cache lost. */
const GRACE_MS = 750;

export interface JobRequest {
  readonly name: string;
  readonly callSite: string | undefined;
  readonly stage: Stage;
  /** For a stage that returns results. One that writes a shuffle runs whichever partitions are missing. */
  readonly partitions: readonly number[];
  readonly settings: Settings;
  readonly signal: AbortSignal | undefined;
  readonly scope: Scope;
  /** Gets each partition's encoded records, once, in any order. It returns an error to end the job early. */
  deliver(partition: number, frames: readonly Uint8Array[]): LinealError | undefined;
}

/** What a watcher wants to know of one job. Only attempts that count are reported. */
export interface JobWatch {
  delivered?(partition: number, frames: readonly Uint8Array[]): void;
  /** Its presence has the job's tasks note every record. */
  traced?(attempt: Attempt, trace: TaskTrace): void;
}

/** Called as each job is submitted, in the caller's asynchronous context. */
export type JobWatcher = (job: number, request: JobRequest) => JobWatch | undefined;

interface OpenJob extends JobRequest {
  readonly watches: readonly JobWatch[];
  readonly driver: JobSettings;
  readonly classes: RecordClasses;
  resolve(state: State): void;
  reject(error: unknown): void;
}

/** The imperative shell around the state machine: it feeds in events and carries out the commands. */
export class Scheduler {
  readonly pool: ExecutorPool;
  readonly shared: SharedFolder;
  readonly collector: Collector;
  readonly driver: SettingsSource;
  readonly watchers = new Set<JobWatcher>();
  readonly #reporter: Reporter;
  readonly #inbox: Event[] = [];
  readonly #jobs = new Map<number, OpenJob>();
  readonly #flights = new Map<ExecutorId, Flight>();
  /** The flight whose end the state machine is now judging. */
  #landed: Flight | undefined;
  readonly #jobsBySignal = new WeakMap<AbortSignal, readonly number[]>();
  #state: State;
  #nextJob = 0;
  /** Why no more jobs can run. */
  #closed: LinealError | undefined;

  constructor(
    private readonly backend: Backend,
    options: ExecutorOptions,
    mode: State["mode"],
    emit: (happening: Happening) => void,
  ) {
    this.#state = { ...initialState, mode };
    this.shared = backend.shared ?? localSharedFolder(options, backend.sharesMemory);
    this.#reporter = new Reporter(emit);
    const distance = backend.isInline ? "thread" : backend.shared ? "cluster" : "machine";
    this.driver = new SettingsSource(distance, (warnings) => this.warn(warnings));
    this.pool = new ExecutorPool(backend, options, {
      added: (executor) => {
        emit({ kind: "executorAdded", executor });
        this.tell({ kind: "executorAdded", executor });
      },
      lost: (executor, cause) => this.#executorLost(executor, cause),
      broken: (cause) =>
        this.#close(
          cause instanceof LinealError
            ? cause
            : new JobError("BACKEND_FAILED", `The scheduler's backend failed: ${summarize(cause)}`, { cause }),
        ),
    });
    this.collector = new Collector(
      options.scratch,
      (event) => this.tell(event),
      (broadcast, path) => {
        this.shared.remove(path);
        for (const id of this.pool.executors) void this.pool.notify(id, { kind: "dropBroadcast", broadcast });
      },
    );
  }

  get state(): State {
    return this.#state;
  }

  /** The jobs that have been submitted with this very signal, which is how a query knows its own. */
  jobsOf(signal: AbortSignal): readonly number[] {
    return this.#jobsBySignal.get(signal) ?? [];
  }

  /** Resolves with the state in which the job succeeded. */
  run(request: JobRequest): Promise<State> {
    const { name, callSite, stage, partitions, settings, signal } = request;
    if (this.#closed) return Promise.reject(this.#closed);
    if (signal?.aborted) return Promise.reject(cancellation(signal.reason));
    const job = this.#nextJob++;
    if (signal) this.#jobsBySignal.set(signal, [...this.jobsOf(signal), job]);
    const abort = (): void => this.tell({ kind: "jobCancelled", job, error: cancellation(signal?.reason) });
    const release = request.scope.hold();
    return new Promise<State>((resolve, reject) => {
      const watches = [...this.watchers].flatMap((watcher) => watcher(job, request) ?? []);
      this.#jobs.set(job, {
        ...request,
        watches,
        driver: this.driver.forJob(),
        classes: recordClassesFor(stage),
        resolve,
        reject,
      });
      if (this.#jobs.size === 1) this.backend.setBusy?.(true);
      this.#reporter.jobStarted(job, { name, callSite }, request.scope, stage, this.#state);
      this.warn(takeWarnings());
      this.tell({ kind: "jobSubmitted", job, stage, partitions, maxFailures: settings["task.maxFailures"] });
      if (signal?.aborted) abort(); // A listener may have seen the job start.
      signal?.addEventListener("abort", abort);
    }).finally(() => {
      signal?.removeEventListener("abort", abort);
      release();
    });
  }

  /** Reports those of the warnings that the session has not yet given. */
  warn(warnings: readonly Warning[]): void {
    for (const warning of warnings) this.#reporter.warnOnce(warning);
  }

  /** Events are taken one at a time. One that is raised while another's commands run waits its turn. */
  tell(event: Event): void {
    if (this.#inbox.push(event) > 1) return;
    try {
      for (const next of this.#inbox) {
        const [state, commands] = step(this.#state, next);
        this.#state = state;
        for (const command of commands) this.#perform(command);
      }
    } finally {
      this.#inbox.length = 0;
    }
  }

  async stop(reason: LinealError): Promise<void> {
    await undefined; // A listener may ask for this in the middle of a step.
    this.#close(reason);
    for (const flight of this.#flights.values()) this.#land(flight);
    this.driver.close();
    await this.pool.stop();
  }

  #close(error: LinealError): void {
    this.#closed ??= error;
    this.cancelAll(error);
  }

  cancelAll(error: LinealError): void {
    for (const job of [...this.#jobs.keys()]) this.tell({ kind: "jobCancelled", job, error });
  }

  #perform(command: Command): void {
    switch (command.kind) {
      case "launch":
        return void this.#launch(command.attempt, command.state);
      case "cancel":
        return this.#cancel(command.attempt);
      case "accept":
        return this.#accept(this.#landed!);
      case "dropBlock": {
        const { executor, node, partition } = command;
        this.#reporter.emit({ kind: "partitionDropped", rdd: node, partition, executor, reason: "removed" });
        return void this.pool.notify(executor, { kind: "dropBlock", block: blockId(node, partition) });
      }
      case "deleteOutput":
        this.shared.remove(command.output.path);
        return this.#reporter.emit({ kind: "shuffleDropped", stage: command.shuffle, partition: command.map });
      case "rolledBack":
        return this.#reporter.rolledBack(command.stage);
      case "stageFinished":
        return this.#reporter.stageEnded(command.job, command.stage.id);
      case "jobSucceeded":
        this.#reporter.jobEnded(command.job, "succeeded");
        return this.#take(command.job).resolve(this.#state);
      case "jobFailed": {
        const error = errorFor(command.reason);
        const wanted = error instanceof LinealError && ["JOB_CANCELLED", "SESSION_STOPPED"].includes(error.code);
        this.#reporter.jobEnded(command.job, wanted ? "cancelled" : "failed", error);
        return this.#take(command.job).reject(error);
      }
    }
  }

  #take(id: number): OpenJob {
    const job = this.#jobs.get(id)!;
    this.#jobs.delete(id);
    this.collector.jobEnded();
    if (this.#jobs.size === 0) this.backend.setBusy?.(false);
    return job;
  }

  async #launch(attempt: Attempt, state: State): Promise<void> {
    const { settings, driver, watches, scope, classes } = this.#jobs.get(attempt.job)!;
    const flight = new Flight(attempt);
    this.#flights.set(attempt.executor, flight);
    if (attempt.stage.shuffle) this.collector.watchShuffle(attempt.stage.shuffle);
    this.#reporter.taskStarted(flight, state);
    this.warn(classes.warningsFor(attempt.recipe));

    const timeout = settings["task.timeout"];
    if (timeout !== undefined) flight.timer = setTimeout(() => this.#timedOut(flight, timeout), timeout);
    const environment = {
      shared: this.shared,
      scope,
      classes: classes.current,
      driver,
      isTraced: watches.some(({ traced }) => traced),
      maxResultSize: settings["driver.maxResultSize"] || Infinity,
      publish: this.collector.publish.bind(this.collector),
    };
    const outcome = await flight.run(state, environment, this.pool.send);
    if (outcome && this.#land(flight)) this.#ended(flight, outcome);
  }

  #ended(flight: Flight, outcome: Outcome): void {
    const { attempt, reply } = flight;
    const changes = reply?.changes ?? [];
    for (const change of changes) this.#reporter.cacheChanged(attempt, change);
    this.warn(reply?.warnings ?? []);
    if (!flight.cancelled) {
      const state = outcome.kind === "failed" ? "failed" : outcome.kind === "starved" ? "lost" : "succeeded";
      this.#reporter.taskEnded(flight, state, "error" in outcome ? (outcome.error as Fault).thrown : undefined);
    }
    this.#landed = flight;
    this.tell({ kind: "attemptEnded", attempt, outcome, changes });
    this.#landed = undefined;
  }

  #accept(flight: Flight): void {
    const { attempt, reply } = flight;
    flight.recordAccumulators();
    if (reply?.result.kind === "wrote") this.collector.noteWritten(reply.result.output.offsets.at(-1)!);
    for (const watch of this.#jobs.get(attempt.job)?.watches ?? []) {
      if (reply?.trace) watch.traced?.(attempt, reply.trace);
      if (reply?.result.kind === "returned") watch.delivered?.(attempt.partition, reply.result.frames);
    }
    if (reply?.result.kind !== "returned") return;
    const error = this.#jobs.get(attempt.job)!.deliver(attempt.partition, reply.result.frames);
    if (error) this.tell({ kind: "jobCancelled", job: attempt.job, error });
  }

  #cancel({ executor, id }: Attempt): void {
    const flight = this.#flights.get(executor);
    if (flight?.attempt.id !== id) return;
    if (!flight.cancelled) this.#reporter.taskEnded(flight, "cancelled");
    flight.cancelled = true;
    clearTimeout(flight.timer);
    flight.timer = setTimeout(() => void this.pool.kill(executor), GRACE_MS);
    void this.pool.notify(executor, { kind: "cancel", task: id });
  }

  #timedOut(flight: Flight, timeout: number): void {
    const thrown = new JobError("TASK_TIMEOUT", `The task ran for longer than task.timeout (${timeout} ms).`);
    flight.cancelled = true;
    this.#reporter.taskEnded(flight, "failed", thrown);
    this.tell({
      kind: "attemptTimedOut",
      attempt: flight.attempt,
      error: { thrown, code: "TASK_TIMEOUT" } satisfies Fault,
    });
  }

  #executorLost(executor: ExecutorId, cause: unknown): void {
    const flight = this.#flights.get(executor);
    if (flight && this.#land(flight) && !flight.cancelled) this.#reporter.taskEnded(flight, "lost", cause ?? "killed");
    this.#reporter.emit({ kind: "executorLost", executor, reason: cause === undefined ? "killed" : summarize(cause) });
    const error = cause === undefined ? undefined : ({ thrown: cause, code: "EXECUTOR_LOST" } satisfies Fault);
    this.tell({ kind: "executorLost", executor, error });
  }

  /** False if the flight had already been written off. */
  #land(flight: Flight): boolean {
    clearTimeout(flight.timer);
    return this.#flights.get(flight.attempt.executor) === flight && this.#flights.delete(flight.attempt.executor);
  }
}
