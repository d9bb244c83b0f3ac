import { remote } from "../../../core/closure/remote.js";
import { flatMapBatches } from "../../../core/lineage/batches.js";
import type { Compute } from "../../../core/lineage/node.js";
import type { ColumnBatch } from "../../columns/batch.js";
import type { Attribute } from "../../expressions/expression.js";
import type { Routing } from "../../planner/physical/plan.js";
import { inSizedRuns } from "../batches/runs.js";
import { hashBuckets } from "../batches/scatter.js";
import { keyColumns, rowCount } from "../batches/views.js";
import { type Parcel, receiver, Sender } from "../shuffle/parcels.js";
import { rangeBuckets, type Sample, sampleKeys } from "../shuffle/ranges.js";
import { type Order, orderColumns } from "../sort/order.js";
import { type Probe, streamOf } from "./streams.js";

export const rowsIn = remote(module, () => (batch: ColumnBatch) => batch.length);

/** Rows wait until each bucket has about this many, so that a stored batch is worth its overhead. */
const BUCKET_ROWS = 8192;
const MAX_RUN_ROWS = 2 ** 18;
/** A run is held in several copies while it is sent, and so are the strings that a sender remembers. */
const runBytes = (memory: number): number => Math.min(2 ** 24, Math.max(2 ** 20, memory / 24));

/** Cuts a partition into batches for each bucket. Where the cuts fall depends on the rows and the settings alone. */
export const scattering = remote(
  module,
  (
    routing: Routing,
    buckets: number,
    columns: readonly Attribute[],
    bounds: ColumnBatch | undefined,
    { rows }: Probe,
  ): Compute<ColumnBatch, readonly [number, Parcel]> =>
    async function* ([input], task) {
      const most = { rows: Math.min(MAX_RUN_ROWS, buckets * BUCKET_ROWS), bytes: runBytes(task.workspace.limit) };
      const sender = new Sender(
        columns,
        buckets,
        router(routing, buckets, columns, bounds, task.partitionId),
        most.bytes,
      );
      rows.add(0);
      for await (const run of inSizedRuns(streamOf(input!, task), columns, most)) {
        rows.add(rowCount(run));
        for (const sent of sender.send(run)) yield [sent];
      }
    },
);

export const receiving = remote(module, (): Compute<Parcel, ColumnBatch> => async ([input]) => {
  const receive = receiver();
  return flatMapBatches(await input!.open(), (parcels) => [parcels.map(receive)]);
});

function router(
  routing: Routing,
  buckets: number,
  columns: readonly Attribute[],
  bounds: ColumnBatch | undefined,
  partition: number,
): (batch: ColumnBatch) => Int32Array {
  if (routing.kind === "hash") return (batch) => hashBuckets(batch, keyColumns(columns, routing.keys), buckets);
  if (routing.kind === "range") return (batch) => rangeBuckets(batch, orderColumns(columns, routing.keys), bounds!);
  let next = partition;
  return ({ length }) => new Int32Array(length).map(() => next++ % buckets);
}

export const sampling = remote(
  module,
  (order: Order, size: number): Compute<ColumnBatch, Sample> =>
    async ([input], task) => [[await sampleKeys(streamOf(input!, task), order, size)]],
);
