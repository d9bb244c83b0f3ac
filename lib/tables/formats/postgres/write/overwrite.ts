import { DataError } from "../../../../base/errors/lineal-error.js";
import type { Connection } from "../connection.js";
import { qualified, quoteIdentifier, WITH_TREE } from "../names.js";
import type { Insert } from "./plan.js";
import type { Staging } from "./staging.js";
import { checkMergeable, givenColumns, insertion, type Key, merging, newRows, sameKey } from "./statements.js";

/** A foreign key that points to the table, or to one of its partitions. */
interface Reference {
  readonly name: string;
  /** The table that has it and the table that it points to, as SQL, and the columns of each. */
  readonly child: string;
  readonly parent: string;
  readonly childColumns: readonly string[];
  readonly parentColumns: readonly string[];
  /** Whether the child is the table itself. */
  readonly isOwn: boolean;
  /** Whether it acts when its row is deleted or changed, even if an equal row takes its place: CASCADE, RESTRICT and so on. */
  readonly acts: boolean;
}

/**
 * Replaces a table's rows. TRUNCATE is refused if another table points to them, so then the old rows are deleted and the
 * new ones inserted in one statement. Where a deletion would set off an action, rows that keep their key are updated.
 */
export async function overwrite(connection: Connection, plan: Insert, staging: Staging): Promise<void> {
  const table = qualified(plan.existing);
  if ((await referencesTo(connection, plan)).every(({ isOwn }) => isOwn)) {
    return connection.run(`TRUNCATE ${table}; ${insertion(plan, staging)}`);
  }
  // The lock keeps out new references. With row security off, a policy that would hide rows causes an error instead.
  await connection.run(`LOCK TABLE ${table} IN EXCLUSIVE MODE; SET LOCAL row_security = off`);
  const acting = (await referencesTo(connection, plan)).filter(({ acts }) => acts);
  const key = acting.map((reference) => givenKey(plan, reference)).find((given) => given !== undefined) ?? [];
  if (key.length > 0) await checkMergeable(connection, plan, staging, key);
  for (const reference of acting) await checkKept(connection, plan, staging, reference, key);
  await connection.run(merging(plan, staging, { key, replacesAll: true, isShared: false }));
}

function givenKey(plan: Insert, { parentColumns }: Reference): Key | undefined {
  const key = givenColumns(plan).filter(({ name }) => parentColumns.includes(name));
  return key.length === parentColumns.length ? key : undefined;
}

/** Every row that something points to must be among those that are updated, and keep the values that are pointed to. */
async function checkKept(
  connection: Connection,
  plan: Insert,
  staging: Staging,
  reference: Reference,
  key: Key,
): Promise<void> {
  const { name, child, parent, childColumns, parentColumns, isOwn } = reference;
  const given = givenColumns(plan).map((column) => column.name);
  if (isOwn && !childColumns.every((column) => given.includes(column))) return;
  const children = isOwn ? newRows(plan, staging, "child") : `${child} AS child`;
  const used = parentColumns.map((column) => `old.${quoteIdentifier(column)}`);
  const pointsToOld = childColumns.map((column, i) => `child.${quoteIdentifier(column)} = ${used[i]}`).join(" AND ");
  const ownKey = givenKey(plan, reference);
  const [lost] = await connection.rows<{ key: string }>(
    `SELECT ROW(${used.join(", ")})::text AS key FROM ${parent} AS old
     WHERE EXISTS (SELECT FROM ${children} WHERE ${pointsToOld})
       AND NOT EXISTS (SELECT FROM ${newRows(plan, staging)} WHERE ${ownKey ? sameKey([...key, ...ownKey]) : "false"})
     LIMIT 1`,
  );
  if (lost === undefined) return;
  throw new DataError(
    "DATABASE_REJECTED_DATA",
    `Cannot overwrite ${qualified(plan.existing)}: the foreign key "${name}" of ${child} points to the row with ` +
      `(${parentColumns.join(", ")}) = ${lost.key}, which the new rows do not keep. Add that row, or first remove what points to it.`,
  );
}

/** Those that point to a primary key come first. A key on a partitioned table has a copy for each partition, left out here. */
const referencesTo = (connection: Connection, { existing }: Insert): Promise<Reference[]> =>
  connection.rows(
    `${WITH_TREE}, found AS (SELECT * FROM pg_constraint WHERE contype = 'f' AND confrelid IN (TABLE tree))
     SELECT conname AS name, conrelid::regclass::text AS child, confrelid::regclass::text AS parent,
            ${columnNames("conrelid", "conkey")} AS "childColumns", ${columnNames("confrelid", "confkey")} AS "parentColumns",
            conrelid IN (TABLE tree) AS "isOwn", (confdeltype, confupdtype) <> ('a', 'a') AS acts
     FROM found JOIN pg_index ON indexrelid = conindid WHERE conparentid NOT IN (SELECT oid FROM found)
     ORDER BY indisprimary DESC, conname`,
    [existing.oid],
  );

const columnNames = (table: string, numbers: string): string =>
  `ARRAY(SELECT attname::text FROM unnest(${numbers}) WITH ORDINALITY AS k (attnum, position) JOIN pg_attribute USING (attnum)
         WHERE attrelid = ${table} ORDER BY position)`;
