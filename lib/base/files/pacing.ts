/** Long work on the driver, cut into steps so that it need not hold the event loop. */
import { setImmediate, setTimeout } from "node:timers/promises";

/** Yields wherever it may be interrupted. To yield a number is to ask for a wait of that many milliseconds. */
export type Steps<T> = Generator<number | undefined, T, undefined>;

const SLICE_MS = 10;

/** Shared by all paced work, since many short pieces in a row hold the event loop as one long piece does. */
let sliceStart: number | undefined;

/** Whether paced work has had its share since the event loop last turned. */
function isOverdue(): boolean {
  if (sliceStart !== undefined) return performance.now() - sliceStart > SLICE_MS;
  sliceStart = performance.now();
  void setImmediate().then(() => (sliceStart = undefined));
  return false;
}

/** Lets the event loop turn if it is time to. Awaiting a local file does not, since those are read at once. */
export async function pace(): Promise<void> {
  if (isOverdue()) await setImmediate();
}

export async function runPaced<T>(steps: Steps<T>): Promise<T> {
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done) return step.value;
    if (step.value !== undefined) await setTimeout(step.value);
    else if (isOverdue()) await setImmediate();
  }
}

/** Runs the steps at once. Gives up, with `undefined`, if they ask to wait. */
export function runAtOnce<T>(steps: Steps<T | undefined>): T | undefined {
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done) return step.value;
    if (step.value !== undefined) return void steps.return(undefined);
  }
}

/** Runs to the end on this turn, and sleeps through any wait. It is for a short look that cannot be asynchronous. */
export function runBlocking<T>(steps: Steps<T>): T {
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done) return step.value;
    if (step.value !== undefined) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, step.value);
  }
}

/** As `items.map(f)`, without the results that are `undefined`. */
export function* mapInSteps<T, U>(items: readonly T[], f: (item: T) => U | undefined): Steps<U[]> {
  const results: U[] = [];
  for (const [index, item] of items.entries()) {
    const result = f(item);
    if (result !== undefined) results.push(result);
    if (index % 64 === 63) yield;
  }
  return results;
}

const SORTED_AT_ONCE = 4096;

/** A sorted copy. Halves are sorted first, since the built-in sort merges two sorted runs in one quick pass. */
export function* sortInSteps<T>(items: readonly T[], compare: (a: T, b: T) => number): Steps<T[]> {
  if (items.length <= SORTED_AT_ONCE) return [...items].sort(compare);
  const left = yield* sortInSteps(items.slice(0, items.length >> 1), compare);
  yield;
  const right = yield* sortInSteps(items.slice(items.length >> 1), compare);
  yield;
  return left.concat(right).sort(compare);
}
