/** Operators that hand a user's function more than one record, or wait for it. */
import { UsageError } from "../../../base/errors/lineal-error.js";
import { remote } from "../../closure/remote.js";
import { type Batches, drain, inBatches, isSync, recordsOf } from "../../lineage/batches.js";
import type { Compute } from "../../lineage/node.js";
import type { Task, TaskContext } from "../../lineage/task.js";
import { SpillBuffer } from "../../storage/spill-buffer.js";

/** What a function over many records may return. */
export type Records<U> = Iterable<U> | AsyncIterable<U> | Promise<Iterable<U>>;

const contextOf = ({ partitionId, attempt, signal }: Task): TaskContext => ({ partitionId, attempt, signal });

/** Stores all of some batches, in memory or on disk, so that they can be read synchronously and more than once. */
export async function stored<T>(batches: Batches<T>, task: Task): Promise<Iterable<T[]>> {
  const buffer = new SpillBuffer<T>(task.workspace);
  await drain(batches, task.signal, (batch) => buffer.append(batch));
  return buffer.batches();
}

/** Users get a plain iterable. So input that arrives asynchronously, as from a gzip file, is stored first. */
const itemsOf = async <T>(batches: Batches<T>, task: Task): Promise<Iterable<T>> =>
  recordsOf(isSync(batches) ? batches : await stored(batches, task));

async function batchesOf<U>(returned: Records<U>): Promise<Batches<U>> {
  const records = await returned;
  if (Symbol.iterator in Object(records) || Symbol.asyncIterator in Object(records)) return inBatches(records);
  throw new UsageError(
    "NOT_ITERABLE",
    `The function must return its records as an array or another iterable, not ${typeof records}.`,
  );
}

export const mappingPartitions = remote(
  module,
  (f: (items: Iterable<unknown>, task: TaskContext) => Records<unknown>): Compute<unknown, unknown> =>
    async ([input], task) =>
      batchesOf(f(await itemsOf(await input!.open(), task), contextOf(task))),
);

/** Calls `f` with the records of each input, and then the task. */
export const zippingPartitions = remote(
  module,
  (f: (...args: unknown[]) => Records<unknown>): Compute<unknown, unknown> =>
    async (inputs, task) => {
      const sides: Iterable<unknown>[] = [];
      for (const input of inputs) sides.push(await itemsOf(await input.open(), task));
      return batchesOf(f(...sides, contextOf(task)));
    },
);

export const withIndex = remote(
  module,
  (f: (index: number, items: Iterable<unknown>, task: TaskContext) => Records<unknown>) =>
    (items: Iterable<unknown>, task: TaskContext) =>
      f(task.partitionId, items, task),
);

export const visitingPartitions = remote(
  module,
  (f: (items: Iterable<unknown>, task: TaskContext) => unknown): Compute<unknown, never> =>
    async ([input], task) => {
      await f(await itemsOf(await input!.open(), task), contextOf(task));
      return [];
    },
);

export const visiting = remote(
  module,
  (f: (record: unknown) => unknown): Compute<unknown, never> =>
    async ([input], task) => {
      await drain(await input!.open(), task.signal, async (batch) => {
        for (const record of batch) {
          const result = f(record);
          if (typeof (result as PromiseLike<unknown> | undefined)?.then === "function") await result;
        }
      });
      return [];
    },
);

export const mappingBatches = remote(
  module,
  (size: number, f: (items: unknown[], task: TaskContext) => Records<unknown>): Compute<unknown, unknown> =>
    async function* ([input], task) {
      let chunk: unknown[] = [];
      for await (const batch of await input!.open()) {
        for (const record of batch) {
          if (chunk.push(record) < size) continue;
          yield* await batchesOf(f(chunk, contextOf(task)));
          chunk = [];
        }
      }
      if (chunk.length > 0) yield* await batchesOf(f(chunk, contextOf(task)));
    },
);

/** Results leave in order. So that one slow call does not idle the rest, this many per slot may wait behind it. */
const WAITING_PER_SLOT = 8;

export const mappingAsync = remote(
  module,
  (concurrency: number, f: (record: unknown, task: TaskContext) => unknown): Compute<unknown, unknown> => {
    async function* results(batches: Batches<unknown>, task: TaskContext): AsyncIterable<unknown> {
      const window: Promise<unknown>[] = [];
      let running = 0;
      let failed: Promise<unknown> | undefined;
      let wake = (): void => undefined;
      const finished = (): void => (running--, wake());
      for await (const batch of batches) {
        for (const record of batch) {
          while (running === concurrency) await new Promise<void>((resume) => (wake = resume));
          if (window.length === concurrency * WAITING_PER_SLOT) yield window.shift();
          if (failed) await failed;
          task.signal.throwIfAborted();
          running++;
          const call = (async () => f(record, task))();
          call.then(finished, () => ((failed ??= call), finished()));
          window.push(call);
        }
      }
      yield* window;
    }
    return async ([input], task) => inBatches(results(await input!.open(), contextOf(task)));
  },
);

export const glomming = remote(module, (): Compute<unknown, unknown[]> => async ([input], task) => {
  const all: unknown[] = [];
  await drain(await input!.open(), task.signal, (batch) => batch.forEach((record) => all.push(record)));
  return [[all]];
});
