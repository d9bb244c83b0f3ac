import { remote } from "../../../core/closure/remote.js";
import { flatMapBatches } from "../../../core/lineage/batches.js";
import type { Compute, Read } from "../../../core/lineage/node.js";
import { BATCH_ROWS, type ColumnBatch } from "../../columns/batch.js";
import { compactBatch } from "../../columns/rows.js";
import { sequence } from "../batches/views.js";
import { counted, type Probe, streamOf } from "./streams.js";

export const held = remote(
  module,
  (probe: Probe): Read<ColumnBatch, ColumnBatch> =>
    (batch, task) =>
      counted([batch], probe, task),
);

export const countingUp = remote(
  module,
  (start: number, step: number, probe: Probe): Read<{ from: number; to: number }, ColumnBatch> => {
    function* numbers(from: number, to: number): Generator<ColumnBatch> {
      for (let at = from; at < to; at += BATCH_ROWS) {
        const length = Math.min(BATCH_ROWS, to - at);
        yield { length, columns: [sequence(start + at * step, length, step)] };
      }
    }
    return ({ from, to }, task) => counted(numbers(from, to), probe, task);
  },
);

export const passing = remote(
  module,
  (probe: Probe): Compute<ColumnBatch, ColumnBatch> =>
    ([input], task) =>
      counted(streamOf(input!, task), probe, task),
);

export const unchanged = remote(
  module,
  (): Compute<ColumnBatch, ColumnBatch> =>
    ([input]) =>
      input!.open(),
);

/** Readies batches for the way to the driver. */
export const compacting = remote(
  module,
  (): Compute<ColumnBatch, ColumnBatch> =>
    async ([input]) =>
      flatMapBatches(await input!.open(), (batches) => [batches.map(compactBatch)]),
);
