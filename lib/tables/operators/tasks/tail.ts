import { remote } from "../../../core/closure/remote.js";
import type { Compute } from "../../../core/lineage/node.js";
import type { ColumnBatch } from "../../columns/batch.js";
import { compactBatch, sliceBatch } from "../../columns/rows.js";
import { rowCount } from "../batches/views.js";
import { streamOf } from "./streams.js";

export function lastRows(batches: readonly ColumnBatch[], count: number): ColumnBatch[] {
  let surplus = rowCount(batches) - count;
  return batches.flatMap((batch) => {
    const from = Math.max(0, surplus);
    surplus -= batch.length;
    return from >= batch.length ? [] : [from === 0 ? batch : sliceBatch(batch, from, batch.length)];
  });
}

/** Gives the last rows of a partition, ready for the way to the driver. */
export const keepingLast = remote(
  module,
  (count: number): Compute<ColumnBatch, ColumnBatch> =>
    async function* ([input], task) {
      let kept: ColumnBatch[] = [];
      for await (const batch of streamOf(input!, task)) kept = lastRows([...kept, batch], count);
      for (const batch of kept) yield [compactBatch(batch)];
    },
);
