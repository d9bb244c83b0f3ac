import { once } from "node:events";
import { createReadStream } from "node:fs";
import { writeFile } from "node:fs/promises";
import { finished } from "node:stream/promises";
import { remote } from "../../../../core/closure/remote.js";
import type { Batches } from "../../../../core/lineage/batches.js";
import type { Compute } from "../../../../core/lineage/node.js";
import type { Workspace } from "../../../../core/storage/memory.js";
import type { ColumnBatch } from "../../../columns/batch.js";
import type { Schema } from "../../../columns/data-type.js";
import { timeZoneNamed } from "../../../columns/time-zone.js";
import type { Address } from "../address.js";
import { Connection, copyStreams } from "../connection.js";
import { COPY_HEADER, COPY_TRAILER } from "../wire-types.js";
import { copyEncoder } from "./copy-encoder.js";
import type { Staging } from "./staging.js";

export interface PostgresOutput {
  readonly address: Address;
  readonly purpose: string;
  readonly schema: Schema;
  readonly staging: Staging;
  readonly timeZone: string;
  /** Whether the server is behind a pooler. */
  readonly isPooled: boolean;
}

/**
 * Copies a partition into the staging table, and gives one record: whether it had rows. The rows and the partition's
 * entry in the ledger commit together, so a retry either finds the entry and stops, or finds no trace of earlier tries.
 */
export const stagePartition = remote(
  module,
  (output: PostgresOutput): Compute<ColumnBatch, boolean> =>
    async ([input], task) => {
      const { address, purpose, staging, isPooled } = output;
      const encoded = encode(await input!.open(), output);
      const chunks = isPooled ? throughFile(encoded, task.workspace) : encoded;
      const first = await chunks.next();
      if (first.done) return [[false]];
      let connection: Connection | undefined;
      try {
        connection = await Connection.open(address, purpose, task.signal);
        await connection.begin();
        const claim = `INSERT INTO ${staging.ledger} VALUES ($1) ON CONFLICT DO NOTHING RETURNING 1`;
        if ((await connection.rows(claim, [task.partitionId])).length > 0) {
          await copyIn(connection, staging.rows, first.value, chunks);
          await connection.run("COMMIT");
        }
        await connection.close();
        return [[true]];
      } finally {
        connection?.destroy();
        await chunks.return();
      }
    },
);

async function* encode(
  input: Batches<ColumnBatch>,
  { schema, staging, timeZone }: PostgresOutput,
): AsyncGenerator<Buffer, void> {
  const chunksOf = copyEncoder(schema, staging.columns, timeZoneNamed(timeZone));
  for await (const batches of input) for (const batch of batches) yield* chunksOf(batch);
}

/**
 * Gives nothing until its input has ended. The input may itself come from the database, and a pool may have only one
 * connection: a task that held it while it waited for rows would wait for ever.
 */
async function* throughFile(chunks: AsyncIterable<Buffer>, workspace: Workspace): AsyncGenerator<Buffer, void> {
  const path = workspace.tempFile();
  await writeFile(path, chunks);
  yield* createReadStream(path, { highWaterMark: 1 << 20 });
}

/** Errors from upstream pass through as they are, so that they are retried or not by their own kind. */
async function copyIn(
  connection: Connection,
  table: string,
  first: Buffer,
  rest: AsyncIterable<Buffer>,
): Promise<void> {
  const stream = connection.submit(
    copyStreams().from(`COPY ${table} FROM STDIN (FORMAT binary)`, { highWaterMark: 1 << 20, autoDestroy: false }),
  );
  // The stream stays unfinished after an error, and may report a second one when the connection is then cut.
  const ended = connection.guard(finished(stream.on("error", () => undefined)));
  let failed = false;
  ended.catch(() => (failed = true));
  const send = async (chunk: Buffer) => {
    if (failed) await ended;
    if (!stream.write(chunk)) await connection.guard(once(stream, "drain"));
  };
  await send(Buffer.concat([COPY_HEADER, first]));
  for await (const chunk of rest) await send(chunk);
  await send(COPY_TRAILER);
  if (!failed) stream.end();
  await ended;
}
