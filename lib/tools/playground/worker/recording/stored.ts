/** What is cached and which shuffle outputs exist. It is read from the scheduler's state, so it is never a guess. */
import type { State } from "../../../../core/scheduler/machine/state.js";
import { parsePlace, type Place, rddPlace, shufflePlace, type Stored } from "../../protocol.js";
import { plural } from "./sighting.js";

export const NOTHING_STORED: Stored = { executors: [], persisted: [], places: {} };

export function storedIn({ executors, levels, blocks, shuffles }: State): Stored {
  const places: Record<Place, string | null> = {};
  for (const [rdd, holders] of blocks)
    for (const [partition, holder] of holders) places[rddPlace(rdd, partition)] = holder;
  for (const [shuffle, { outputs }] of shuffles)
    for (const map of outputs.keys()) places[shufflePlace(shuffle, map)] = null;
  return { executors: [...executors.keys()], persisted: [...levels.keys()], places };
}

const added = <T>(before: readonly T[], after: readonly T[]): T[] => {
  const old = new Set(before);
  return after.filter((one) => !old.has(one));
};

/** Says what has changed, or gives "" if nothing has. */
export function describeChange(before: Stored, after: Stored, nameOf: (rdd: number) => string): string {
  const [old, now] = [Object.keys(before.places) as Place[], Object.keys(after.places) as Place[]];
  const name = (place: Place): string => {
    const { isShuffle, id, partition } = parsePlace(place);
    return isShuffle ? `the shuffle output of partition ${partition}` : `partition ${partition} of ${nameOf(id)}`;
  };
  const lost = added(now, old).map(name);
  const started = added(before.executors, after.executors);
  return [
    ...added(after.executors, before.executors).map((executor) => `Executor ${executor} is gone.`),
    lost.length > 0 &&
      `Gone: ${lost.length > 3 ? `${lost.length} stored partitions` : lost.join(", ")}. Nothing is repaired until an action needs it.`,
    before.executors.length === 0
      ? started.length > 0 && `The session starts, with ${plural(started.length, "executor")}.`
      : started.map((executor) => `Executor ${executor} starts, with an empty cache.`).join(" "),
    ...added(before.persisted, after.persisted).map(
      (rdd) => `${nameOf(rdd)} is marked for caching. That runs nothing.`,
    ),
    ...added(after.persisted, before.persisted).map((rdd) => `${nameOf(rdd)} is no longer to be cached.`),
    ...added(old, now).map((place) =>
      after.places[place] === null
        ? `A file keeps ${name(place)}, for later tasks.`
        : `Executor ${after.places[place]} keeps ${name(place)} in its cache.`,
    ),
  ]
    .filter(Boolean)
    .join(" ");
}
