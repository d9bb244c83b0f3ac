import { attemptEnded, attemptTimedOut, executorLost } from "./attempts.js";
import { dispatch } from "./dispatch.js";
import { failJob, submitJob } from "./jobs.js";
import type { Command, Commands, Event } from "./messages.js";
import type { State } from "./state.js";
import { dropBlock, forgetShuffle, loseOutput, unpersist } from "./stored.js";

/**
 * The scheduler, as a pure function. An event only updates what is known; `dispatch` then works out, from the lineage,
 * what idle executors should do. So no event needs recovery code of its own: it just forgets what was lost.
 */
export function step(state: State, event: Event): [State, Command[]] {
  const commands: Command[] = [];
  return [dispatch(apply(state, event, commands), commands), commands];
}

function apply(state: State, event: Event, commands: Commands): State {
  switch (event.kind) {
    case "jobSubmitted":
      return submitJob(state, event, commands);
    case "jobCancelled":
      return failJob(state, event.job, { kind: "cancelled", error: event.error }, commands);
    case "executorAdded":
      return { ...state, executors: state.executors.set(event.executor, state.executors.get(event.executor)) };
    case "executorLost":
      return executorLost(state, event, commands);
    case "attemptEnded":
      return attemptEnded(state, event, commands);
    case "attemptTimedOut":
      return attemptTimedOut(state, event, commands);
    case "blockLost":
      return dropBlock(state, event.node, event.partition, commands);
    case "outputsLost":
      return event.maps.reduce((next, map) => loseOutput(next, event.shuffle, map, commands), state);
    case "persisted":
      return { ...state, levels: state.levels.set(event.node, event.level) };
    case "unpersisted":
      return unpersist(state, event.node, commands);
    case "nodeUnreachable":
      return { ...unpersist(state, event.node, commands), consumers: state.consumers.delete(`rdd ${event.node}`) };
    case "shuffleUnreachable":
      return forgetShuffle(state, event.shuffle, commands);
  }
}
