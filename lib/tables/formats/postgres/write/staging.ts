import { randomBytes } from "node:crypto";
import { IOError } from "../../../../base/errors/lineal-error.js";
import type { Schema } from "../../../columns/data-type.js";
import type { Connection } from "../connection.js";
import { qualified, quoteIdentifier } from "../names.js";
import { sqlTypeOf } from "../wire-types.js";

/** The two tables in which a job gathers its rows, as quoted names. Plain data. */
export interface Staging {
  readonly rows: string;
  /** The name of `rows`, bare. */
  readonly name: string;
  /** The partitions whose rows are in. */
  readonly ledger: string;
  readonly columns: Schema;
}

/** A job whose process was killed cannot clean up. Its tables go at a later write, once they are this old. */
const ABANDONED_AFTER = "2 days";

/** A table that will become the target is logged from the start. One that will only be copied from is quicker unlogged. */
export async function createStaging(
  connection: Connection,
  schema: string,
  columns: Schema,
  logged: boolean,
): Promise<Staging> {
  const [now] = await connection.rows<{ seconds: string }>("SELECT extract(epoch FROM now())::bigint AS seconds");
  const name = `_lineal_${now!.seconds}_${randomBytes(8).toString("hex")}`;
  const [rows, ledger] = [qualified({ schema, name: `${name}_rows` }), qualified({ schema, name: `${name}_ledger` })];
  const create = logged ? "CREATE TABLE" : "CREATE UNLOGGED TABLE";
  const definitions = columns.map(({ name, type }) => `${quoteIdentifier(name)} ${sqlTypeOf(type)}`);
  await connection.run(
    `${create} ${rows} (${definitions.join(", ")}); ${create} ${ledger} (partition int PRIMARY KEY)`,
  );
  return { rows, name: `${name}_rows`, ledger, columns };
}

/** Locks out any straggling task, and checks that no crash of the server has emptied the unlogged tables. */
export async function sealStaging(
  connection: Connection,
  { rows, ledger }: Staging,
  partitions: number,
): Promise<void> {
  await connection.run(`LOCK TABLE ${ledger}, ${rows}`);
  if ((await connection.rows(`SELECT FROM ${ledger}`)).length === partitions) return;
  throw new IOError(
    "DATABASE_FAILED",
    "PostgreSQL restarted and lost the staged rows. The table is unchanged: write again.",
  );
}

export const dropStaging = (connection: Connection, { rows, ledger }: Staging): Promise<void> =>
  connection.run(`DROP TABLE IF EXISTS ${ledger}, ${rows}`);

/** Outside a transaction. A table that is in use or already gone is left for another time. */
export async function dropAbandoned(connection: Connection, schema: string): Promise<void> {
  const tables = await connection.rows<{ name: string }>(
    `SELECT tablename AS name FROM pg_tables WHERE schemaname = $1 AND tableowner = current_user
     AND to_timestamp(substring(tablename FROM '^_lineal_([0-9]{10})_[0-9a-f]{16}_(?:rows|ledger)$')::bigint) < now() - $2::interval`,
    [schema, ABANDONED_AFTER],
  );
  for (const { name } of tables) {
    const table = qualified({ schema, name });
    await connection
      .run(`BEGIN; LOCK TABLE ${table} NOWAIT; DROP TABLE ${table}; COMMIT`)
      .catch(() => connection.run("ROLLBACK"));
  }
}
