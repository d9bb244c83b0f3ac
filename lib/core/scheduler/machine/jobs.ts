/** How jobs and their stages begin, advance and end. */
import { List, Map, OrderedSet, Set } from "immutable";
import type { Shuffle } from "../../lineage/node.js";
import type { Commands, Event, Failure } from "./messages.js";
import {
  type Attempt,
  type Job,
  missingOutputs,
  newWork,
  runningAttempts,
  stageOf,
  type State,
  withJob,
  withWork,
  type Work,
} from "./state.js";
import { firstTurn } from "./turns.js";

export function submitJob(state: State, event: Event & { kind: "jobSubmitted" }, commands: Commands): State {
  const { job: id, stage, maxFailures } = event;
  const work = newWork(stage, stage.shuffle ? missingOutputs(state, stage.shuffle) : event.partitions);
  const works = Map([[stage.id, work]]);
  const ready = OrderedSet([stage.id]);
  const job: Job = { id, finalStage: stage.id, maxFailures, works, ready, read: Set(), servedAt: firstTurn(state) };
  return advance(state, job, work, commands);
}

/** Makes a stage wait for the shuffles that it reads, and starts on the outputs that they lack. */
export function awaitShuffles(state: State, job: Job, work: Work, shuffles: readonly Shuffle[]): Job {
  const waiting = withWork(job, { ...work, awaits: Set(shuffles.map(({ id }) => id)) });
  return shuffles.reduce(
    (next, shuffle) => {
      const parent = next.works.get(shuffle.id) ?? newWork(stageOf(shuffle), missingOutputs(state, shuffle));
      const ready = parent.awaits.isEmpty() ? next.ready.add(shuffle.id) : next.ready;
      return withWork({ ...next, ready }, { ...parent, awaitedBy: parent.awaitedBy.add(work.stage.id) });
    },
    { ...waiting, ready: job.ready.delete(work.stage.id) },
  );
}

/** Concurrent jobs share a stage's tasks, so what happens to an attempt concerns every job that wants its partition. */
function jobsWanting(state: State, { stage, partition }: Attempt): [Job, Work][] {
  return [...state.jobs.values()].flatMap((job): [Job, Work][] => {
    const work = job.works.get(stage.id);
    return work?.todo.has(partition) ? [[job, work]] : [];
  });
}

export const finishPartition = (state: State, attempt: Attempt, commands: Commands): State =>
  jobsWanting(state, attempt).reduce(
    (next, [job, work]) => advance(next, job, { ...work, todo: work.todo.delete(attempt.partition) }, commands),
    state,
  );

export const requeue = (state: State, attempt: Attempt): State =>
  jobsWanting(state, attempt).reduce(
    (next, [job, work]) => withJob(next, withWork(job, { ...work, queue: work.queue.unshift(attempt.partition) })),
    state,
  );

/** Stores a job's progress on a stage. If that completes the stage, it wakes those that wait for it. */
function advance(state: State, job: Job, work: Work, commands: Commands): State {
  const { stage } = work;
  if (!work.todo.isEmpty()) return withJob(state, withWork(job, work));

  const lostMeanwhile = stage.shuffle ? missingOutputs(state, stage.shuffle) : [];
  if (lostMeanwhile.length > 0) {
    return withJob(state, withWork(job, { ...work, todo: Set(lostMeanwhile), queue: List(lostMeanwhile) }));
  }

  commands.push({ kind: "stageFinished", job: job.id, stage });
  if (stage.id === job.finalStage) {
    commands.push({ kind: "jobSucceeded", job: job.id });
    return removeJob(state, job.id, commands);
  }
  const without: Job = { ...job, works: job.works.delete(stage.id), ready: job.ready.delete(stage.id) };
  return withJob(
    state,
    work.awaitedBy.reduce((next, child) => wake(next, child, stage.id), without),
  );
}

function wake(job: Job, child: number, finished: number): Job {
  const work = job.works.get(child);
  if (!work) return job;
  const awaits = work.awaits.delete(finished);
  return withWork({ ...job, ready: awaits.isEmpty() ? job.ready.add(child) : job.ready }, { ...work, awaits });
}

export function failJob(state: State, job: number, reason: Failure, commands: Commands): State {
  if (!state.jobs.has(job)) return state;
  commands.push({ kind: "jobFailed", job, reason });
  return removeJob(state, job, commands);
}

const removeJob = (state: State, job: number, commands: Commands): State =>
  cancelAttempts({ ...state, jobs: state.jobs.delete(job) }, (attempt) => attempt.job === job, commands);

/** Tells some attempts to stop, and hands their partitions back to the jobs that still want them. */
export const cancelAttempts = (state: State, chosen: (attempt: Attempt) => boolean, commands: Commands): State =>
  runningAttempts(state)
    .filter((attempt) => !attempt.stale && chosen(attempt))
    .reduce((next, attempt) => {
      commands.push({ kind: "cancel", attempt });
      const executors = next.executors.set(attempt.executor, { ...attempt, stale: true });
      return requeue({ ...next, executors }, attempt);
    }, state);
