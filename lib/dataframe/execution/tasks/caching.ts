import { remote } from "../../../closure/remote.js";
import type { ColumnBatch } from "../../../columns/batch.js";
import type { Schema } from "../../../columns/data-type.js";
import { flatMapBatches } from "../../../lineage/batches.js";
import type { Compute } from "../../../lineage/node.js";
import type { Counter } from "../../../scheduler/shared-variables.js";
import { canonical } from "../batches/concat.js";
import { inSizedRuns } from "../batches/runs.js";
import { inPieces, pick } from "../batches/views.js";
import { streamOf } from "./streams.js";

const MAX_ROWS = 2 ** 21;
const MEMORY_SHARE = 1 / 8;

/**
 * Stores rows in long batches with one dictionary for each column of strings. A string is then kept once, and hashed
 * once by each query, however many rows hold it.
 */
export const packing = remote(
  module,
  (schema: Schema, seen: Record<"rows" | "partitions", Counter>): Compute<ColumnBatch, ColumnBatch> =>
    async function* ([input], task) {
      const most = { rows: MAX_ROWS, bytes: Math.min(2 ** 28, task.workspace.limit * MEMORY_SHARE) };
      for await (const run of inSizedRuns(streamOf(input!, task), schema, most)) {
        const batch = canonical(schema, run);
        seen.rows.add(batch.length);
        yield [batch];
      }
      seen.partitions.add();
    },
);

export const unpacking = remote(
  module,
  (columns: readonly number[]): Compute<ColumnBatch, ColumnBatch> =>
    async ([input]) =>
      flatMapBatches(await input!.open(), function* (batches) {
        for (const batch of batches) for (const piece of inPieces(pick(batch, columns))) yield [piece];
      }),
);
