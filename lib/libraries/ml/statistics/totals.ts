import type { ActionOptions, RDD } from "../../../index.js";

/** The driver merges the partitions' results by itself, unless together they hold more numbers than this. */
const MOST_AT_ONCE = 1 << 22;

/** Merges one result of about `size` numbers from each partition, always in the same order. */
export const merged = <T>(parts: RDD<T>, size: number, merge: (a: T, b: T) => T, options: ActionOptions): Promise<T> =>
  parts.treeReduce(merge, parts.getNumPartitions() * size > MOST_AT_ONCE ? 2 : 1, options);

export const added = (a: Float64Array, b: Float64Array): Float64Array => a.map((value, i) => value + b[i]!);
