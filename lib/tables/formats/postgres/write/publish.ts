import * as E from "fp-ts/lib/Either.js";
import { AnalysisError, DataError } from "../../../../base/errors/lineal-error.js";
import type { SaveMode } from "../../../../base/files/contract.js";
import type { Schema } from "../../../columns/data-type.js";
import { timeZoneNamed } from "../../../columns/time-zone.js";
import type { Connection } from "../connection.js";
import { findRelation, qualified, quoteIdentifier, type Relation, type TableName } from "../names.js";
import { type Assignment, fit, targetColumns } from "./fit.js";
import { dropStaging, type Staging } from "./staging.js";

export interface Destination {
  readonly table: TableName;
  readonly schema: Schema;
  readonly mode: SaveMode;
  /** Whether an overwrite must keep the table, and fail if the columns do not fit. */
  readonly keepTable: boolean;
  readonly timeZone: string;
}

/** What committing will do to the database as it is now. */
export type Plan =
  | { readonly kind: "skip" }
  | { readonly kind: "create"; readonly schema: string }
  | { readonly kind: "replace"; readonly schema: string; readonly existing: Relation; readonly reason: string }
  | {
      readonly kind: "insert";
      readonly schema: string;
      readonly existing: Relation;
      readonly assignments: Assignment[];
    };

export async function planFor(connection: Connection, to: Destination): Promise<Plan> {
  const existing = await findRelation(connection, to.table);
  if (existing === undefined) return { kind: "create", schema: await schemaForNew(connection, to.table) };
  if (to.mode === "ignore") return { kind: "skip" };
  if (to.mode === "error") {
    const message = `The table ${qualified(existing)} already exists. Choose the mode "overwrite", "append" or "ignore".`;
    throw new AnalysisError("TABLE_OR_VIEW_ALREADY_EXISTS", message);
  }
  const fitted = fit(to.schema, await targetColumns(connection, existing), to.mode === "overwrite" && !to.keepTable);
  if (E.isLeft(fitted)) return replacement(existing, to, fitted.left);
  return { kind: "insert", schema: existing.schema, existing, assignments: fitted.right };
}

async function schemaForNew(connection: Connection, { schema, folded }: TableName): Promise<string> {
  const [found] = await connection.rows<{ name: string }>(
    `SELECT nspname AS name FROM pg_namespace WHERE nspname IN (coalesce($1, current_schema()), $2) ORDER BY nspname = $1 DESC`,
    [schema, folded.schema],
  );
  if (found !== undefined) return found.name;
  throw new AnalysisError(
    "SCHEMA_NOT_FOUND",
    `The database has no schema ${schema ?? "on its search path"}. Create it first.`,
  );
}

function replacement(existing: Relation, { mode, keepTable }: Destination, reason: string): Plan {
  if (mode === "overwrite" && !keepTable) return { kind: "replace", schema: existing.schema, existing, reason };
  const message = `The rows do not fit the table ${qualified(existing)}: ${reason} Select, cast or round the columns to match.`;
  throw new DataError("SCHEMA_MISMATCH", message);
}

/** Moves the staged rows into place, inside the caller's transaction. Gives a warning if it dropped more than rows. */
export async function publish(connection: Connection, to: Destination, staging: Staging): Promise<string | undefined> {
  // Writers of one table take turns, so that two which both found it missing do not both create it.
  await connection.rows("SELECT pg_advisory_xact_lock(hashtext('lineal'), hashtext($1))", [
    to.table.name.toLowerCase(),
  ]);
  await setTimeZone(connection, to.timeZone);
  const plan = await checkValues(connection, await planFor(connection, to), to, staging);
  let warning: string | undefined;
  if (plan.kind === "insert") {
    const table = qualified(plan.existing);
    const columns = plan.assignments.map(({ target }) => quoteIdentifier(target.name)).join(", ");
    const values = plan.assignments.map(({ value }) => value).join(", ");
    if (to.mode === "overwrite") await connection.run(`TRUNCATE ${table}`);
    await connection.run(
      `INSERT INTO ${table} (${columns}) OVERRIDING SYSTEM VALUE SELECT ${values} FROM ${staging.rows}`,
    );
  } else if (plan.kind !== "skip") {
    if (plan.kind === "replace") warning = await dropForReplacement(connection, plan.existing, plan.reason);
    await adopt(connection, staging, plan.schema, plan.kind === "replace" ? plan.existing.name : to.table.name);
  }
  await dropStaging(connection, staging);
  return warning;
}

/** Casts between dates and timestamps must use the session's zone. PostgreSQL reads "+01:00" as west of Greenwich. */
async function setTimeZone(connection: Connection, id: string): Promise<void> {
  const zone = id.includes("/") ? id : String(timeZoneNamed(id).offsetAt(0) / 3600);
  await connection.rows("SELECT set_config('TimeZone', $1, true), set_config('extra_float_digits', '3', true)", [zone]);
}

/** A column of another type fits only if none of its values would be rounded or overflow. */
async function checkValues(connection: Connection, plan: Plan, to: Destination, staging: Staging): Promise<Plan> {
  if (plan.kind !== "insert") return plan;
  for (const { field, target, rounds } of plan.assignments) {
    if (rounds === undefined) continue;
    await connection.run("SAVEPOINT checking");
    const misfit = await connection
      .rows<{ text: string }>(
        `SELECT ${quoteIdentifier(field.name)}::text AS text FROM ${staging.rows} WHERE ${rounds} LIMIT 1`,
      )
      .then(([row]) => row?.text)
      .catch((error: unknown) => (isOverflow(error) ? "every value" : Promise.reject(error)));
    await connection.run("ROLLBACK TO checking");
    if (misfit === undefined) continue;
    return replacement(
      plan.existing,
      to,
      `its column "${target.name}" is ${target.declared}, which cannot hold ${misfit}.`,
    );
  }
  return plan;
}

/** SQLSTATE 22003 is a number out of range, and 0A000 is NaN or an infinity where there is none. */
const isOverflow = (error: unknown): boolean =>
  ["22003", "0A000"].includes((error as { cause?: { code?: string } }).cause?.code ?? "");

/** Without CASCADE: if a view or a foreign key needs the table, the write fails and leaves it as it was. */
async function dropForReplacement(
  connection: Connection,
  table: Relation,
  reason: string,
): Promise<string | undefined> {
  const adorned = await connection.rows(
    `SELECT FROM pg_class WHERE oid = $1
     AND (relhasindex OR relhastriggers OR relrowsecurity OR relchecks > 0 OR relkind = 'p' OR relacl IS NOT NULL)`,
    [table.oid],
  );
  await connection.run(`DROP TABLE ${qualified(table)}`).catch((error: unknown) => {
    if (!(error instanceof AnalysisError)) throw error;
    throw new AnalysisError(error.code, `${error.message} The table had to be replaced because ${reason}`, {
      cause: error.cause,
    });
  });
  if (adorned.length === 0) return undefined;
  return `The table ${qualified(table)} was created anew, without its indexes, constraints and grants, because ${reason}`;
}

/** The staging table becomes the table, which copies nothing. */
async function adopt(connection: Connection, staging: Staging, schema: string, name: string): Promise<void> {
  await connection.run(`ALTER TABLE ${staging.rows} SET LOGGED`);
  await connection.run(`ALTER TABLE ${staging.rows} SET SCHEMA ${quoteIdentifier(schema)}`);
  await connection.run(`ALTER TABLE ${qualified({ schema, name: staging.name })} RENAME TO ${quoteIdentifier(name)}`);
}
