import type { Shuffle } from "../lineage/node.js";
import { isComplete } from "./machine/state.js";
import type { Scheduler } from "./scheduler.js";

const OUTPUTS_AT_ONCE = 32;

const served = new WeakSet<Shuffle>();

/** Whether a shuffle was written in full, and then released because its query had ended. */
export const hasServed = (shuffle: Shuffle): boolean => served.has(shuffle);

/** Deletes the files of a shuffle, a few at a time so that the event loop can turn. */
export async function releaseShuffle(scheduler: Scheduler, shuffle: Shuffle): Promise<void> {
  // The teaching UI may run the job again. The files then go with the last reference to it, as an RDD's do.
  if (scheduler.watchers.size > 0) return;
  if (isComplete(scheduler.state, shuffle)) served.add(shuffle);
  const maps = [...(scheduler.state.shuffles.get(shuffle.id)?.outputs.keys() ?? [])];
  while (maps.length > OUTPUTS_AT_ONCE) {
    scheduler.tell({ kind: "outputsLost", shuffle: shuffle.id, maps: maps.splice(-OUTPUTS_AT_ONCE) });
    await new Promise((resume) => process.getBuiltinModule("timers").setImmediate(resume));
  }
  scheduler.tell({ kind: "shuffleUnreachable", shuffle: shuffle.id });
}
