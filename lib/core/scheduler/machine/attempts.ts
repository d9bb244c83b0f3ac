/** The ways in which an attempt ends. */
import { cancelAttempts, failJob, finishPartition, requeue } from "./jobs.js";
import type { Commands, Event, LostInput, Outcome } from "./messages.js";
import { rollBack } from "./roll-back.js";
import { type Attempt, datasetsRead, type State, withJob, withWork } from "./state.js";
import { dropBlock, loseOutput, recordChange, recordOutput } from "./stored.js";
import { endTurn } from "./turns.js";

/** Starving is free of blame, but storage that loses everything at once must not keep a job going for ever. */
const MAX_STARVED_TRIES = 32;

/** The state's own record of an attempt, which alone knows whether it has gone stale. None if its executor died. */
function current(state: State, { executor, id }: Attempt): Attempt | undefined {
  const attempt = state.executors.get(executor);
  return attempt?.id === id ? attempt : undefined;
}

export function attemptEnded(state: State, event: Event & { kind: "attemptEnded" }, commands: Commands): State {
  const { outcome } = event;
  const attempt = current(state, event.attempt);
  if (attempt) {
    state = endTurn({ ...state, executors: state.executors.set(attempt.executor, undefined) }, attempt.job);
    for (const change of event.changes) state = recordChange(state, attempt, change, commands);
  }
  if (attempt && !attempt.stale) return conclude(state, attempt, outcome, commands);
  if (outcome.kind === "wrote") {
    const { stage, partition } = event.attempt;
    commands.push({ kind: "deleteOutput", shuffle: stage.id, map: partition, output: outcome.output });
  }
  return state;
}

function conclude(state: State, attempt: Attempt, outcome: Outcome, commands: Commands): State {
  commands.push({ kind: "accept", attempt });
  switch (outcome.kind) {
    case "returned": {
      const job = state.jobs.get(attempt.job)!;
      const noted = withJob(state, { ...job, read: job.read.union(datasetsRead(attempt.recipe)) });
      return finishPartition(noted, attempt, commands);
    }
    case "wrote": {
      const before = state.shuffles.get(attempt.stage.id)?.lost.get(attempt.partition);
      const recorded = recordOutput(state, attempt, outcome.output);
      const diverged = before !== undefined && before !== outcome.output.digest;
      return finishPartition(diverged ? rollBack(recorded, attempt.stage, commands) : recorded, attempt, commands);
    }
    case "starved": {
      const next = requeue(forgetInput(state, outcome.lost, commands), attempt);
      return attempt.number < MAX_STARVED_TRIES ? next : charge(next, attempt, outcome.error, true, commands);
    }
    case "failed":
      return charge(requeue(state, attempt), attempt, outcome.error, outcome.retry, commands);
  }
}

function forgetInput(state: State, lost: LostInput, commands: Commands): State {
  if (lost.kind === "block") return dropBlock(state, lost.node, lost.partition, commands);
  // The report may be about a file that has already been replaced.
  const same = state.shuffles.get(lost.shuffle)?.outputs.get(lost.map)?.path === lost.path;
  return same ? loseOutput(state, lost.shuffle, lost.map, commands) : state;
}

/** Counts a failure against the attempt's partition, and fails the job when no retry is left. */
function charge(state: State, attempt: Attempt, error: unknown, retry: boolean, commands: Commands): State {
  const job = state.jobs.get(attempt.job)!;
  const work = job.works.get(attempt.stage.id)!;
  const failures = work.failures.get(attempt.partition, 0) + 1;
  return retry && failures < job.maxFailures
    ? withJob(state, withWork(job, { ...work, failures: work.failures.set(attempt.partition, failures) }))
    : failJob(state, job.id, { kind: "task", attempt, failures, error }, commands);
}

export function attemptTimedOut(state: State, event: Event & { kind: "attemptTimedOut" }, commands: Commands): State {
  const attempt = current(state, event.attempt);
  if (!attempt || attempt.stale) return state;
  const cancelled = cancelAttempts(state, ({ id }) => id === attempt.id, commands);
  return charge(cancelled, attempt, event.error, true, commands);
}

/** An executor takes its cache and its task with it. Map outputs are files, and outlive it. */
export function executorLost(state: State, event: Event & { kind: "executorLost" }, commands: Commands): State {
  const { executor, error } = event;
  const attempt = state.executors.get(executor);
  const without: State = {
    ...state,
    executors: state.executors.delete(executor),
    blocks: state.blocks.map((holders) => holders.filter((holder) => holder !== executor)),
    jobs: state.jobs.map((job) => ({
      ...job,
      works: job.works.map((work) => ({
        ...work,
        queue: work.queue.concat(work.parked.get(executor) ?? []),
        parked: work.parked.delete(executor),
      })),
    })),
  };
  if (!attempt || attempt.stale) return without;
  const requeued = requeue(endTurn(without, attempt.job), attempt);
  return error === undefined ? requeued : charge(requeued, attempt, error, true, commands);
}
