import { ship } from "../../closure/ship.js";
import { hashPartitioning, type Partitioning } from "../../lineage/partitioning.js";
import { hashKey } from "../../shuffle/keys.js";
import { invalid, partitionCount } from "../arguments.js";
import { Draft } from "../draft.js";
import { byPartitioner } from "../kernels/pairs.js";
import type { RDD } from "../rdd.js";
import { rangesOver } from "./ranges.js";

/** Decides the partition of each key. RDDs that were partitioned by the same object join without a shuffle. */
export interface Partitioner<K = unknown> {
  readonly numPartitions: number;
  /** Must give a whole number from 0 to `numPartitions - 1`, and the same one for equal keys. */
  getPartition(key: K): number;
}

/** Spreads keys by a hash of their value. Two with the same number of partitions are interchangeable. */
export class HashPartitioner implements Partitioner {
  constructor(readonly numPartitions: number) {
    partitionCount("HashPartitioner", numPartitions);
  }

  getPartition(key: unknown): number {
    return hashKey(key) % this.numPartitions;
  }
}

/** Cuts the keys into sorted ranges that hold about equal shares of `rdd`, which the first action samples. */
export class RangePartitioner<K = unknown> {
  /** @internal */
  readonly ranges: Draft;

  constructor(numPartitions: number, rdd: RDD<readonly [K, unknown]>, ascending?: boolean);
  /** @internal */
  constructor(numPartitions: number | undefined, ranges: (source: object) => Draft);
  constructor(count: number | undefined, from: RDD<unknown> | ((source: object) => Draft), ascending = true) {
    if (count !== undefined) partitionCount("RangePartitioner", count);
    if (typeof from !== "function" && !from?.draft)
      throw invalid("RangePartitioner", "an RDD of pairs to sample", from);
    this.ranges =
      typeof from === "function" ? from(this) : rangesOver(from.draft, "RangePartitioner", count, { ascending }, this);
  }

  /** The number of ranges, and so of partitions. */
  get numPartitions(): number {
    return this.ranges.node.partitioning!.partitions;
  }
}

/** How a wide operator should partition its result: by hash into so many partitions, or by a partitioner. */
export type Partitions<K = unknown> = number | Partitioner<K> | RangePartitioner<K>;

export function placementOf(operator: string, given: Partitions<never> | undefined): Placement {
  if (given === undefined) return undefined;
  if (typeof given === "number") return hashPartitioning(partitionCount(operator, given));
  if (given instanceof RangePartitioner) return given.ranges;
  if (typeof given?.getPartition !== "function")
    throw invalid(operator, "a number of partitions or a partitioner", given);
  const partitions = partitionCount(operator, given.numPartitions);
  if (given.getPartition === HashPartitioner.prototype.getPartition) return hashPartitioning(partitions);
  const route = byPartitioner(ship(given as Partitioner, `the partitioner given to ${operator}`), partitions);
  return { kind: "custom", partitions, route, source: given };
}

/** The public form of a partitioning. */
export const partitionerOf = ({ partitions, source }: Partitioning): Partitioner | RangePartitioner =>
  (source as Partitioner | RangePartitioner | undefined) ?? new HashPartitioner(partitions);

/** A partitioning, or a draft that will know one by the first action, or nothing to let the inputs decide. */
export type Placement = Partitioning | Draft | undefined;
