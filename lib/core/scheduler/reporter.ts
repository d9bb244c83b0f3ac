import type { Warning } from "../../base/errors/warnings.js";
import { parseBlockId } from "../lineage/recipe.js";
import type { Scope } from "../lineage/scope.js";
import type { BlockChange } from "../storage/block-cache.js";
import type { Happening, JobOutcome, StageInfo, TaskOutcome } from "./events.js";
import { summarize } from "./failure.js";
import type { Flight } from "./flight.js";
import type { Attempt, Stage, State } from "./machine/state.js";
import { describeStage, stagesBehind } from "./stage-info.js";

type Action = Pick<StageInfo, "name" | "callSite">;

/** Tells the scheduler's doings as public events. */
export class Reporter {
  readonly #jobs = new Map<number, { action: Action; activeStages: Set<number> }>();
  readonly #firstJobs = new WeakMap<Scope, number>();
  readonly #warned = new Set<string>();

  constructor(readonly emit: (happening: Happening) => void) {}

  jobStarted(job: number, action: Action, scope: Scope, final: Stage, state: State): void {
    this.#jobs.set(job, { action, activeStages: new Set() });
    const stages = stagesBehind(final).map((stage) => describeStage(stage, state, action));
    if (!this.#firstJobs.has(scope)) this.#firstJobs.set(scope, job);
    this.emit({ kind: "jobStart", job, action: this.#firstJobs.get(scope)!, ...action, stages });
  }

  jobEnded(job: number, state: JobOutcome, error?: unknown): void {
    this.#jobs.delete(job);
    this.emit({ kind: "jobEnd", job, state, ...(state !== "succeeded" && { error: summarize(error) }) });
  }

  stageEnded(job: number, stage: number): void {
    if (this.#jobs.get(job)?.activeStages.delete(stage)) this.emit({ kind: "stageEnd", job, stage });
  }

  taskStarted({ attempt: { job, stage }, info }: Flight, state: State): void {
    const { action, activeStages } = this.#jobs.get(job)!;
    if (!activeStages.has(stage.id)) {
      const tasks = state.jobs.get(job)!.works.get(stage.id)!.todo.size;
      this.emit({ kind: "stageStart", job, stage: describeStage(stage, state, action), tasks });
    }
    activeStages.add(stage.id);
    this.emit({ kind: "taskStart", job, stage: stage.id, task: info });
  }

  taskEnded(flight: Flight, state: TaskOutcome, thrown?: unknown): void {
    const { attempt, info, metrics } = flight;
    const error = (state === "failed" || state === "lost") && { error: summarize(thrown) };
    this.emit({ kind: "taskEnd", job: attempt.job, stage: attempt.stage.id, task: info, state, metrics, ...error });
  }

  cacheChanged({ executor, recipe }: Attempt, change: BlockChange): void {
    const { node: rdd, partition } = parseBlockId(change.block);
    if (change.kind === "stored") {
      const { where, bytes, records } = change;
      return this.emit({ kind: "partitionCached", rdd, partition, executor, where, bytes, records });
    }
    if (change.reason === "removed") return; // The driver asked for that, and said so then.
    this.emit({ kind: "partitionDropped", rdd, partition, executor, reason: change.reason });
    if (change.reason !== "mutated") return;
    const origin = [...recipe.cached, ...recipe.computed].find(({ node }) => node.origin.id === rdd)?.node.origin;
    this.warnOnce({
      code: "CACHED_RECORDS_MUTATED",
      message: `A function changed the cached records of RDD ${rdd}${origin?.site ? ` (${origin.label} at ${origin.site})` : ""}. They were discarded and will be computed again. Return new records instead of mutating the input.`,
    });
  }

  warnOnce({ code, message }: Warning): void {
    if (this.#warned.has(message)) return;
    this.#warned.add(message);
    this.emit({ kind: "warning", code, message });
  }

  rolledBack(stage: Stage): void {
    this.emit({
      kind: "warning",
      code: "NONDETERMINISTIC_STAGE",
      message: `Stage ${stage.id} gave different output when it was computed again, so everything made from it was discarded.`,
    });
  }
}
