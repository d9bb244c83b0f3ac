/** Teaching mode: destroys what a page points at, and runs a job again. */
import { isDeepStrictEqual } from "node:util";
import { UsageError } from "../../base/errors/lineal-error.js";
import { Scope } from "../../core/lineage/scope.js";
import type { Card } from "../../core/pictures/diagram.js";
import { isStored } from "../../core/pictures/paint.js";
import type { Context } from "../../core/rdd/context.js";
import { runNode } from "../../core/rdd/run.js";
import type { SessionEvent } from "../../core/scheduler/events.js";
import type { JobRequest, JobWatcher } from "../../core/scheduler/scheduler.js";
import { Faults } from "../../session/faults.js";
import { Answer } from "./answer.js";

/** The actions that only read. To repeat a job of any other, such as a write or `foreach`, could do harm. */
const REPEATABLE = new Set(
  `collect collectArrays count countByKey countByValue first head isEmpty take takeOrdered top min max lookup show
   reduce fold aggregate treeAggregate sum mean stats toLocalIterator`.split(/\s+/),
);

/** Holding a job keeps its caches and shuffles from being freed, so only the latest are held. */
const MAX_JOBS = 20;

type Stored = Pick<Card, "kind" | "id">;

interface HeldJob {
  readonly id: number;
  readonly request: Pick<JobRequest, "stage" | "name" | "callSite" | "partitions">;
  readonly answer: Answer;
}

/** The jobs of one action that gave its answer. Any others, such as a sort's sampling, need not run again. */
interface HeldAction {
  readonly id: number;
  readonly jobs: HeldJob[];
  /** The action that this one repeats. */
  readonly original?: Pick<HeldAction, "id" | "jobs">;
}

function recordsOf({ jobs }: Pick<HeldAction, "jobs">): unknown[][] | undefined {
  const answers = jobs.map(({ answer }) => answer.records());
  return answers.every((records) => records !== undefined) ? answers.flat() : undefined;
}

const keyOf = ({ kind, id }: Stored, partition: number): string => `${kind} ${id} ${partition}`;

export class Classroom {
  /** By the id of their first job. */
  readonly #jobs = new Map<number, HeldAction>();
  readonly #actions = new WeakMap<Scope, HeldAction>();
  /** What has gone since the last action began. */
  readonly #lost = new Set<string>();
  readonly #holders = new Map<string, string>();
  readonly #originals = new WeakMap<Scope, HeldAction["original"]>();
  #latest: number | undefined;

  constructor(private readonly context: Context) {
    context.scheduler.watchers.add(this.#watch);
    context.listeners.add(this.#record);
    for (const [id, holders] of context.scheduler.state.blocks) {
      for (const [partition, executor] of holders) this.#holders.set(keyOf({ kind: "rdd", id }, partition), executor);
    }
  }

  close(): void {
    this.context.scheduler.watchers.delete(this.#watch);
    this.context.listeners.delete(this.#record);
    this.#jobs.clear();
  }

  /** The latest job that can be run again. */
  get latestJob(): number | undefined {
    return this.#latest;
  }

  canRepeat(job: number): boolean {
    return this.#jobs.has(job);
  }

  has(stored: Stored, partition: number): boolean {
    return isStored(this.context.scheduler.state, stored, partition);
  }

  hasLost(stored: Stored, partition: number): boolean {
    return this.#lost.has(keyOf(stored, partition));
  }

  /** For a job that repeated another and succeeded. `isSame` is unknown when the answers were too large to keep. */
  comparison(job: number): { original: number; isSame: boolean | undefined } | undefined {
    const held = this.#jobs.get(job);
    const original = held?.original;
    if (!held || !original) return undefined;
    const [now, before] = [
      recordsOf(held),
      held.jobs.length === original.jobs.length ? recordsOf(original) : undefined,
    ];
    return { original: original.id, isSame: now && before && isDeepStrictEqual(now, before) };
  }

  /** The records that an RDD's `collect` gave. What the tasks of other actions send means little to a reader. */
  collected(job: number): unknown[] | undefined {
    const { request, answer } = this.#jobs.get(job)?.jobs[0] ?? {};
    if (request?.name !== "collect" || request.stage.node.origin.label === "collect") return undefined;
    return answer!.records()?.flat();
  }

  destroy({ kind, id }: Stored, partition: number): void {
    this.context.scheduler.tell(
      kind === "rdd"
        ? { kind: "blockLost", node: id, partition }
        : { kind: "outputsLost", shuffle: id, maps: [partition] },
    );
  }

  kill(executor: string): Promise<void> {
    return new Faults(this.context).killExecutor(executor);
  }

  /** Starts the job anew, and does not wait for it. How it ends is on its page. */
  repeat(job: number): void {
    const held = [...this.#jobs.values()].find(({ id, jobs }) => id === job || jobs.some((one) => one.id === job));
    if (!held) throw new UsageError("CANNOT_REPEAT_JOB", `Job ${job} cannot be run again.`);
    const scope = new Scope();
    this.#originals.set(scope, { id: held.id, jobs: held.jobs });
    const inTurn = async (): Promise<void> => {
      for (const { stage, name, callSite, partitions } of held.jobs.map(({ request }) => request)) {
        await runNode(this.context, stage.node, { name, callSite, signal: undefined, scope }, partitions);
      }
    };
    scope.during(inTurn).catch(() => undefined);
  }

  readonly #watch: JobWatcher = (job, { stage, name, callSite, partitions, scope }) => {
    if (!this.#actions.has(scope))
      this.#actions.set(scope, { id: job, jobs: [], original: this.#originals.get(scope) });
    if (stage.shuffle || !REPEATABLE.has(name)) return undefined;
    const [action, answer] = [this.#actions.get(scope)!, new Answer(partitions)];
    action.jobs.push({ id: job, request: { stage, name, callSite, partitions }, answer });
    this.#jobs.set((this.#latest = action.id), action);
    if (this.#jobs.size > MAX_JOBS) this.#jobs.delete(this.#jobs.keys().next().value!);
    return { delivered: (partition, frames) => answer.add(partition, frames) };
  };

  readonly #record = (event: SessionEvent): void => {
    switch (event.kind) {
      case "jobStart":
        return event.action === event.job ? this.#lost.clear() : undefined;
      case "partitionCached": {
        const key = keyOf({ kind: "rdd", id: event.rdd }, event.partition);
        return void this.#holders.set(key, event.executor);
      }
      case "partitionDropped":
        return this.#lose(keyOf({ kind: "rdd", id: event.rdd }, event.partition));
      case "shuffleDropped":
        return this.#lose(keyOf({ kind: "shuffle", id: event.stage }, event.partition));
      case "executorLost":
        for (const [key, holder] of this.#holders) if (holder === event.executor) this.#lose(key);
        return;
      default:
    }
  };

  #lose(key: string): void {
    this.#holders.delete(key);
    this.#lost.add(key);
  }
}
