/**
 * A snapshot protects a read from changes to rows, but not from TRUNCATE, ALTER TABLE and their kin. The server takes
 * the snapshot first and the locks second, so a table that was overwritten in between simply looks empty.
 */
import { DataError, IOError } from "../../../../base/errors/lineal-error.js";
import { type Connection, READING, sqlStateOf } from "../connection.js";
import { quoteLiteral } from "../names.js";
import { fingerprint } from "./columns.js";

export interface ReadTarget {
  /** What is read, for errors. */
  readonly label: string;
  readonly from: string;
  /** False if `from` is a query. */
  readonly isNamed: boolean;
  /** The source's columns as they were when it was opened. */
  readonly fingerprint: readonly string[];
}

const MAX_TRIES = 5;

/**
 * Begins a transaction that has locked the target's tables and sees one committed version of them. Without an exported
 * snapshot it is free to start again, and it then takes the locks first.
 */
export async function beginWholeRead(connection: Connection, target: ReadTarget, snapshot?: string): Promise<void> {
  if (snapshot !== undefined) {
    await adopt(connection, target, snapshot);
    await checkColumns(connection, target);
    return checkTables(connection, target);
  }
  await connection.begin(READING);
  const lockFirst = new Set<string>();
  for (let tries = 1; ; tries++) {
    await checkColumns(connection, target);
    const changed = await changedTables(connection);
    if (changed.length === 0) return;
    if (tries === MAX_TRIES) throw tableChanged(target, changed);
    await connection.run("ROLLBACK");
    for (const table of target.isNamed ? [target.from] : changed) lockFirst.add(table);
    await beginLocking(connection, [...lockFirst]);
  }
}

/** LOCK is the one statement that takes no snapshot. It needs more rights than SELECT does, and refuses some relations. */
async function beginLocking(connection: Connection, tables: readonly string[]): Promise<void> {
  await connection.begin(READING, `LOCK ${tables.join(", ")} IN ACCESS SHARE MODE`).catch(async (error: unknown) => {
    if (!sqlStateOf(error).startsWith("42")) throw error;
    await connection.run("ROLLBACK");
    await connection.begin(READING);
  });
}

async function adopt(connection: Connection, { label }: ReadTarget, snapshot: string): Promise<void> {
  await connection.begin(READING, `SET TRANSACTION SNAPSHOT ${quoteLiteral(snapshot)}`).catch((cause: unknown) => {
    if (!["22023", "42704", "55000"].includes(sqlStateOf(cause))) throw cause;
    throw new IOError(
      "SNAPSHOT_LOST",
      `The snapshot in which ${label} was being read is gone, so the remaining rows may not match those already read. ` +
        'Run the action again. If this keeps happening, set the option "maxConnections" to 1, which needs no snapshot.',
      { cause },
    );
  });
}

/** Binary values do not say what they are, so a column whose type has changed would be misread. This takes the locks. */
async function checkColumns(connection: Connection, target: ReadTarget): Promise<void> {
  const now = new Set(fingerprint(await connection.describe(`SELECT * FROM ${target.from}`)));
  if (target.fingerprint.every((column) => now.has(column))) return;
  const message = `The columns of ${target.label} have changed since it was opened. Read it again.`;
  throw new DataError("TABLE_CHANGED", message);
}

/** Fails unless every table that the transaction has touched is still what its snapshot takes it for. */
export async function checkTables(connection: Connection, target: ReadTarget): Promise<void> {
  const changed = await changedTables(connection);
  if (changed.length > 0) throw tableChanged(target, changed);
}

const tableChanged = ({ label }: ReadTarget, [table]: readonly string[]): DataError =>
  new DataError(
    "TABLE_CHANGED",
    `Cannot read one version of ${label}: ${table} was overwritten, replaced or reorganized meanwhile. Run the action again.`,
  );

/**
 * The locks name every table behind a view, a query or a partitioned table. Selecting from the catalog shows each as the
 * snapshot has it, while the server's functions show it as it is now. A new partition is harmless: its rows are unseen.
 */
const CHANGED_TABLES = `
  WITH used AS (
    SELECT DISTINCT relation AS oid, present.schema, present.name, present.identity
    FROM pg_locks, pg_identify_object('pg_class'::regclass, relation, 0) present
    WHERE pid = pg_backend_pid() AND locktype = 'relation' AND present.schema <> 'pg_catalog'
      AND present.type IN ('table', 'view', 'materialized view', 'foreign table')
  )
  SELECT identity FROM used LEFT JOIN pg_class seen USING (oid) LEFT JOIN pg_namespace n ON n.oid = relnamespace
  WHERE CASE WHEN seen.oid IS NULL
    THEN NOT EXISTS (SELECT FROM pg_partition_ancestors(used.oid) JOIN used above ON above.oid = relid WHERE relid <> used.oid)
    ELSE relfilenode <> coalesce(pg_relation_filenode(used.oid), 0)
      OR (quote_ident(nspname), quote_ident(relname)) <> (used.schema, used.name)
      OR EXISTS (
        SELECT FROM pg_inherits JOIN pg_class child ON child.oid = inhrelid WHERE inhparent = used.oid AND CASE
          WHEN relispartition THEN used.oid NOT IN (SELECT relid FROM pg_partition_ancestors(inhrelid))
          ELSE relkind = 'r' AND pg_relation_filenode(inhrelid) IS NULL END)
      OR EXISTS (
        SELECT FROM pg_partition_ancestors(used.oid) WITH ORDINALITY AS above (oid, level) WHERE level = 2
        AND NOT EXISTS (SELECT FROM pg_inherits WHERE inhrelid = used.oid AND inhparent = above.oid))
    END
  ORDER BY used.oid`;

const changedTables = async (connection: Connection): Promise<string[]> =>
  (await connection.rows<{ identity: string }>(CHANGED_TABLES)).map(({ identity }) => identity);
