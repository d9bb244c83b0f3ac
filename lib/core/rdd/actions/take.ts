/** Actions that need only some of the partitions. */
import { reviveOnDriver } from "../../scheduler/shared-variables.js";
import { hashKey } from "../../shuffle/keys.js";
import { seedOr, wholeNumber } from "../arguments.js";
import type { Action, Draft } from "../draft.js";
import { countingRecords, taking } from "../kernels/folds.js";
import { constant, hasKey } from "../kernels/pairs.js";
import { picking, randomStream } from "../kernels/random.js";
import { onDriver } from "../on-driver.js";
import { stepOver, transformOf } from "../operators/narrow.js";
import { values } from "../operators/wide.js";
import { concatenated, indices, runDraft } from "../run.js";
import { gather } from "./folds.js";

/** Reads one partition, and then as many more as its yield suggests, at most doubling the number read each time. */
export const take = <T>(draft: Draft, action: Action, count: number): Promise<T[]> =>
  action.scope.during(() => takeInSteps(draft, action, count));

async function takeInSteps<T>(draft: Draft, action: Action, count: number): Promise<T[]> {
  if (wholeNumber(action.name, "the number of records", count, 0) === 0) return [];
  const { partitions } = await draft.settled(action);
  let found: T[] = [];
  for (let read = 0; read < partitions && found.length < count;) {
    const missing = count - found.length;
    const more = read === 0 ? 1 : Math.min(partitions - read, read, Math.ceil((missing * read) / found.length));
    const results = await runDraft<T>(transformOf([draft], action.name, taking(missing)), action, indices(more, read));
    found = concatenated([found, ...results]);
    read += more;
  }
  return found.slice(0, count);
}

export const isEmpty = async (draft: Draft, action: Action): Promise<boolean> =>
  (await take(stepOver(draft, action.name, "map", constant(null)), action, 1)).length === 0;

/** Reads a single partition if the RDD has a partitioner. */
export async function lookup<V>(draft: Draft, action: Action, key: unknown): Promise<V[]> {
  const matches = values(action.name, stepOver(draft, action.name, "filter", hasKey(key)));
  const { partitioning } = await draft.settled(action);
  const route = partitioning?.route && reviveOnDriver(partitioning.route);
  const only =
    partitioning && onDriver(action.name, () => [route ? route(key) : hashKey(key) % partitioning.partitions]);
  return concatenated(await runDraft<V>(matches, action, only));
}

/** One job counts the records; the driver draws positions; a second job fetches those. */
export const takeSample = <T>(...[draft, action, ...how]: Parameters<typeof countAndPick>): Promise<T[]> =>
  action.scope.during(() => countAndPick(draft, action, ...how));

async function countAndPick<T>(
  draft: Draft,
  action: Action,
  replace: boolean,
  count: number,
  seed: number | undefined,
): Promise<T[]> {
  const random = randomStream(seedOr(action.name, seed), -1);
  if (wholeNumber(action.name, "the number of records", count, 0) === 0) return [];
  const starts = [0];
  for (const size of await gather<number>(draft, action, countingRecords())) starts.push(starts.at(-1)! + size);

  const draws = drawPositions(starts.pop()!, count, replace, random).map((position) => {
    const partition = starts.findLastIndex((start) => start <= position);
    return { partition, position: position - starts[partition]! };
  });
  const positions = starts.map((): number[] => []);
  for (const { partition, position } of draws) positions[partition]!.push(position);
  const needed = indices(starts.length).filter((partition) => positions[partition]!.length > 0);
  const picked = await runDraft<[number, T]>(transformOf([draft], action.name, picking(positions)), action, needed);
  const byPartition = new Map(needed.map((partition, i) => [partition, new Map(picked[i])]));
  // A position is absent only if the RDD is not deterministic, and has shrunk since it was counted.
  return draws
    .filter(({ partition, position }) => byPartition.get(partition)!.has(position))
    .map(({ partition, position }) => byPartition.get(partition)!.get(position)!);
}

/** Without replacement, this is the start of a Fisher-Yates shuffle that stores only the positions it has swapped. */
function drawPositions(total: number, count: number, replace: boolean, random: () => number): number[] {
  const below = (limit: number): number => Math.floor((random() + random() / 2 ** 32) * limit) % limit;
  if (replace) return indices(total === 0 ? 0 : count).map(() => below(total));
  const swapped = new Map<number, number>();
  return indices(Math.min(count, total)).map((i) => {
    const j = i + below(total - i);
    const drawn = swapped.get(j) ?? j;
    swapped.set(j, swapped.get(i) ?? i);
    return drawn;
  });
}
