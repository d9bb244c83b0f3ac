/** A table with one row for each streaming query: the last batch that it has written. */
import { SerializationError } from "../../../../base/errors/lineal-error.js";
import type { Connection } from "../connection.js";
import { qualified } from "../names.js";

export interface Batch {
  readonly queryId: string;
  readonly batchId: number;
}

const VERSION = 1;

/**
 * Notes a batch inside the transaction that publishes its rows. False if the database has it already. The row's lock makes
 * this wait for a commit that a killed process has left on its way.
 */
export async function claimBatch(connection: Connection, schema: string, batch: Batch): Promise<boolean> {
  const log = qualified({ schema, name: "_lineal_streams" });
  const { found } = await connection.row<{ found: boolean }>("SELECT to_regclass($1) IS NOT NULL AS found", [log]);
  if (!found) {
    await connection.rows("SELECT pg_advisory_xact_lock(hashtext('lineal'), hashtext($1))", [log]);
    await connection.run(
      `CREATE TABLE IF NOT EXISTS ${log} (query_id text PRIMARY KEY, batch_id bigint NOT NULL, version int NOT NULL)`,
    );
  }
  const last = await connection.row<{ batch_id: string; version: number }>(
    `INSERT INTO ${log} AS old (query_id, batch_id, version) VALUES ($1, -1, $2)
     ON CONFLICT (query_id) DO UPDATE SET batch_id = old.batch_id RETURNING batch_id::text, version`,
    [batch.queryId, VERSION],
  );
  if (last.version !== VERSION) {
    const message = `A newer Lineal has written this query's row in ${log}. Upgrade to go on with the query.`;
    throw new SerializationError("UNSUPPORTED_FORMAT", message);
  }
  if (Number(last.batch_id) >= batch.batchId) return false;
  await connection.rows(`UPDATE ${log} SET batch_id = $2 WHERE query_id = $1`, [batch.queryId, batch.batchId]);
  return true;
}
