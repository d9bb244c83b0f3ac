import { DataError } from "../../../../base/errors/lineal-error.js";
import { type Connection, sqlStateOf } from "../connection.js";
import { qualified, quoteIdentifier, type Relation } from "../names.js";
import type { Assignment } from "./fit.js";
import type { Staging } from "./staging.js";
import type { TargetColumn } from "./target-columns.js";

const MAX_SHOWN = 100;
const CHECKS_LENGTH = ["varchar", "bpchar", "bit", "varbit"];

/** A column of another type fits only if none of its values would be rounded, cut or out of range. */
export async function checkValues(
  connection: Connection,
  table: Relation,
  assignments: readonly Assignment[],
  staging: Staging,
): Promise<void> {
  for (const { field, target, loss } of assignments) {
    if (loss === undefined) continue;
    const misfit = await findMisfit(connection, staging.rows, quoteIdentifier(field.name), loss.when);
    if (misfit === undefined) continue;
    const { text, cause } = misfit;
    const isOutOfRange = ["22003", "22008", "0A000"].includes(sqlStateOf(cause));
    const isRefusedByServer = cause === undefined ? CHECKS_LENGTH.includes(target.base.name) : !isOutOfRange;
    const shown = text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}…` : text;
    const ownAdvice = cause === undefined ? loss.advice : "Correct the value, or leave its row out.";
    const advice = isOutOfRange ? "It is out of range. Correct the value, or give the table a wider type." : ownAdvice;
    throw new DataError(
      isRefusedByServer ? "DATABASE_REJECTED_DATA" : "SCHEMA_MISMATCH",
      `The rows do not fit the table ${qualified(table)}: its column "${target.name}" is ${typeOf(target)}, which ` +
        `cannot hold ${field.type.kind === "string" ? JSON.stringify(shown) : shown}. ${advice} The table is unchanged.`,
      { cause },
    );
  }
}

/** A domain's name does not tell what it holds. */
function typeOf({ declared, base, isArray }: TargetColumn): string {
  const underlying = base.declared + (isArray ? "[]" : "");
  return declared === underlying ? declared : `${declared}, a kind of ${underlying}`;
}

/** A value for which the condition holds, or fails to be computed. */
async function findMisfit(
  connection: Connection,
  rows: string,
  column: string,
  condition: string,
): Promise<{ text: string; cause?: unknown } | undefined> {
  const first = async (where: string, offset = 0, limit: number | null = null) => {
    const slice = `(SELECT ${column} FROM ${rows} OFFSET $1 LIMIT $2) AS slice`;
    const select = `SELECT ${column}::text AS text FROM ${slice} WHERE ${where} LIMIT 1`;
    return (await connection.withSavepoint(() => connection.rows<{ text: string }>(select, [offset, limit])))[0];
  };
  const onlyBadValues = (error: unknown): unknown =>
    /^(22|0A)/.test(sqlStateOf(error)) ? error : Promise.reject(error);

  let cause: unknown;
  try {
    return await first(condition);
  } catch (error) {
    cause = await onlyBadValues(error);
  }
  // The server does not say which value it failed on, so halve the rows until one is left.
  await connection.run("SET LOCAL synchronize_seqscans = off; SET LOCAL max_parallel_workers_per_gather = 0");
  let { size } = await connection.row<{ size: number }>(`SELECT count(*)::float8 AS size FROM ${rows}`);
  let offset = 0;
  while (size > 1) {
    const half = Math.floor(size / 2);
    if (await first(condition, offset, half).catch(onlyBadValues)) size = half;
    else [offset, size] = [offset + half, size - half];
  }
  return { text: (await first("true", offset, 1))!.text, cause };
}
