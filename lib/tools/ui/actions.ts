/**
 * The pages show actions, and not single jobs. `first()` may try one partition and then some more, a sort samples before
 * it sorts, and a query runs a job for each shuffle and each broadcast. Any one of those jobs alone would mislead.
 */
import { noMetrics, type TaskMetrics } from "../../core/scheduler/events.js";
import type { JobStatus, StageStatus } from "../../session/status.js";
import type { Run } from "./run.js";

/** All the jobs of one action, as if they were one job. It has the id of the first. */
export interface ActionStatus extends JobStatus {
  readonly jobs: readonly JobStatus[];
}

/** By its first job. A job's status stays the same object until the job changes, and so does its action's. */
const remembered = new WeakMap<JobStatus, ActionStatus>();

function groupedBy<T, K>(items: readonly T[], keyOf: (item: T) => K): T[][] {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(item);
  }
  return [...groups.values()];
}

/** Oldest first. */
export const actionsOf = ({ history }: Run): ActionStatus[] =>
  groupedBy(history.status.jobs(), ({ action }) => action).map((jobs) => {
    const known = remembered.get(jobs[0]!);
    if (known?.jobs.length === jobs.length && known.jobs.every((job, i) => job === jobs[i])) return known;
    return remembered.set(jobs[0]!, merged(jobs)).get(jobs[0]!)!;
  });

export const actionWith = (run: Run, job: number | undefined): ActionStatus | undefined =>
  actionsOf(run).find(({ jobs }) => jobs.some(({ id }) => id === job));

function merged(jobs: readonly JobStatus[]): ActionStatus {
  const [first, last] = [jobs[0]!, jobs.at(-1)!];
  const telling = jobs.find(({ state }) => state === "failed") ?? jobs.find(({ state }) => state === "running") ?? last;
  // Each job has a last stage and a last operator of its own, even where several read parts of the same RDD.
  const identity = ({ id, writesShuffle, operators }: StageStatus): string => {
    const { id: rdd, name, parents } = operators.at(-1)!;
    return writesShuffle ? `stage ${id}` : parents.length > 0 ? `${name} of ${parents.join()}` : `rdd ${rdd}`;
  };
  const stages = groupedBy(
    jobs.flatMap((job) => job.stages),
    identity,
  ).map(mergedStage);
  return { ...telling, id: first.id, name: last.name, startedAt: first.startedAt, stages, jobs };
}

function mergedStage(runs: readonly StageStatus[]): StageStatus {
  const sum = (figure: keyof TaskMetrics | "plannedTasks"): number => runs.reduce((all, run) => all + run[figure], 0);
  const figures = [...(Object.keys(noMetrics) as (keyof TaskMetrics)[]), "plannedTasks" as const];
  return {
    ...runs[0]!,
    ...Object.fromEntries(figures.map((figure) => [figure, sum(figure)])),
    skipped: runs.every(({ skipped }) => skipped),
    tasks: runs.flatMap(({ tasks }) => tasks),
  };
}
