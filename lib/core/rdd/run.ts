import { MAX_RESULT_RECORDS, resultTooLarge, resultTooLong } from "../executor/result-limit.js";
import { callSite } from "../lineage/call-site.js";
import type { Node, Shuffle } from "../lineage/node.js";
import { Scope } from "../lineage/scope.js";
import { stageOf } from "../scheduler/machine/state.js";
import { indexOf } from "../scheduler/shuffle-index.js";
import type { OutputIndex } from "../shuffle/output-index.js";
import { decodeFrame } from "../storage/frames.js";
import { estimateSize } from "../storage/size.js";
import type { Context } from "./context.js";
import type { Action, Draft } from "./draft.js";

/** The last argument of every action. */
export interface ActionOptions {
  /** Aborting it cancels the action, which rejects with the code `JOB_CANCELLED`. */
  readonly signal?: AbortSignal | undefined;
}

/** The signals that each stand for one action of a higher layer. A user's own signal may serve many actions. */
export const scopesBySignal = new WeakMap<AbortSignal, Scope>();

/** `options` may be another action, of which this one is then a part. */
export const actionOf = (name: string, options: (ActionOptions & { readonly scope?: Scope }) | undefined): Action => ({
  name,
  callSite: callSite(),
  signal: options?.signal,
  scope: options?.scope ?? (options?.signal && scopesBySignal.get(options.signal)) ?? new Scope(),
});

export const indices = (count: number, from = 0): number[] => Array.from({ length: count }, (_, i) => from + i);

/** One job: computes some partitions of a node and brings their records to the driver. */
export async function runNode<T>(
  context: Context,
  node: Node,
  action: Action,
  partitions: readonly number[] = indices(node.partitions),
): Promise<T[][]> {
  const settings = context.conf.getAll();
  const limit = settings["driver.maxResultSize"] || Infinity;
  const results = new Map<number, readonly Uint8Array[]>();
  let bytes = 0;
  await context.scheduler.run({
    ...action,
    stage: { id: context.nextId("stage"), node },
    partitions,
    settings,
    deliver: (partition, frames) => {
      results.set(partition, frames);
      for (const frame of frames) bytes += frame.byteLength;
      return bytes > limit ? resultTooLarge(limit) : undefined;
    },
  });
  if (bytes > limit) throw resultTooLarge(limit);
  const decode = unpackingWithin(limit, (frame: Uint8Array) => decodeFrame(frame) as T[]);
  return partitions.map((partition) => concatenated(results.get(partition)!.map(decode)));
}

/** Records can take many times the room of their packed form, so the limit applies again as they are unpacked. */
export function unpackingWithin<P, T>(limit: number, unpack: (packed: P) => T[]): (packed: P) => T[] {
  const counted = new WeakSet<object>();
  let [bytes, records] = [0, 0];
  return (packed) => {
    const batch = unpack(packed);
    if ((bytes += estimateSize(batch, counted)) > limit) throw resultTooLarge(limit);
    if ((records += batch.length) > MAX_RESULT_RECORDS) throw resultTooLong();
    return batch;
  };
}

export const runDraft = <T>(draft: Draft, action: Action, partitions?: readonly number[]): Promise<T[][]> =>
  action.scope.during(async () => runNode<T>(draft.context, await draft.settled(action), action, partitions));

/** One job that only writes a shuffle. Gives what the map tasks wrote. */
export async function runShuffle(context: Context, shuffle: Shuffle, action: Action): Promise<OutputIndex> {
  const settings = context.conf.getAll();
  const request = { ...action, stage: stageOf(shuffle), partitions: [], settings, deliver: () => undefined };
  return indexOf(await context.scheduler.run(request), shuffle);
}

/** As `arrays.flat()`, which is many times slower. */
export function concatenated<T>(arrays: readonly T[][]): T[] {
  if (arrays.length === 1) return arrays[0]!;
  const all: T[] = [];
  for (const array of arrays) for (const item of array) all.push(item);
  return all;
}
