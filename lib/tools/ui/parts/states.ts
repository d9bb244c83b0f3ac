import type { Markup } from "../../../core/pictures/markup.js";
import type { JobStatus, StageStatus } from "../../../session/status.js";
import type { Run } from "../run.js";
import { progress } from "./blocks.js";
import { isFailure, succeeded } from "./metrics.js";
import { greatest, total } from "./units.js";

/** A log may end in the middle of a job. */
export const jobState = ({ isLive }: Run, { state }: JobStatus): string =>
  state === "running" && !isLive ? "unfinished" : state;

export function stageState(run: Run, job: JobStatus, { skipped, tasks, plannedTasks }: StageStatus): string {
  if (skipped) return "skipped";
  if (tasks.length === 0) return job.state === "running" ? "waiting" : "not run";
  if (job.state === "succeeded" || succeeded(tasks).length >= plannedTasks) return "succeeded";
  return job.state === "failed" && !tasks.some(isFailure) ? "cancelled" : jobState(run, job);
}

export const stageTime = ({ tasks }: StageStatus, now: number): number =>
  tasks.length === 0 ? 0 : greatest(tasks, (task) => task.endedAt ?? now) - tasks[0]!.startedAt;

export const progressOf = (stages: readonly StageStatus[], state: string): Markup =>
  progress(
    total(stages, ({ tasks }) => succeeded(tasks).length),
    total(stages, ({ plannedTasks }) => plannedTasks),
    state,
  );
