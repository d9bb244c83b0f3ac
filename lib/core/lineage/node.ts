import type { Shipped } from "../closure/shipped.js";
import type { Segment } from "../shuffle/map-output.js";
import type { ShuffleSlice } from "../shuffle/output-index.js";
import type { ShuffleWriter } from "../shuffle/writers.js";
import type { Workspace } from "../storage/memory.js";
import type { Batches } from "./batches.js";
import type { Partitioning } from "./partitioning.js";
import type { Scope } from "./scope.js";
import type { Task } from "./task.js";

/**
 * One dataset in the lineage graph. A node is frozen and holds no data, only the recipe for each of its partitions,
 * which is why any partition can be made again. Every operator is built from these three kinds.
 */
export type Node = SourceNode | StepNode | TransformNode;

/** Who made a node. A node that is rebuilt, or replaced by its checkpoint, keeps the same origin. */
export interface Origin {
  readonly id: number;
  /** The operator's name. */
  readonly label: string;
  /** The user's `file:line:column`. */
  readonly site: string | undefined;
}

interface NodeBase {
  readonly origin: Origin;
  readonly partitions: number;
  readonly dependencies: readonly Dependency[];
  /** Present when a pair's key is known to decide its partition. */
  readonly partitioning?: Partitioning | undefined;
}

/** Reads partition `i` from `splits[i]`, which is plain data: a byte range, a range of numbers, encoded records. */
export interface SourceNode extends NodeBase {
  readonly kind: "source";
  readonly splits: readonly unknown[];
  readonly compute: Shipped<Read<never, unknown>>;
  /** Runs on the driver as a task starts, and gives what the task reads in place of the split. */
  readonly resolve?: (split: never, scope: Scope) => Promise<unknown>;
}

/** Applies a function to each record of its one parent. Neighbouring steps run as one fused loop. */
export interface StepNode extends NodeBase {
  readonly kind: "step";
  readonly step: StepKind;
  readonly compute: Shipped<(record: never) => unknown>;
}

/** Computes a whole partition from one input for each dependency. */
export interface TransformNode extends NodeBase {
  readonly kind: "transform";
  readonly compute: Shipped<Compute<never, unknown>>;
}

export type StepKind = "map" | "filter" | "flatMap" | "keyBy" | "mapValues" | "flatMapValues";
export type Read<S, T> = (split: S, task: Task) => Batches<T> | Promise<Batches<T>>;
export type Compute<T, U> = (inputs: readonly Input<T>[], task: Task) => Batches<U> | Promise<Batches<U>>;

/** What one dependency gives a partition. Nothing is computed until it is opened. */
export interface Input<T = unknown> {
  /** True when the dependency gives this partition no parent at all, as all sides but one of a union do. */
  readonly isEmpty: boolean;
  /** For a shuffle, the stored bytes behind it, which an operator may read in a quicker way than `open` does. */
  readonly segments: readonly Segment[] | undefined;
  open(): Promise<Batches<T>>;
}

export type Dependency = NarrowDependency | WideDependency;

/** Each partition needs a few known partitions of the parent, so the two run in one task. */
export interface NarrowDependency {
  readonly kind: "narrow";
  readonly parent: Node;
  readonly partitionsFor: (partition: number) => readonly number[];
}

/** Each partition needs some records from every partition of the parent, so a stage ends here. */
export interface WideDependency {
  readonly kind: "wide";
  readonly shuffle: Shuffle;
  /** What each partition reads. By default partition `i` reads bucket `i` of every map output. */
  readonly slices?: readonly ShuffleSlice[] | undefined;
}

export type { ShuffleSlice };

/** Sorts the pairs of `parent` into buckets: one output for each of its partitions. */
export interface Shuffle {
  /** Also the id of the stage that writes it. */
  readonly id: number;
  readonly origin: Omit<Origin, "id">;
  readonly parent: Node;
  readonly buckets: number;
  readonly format: Shipped<ShuffleFormat>;
}

/** The two ends of a shuffle. */
export interface ShuffleFormat {
  writer(path: string, buckets: number, workspace: Workspace): ShuffleWriter;
  read(segments: readonly Segment[], workspace: Workspace): Iterable<unknown[]>;
}

export const samePartition = (partition: number): readonly number[] => [partition];

export const narrow = (parent: Node, partitionsFor = samePartition): NarrowDependency => ({
  kind: "narrow",
  parent,
  partitionsFor,
});

export const parentOf = (dependency: Dependency): Node =>
  dependency.kind === "narrow" ? dependency.parent : dependency.shuffle.parent;
