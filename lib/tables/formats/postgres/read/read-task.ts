import { remote } from "../../../../core/closure/remote.js";
import type { Task } from "../../../../core/lineage/task.js";
import type { Accumulator } from "../../../../core/scheduler/shared-variables.js";
import type { ColumnBatch } from "../../../columns/batch.js";
import type { Address } from "../address.js";
import { Connection, copyStreams } from "../connection.js";
import type { SourceColumn } from "./columns.js";
import { CopyDecoder } from "./copy-decoder.js";
import { beginWholeRead, checkTables, type ReadTarget } from "./whole-read.js";

export interface PostgresScan extends ReadTarget {
  readonly columns: readonly SourceColumn[];
  readonly conditions: readonly string[];
  readonly limit: number | undefined;
}

/** What one task reads. */
export interface Portion {
  readonly address: Address;
  /** Absent when the task reads everything, and so need agree with no other. */
  readonly snapshot?: string;
  /** An SQL condition. With none, another task reads this one's rows. */
  readonly range: string | undefined;
}

/** Collects the names of the columns in which numbers were rounded. */
type Rounded = Accumulator<readonly string[]>;

export const scanPostgres = remote(
  module,
  (scan: PostgresScan, rounded: Rounded) => (portion: Portion, task: Task) => read(scan, portion, rounded, task),
);

async function* read(
  scan: PostgresScan,
  { address, snapshot, range }: Portion,
  rounded: Rounded,
  task: Task,
): AsyncGenerator<ColumnBatch[]> {
  if (range === undefined) return;
  const connection = await Connection.open(address, `read ${scan.label}`, task.signal);
  try {
    await beginWholeRead(connection, scan, snapshot);
    // With either of these on, the order of rows would depend on what else the server is doing.
    await connection.run("SET LOCAL synchronize_seqscans = off; SET LOCAL max_parallel_workers_per_gather = 0");
    const select =
      `SELECT ${scan.columns.map((column) => column.select).join(", ")} FROM ${scan.from} ` +
      `WHERE ${[range, ...scan.conditions].join(" AND ")} LIMIT ${scan.limit ?? "ALL"}`;
    const decoder = new CopyDecoder(scan.columns, (column) => rounded.add([column]));
    const stream = connection.submit(copyStreams().to(`COPY (${select}) TO STDOUT (FORMAT binary)`));
    // Leaving early cuts the connection, and the stream then reports that to nobody.
    for await (const chunk of stream.on("error", () => undefined) as AsyncIterable<Buffer>) {
      task.meter.inputBytes += chunk.length;
      for (const batch of decoder.push(chunk)) yield [batch];
    }
    // An error that follows the last row arrives only now. And a function may have read tables that the plan did not name.
    await checkTables(connection, scan);
    await connection.run("COMMIT");
    await connection.close();
    yield decoder.finish();
  } catch (error) {
    throw connection.failure(error);
  } finally {
    connection.destroy();
  }
}
