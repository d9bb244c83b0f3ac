/**
 * Keeps an executor's garbage within its budget. Left to itself, V8 lets a heap grow to several times what is live,
 * and frees buffers later still.
 */
import { getHeapStatistics } from "node:v8";
import { collectGarbage } from "./collect-garbage.js";

/** The rest of the budget is for what the heap's statistics leave out: its free pages, and the allocator's. */
const SHARE_OF_BUDGET = 0.5;
/** However much is live, garbage may take this much, or collections would never end. */
const LEAST_GARBAGE = { share: 1 / 6, bytes: 6 * 2 ** 20 };
const LOOK_EVERY_MS = 2;
/**
 * Whenever buffers have grown by 30 to 60 MB, V8 collects the whole heap. Most buffers are the vectors of a batch and
 * die young, so a minor collection, at a small part of the cost, gets there first.
 */
const YOUNG_BUFFER_BYTES = 12 * 2 ** 20;

let limit: { readonly budget: number; readonly idle: number; mark: number } | undefined;
let nextLook = 0;
/** The least that buffers have taken since the last minor collection. */
let leastBuffers = 0;
let sharedBytes = 0;

function heldBytes(): number {
  const { used_heap_size, external_memory } = getHeapStatistics();
  return used_heap_size + external_memory;
}

/** Turns the limit on, for a thread that does nothing but run an executor. */
export function limitGarbage(budget: number): void {
  const idle = heldBytes();
  limit = { budget, idle, mark: idle + Math.max(budget * SHARE_OF_BUDGET, LEAST_GARBAGE.bytes) };
}

/** Shared memory is in no thread's statistics, and is freed only once every thread that saw it has collected. */
export function noteSharedMemory(bytes: number): void {
  sharedBytes += bytes;
}

/** Collects garbage if there is too much. It costs next to nothing otherwise, so call it once for each batch. */
export function checkGarbage(): void {
  if (limit === undefined || performance.now() < nextLook) return;
  const start = performance.now();
  nextLook = start + LOOK_EVERY_MS;
  const { used_heap_size: objects, external_memory: buffers } = getHeapStatistics();
  leastBuffers = Math.min(leastBuffers, buffers);
  const mostShared = Math.max(limit.budget * LEAST_GARBAGE.share, LEAST_GARBAGE.bytes);
  if (objects + buffers < limit.mark && sharedBytes < mostShared) {
    if (buffers < leastBuffers + YOUNG_BUFFER_BYTES) return;
    collectGarbage("minor");
    leastBuffers = buffers;
    return;
  }
  collectGarbage();
  sharedBytes = 0;
  const { budget, idle } = limit;
  const live = getHeapStatistics().used_heap_size + liveBuffers();
  // Once a user's function holds more than the budget, frequent collections would only slow it down.
  const room = Math.max(budget * LEAST_GARBAGE.share, LEAST_GARBAGE.bytes, live - idle - budget);
  limit.mark = Math.max(idle + budget * SHARE_OF_BUDGET, live + room);
  // However slow collections are, the task gets a third of the time.
  nextLook = performance.now() + (performance.now() - start) / 2;
}

/** A collection frees buffers in the background. A minor one waits for that to end. */
function liveBuffers(): number {
  collectGarbage("minor");
  return getHeapStatistics().external_memory;
}
