/** Both ends of every shuffle, and the operators that work on pairs once they are in the right partition. */
import { UsageError } from "../../../base/errors/lineal-error.js";
import { remote } from "../../closure/remote.js";
import { notPair } from "../../executor/fused-loop.js";
import { drain, flatMapBatches } from "../../lineage/batches.js";
import type { Compute, Input, ShuffleFormat } from "../../lineage/node.js";
import type { Task } from "../../lineage/task.js";
import { combining } from "../../shuffle/combining.js";
import { grouping } from "../../shuffle/grouping.js";
import { joining, type JoinType } from "../../shuffle/joining.js";
import { keysEqual } from "../../shuffle/keys.js";
import type { PairOperator } from "../../shuffle/operator.js";
import { readCombined, readPairColumns, readPairs, readRouted } from "../../shuffle/readers.js";
import { sorting } from "../../shuffle/sorting.js";
import { combiningWriter, pairWriter, routedWriter } from "../../shuffle/writers.js";
import type { Workspace } from "../../storage/memory.js";
import type { Compare } from "./ranges.js";
import { copier } from "./zero.js";

type Pair = [unknown, unknown];
type Route = ((key: unknown) => number) | undefined;
export type Merge = (a: unknown, b: unknown) => unknown;
export type { JoinType };

export interface Combiner {
  readonly create: (value: unknown) => unknown;
  readonly add: Merge;
  readonly merge: Merge;
}

const same = (value: unknown): unknown => value;
const checked = (record: unknown): Pair =>
  Array.isArray(record) && record.length === 2 ? (record as Pair) : notPair(record);

export const keyOf = remote(module, () => (record: unknown) => checked(record).at(0));
export const valueOf = remote(module, () => (record: unknown) => checked(record).at(1));
export const pairedWith = remote(module, (value: unknown) => (key: unknown): Pair => [key, value]);
export const constant = remote(module, (value: unknown) => () => value);
export const hasKey = remote(module, (key: unknown) => (record: unknown) => keysEqual(checked(record).at(0), key));
export const keepingFirst = remote(module, (): Merge => same);

export const reducer = remote(module, (f: Merge): Combiner => ({ create: same, add: f, merge: f }));
export const combiner = remote(module, (create: Combiner["create"], add: Merge, merge: Merge): Combiner => ({
  create,
  add,
  merge,
}));
export const folder = remote(module, (zero: unknown, add: Merge, merge: Merge): Combiner => {
  const fresh = copier(zero);
  return { create: (value) => add(fresh(), value), add, merge };
});

export const byPartitioner = remote(
  module,
  (partitioner: { getPartition(key: unknown): number }, partitions: number) => (key: unknown) => {
    const partition = partitioner.getPartition(key);
    if (Number.isInteger(partition) && partition >= 0 && partition < partitions) return partition;
    throw new UsageError(
      "INVALID_PARTITION",
      `getPartition must return a whole number from 0 to ${partitions - 1}, but returned ${String(partition)}.`,
    );
  },
);

export const pairFormat = remote(module, (bucketOf: Route): ShuffleFormat => ({
  writer: (path, buckets, workspace) => pairWriter({ path, buckets, bucketOf, workspace }),
  read: (segments) => readPairs(segments),
}));

/** Combines each key's values before they are written, and again as they are read. */
export const combiningFormat = remote(module, (bucketOf: Route, how: Combiner): ShuffleFormat => ({
  writer: (path, buckets, workspace) => combiningWriter({ path, buckets, bucketOf, workspace }, how),
  read: (segments, workspace) => readCombined(segments, how, workspace),
}));

/** For pairs of a bucket and a value. Only the values are stored. */
export const routedFormat = remote(module, (weigh: ((value: never) => number) | undefined): ShuffleFormat => ({
  writer: (path, buckets, workspace) => routedWriter({ path, buckets, workspace }, weigh as (value: unknown) => number),
  read: (segments) => readRouted(segments),
}));

/** Feeds an operator each of its inputs, whole, and then reads its result. */
const feeding =
  <R>(create: (workspace: Workspace) => PairOperator<unknown, unknown, R>, sides: readonly number[]) =>
  async (inputs: readonly Input[], { workspace, signal }: Task): Promise<Iterable<R[]>> => {
    const operator = create(workspace);
    for (const side of sides) {
      const input = inputs[side]!;
      if (input.segments)
        await drain(readPairColumns(input.segments), signal, ([keys, values]) =>
          operator.addColumns(side, keys!, values!),
        );
      else await drain(await input.open(), signal, (pairs) => operator.add(side, pairs as Pair[]));
    }
    return operator.finish();
  };

export const combiningPairs = remote(module, (how: Combiner) => feeding((workspace) => combining(how, workspace), [0]));

export const groupingPairs = remote(module, (sides: number) =>
  feeding((workspace) => grouping(sides, workspace), [...Array(sides).keys()]),
);

export const groupingValues = remote(module, (): Compute<unknown, Pair> => async (inputs, task) => {
  const groups = await feeding((workspace) => grouping(1, workspace), [0])(inputs, task);
  return flatMapBatches(groups, (batch) => [batch.map(([key, [values]]): Pair => [key, values])]);
});

export const joiningPairs = remote(module, (type: JoinType) =>
  feeding((workspace) => joining(type, workspace), [1, 0]),
);

export const sortingPairs = remote(module, (compare: Compare | undefined, ascending: boolean) =>
  feeding((workspace) => sorting(compare, !ascending, workspace), [0]),
);
