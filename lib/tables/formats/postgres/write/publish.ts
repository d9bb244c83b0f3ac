import { isDeepStrictEqual } from "node:util";
import { DataError } from "../../../../base/errors/lineal-error.js";
import type { Connection } from "../connection.js";
import { qualified, quoteIdentifier } from "../names.js";
import { checkValues } from "./check-values.js";
import { overwrite } from "./overwrite.js";
import { type Destination, type Insert, planFor, stagedSchema } from "./plan.js";
import { dropForReplacement } from "./replace.js";
import { moveSequences } from "./sequences.js";
import { dropStaging, type Staging } from "./staging.js";
import { insertion } from "./statements.js";
import { setTimeZone } from "./time-zone.js";
import { checkNewKeys, upsert } from "./upsert.js";

/** What to tell the user once the transaction has committed. */
export type Warning = readonly [code: string, message: string];

/** Moves the staged rows into place and drops the staging tables, inside the caller's transaction. */
export async function publish(connection: Connection, to: Destination, staging: Staging): Promise<Warning[]> {
  // Writers of one table take turns, so that two which both found it missing do not both create it.
  const lock = "SELECT pg_advisory_xact_lock(hashtext('lineal'), hashtext($1))";
  await connection.rows(lock, [to.table.name.toLowerCase()]);
  const plan = await planFor(connection, to);
  if (plan.kind !== "skip" && !isDeepStrictEqual(stagedSchema(plan, to.schema), staging.columns)) {
    const message = `The columns of the table ${qualified(to.table)} changed while its rows were being computed. Write again.`;
    throw new DataError("TABLE_CHANGED", message);
  }
  const warnings: Warning[] = [];
  if (plan.kind === "insert") warnings.push(...(await fill(connection, plan, to, staging)));
  if (plan.kind === "create") await adopt(connection, staging, { schema: plan.schema, name: to.table.name }, to.keys);
  if (plan.kind === "replace") {
    const losses = await dropForReplacement(connection, plan.existing, plan.reason);
    if (losses !== undefined) warnings.push(["TABLE_REPLACED", losses]);
    await adopt(connection, staging, plan.existing, to.keys);
  }
  await dropStaging(connection, staging);
  return warnings;
}

async function fill(connection: Connection, plan: Insert, to: Destination, staging: Staging): Promise<Warning[]> {
  await setTimeZone(connection, to.timeZone);
  await connection.run("SET LOCAL extra_float_digits = 3");
  await checkValues(connection, plan.existing, plan.assignments, staging);
  if (to.keys.length > 0) await upsert(connection, plan, staging, to.keys);
  else if (to.mode === "overwrite") await overwrite(connection, plan, staging);
  else await connection.run(insertion(plan, staging));
  await connection.run("SET CONSTRAINTS ALL IMMEDIATE");
  return (await moveSequences(connection, plan, staging)).map((message) => ["SEQUENCE_NOT_MOVED", message]);
}

/** The staging table becomes the table, which copies nothing. */
async function adopt(
  connection: Connection,
  staging: Staging,
  table: { readonly schema: string; readonly name: string },
  keys: readonly string[],
): Promise<void> {
  const { schema, name } = table;
  if (keys.length > 0) await checkNewKeys(connection, qualified(table), staging, keys);
  await connection.run(`ALTER TABLE ${staging.rows} SET LOGGED`);
  await connection.run(`ALTER TABLE ${staging.rows} SET SCHEMA ${quoteIdentifier(schema)}`);
  await connection.run(`ALTER TABLE ${qualified({ schema, name: staging.name })} RENAME TO ${quoteIdentifier(name)}`);
  if (keys.length === 0) return;
  await connection.run(`ALTER TABLE ${qualified(table)} ADD PRIMARY KEY (${keys.map(quoteIdentifier).join(", ")})`);
}
