import type { Context } from "../../core/rdd/context.js";
import { countPartitions, runPartitions, transform } from "../../core/rdd/primitives.js";
import type { RDD } from "../../core/rdd/rdd.js";
import type { ActionOptions } from "../../core/rdd/run.js";
import { DriverBroadcast } from "../../core/scheduler/shared-variables.js";
import { inSharedMemory } from "../../core/storage/shared-memory.js";
import type { ColumnBatch } from "../columns/batch.js";
import { variesInSize } from "../columns/types.js";
import type { Broadcast } from "../planner/physical/plan.js";
import { concat } from "./batches/concat.js";
import { type PackedSide, packSide } from "./join/packed-side.js";
import { type Weighed, weighing } from "./tasks/broadcasts.js";
import { joinOf, type JoinShape } from "./tasks/joins.js";

/** A side of a join that was meant to be broadcast, once it has been computed. */
export interface BroadcastSide {
  /** Whether it passed the plan's limit. No memory setting affects this, so it may decide the order of the rows. */
  readonly isMisjudged: boolean;
  /** The id of the RDD that gave its rows. */
  readonly rdd: number;
  /** Its batches, if there is room for them. */
  batches(): readonly ColumnBatch[] | undefined;
}

/** An executor holds a broadcast several times over: as it came, unpacked, and indexed. */
const SHARE_OF_MEMORY = 1 / 10;
/** Threads share one copy of a side that has only numbers, and at most the index is each one's own. */
const SHARE_FOR_SHARED_NUMBERS = 1 / 4;

const sharesMemory = ({ scheduler }: Context): boolean => scheduler.shared.room !== undefined;

/**
 * Brings a side to the driver, and measures it as it is computed. Each task sends its rows only if they are within its
 * share of the room, so the driver never receives too much. Where the whole fits though some task passed its share,
 * a second job fetches that task's rows.
 */
export async function gatherSide(
  rows: RDD<ColumnBatch>,
  { output, mostBytes = Infinity }: Broadcast,
  options: ActionOptions,
): Promise<BroadcastSide> {
  const { conf } = rows.context;
  const action = { ...options, name: "broadcast" };
  const isShared = sharesMemory(rows.context) && !output.some(({ type }) => variesInSize(type));
  const room = Math.min(
    mostBytes,
    conf.get("executor.memory")! * (isShared ? SHARE_FOR_SHARED_NUMBERS : SHARE_OF_MEMORY),
    (conf.get("driver.maxResultSize") || Infinity) / 4,
  );
  const most = mostBytes === Infinity ? room : mostBytes;
  const weigh = async (sent: number, partitions?: number[]): Promise<Weighed[]> =>
    (
      await runPartitions(transform("Broadcast", [rows], weighing(output, { sent, most })), { ...action, partitions })
    ).flat();

  const parts = await weigh(room / (await countPartitions(rows, action)));
  const bytes = parts.reduce((sum, part) => sum + part.bytes, 0);
  const withheld = [...parts.keys()].filter((partition) => !parts[partition]!.batches);
  if (bytes <= room && withheld.length > 0) {
    (await weigh(room, withheld)).forEach((part, i) => (parts[withheld[i]!] = part));
  }
  const isWhole = parts.every(({ batches }) => batches);
  return {
    isMisjudged: bytes > mostBytes,
    rdd: rows.id,
    batches: () => (isWhole ? parts.flatMap(({ batches }) => batches!) : undefined),
  };
}

/** Sends a side to the executors. Threads of this process all read one copy of its arrays, and of an index on integers. */
export function broadcastSide(
  context: Context,
  shape: JoinShape,
  batches: readonly ColumnBatch[],
): DriverBroadcast<PackedSide> {
  const isShared = sharesMemory(context);
  const side = packSide(joinOf(shape), concat(shape.build, batches), isShared);
  if (!isShared) return new DriverBroadcast(side);
  const { value, bytes } = inSharedMemory(side);
  return new DriverBroadcast(value, bytes);
}
