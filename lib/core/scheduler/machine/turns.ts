/** Which job gets the next free executor. The choice changes when a task runs, and never what it gives. */
import { type Job, runningAttempts, type State, withJob } from "./state.js";

/**
 * A new job passes those that were served within this many attempts. Were there no bound, a steady stream of new jobs
 * would starve an old one.
 */
const HEAD_START = 32;

/** `FIFO` takes the oldest job first. `FAIR` takes the one with the fewest tasks, and then the one that waited longest. */
export function jobsInTurn(state: State): Job[] {
  const jobs = [...state.jobs.values()];
  if (state.mode === "FIFO" || jobs.length < 2) return jobs;
  const loads = new Map<number, number>();
  for (const { job } of runningAttempts(state)) loads.set(job, (loads.get(job) ?? 0) + 1);
  return jobs.sort((a, b) => (loads.get(a.id) ?? 0) - (loads.get(b.id) ?? 0) || a.servedAt - b.servedAt);
}

/** The `servedAt` of a job that is submitted now. */
export const firstTurn = (state: State): number => state.attempts - HEAD_START;

/** Sends a job to the back of the line, if it has not ended. */
export function endTurn(state: State, id: number): State {
  const job = state.jobs.get(id);
  return job ? withJob(state, { ...job, servedAt: state.attempts }) : state;
}
