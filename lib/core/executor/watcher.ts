import type { Batches } from "../lineage/batches.js";
import type { ShuffleFormat } from "../lineage/node.js";
import type { MapOutput } from "../shuffle/map-output.js";
import type { ShuffleWriter } from "../shuffle/writers.js";
import type { Workspace } from "../storage/memory.js";
import type { Step } from "./fused-loop.js";
import type { PiecePlan, RunRequest } from "./protocol.js";

export type Place = Pick<PiecePlan, "block" | "operator">;

/**
 * Sees one task's records go by, and must change neither their order nor how many are computed. It is asked only while
 * the task's loops are put together, so a task that has no watcher pays nothing for a record.
 */
export interface TaskWatcher {
  /** Stands between a piece and whatever reads it. */
  watch(piece: PiecePlan, batches: Batches<unknown>): Batches<unknown>;
  /** Gives the step to run in place of this one. */
  watchStep(piece: PiecePlan & { kind: "step" }, step: Step): Step;
  /** Stands between a map task's records and its shuffle. */
  watchWriter?(writer: ShuffleWriter): ShuffleWriter;
  /** Called when a map task has written its output. */
  watchShuffle(place: Place, format: ShuffleFormat, output: MapOutput, workspace: Workspace): void;
}

/** Chooses a task's watcher. `tracer` is the one that `session.trace` has asked for, if any. */
export type Watch = (request: RunRequest, tracer: TaskWatcher | undefined) => TaskWatcher | undefined;
