/**
 * What the driver and an executor say to each other. All of it is plain data that survives `v8.serialize`, but for the
 * shared memory that goes to and from a backend's threads if it asks for that.
 */
import type { Warning } from "../../base/errors/warnings.js";
import type { DriverSettings } from "../closure/settings/settings.js";
import type { Wire } from "../closure/shipped.js";
import type { Origin, StepKind } from "../lineage/node.js";
import type { BlockId } from "../lineage/recipe.js";
import type { MapOutput, Segment } from "../shuffle/map-output.js";
import type { BlockChange } from "../storage/block-cache.js";
import type { StorageLevel } from "../storage/storage-level.js";
import type { PackedError } from "./packed-error.js";

export type Request =
  | RunRequest
  | { readonly kind: "cancel"; readonly task: number }
  | { readonly kind: "dropBlock"; readonly block: BlockId }
  | { readonly kind: "dropBroadcast"; readonly broadcast: string }
  /** Copies a cached block to a file, for a task that runs elsewhere. */
  | { readonly kind: "lendBlock"; readonly block: BlockId; readonly path: string };

export type Reply = RunReply | { readonly kind: "done" } | { readonly kind: "missing" };

/** A task, complete in itself: an executor needs no earlier message to run it. */
export interface RunRequest {
  readonly kind: "run";
  readonly task: number;
  readonly attempt: number;
  readonly isTraced: boolean;
  /** Parents first. The last one is the task's partition. */
  readonly pieces: readonly PiecePlan[];
  readonly output: ShuffleOutput | { readonly kind: "result"; readonly maxBytes: number };
  /** The folders, on the driver, of the packages that its functions use. */
  readonly packages: readonly string[];
  /** The classes that its records may have, as they are now. Reviving these brings the executor's copies up to date. */
  readonly classes: readonly Wire[];
  readonly settings: DriverSettings;
  /** By ticket id: the file of each broadcast, and the monoid of each accumulator. */
  readonly broadcasts: Readonly<Record<string, string>>;
  readonly accumulators: Readonly<Record<string, Wire>>;
  /** The broadcasts that lie in shared memory, and have no file. */
  readonly sharedBroadcasts?: Readonly<Record<string, { readonly value: unknown; readonly bytes: number }>>;
}

export type Operator = Omit<Origin, "id">;

export interface ShuffleOutput {
  readonly kind: "shuffle";
  readonly shuffle: number;
  readonly operator: Operator;
  readonly format: Wire;
  readonly buckets: number;
  readonly path: string;
  /** How large an output may be and stay in shared memory. */
  readonly sharedRoom?: number | undefined;
}

export type PiecePlan = {
  readonly block: BlockId;
  readonly partition: number;
  readonly operator: Operator;
  /** Present when the piece is to be cached once computed. */
  readonly level?: StorageLevel | undefined;
} & (
  | { readonly kind: "cached" }
  | { readonly kind: "borrowed"; readonly path: string }
  | { readonly kind: "source"; readonly compute: Wire; readonly split: unknown }
  | { readonly kind: "step"; readonly compute: Wire; readonly step: StepKind; readonly parent: BlockId }
  | { readonly kind: "transform"; readonly compute: Wire; readonly inputs: readonly InputPlan[] }
);

export type InputPlan =
  | { readonly kind: "narrow"; readonly parents: readonly BlockId[] }
  | { readonly kind: "wide"; readonly format: Wire; readonly segments: readonly Segment[] };

export interface RunReply {
  readonly kind: "ran";
  readonly result: TaskResult;
  readonly changes: readonly BlockChange[];
  readonly updates: readonly AccumulatorUpdate[];
  readonly warnings: readonly Warning[];
  readonly metrics: { readonly inputBytes: number; readonly spilledBytes: number };
  readonly trace?: TaskTrace | undefined;
}

export type TaskResult =
  | { readonly kind: "wrote"; readonly output: MapOutput }
  | { readonly kind: "returned"; readonly frames: readonly Uint8Array[] }
  | { readonly kind: "blockMissing"; readonly block: BlockId }
  | { readonly kind: "segmentCorrupt"; readonly path: string; readonly error: PackedError }
  | { readonly kind: "threw"; readonly error: PackedError; readonly operator: Operator | undefined };

/** All that one operator added to one accumulator while it computed one partition. */
export interface AccumulatorUpdate {
  readonly accumulator: string;
  readonly scope: string;
  readonly additions: number;
  readonly frames: readonly Uint8Array[];
}

export interface Observation {
  /**
   * A record was `read` from a source, taken `cached` from the cache, or `made` by an operator that handles a whole
   * partition. An operator that handles one at a time `mapped`, `kept` or `dropped` it. It was `shuffled` to a bucket.
   */
  readonly kind: "read" | "cached" | "made" | "mapped" | "kept" | "dropped" | "shuffled";
  readonly operator: string;
  /** The RDD that the operator makes; for a shuffle, the one that it takes. */
  readonly rdd: number;
  readonly partition: number;
  readonly input?: string;
  readonly output?: string;
  readonly bucket?: number;
}

export interface TaskTrace {
  readonly observations: readonly Observation[];
  readonly isComplete: boolean;
}
