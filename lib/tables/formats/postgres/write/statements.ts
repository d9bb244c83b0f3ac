/** The SQL that moves staged rows into an existing table. In it, `old` is a row of the table and `new` a staged one. */
import { DataError } from "../../../../base/errors/lineal-error.js";
import type { Connection } from "../connection.js";
import { qualified, quoteIdentifier } from "../names.js";
import type { Insert } from "./plan.js";
import type { Staging } from "./staging.js";
import type { TargetColumn } from "./target-columns.js";

export type Key = readonly TargetColumn[];

export const nameOf = ({ name }: TargetColumn): string => quoteIdentifier(name);

export const givenColumns = ({ assignments }: Insert): TargetColumn[] => assignments.map(({ target }) => target);

/** The staged rows under the table's column names, for a FROM clause. */
export function newRows({ assignments }: Insert, staging: Staging, alias = "new"): string {
  const values = assignments.map(({ value, target }) => `${value} AS ${nameOf(target)}`);
  return `(SELECT ${values.join(", ")} FROM ${staging.rows}) AS ${alias}`;
}

/** In the column's own type, which decides what is equal. */
export const newValue = (column: TargetColumn): string => `new.${nameOf(column)}::${column.declared}`;

export const sameKey = (key: Key): string =>
  key.map((column) => `old.${nameOf(column)} = ${newValue(column)}`).join(" AND ");

export function insertion(plan: Insert, staging: Staging, rows = newRows(plan, staging)): string {
  const columns = givenColumns(plan);
  const list = columns.length > 0 ? `(${columns.map(nameOf).join(", ")})` : "";
  const overriding = columns.some(({ isFixedIdentity }) => isFixedIdentity) ? "OVERRIDING SYSTEM VALUE" : "";
  return `INSERT INTO ${qualified(plan.existing)} ${list} ${overriding} SELECT * FROM ${rows}`;
}

/** The given columns that an update of the row with a key sets. */
export const updatedColumns = (plan: Insert, key: Key): TargetColumn[] =>
  givenColumns(plan).filter((column) => !key.includes(column) && !column.isFixedIdentity);

export interface Merge {
  readonly key: Key;
  /** Whether to leave nothing of the old rows: to delete the others, and reset the columns that are not given. */
  readonly replacesAll: boolean;
  /**
   * Whether others may be writing too. The rows to update are then locked as they are found, since a row that is deleted
   * in between would be neither updated nor inserted. That looks up each key by itself, so it needs an index.
   */
  readonly isShared: boolean;
}

/**
 * Updates the rows whose key is staged, and inserts the other staged rows. It is one statement, so that foreign keys are
 * checked only at its end. Each step reads the result of those before it, as nothing else would keep them in order.
 */
export function merging(plan: Insert, staging: Staging, { key, replacesAll, isShared }: Merge): string {
  const [table, rows, matches] = [qualified(plan.existing), newRows(plan, staging), sameKey(key) || "false"];
  const given = givenColumns(plan);
  const reset = plan.columns.filter((column) => replacesAll && !given.includes(column) && !column.isGenerated);
  const settings = [
    ...updatedColumns(plan, key).map((column) => `${nameOf(column)} = new.${nameOf(column)}`),
    ...reset.map((column) => `${nameOf(column)} = DEFAULT`),
  ];
  const updates = settings.length > 0 && key.length > 0;
  const after = (...steps: string[]): string =>
    steps.map((step) => `(SELECT count(*) FROM ${step}) >= 0`).join(" AND ");
  const found = `SELECT FROM ${table} AS old WHERE ${matches} ${isShared && updates ? "FOR NO KEY UPDATE" : ""}`;
  const deletion = `DELETE FROM ${table} AS old WHERE NOT EXISTS (SELECT FROM ${rows} WHERE ${matches}) RETURNING 1`;
  const update = `UPDATE ${table} AS old SET ${settings.join(", ")} FROM ${rows} WHERE ${matches} AND ${after("missing", "deleted")} RETURNING 1`;
  return `WITH missing AS MATERIALIZED (SELECT * FROM ${rows} WHERE NOT EXISTS (${found})),
    deleted AS (${replacesAll ? deletion : "SELECT"}),
    updated AS (${updates ? update : "SELECT"})
    ${insertion(plan, staging, "missing")} WHERE ${after("missing", "deleted", "updated")}`;
}

/** A merge would silently keep one of two rows with the same key, or the old value of an identity. */
export async function checkMergeable(connection: Connection, plan: Insert, staging: Staging, key: Key): Promise<void> {
  const [table, rows] = [qualified(plan.existing), newRows(plan, staging)];
  await checkUnique(connection, table, rows, key.map(nameOf), key.map(newValue));
  for (const column of givenColumns(plan).filter((given) => given.isFixedIdentity && !key.includes(given))) {
    const [changed] = await connection.rows<{ from: string; to: string | null }>(
      `SELECT old.${nameOf(column)}::text AS "from", ${newValue(column)}::text AS "to" FROM ${table} AS old JOIN ${rows}
       ON ${sameKey(key)} WHERE old.${nameOf(column)} IS DISTINCT FROM ${newValue(column)} LIMIT 1`,
    );
    if (changed === undefined) continue;
    throw new DataError(
      "DATABASE_REJECTED_DATA",
      `The column "${column.name}" of ${table} is GENERATED ALWAYS, so it cannot change from ${changed.from} to ${changed.to}. Drop it from the rows.`,
    );
  }
}

/** Fails if two of the rows have the same values, none of them null. */
export async function checkUnique(
  connection: Connection,
  table: string,
  rows: string,
  names: readonly string[],
  values: readonly string[] = names,
): Promise<void> {
  const list = values.join(", ");
  const [twice] = await connection.rows<{ key: string }>(
    `SELECT ROW(${list})::text AS key FROM ${rows} WHERE num_nulls(${list}) = 0 GROUP BY ${list} HAVING count(*) > 1 LIMIT 1`,
  );
  if (twice === undefined) return;
  throw new DataError(
    "DUPLICATE_KEY",
    `Several of the rows for ${table} have the key (${names.join(", ")}) = ${twice.key}. Keep one row for each key, as dropDuplicates does.`,
  );
}
