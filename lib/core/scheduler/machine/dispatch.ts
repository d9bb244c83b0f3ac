/** Gives idle executors something to do. Stages are found here, on demand, by walking the lineage of a task. */
import { List } from "immutable";
import { blockOf, type Piece, type Recipe, recipeFor } from "../../lineage/recipe.js";
import { awaitShuffles } from "./jobs.js";
import type { Commands } from "./messages.js";
import {
  type Attempt,
  type ExecutorId,
  holderOf,
  isComplete,
  type Job,
  runningAttempts,
  type State,
  withJob,
  withWork,
  type Work,
} from "./state.js";
import { endTurn, jobsInTurn } from "./turns.js";

export function dispatch(state: State, commands: Commands): State {
  // One executor's turn may uncover work for another whose turn has passed, so go round until nothing changes.
  for (let before: State | undefined; before !== state;) {
    before = state;
    for (const executor of before.executors.keys()) {
      for (let next; !state.executors.get(executor) && (next = pull(state, executor, commands));) state = next;
    }
  }
  return state;
}

/** Considers one waiting partition for an idle executor, if there is any. */
function pull(state: State, executor: ExecutorId, commands: Commands): State | undefined {
  for (const job of jobsInTurn(state)) {
    for (const stage of job.ready) {
      const work = job.works.get(stage)!;
      const own = work.parked.get(executor);
      const partition = own?.first() ?? work.queue.first();
      if (partition === undefined) continue;
      const rest = own?.size
        ? { ...work, parked: work.parked.set(executor, own.shift()) }
        : { ...work, queue: work.queue.shift() };
      return place(state, job, rest, partition, executor, commands);
    }
  }
  return undefined;
}

/** Launches a partition on the executor, or else puts it where it should wait. */
function place(state: State, job: Job, work: Work, partition: number, executor: ExecutorId, commands: Commands): State {
  const { stage } = work;
  const live = runningAttempts(state).filter((attempt) => !attempt.stale);
  const taken = live.some((attempt) => attempt.stage.id === stage.id && attempt.partition === partition);
  if (taken || !work.todo.has(partition)) return withJob(state, withWork(job, work));

  const holder = (piece: Piece): ExecutorId | undefined => holderOf(state, piece.node.origin.id, piece.partition);
  const recipe = recipeFor({ node: stage.node, partition }, (piece) => holder(piece) !== undefined);

  const unwritten = recipe.shuffles.filter((shuffle) => !isComplete(state, shuffle));
  if (unwritten.length > 0) {
    return withJob(state, awaitShuffles(state, job, { ...work, queue: work.queue.unshift(partition) }, unwritten));
  }

  const home = fillerOf(state, recipe, live) ?? (recipe.cached[0] && holder(recipe.cached[0])) ?? executor;
  if (home !== executor) {
    const parked = work.parked.update(home, List(), (waiting) => waiting.push(partition));
    return withJob(state, withWork(job, { ...work, parked }));
  }

  const number = work.tries.get(partition, 0);
  const attempt: Attempt = {
    id: state.attempts,
    job: job.id,
    stage,
    partition,
    number,
    executor,
    recipe,
    stale: false,
  };
  commands.push({ kind: "launch", attempt, state });
  const launched = withJob(
    { ...state, attempts: state.attempts + 1, executors: state.executors.set(executor, attempt) },
    withWork(job, { ...work, tries: work.tries.set(partition, number + 1) }),
  );
  return endTurn(launched, job.id);
}

/** The executor that is now caching something which this recipe would compute again. It is better to wait for it. */
function fillerOf(state: State, recipe: Recipe, live: readonly Attempt[]): ExecutorId | undefined {
  const wanted = new Set(recipe.computed.filter(({ node }) => state.levels.has(node.origin.id)).map(blockOf));
  if (wanted.size === 0) return undefined;
  return live.find((attempt) => attempt.recipe.computed.some((piece) => wanted.has(blockOf(piece))))?.executor;
}
