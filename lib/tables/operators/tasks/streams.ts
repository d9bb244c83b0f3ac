/** Where the operators, which read and write streams of batches, meet the RDD core. */
import type { Monoid } from "fp-ts/lib/Monoid.js";
import { remote } from "../../../core/closure/remote.js";
import type { Input } from "../../../core/lineage/node.js";
import type { Task } from "../../../core/lineage/task.js";
import type { Accumulator } from "../../../core/scheduler/shared-variables.js";
import { checkGarbage } from "../../../core/storage/garbage-limit.js";
import type { ColumnBatch } from "../../columns/batch.js";
import type { Environment } from "../../expressions/environment.js";
import { pieceBytes, rowsWithin } from "../batches/pieces.js";
import { inPieces, type Stream } from "../batches/views.js";

/** The time zone and time of a query. */
export type Moment = Omit<Environment, "partitionId" | "memory">;

/** What every operator is given: the query's moment, and a place to count the rows that it gives. */
export interface Probe extends Moment {
  readonly rows: Accumulator<number | undefined>;
}

/** A sum that tells "no rows" from "never ran". */
export const rowCounts = remote(module, (): Monoid<number | undefined> => ({
  empty: undefined,
  concat: (a, b) => (a ?? 0) + (b ?? 0),
}));

export const environmentOf = ({ timeZone, now }: Moment, { partitionId, workspace }: Task): Environment => ({
  timeZone,
  now,
  partitionId,
  memory: workspace.limit,
});

const TIME_SLICE_MS = 50;

/** An input's batches. An operator may read for long before it gives a row, so this listens for a cancellation. */
export async function* streamOf(input: Input<ColumnBatch>, { signal }: Task): AsyncGenerator<ColumnBatch> {
  let turned = performance.now();
  for await (const batches of await input.open()) {
    for (const batch of batches) if (batch.length > 0) yield batch;
    checkGarbage();
    if (performance.now() - turned < TIME_SLICE_MS) continue;
    await new Promise((resume) => process.getBuiltinModule("timers").setImmediate(resume));
    signal.throwIfAborted();
    turned = performance.now();
  }
}

/** A stream as the records of an RDD. A batch of wide rows, such as a join makes by repeating one, is cut up. */
export async function* counted(stream: Stream, { rows }: Probe, { workspace }: Task): AsyncGenerator<ColumnBatch[]> {
  const bytes = pieceBytes(workspace.limit);
  rows.add(0);
  for await (const batch of stream) {
    rows.add(batch.length);
    if (batch.length === 0) yield [];
    for (const piece of inPieces(batch, rowsWithin(batch, bytes))) yield [piece];
  }
}
