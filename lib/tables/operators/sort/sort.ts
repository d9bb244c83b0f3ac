import { Reservation, type Workspace } from "../../../core/storage/memory.js";
import type { ColumnBatch } from "../../columns/batch.js";
import type { Columns } from "../../columns/rows.js";
import { batchBytes, type BatchFile } from "../batches/batch-file.js";
import { concat } from "../batches/concat.js";
import { holder } from "../batches/holding.js";
import type { Stream } from "../batches/views.js";
import { mergeRuns, writeRun } from "./merge-runs.js";
import type { Order } from "./order.js";
import { gatherInPieces, sortedRows } from "./sorted-rows.js";

/** The permutation, the words being sorted, and the radix sort's copies of both. */
const SORTING_BYTES_PER_ROW = 24;

/** A stable sort of any size. What does not fit goes to disk as sorted runs. */
export async function* sort(
  input: Stream,
  columns: Columns,
  order: Order,
  workspace: Workspace,
): AsyncGenerator<ColumnBatch> {
  const memory = new Reservation(workspace);
  const runs: BatchFile[] = [];
  const held: ColumnBatch[] = [];
  const hold = holder();
  let bytes = 0;
  const sortHeld = (): Iterable<ColumnBatch> => {
    const all = concat(columns, held.splice(0));
    bytes = 0;
    return gatherInPieces(all, sortedRows(all, order));
  };
  try {
    for await (const batch of input) {
      held.push(hold(batch));
      bytes += batchBytes(batch) * 2 + batch.length * SORTING_BYTES_PER_ROW;
      if (!memory.covers(bytes)) runs.push(writeRun(workspace, sortHeld()));
    }
    if (runs.length === 0) return yield* sortHeld();
    runs.push(writeRun(workspace, sortHeld()));
    memory.release();
    yield* mergeRuns(workspace, runs, columns, order);
  } finally {
    memory.release();
  }
}
