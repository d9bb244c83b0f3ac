import { UsageError } from "../../../../base/errors/lineal-error.js";
import { add, divide, multiply, parseInteger, subtract } from "../../../columns/integer.js";
import type { TimeZone } from "../../../columns/time-zone.js";
import { typeName } from "../../../columns/type-names.js";
import { isFloating, isIntegral, isNumeric, isTimestamp, LONG } from "../../../columns/types.js";
import { parserFor } from "../../../columns/value-text.js";
import type { Integer } from "../../../columns/value.js";
import type { Connection } from "../connection.js";
import { qualified, quoteIdentifier, type Relation } from "../names.js";
import type { SourceColumn } from "./columns.js";
import { literalOf } from "./conditions.js";

/** One SQL condition a partition. Between them they hold every row once, whatever the bounds were. */
export type Ranges = readonly string[];

export const WHOLE: Ranges = ["true"];

function rangesAt(expression: string, cuts: readonly string[], nullable: boolean): Ranges {
  const distinct = [...new Set(cuts)];
  if (distinct.length === 0) return WHOLE;
  return [
    `(${expression} < ${distinct[0]}${nullable ? ` OR ${expression} IS NULL` : ""})`,
    ...distinct.map(
      (cut, i) => `${expression} >= ${cut}${i + 1 < distinct.length ? ` AND ${expression} < ${distinct[i + 1]}` : ""}`,
    ),
  ];
}

const evenCuts = (lower: Integer, upper: Integer, count: number): Integer[] =>
  Array.from({ length: count - 1 }, (_, i) =>
    add(lower, divide(multiply(subtract(upper, lower), i + 1), count)),
  ).filter((cut) => cut > lower);

export interface Bounds {
  readonly lowerBound?: string;
  readonly upperBound?: string;
}

/** Even strides over a column, as in Spark. A bound that is not given is looked up. */
export async function columnRanges(
  connection: Connection,
  from: string,
  column: SourceColumn,
  count: number,
  given: Bounds,
  zone: TimeZone,
): Promise<Ranges> {
  const { type } = column;
  if (!column.comparable || !(isNumeric(type) || isTimestamp(type) || type.kind === "date")) {
    const message = `"partitionColumn" must be a number, date or timestamp, but "${column.name}" is ${typeName(type)}.`;
    throw new UsageError("INVALID_OPTION", message);
  }
  const name = quoteIdentifier(column.name);
  const boundType = isNumeric(type) && !isFloating(type) ? LONG : type;
  const bound = async (option: keyof Bounds, aggregate: string) => {
    let text = given[option];
    if (text === undefined) {
      // JSON spells dates in one way, whatever the server's DateStyle.
      const found = type.kind === "decimal" ? `floor(${aggregate}(${name}))` : `${aggregate}(${name})`;
      const rows = await connection.rows<{ text: string | null }>(
        `SELECT to_json(${found}) #>> '{}' AS text FROM ${from}`,
      );
      text = rows[0]!.text ?? "";
    }
    const value = parserFor(boundType, zone)(text) as Integer | undefined; // The type is one of those checked above.
    if (given[option] === undefined || value !== undefined) return Number.isFinite(Number(value)) ? value : undefined;
    throw new UsageError(
      "INVALID_OPTION",
      `"${option}" must be a value of type ${typeName(boundType)}, not "${text}".`,
    );
  };
  const [lower, upper] = [await bound("lowerBound", "min"), await bound("upperBound", "max")];
  if (lower === undefined || upper === undefined) return WHOLE;
  if (lower > upper && given.lowerBound !== undefined && given.upperBound !== undefined) {
    throw new UsageError("INVALID_OPTION", '"lowerBound" is greater than "upperBound". Swap them.');
  }
  const cuts = isFloating(type)
    ? evenCuts(0, count, count).map((i) => Number(lower) + (Number(upper) / count - Number(lower) / count) * Number(i))
    : evenCuts(lower, upper, count);
  const literals = cuts.filter((cut) => cut > lower).flatMap((cut) => literalOf(cut, boundType) ?? []);
  return rangesAt(name, literals, true);
}

/** Servers can scan a range of pages from this version on. */
const TID_RANGE_SCANS = 140_000;

/**
 * Divides a table with no guidance. An integer primary key is best, since a row stays in its range when it is updated.
 * Without one, each partition is a range of the table's pages.
 */
export async function tableRanges(
  connection: Connection,
  table: Relation,
  columns: readonly SourceColumn[],
  count: number,
): Promise<Ranges> {
  const [{ key, pages, version }] = (await connection.rows(
    `SELECT (SELECT attname FROM pg_index JOIN pg_attribute ON attrelid = indrelid AND attnum = indkey[0]
             WHERE indrelid = $1 AND indisprimary) AS key,
            (pg_relation_size($1) / current_setting('block_size')::int)::float8 AS pages,
            current_setting('server_version_num')::int AS version`,
    [table.oid],
  )) as [{ key: string | null; pages: number; version: number }];
  const keyColumn = columns.find(({ name, type, comparable }) => name === key && comparable && isIntegral(type));
  if (keyColumn !== undefined) {
    const name = quoteIdentifier(keyColumn.name);
    const [ends] = await connection.rows<Record<"lower" | "upper", string | null>>(
      `SELECT min(${name})::text AS lower, max(${name})::text AS upper FROM ${qualified(table)}`,
    );
    const [lower = 0, upper = 0] = [parseInteger(ends!.lower ?? ""), parseInteger(ends!.upper ?? "")];
    return rangesAt(name, evenCuts(lower, upper, count).map(String), false);
  }
  if (version < TID_RANGE_SCANS || !"rm".includes(table.kind)) return WHOLE;
  return rangesAt(
    "ctid",
    evenCuts(0, pages, count).map((page) => `'(${page},0)'::tid`),
    false,
  );
}
