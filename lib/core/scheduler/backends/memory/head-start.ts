/**
 * V8 collects a heap in full once it, and the buffers that it holds, have grown by a part of its size. An executor's
 * heap is small and its buffers are many, so that would take a fifth of a query's time. A heap that is made with a
 * head start is left alone until it has used that up.
 */
import { setFlagsFromString } from "node:v8";
import type { Worker } from "node:worker_threads";

const FLAG = "--initial-old-space-size";
const HEAD_START_MB = 192;
/** Under a smaller budget, the executor collects its own garbage sooner than this anyway. */
const LEAST_BUDGET = 512 * 2 ** 20;
const STEP_MS = 0.25;
const MOST_STEPS = 20;
const STEPS_TO_MAKE_HEAP = 3;

/** The flags that give a new process its head start. */
export const headStartFlags = (budget: number): string[] => (budget < LEAST_BUDGET ? [] : [`${FLAG}=${HEAD_START_MB}`]);

/**
 * A thread takes no flags of its own. So the process has the flag for the millisecond in which the thread makes its
 * heap, and no longer, since compiled code that was saved without it cannot be loaded meanwhile. A thread that misses
 * its moment is only slower.
 */
export function withHeadStart(budget: number, start: () => Worker): Worker {
  const [flag] = headStartFlags(budget);
  if (flag === undefined || process.execArgv.some((given) => given.replaceAll("_", "-").startsWith(FLAG)))
    return start();
  const pause = (steps: number): unknown =>
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, steps * STEP_MS);
  setFlagsFromString(flag);
  try {
    const worker = start();
    // The thread fills in the limits that it was not given just before it makes its heap.
    for (let step = 0; step < MOST_STEPS && worker.resourceLimits?.codeRangeSizeMb === -1; step++) pause(1);
    pause(STEPS_TO_MAKE_HEAP);
    return worker;
  } finally {
    setFlagsFromString(`${FLAG}=0`);
  }
}
