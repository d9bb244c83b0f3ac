import { Reservation, type Workspace } from "../../../core/storage/memory.js";
import type { ColumnBatch } from "../../columns/batch.js";
import type { Columns } from "../../columns/rows.js";
import { inSizedRuns } from "../batches/runs.js";
import { rowCount, type Stream } from "../batches/views.js";
import { type Aggregation, type Content, Groups, statesOfRows } from "./groups.js";

// Where a table is flushed decides the order in which doubles are added. So it depends on these constants and on the
// rows, and never on the memory that happens to be free.
const BETWEEN_CHECKS = { rows: 16_384, bytes: 2 ** 22 };
const MAX_BYTES = 32 * 2 ** 20;
/** A full table with fewer rows than this for each group was not worth its cost. */
const MIN_REDUCTION = 1.2;
/** After such a table, this many times its rows pass straight through before another is tried. */
const BYPASS_FACTOR = 32;
/**
 * A table on several keys is costly, so it is given up sooner if its first rows have next to no repeats. Keys that come
 * round in turn look just like that at first, so each trial is longer than the last.
 */
const TRIAL = { rows: 2 ** 16, growth: 4, minReduction: 1.02, bypassFactor: 8 };

/** Reduces rows or states to fewer states before a shuffle. A group may come out more than once. */
export async function* partialAggregate(
  input: Stream,
  content: Content,
  columns: Columns,
  aggregation: Aggregation,
  workspace: Workspace,
): AsyncGenerator<ColumnBatch> {
  const memory = new Reservation(workspace);
  let groups = new Groups(aggregation);
  let rows = 0;
  let bypass = 0;
  let trialRows = aggregation.keys.length > 1 ? TRIAL.rows : Infinity;
  try {
    for await (const run of inSizedRuns(input, columns, BETWEEN_CHECKS)) {
      if (bypass > 0) {
        bypass -= rowCount(run);
        for (const batch of run) yield content === "rows" ? statesOfRows(aggregation, batch) : batch;
        continue;
      }
      for (const batch of run) groups.add(batch, content);
      rows += rowCount(run);
      memory.covers(groups.bytes); // Only so that others make room.
      const isFull = groups.bytes > MAX_BYTES;
      if (!isFull && (rows < trialRows || rows >= groups.size * TRIAL.minReduction)) continue;
      yield* groups.batches("states");
      bypass = rows < groups.size * MIN_REDUCTION ? rows * (isFull ? BYPASS_FACTOR : TRIAL.bypassFactor) : 0;
      trialRows *= TRIAL.growth;
      [groups, rows] = [new Groups(aggregation), 0];
      memory.release();
    }
    yield* groups.batches("states");
  } finally {
    memory.release();
  }
}
