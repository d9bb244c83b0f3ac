import type { Shipped } from "../closure/shipped.js";

/** A rule that sends each key to one partition. */
export interface Partitioning {
  readonly kind: "hash" | "range" | "custom";
  readonly partitions: number;
  /** From a key to its partition. Hashing needs none. */
  readonly route?: Shipped<(key: unknown) => number>;
  /** The user's partitioner. Two rules other than hashing agree only if they come from the same one. */
  readonly source?: object;
}

export const hashPartitioning = (partitions: number): Partitioning => ({ kind: "hash", partitions });

/** Whether every key is sure to get the same partition from both, so that no shuffle is needed. */
export const samePartitioning = (a: Partitioning | undefined, b: Partitioning): boolean =>
  a !== undefined && a.kind === b.kind && a.partitions === b.partitions && a.source === b.source;

export const describePartitioning = ({ kind, partitions }: Partitioning): string => `${kind}(${partitions})`;
