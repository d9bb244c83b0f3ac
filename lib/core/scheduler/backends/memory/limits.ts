/** How much an executor may hold, given its budget. */
import { totalmem } from "node:os";
import type { ExecutorOptions } from "../../../executor/executor.js";

const MB = 2 ** 20;

/**
 * V8 ends the whole process when one allocation takes a heap far past its cap. So the cap lies this far above the point
 * at which the guard steps in: more than the largest array or string.
 */
const HEADROOM = 1536 * MB;

/** The memory of the machine, or of the container if that has less. */
export const machineMemory = (): number => Math.min(totalmem(), process.constrainedMemory() || Infinity);

/** Whether this process has grown so large that the operating system may soon end it. */
export const isMachineFull = (): boolean => process.memoryUsage.rss() > (machineMemory() * 2) / 3;

/** The budget covers what Lineal holds. The heap also needs room for users' objects and for garbage. */
const roomFor = (budget: number): number => budget * 1.5 + 64 * MB;

/** The most that an executor's live objects may take. Its buffers may take as much again. */
export const holdingLimit = (budget: number): number => Math.max(384 * MB, roomFor(budget));

/**
 * The same for a heap whose cap may have been set by `--max-old-space-size`, which overrides ours. A low cap leaves no
 * headroom. A high one is the program's own choice, and only its choice of a budget outranks that.
 */
export function heapLimit({ memory, isDefaultMemory }: ExecutorOptions, cap: number): number {
  const safe = Math.max(cap - HEADROOM, cap * 0.4, Math.min(roomFor(memory), cap * 0.8));
  return isDefaultMemory ? safe : Math.min(holdingLimit(memory), safe);
}

/** What no executor should ever reach. */
export const hardLimit = (budget: number): number => holdingLimit(budget) + HEADROOM;

/** The sizes to give V8. */
export const heapSizes = (budget: number): { maxOldGenerationSizeMb: number; maxYoungGenerationSizeMb: number } => ({
  maxOldGenerationSizeMb: Math.ceil(hardLimit(budget) / MB),
  // A smaller young generation makes large jobs no quicker, so it shrinks only to keep a small budget.
  maxYoungGenerationSizeMb: budget >= 1024 * MB ? 192 : Math.min(48, Math.max(6, Math.floor((budget / MB) * (3 / 16)))),
});
