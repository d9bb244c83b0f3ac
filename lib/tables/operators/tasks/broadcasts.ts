import { remote } from "../../../core/closure/remote.js";
import type { Compute } from "../../../core/lineage/node.js";
import type { ColumnBatch } from "../../columns/batch.js";
import { type Columns, compactBatch } from "../../columns/rows.js";
import { holder } from "../batches/holding.js";
import { weightOf } from "../batches/runs.js";
import { streamOf } from "./streams.js";

/** One partition of a side that is to be broadcast. */
export interface Weighed {
  /** It follows from the rows alone. */
  readonly bytes: number;
  /** Left out if they are too large. */
  readonly batches: ColumnBatch[] | undefined;
}

/** Weighs a partition until it passes `most` bytes, and gives its rows too unless it passes `sent`. */
export const weighing = remote(
  module,
  (columns: Columns, { sent, most }: Record<"sent" | "most", number>): Compute<ColumnBatch, Weighed> =>
    async ([input], task) => {
      const hold = holder();
      let batches: ColumnBatch[] | undefined = [];
      let bytes = 0;
      for await (const batch of streamOf(input!, task)) {
        bytes += weightOf(columns, batch);
        if (bytes > sent) batches = undefined;
        if (bytes > most) break;
        batches?.push(compactBatch(hold(batch)));
      }
      return [[{ bytes, batches }]];
    },
);
