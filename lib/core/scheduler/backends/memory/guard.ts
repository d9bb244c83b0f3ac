/** The executor's side of the memory watch. The watchdog has it run in the middle of whatever a task is doing. */
import { getHeapStatistics } from "node:v8";
import { LimitError } from "../../../../base/errors/lineal-error.js";
import { cargo } from "../../../executor/cargo.js";
import type { ExecutorOptions } from "../../../executor/executor.js";
import { collectGarbage } from "../../../storage/collect-garbage.js";
import { heapLimit, holdingLimit, isMachineFull } from "./limits.js";
import { GUARD_KEY } from "./probe.js";

/** Looks at this thread's memory, and says what is wrong with it. */
export type Check = () => LimitError | undefined;

/** `report` passes the error on to the driver. `end` stops the executor; in a thread it must be a native function. */
export function installGuard(checks: readonly Check[], report: (error: LimitError) => void, end: () => void): void {
  const guard = (): (() => void) | undefined => {
    const error = checks.reduce<LimitError | undefined>((found, check) => found ?? check(), undefined);
    if (error) report(error);
    return error && end;
  };
  Object.defineProperty(process, Symbol.for(GUARD_KEY), { value: guard });
}

const sizeText = (bytes: number): string =>
  bytes >= 2 ** 20 ? `${Math.round(bytes / 2 ** 20)} MB` : `${Math.round(bytes / 2 ** 10)} KB`;

/** `held` says what took the memory, where that is known. */
export const outOfMemory = (budget: number, held = "its heap was full", cause?: unknown): LimitError =>
  new LimitError(
    "EXECUTOR_OUT_OF_MEMORY",
    `The executor ran out of memory: ${held}. Raise executor.memory (now ${sizeText(budget)}), or make the function hold less at a time.`,
    cause === undefined ? undefined : { cause },
  );

/** Cargo exists in up to three forms at once: as it was read, as it was decoded, and as it is sent on. */
const CARGO_COPIES = 3;

const objectBytes = (): number => getHeapStatistics().used_heap_size;
const bufferBytes = (): number => getHeapStatistics().external_memory - CARGO_COPIES * (cargo.task + cargo.broadcasts);

/** Checks the heap and the buffers, which V8 does not limit at all. */
export function holdingChecks(options: ExecutorOptions): Check[] {
  const { memory, isDefaultMemory } = options;
  const objects = liveSizeCheck(
    memory,
    "objects",
    heapLimit(options, getHeapStatistics().heap_size_limit),
    objectBytes,
  );
  const buffers = liveSizeCheck(memory, "buffers", holdingLimit(memory), bufferBytes);
  // A program that set no budget may fill buffers for as long as the machine has room.
  return [objects, () => (!isDefaultMemory || isMachineFull() ? buffers() : undefined)];
}

function liveSizeCheck(budget: number, what: string, limit: number, measure: () => number): Check {
  let threshold = limit;
  return () => {
    if (measure() <= threshold) return undefined;
    // Garbage does not count. The buffers that one collection finds are not all freed until the next begins.
    for (let round = 0; round < 2 && measure() > limit; round++) collectGarbage();
    const live = measure();
    // A task that stays just under the limit must not spend its time in collections.
    threshold = Math.max(limit, live + limit / 8);
    return live > limit ? outOfMemory(budget, `its ${what} took more than ${sizeText(limit)}`) : undefined;
  };
}
