import * as E from "fp-ts/lib/Either.js";
import { AnalysisError, DataError } from "../../../../base/errors/lineal-error.js";
import type { SaveMode } from "../../../../base/files/contract.js";
import type { Schema } from "../../../columns/data-type.js";
import type { Connection } from "../connection.js";
import { findRelation, qualified, type Relation, type TableName } from "../names.js";
import { type Assignment, fit } from "./fit.js";
import { checkReplaceable } from "./replace.js";
import { type TargetColumn, targetColumns } from "./target-columns.js";

export interface Destination {
  readonly table: TableName;
  readonly schema: Schema;
  readonly mode: SaveMode;
  /** For an upsert, the names in `schema` by which rows are matched. Otherwise empty. */
  readonly keys: readonly string[];
  /** Whether an overwrite must keep the table, and fail if the columns do not fit. */
  readonly keepTable: boolean;
  readonly timeZone: string;
}

/** What committing will do to the database as it is now. It depends on the columns, and never on their values. */
export type Plan =
  | { readonly kind: "skip" }
  | { readonly kind: "create"; readonly schema: string }
  | { readonly kind: "replace"; readonly schema: string; readonly existing: Relation; readonly reason: string }
  | Insert;

export interface Insert {
  readonly kind: "insert";
  readonly schema: string;
  readonly existing: Relation;
  readonly columns: readonly TargetColumn[];
  readonly assignments: readonly Assignment[];
}

export async function planFor(connection: Connection, to: Destination): Promise<Plan> {
  const existing = await findRelation(connection, to.table);
  if (existing === undefined) return { kind: "create", schema: await schemaForNew(connection, to.table) };
  if (to.mode === "ignore") return { kind: "skip" };
  if (to.mode === "error") {
    const message = `The table ${qualified(existing)} already exists. Choose the mode "overwrite", "append" or "ignore".`;
    throw new AnalysisError("TABLE_OR_VIEW_ALREADY_EXISTS", message);
  }
  const mayReplace = to.mode === "overwrite" && !to.keepTable;
  const columns = await targetColumns(connection, existing);
  const fitted = fit(to.schema, columns, mayReplace);
  if (E.isRight(fitted))
    return { kind: "insert", schema: existing.schema, existing, columns, assignments: fitted.right };
  if (!mayReplace) {
    const message = `The rows do not fit the table ${qualified(existing)}: ${fitted.left} Select or cast the columns to match.`;
    throw new DataError("SCHEMA_MISMATCH", message);
  }
  await checkReplaceable(connection, existing, fitted.left);
  return { kind: "replace", schema: existing.schema, existing, reason: fitted.left };
}

/** The columns of the staging table. */
export function stagedSchema(plan: Plan, schema: Schema): Schema {
  if (plan.kind !== "insert") return schema;
  return schema.map((field) => ({
    ...field,
    type: plan.assignments.find((assignment) => assignment.field === field)?.staged ?? field.type,
  }));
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
