/** Range partitioning: a sample of the keys, then a search among the bounds chosen from it. */
import { remote } from "../../closure/remote.js";
import { notPair } from "../../executor/fused-loop.js";
import { drain } from "../../lineage/batches.js";
import type { Compute } from "../../lineage/node.js";
import { compareKeys, simplestKey } from "../../shuffle/key-order.js";
import { randomStream } from "./random.js";

export type Compare<T = unknown> = (a: T, b: T) => number;

export interface KeySample {
  readonly keys: unknown[];
  /** The number of records that it stands for. */
  readonly records: number;
}

/** `sortBy` drops its keys afterwards, so a date or an amount can cross the shuffle as the number that it stands for. */
export const sortKey = remote(module, (f: (record: never) => unknown) => (record: never) => simplestKey(f(record)));

/** A uniform sample of each partition's keys. It draws how many records to skip, so most are never touched. */
export const samplingKeys = remote(module, (size: number): Compute<unknown, KeySample> => async ([input], task) => {
  const random = randomStream(0, task.partitionId);
  const keys: unknown[] = [];
  let [records, next, threshold] = [0, 0, 1];
  await drain(await input!.open(), task.signal, (batch) => {
    while (next < records + batch.length) {
      const record = batch[next++ - records];
      keys[keys.length < size ? keys.length : Math.floor(random() * size)] = Array.isArray(record)
        ? record[0]
        : notPair(record);
      if (keys.length < size) continue;
      threshold *= (1 - random()) ** (1 / size);
      next += Math.floor(Math.log(1 - random()) / Math.log(1 - threshold));
    }
    records += batch.length;
  });
  return [[{ keys, records }]];
});

/** Sends a key to the first range whose upper bound is not below it. */
export const byRange = remote(
  module,
  (bounds: unknown[], partitions: number, ascending: boolean, given: Compare | undefined) => {
    const compare = given ?? compareKeys;
    return (key: unknown): number => {
      let [low, high] = [0, bounds.length];
      while (low < high) {
        const middle = (low + high) >>> 1;
        if (compare(key, bounds[middle]) > 0) low = middle + 1;
        else high = middle;
      }
      return ascending ? low : partitions - 1 - low;
    };
  },
);
