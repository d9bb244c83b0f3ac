import { DataError } from "../../../../base/errors/lineal-error.js";
import { remote } from "../../../../core/closure/remote.js";
import type { Task } from "../../../../core/lineage/task.js";
import type { ColumnBatch } from "../../../columns/batch.js";
import type { Address } from "../address.js";
import { Connection, copyStreams } from "../connection.js";
import { fingerprint, type SourceColumn } from "./columns.js";
import { CopyDecoder } from "./copy-decoder.js";

export interface PostgresScan {
  readonly address: Address;
  /** What is read, for errors. */
  readonly label: string;
  readonly from: string;
  /** The source's columns as they were when it was opened. */
  readonly fingerprint: readonly string[];
  readonly columns: readonly SourceColumn[];
  readonly conditions: readonly string[];
  readonly limit: number | undefined;
  readonly snapshot: string | undefined;
  /** False for a query. */
  readonly isTable: boolean;
}

export const scanPostgres = remote(
  module,
  (scan: PostgresScan) => (range: string, task: Task) => readRange(scan, range, task),
);

async function* readRange(scan: PostgresScan, range: string, task: Task): AsyncGenerator<ColumnBatch[]> {
  const connection = await Connection.open(scan.address, `read ${scan.label}`, task.signal);
  try {
    const sharesSnapshot = await connection.beginReading(scan.snapshot);
    await checkColumns(connection, scan);
    if (sharesSnapshot) await checkNotRewritten(connection, scan);
    // With either of these on, the order of rows would depend on what else the server is doing.
    await connection.run("SET LOCAL synchronize_seqscans = off; SET LOCAL max_parallel_workers_per_gather = 0");
    const select =
      `SELECT ${scan.columns.map((column) => column.select).join(", ")} FROM ${scan.from} ` +
      `WHERE ${[range, ...scan.conditions].join(" AND ")} LIMIT ${scan.limit ?? "ALL"}`;
    const decoder = new CopyDecoder(scan.columns);
    const stream = connection.submit(copyStreams().to(`COPY (${select}) TO STDOUT (FORMAT binary)`));
    // Leaving early cuts the connection, and the stream then reports that to nobody.
    for await (const chunk of stream.on("error", () => undefined) as AsyncIterable<Buffer>) {
      task.meter.inputBytes += chunk.length;
      for (const batch of decoder.push(chunk)) yield [batch];
    }
    // An error that follows the last row arrives only now.
    await connection.run("COMMIT");
    await connection.close();
    yield decoder.finish();
  } catch (error) {
    throw connection.failure(error);
  } finally {
    connection.destroy();
  }
}

/** Binary values do not say what they are, so a column whose type has changed would be misread. */
async function checkColumns(connection: Connection, scan: PostgresScan): Promise<void> {
  const now = new Set(fingerprint(await connection.describe(`SELECT * FROM ${scan.from}`)));
  if (scan.fingerprint.every((column) => now.has(column))) return;
  throw new DataError("TABLE_CHANGED", `The columns of ${scan.label} have changed since it was opened. Read it again.`);
}

/** TRUNCATE and its kin ignore snapshots: to an older one, the table would simply look empty. */
async function checkNotRewritten(connection: Connection, { isTable, from, label }: PostgresScan): Promise<void> {
  if (!isTable) return;
  const same = await connection.rows(
    "SELECT FROM pg_class WHERE oid = $1::regclass AND (relfilenode = 0 OR relfilenode = pg_relation_filenode(oid))",
    [from],
  );
  if (same.length > 0) return;
  throw new DataError(
    "TABLE_CHANGED",
    `${label} was truncated or rewritten while it was being read. Run the action again.`,
  );
}
