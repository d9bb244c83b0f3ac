import { AnalysisError, DataError } from "../../../../base/errors/lineal-error.js";
import type { Connection } from "../connection.js";
import { qualified, quoteIdentifier } from "../names.js";
import type { Insert } from "./plan.js";
import type { Staging } from "./staging.js";
import {
  checkMergeable,
  checkUnique,
  type Key,
  merging,
  nameOf,
  newRows,
  sameKey,
  updatedColumns,
} from "./statements.js";

/** Updates the given columns of the rows whose key is staged, and inserts the other staged rows. */
export async function upsert(
  connection: Connection,
  plan: Insert,
  staging: Staging,
  keys: readonly string[],
): Promise<void> {
  const key = keyOf(plan, keys);
  const table = qualified(plan.existing);
  await checkNoNulls(connection, table, staging, keys);
  // Someone else may insert a key after the merge has found it missing. An index notices; without one, keep them out.
  const isIndexed = await hasUniqueIndex(connection, plan, key);
  if (!isIndexed) await connection.run(`LOCK TABLE ${table} IN SHARE ROW EXCLUSIVE MODE`);
  await checkMergeable(connection, plan, staging, key);
  const settings = updatedColumns(plan, key).map((column) => `${nameOf(column)} = excluded.${nameOf(column)}`);
  if (!isIndexed && settings.length > 0) await checkUpdatable(connection, plan, staging, key);
  const action = settings.length > 0 ? `UPDATE SET ${settings.join(", ")}` : "NOTHING";
  const onConflict = isIndexed ? `ON CONFLICT (${key.map(nameOf).join(", ")}) DO ${action}` : "";
  await connection.run(`${merging(plan, staging, { key, replacesAll: false, isShared: isIndexed })} ${onConflict}`);
}

/** For an upsert that creates its table out of the staged rows. */
export async function checkNewKeys(
  connection: Connection,
  table: string,
  staging: Staging,
  keys: readonly string[],
): Promise<void> {
  await checkNoNulls(connection, table, staging, keys);
  await checkUnique(connection, table, staging.rows, keys.map(quoteIdentifier));
}

function keyOf({ assignments, existing }: Insert, keys: readonly string[]): Key {
  return keys.map((key) => {
    const assignment = assignments.find(({ field }) => field.name === key);
    if (assignment !== undefined) return assignment.target;
    throw new AnalysisError(
      "INVALID_KEY",
      `The column "${key}" of ${qualified(existing)} is generated, so it cannot be a key. Use the columns that it is made from.`,
    );
  });
}

async function checkNoNulls(
  connection: Connection,
  table: string,
  staging: Staging,
  keys: readonly string[],
): Promise<void> {
  for (const key of keys.map(quoteIdentifier)) {
    if ((await connection.rows(`SELECT FROM ${staging.rows} WHERE ${key} IS NULL LIMIT 1`)).length === 0) continue;
    const message = `A row for ${table} has null in the key column ${key}, and null matches no row. Fill it in, or leave the row out.`;
    throw new DataError("NULL_KEY", message);
  }
}

/**
 * UPDATE passes over the rows that a policy keeps from it, where ON CONFLICT fails. A locking SELECT passes over the same
 * rows, which shows them. A view may have such a policy behind it.
 */
async function checkUpdatable(connection: Connection, plan: Insert, staging: Staging, key: Key): Promise<void> {
  const { mayHavePolicy } = await connection.row<{ mayHavePolicy: boolean }>(
    `SELECT row_security_active(oid) OR (relkind = 'v' AND pg_relation_is_updatable(oid, false) & 4 <> 0) AS "mayHavePolicy"
     FROM pg_class WHERE oid = $1`,
    [plan.existing.oid],
  );
  if (!mayHavePolicy) return;
  const [table, names] = [qualified(plan.existing), key.map(nameOf).join(", ")];
  const matched = `SELECT ROW(${names})::text AS key FROM ${table} AS old
    WHERE EXISTS (SELECT FROM ${newRows(plan, staging)} WHERE ${sameKey(key)})`;
  const [barred] = await connection.rows<{ key: string }>(
    `${matched} EXCEPT ALL SELECT key FROM (${matched} FOR NO KEY UPDATE OF old) AS updatable LIMIT 1`,
  );
  if (barred === undefined) return;
  throw new AnalysisError(
    "DATABASE_REJECTED_QUERY",
    `A row-level security policy does not let this user update the row of ${table} with (${names}) = ${barred.key}. ` +
      "Leave that row out, or write as a user who may update it. The table is unchanged.",
  );
}

/**
 * Whether ON CONFLICT can be used: it needs a plain unique index on just these columns, and none that is deferrable.
 * An index in another collation than its column's is of no use for finding a key.
 */
async function hasUniqueIndex(connection: Connection, { existing }: Insert, key: Key): Promise<boolean> {
  const { isIndexed } = await connection.row<{ isIndexed: boolean | null }>(
    `SELECT bool_and(indimmediate) AS "isIndexed" FROM pg_index
     WHERE indrelid = $1 AND indisunique AND indisvalid AND indpred IS NULL AND indnkeyatts = cardinality($2::name[])
       AND $2 <@ ARRAY(SELECT attname FROM unnest(indkey, indcollation) AS indexed (attnum, attcollation)
                       JOIN pg_attribute USING (attnum, attcollation) WHERE attrelid = $1)`,
    [existing.oid, key.map(({ name }) => name)],
  );
  return isIndexed === true;
}
