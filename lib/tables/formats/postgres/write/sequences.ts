import { DataError } from "../../../../base/errors/lineal-error.js";
import type { Connection } from "../connection.js";
import { qualified } from "../names.js";
import type { Insert } from "./plan.js";
import type { Staging } from "./staging.js";
import { givenColumns, newRows, newValue } from "./statements.js";

interface Sequence {
  /** As SQL. */
  readonly name: string;
  readonly ascends: boolean;
  readonly min: string;
  readonly max: string;
  readonly mayMove: boolean;
}

/**
 * Moves the sequence of each identity or serial column past the values that were given for it, so that the next row to
 * get a default does not collide with them. No rollback undoes this, so it comes last. Gives warnings.
 */
export async function moveSequences(connection: Connection, plan: Insert, staging: Staging): Promise<string[]> {
  const table = qualified(plan.existing);
  const warnings: string[] = [];
  for (const column of givenColumns(plan).filter(({ hasDefault, base }) => hasDefault && base.category === "N")) {
    const sequence = await sequenceOf(connection, table, column.name);
    if (sequence === undefined) continue;
    const { name, ascends, min, max, mayMove } = sequence;
    if (mayMove) {
      const furthest = `SELECT ${ascends ? "max" : "min"}(value)::bigint AS furthest
        FROM ${newRows(plan, staging)}, LATERAL (SELECT ${newValue(column)}) AS given (value)
        WHERE value BETWEEN $2::bigint AND $3::bigint`;
      await connection.rows(
        `WITH given AS MATERIALIZED (${furthest}) SELECT setval($1::regclass, furthest) FROM given
         WHERE (SELECT furthest ${ascends ? ">=" : "<="} last_value FROM ${name})`,
        [name, min, max],
      );
      continue;
    }
    const problem =
      `The rows give values for the column "${column.name}" of ${table}, but this user may not move its sequence past them. ` +
      `Drop the column from the rows, or grant SELECT and UPDATE on the sequence ${name}.`;
    if (column.isFixedIdentity) throw new DataError("DATABASE_REJECTED_DATA", problem);
    warnings.push(problem);
  }
  return warnings;
}

/** A partition draws on its parent's sequence, and a default may draw on one that the column does not own. */
async function sequenceOf(connection: Connection, table: string, column: string): Promise<Sequence | undefined> {
  const [sequence] = await connection.rows<Sequence>(
    `SELECT seqrelid::regclass::text AS name, seqincrement > 0 AS ascends, seqmin::text AS min, seqmax::text AS max,
            has_sequence_privilege(seqrelid, 'SELECT') AND has_sequence_privilege(seqrelid, 'UPDATE') AS "mayMove"
     FROM pg_sequence WHERE seqrelid = pg_get_serial_sequence($1::text, $2::text)::regclass OR EXISTS (
       SELECT FROM pg_attrdef JOIN pg_attribute ON attrelid = adrelid AND attnum = adnum
       WHERE adrelid = $1::regclass AND attname = $2
         AND pg_get_expr(adbin, adrelid) = format('nextval(%L::regclass)', seqrelid::regclass))`,
    [table, column],
  );
  return sequence;
}
