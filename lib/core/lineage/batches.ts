import { checkGarbage } from "../storage/garbage-limit.js";
import { estimateSize } from "../storage/size.js";

/**
 * A partition in motion: its records, an array at a time, so that the cost of a generator is paid by the batch.
 * It can be read once. Nobody mutates a batch that they were handed, and no result depends on where batches end.
 */
export type Batches<T> = Iterable<T[]> | AsyncIterable<T[]>;

export const BATCH_RECORDS = 2048;
const BATCH_BYTES = 2 ** 20;

export const isSync = <T>(batches: Batches<T>): batches is Iterable<T[]> => Symbol.iterator in batches;

/**
 * How many records the batch after this full one should hold. Producers start with one and grow, so that `take` does
 * little needless work and huge records do not pile up.
 */
export function nextBatchSize(batch: readonly unknown[]): number {
  const fitting = Math.ceil(BATCH_BYTES / (1 + estimateSize(batch[batch.length - 1])));
  return Math.min(BATCH_RECORDS, batch.length * 4, fitting);
}

/** Replaces each batch by any number of others. The result is synchronous if the input is. */
export function flatMapBatches<T, U>(batches: Batches<T>, expand: (batch: T[]) => Iterable<U[]>): Batches<U> {
  function* now(source: Iterable<T[]>): Iterable<U[]> {
    for (const batch of source) yield* expand(batch);
  }
  async function* later(source: AsyncIterable<T[]>): AsyncIterable<U[]> {
    for await (const batch of source) yield* expand(batch);
  }
  return isSync(batches) ? now(batches) : later(batches);
}

/** Gathers single records into batches. The result is synchronous if the input is. */
export function inBatches<T>(records: Iterable<T> | AsyncIterable<T>): Batches<T> {
  let batch: T[] = [];
  let size = 1;
  const full = (): T[] => {
    const done = batch;
    [batch, size] = [[], nextBatchSize(done)];
    return done;
  };
  function* now(source: Iterable<T>): Iterable<T[]> {
    for (const record of source) if (batch.push(record) >= size) yield full();
    if (batch.length > 0) yield batch;
  }
  async function* later(source: AsyncIterable<T>): AsyncIterable<T[]> {
    for await (const record of source) if (batch.push(record) >= size) yield full();
    if (batch.length > 0) yield batch;
  }
  return Symbol.asyncIterator in Object(records) ? later(records as AsyncIterable<T>) : now(records as Iterable<T>);
}

/** The records of some batches, one by one. Written by hand because a generator is several times slower. */
export function recordsOf<T>(batches: Iterable<T[]>): IterableIterator<T> {
  const source = batches[Symbol.iterator]();
  let batch: T[] = [];
  let index = 0;
  return {
    [Symbol.iterator]() {
      return this;
    },
    next() {
      while (index === batch.length) {
        const next = source.next();
        if (next.done) return { done: true, value: undefined };
        batch = next.value;
        index = 0;
      }
      return { done: false, value: batch[index++]! };
    },
    return() {
      index = batch.length;
      source.return?.();
      return { done: true, value: undefined };
    },
  };
}

const TIME_SLICE_MS = 25;

/** Visits every batch. Now and then it lets the event loop turn, which is how a busy task hears of a cancellation. */
export async function drain<T>(
  batches: Batches<T>,
  signal: AbortSignal,
  visit: (batch: T[]) => void | Promise<void>,
): Promise<void> {
  let turned = performance.now();
  for await (const batch of batches) {
    const pending = visit(batch);
    if (pending) await pending;
    checkGarbage();
    if (performance.now() - turned > TIME_SLICE_MS) {
      await new Promise((resume) => process.getBuiltinModule("timers").setImmediate(resume));
      turned = performance.now();
    }
    signal.throwIfAborted();
  }
}
