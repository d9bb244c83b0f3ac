import { AsyncLocalStorage } from "node:async_hooks";
import type { Piece } from "../core/lineage/recipe.js";
import { traceSvg } from "../core/pictures/trace-svg.js";
import { traceText } from "../core/pictures/trace-text.js";
import { neverRan, type Trace, type TracedJob, type TracedTask } from "../core/pictures/trace.js";
import { invalid } from "../core/rdd/arguments.js";
import type { Context } from "../core/rdd/context.js";
import type { JobWatcher } from "../core/scheduler/scheduler.js";
import { describeStage, stagesBehind } from "../core/scheduler/stage-info.js";

const MAX_STEPS = 20_000;

const pairOf = ({ node, partition }: Piece): [number, number] => [node.origin.id, partition];

/** Runs `action` as it would run anyway, and watches the jobs that it starts. Other jobs go unwatched. */
export async function trace<R>({ scheduler }: Context, action: () => PromiseLike<R> | R): Promise<Trace<R>> {
  if (typeof action !== "function")
    throw invalid("trace", "a function that runs an action, as in () => rdd.count()", action);
  const inside = new AsyncLocalStorage<true>();
  const jobs: (TracedJob & { tasks: TracedTask[] })[] = [];
  let room = MAX_STEPS;

  const watcher: JobWatcher = (id, request) => {
    if (!inside.getStore()) return undefined;
    const stages = stagesBehind(request.stage).map((stage) => describeStage(stage, scheduler.state, request));
    const tasks: TracedTask[] = [];
    jobs.push({ id, name: request.name, stages, tasks });
    return {
      traced({ stage, partition, recipe }, seen) {
        const observations = seen.observations.slice(0, room);
        room -= observations.length;
        const isComplete = seen.isComplete && observations.length === seen.observations.length;
        const [computed, cached] = [recipe.computed.map(pairOf), recipe.cached.map(pairOf)];
        tasks.push({ stage: stage.id, partition, computed, cached, observations, isComplete });
      },
    };
  };

  scheduler.watchers.add(watcher);
  try {
    const result = await inside.run(true, action);
    for (const { tasks } of jobs) tasks.sort((a, b) => a.stage - b.stage || a.partition - b.partition);
    return traceOf(result, jobs);
  } finally {
    scheduler.watchers.delete(watcher);
    inside.disable();
  }
}

function traceOf<R>(result: R, jobs: readonly TracedJob[]): Trace<R> {
  const trace: Trace<R> = {
    result,
    steps: jobs.flatMap(({ id: job, tasks }) =>
      tasks.flatMap(({ stage, observations }) => observations.map((step) => ({ job, stage, ...step }))),
    ),
    neverRan: neverRan(jobs),
    isComplete: jobs.every(({ tasks }) => tasks.every(({ isComplete }) => isComplete)),
    toString: () => traceText(jobs),
    toSvg: () => traceSvg(jobs),
  };
  // So that console.log prints the story, and not the fields.
  return Object.defineProperty(trace, Symbol.for("nodejs.util.inspect.custom"), { value: trace.toString });
}
