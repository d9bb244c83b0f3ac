import { civilFromDays, daysOf } from "../../../columns/calendar.js";
import type { DataType } from "../../../columns/data-type.js";
import { UTC } from "../../../columns/time-zone.js";
import { formatterFor } from "../../../columns/value-text.js";
import type { Integer, Value } from "../../../columns/value.js";
import type { SourceFilter } from "../../table-source.js";
import { quoteIdentifier, quoteLiteral } from "../names.js";
import { wireTypeOf } from "../wire-types.js";
import type { SourceColumn } from "./columns.js";

/**
 * A filter as SQL, if the server would keep every row that Lineal keeps. It may keep more, as a collation that ignores
 * case does. The two agree on NaN, which is equal to itself and greater than every number, and on -0.
 */
export function conditionFor(filter: SourceFilter, column: SourceColumn, serverIsUtf8: boolean): string | undefined {
  if (filter.kind === "keys") return undefined;
  const name = quoteIdentifier(column.name);
  if (!("value" in filter || "values" in filter)) {
    // A row of nulls "IS NULL" and not "IS NOT NULL", but its text is an ordinary string: test what is selected.
    return `${column.select} ${filter.kind === "isNull" ? "IS NULL" : "IS NOT NULL"}`;
  }
  const isText = column.type.kind === "string";
  if (!column.comparable || (isText && !serverIsUtf8)) return undefined;
  const literals = ("values" in filter ? filter.values : [filter.value]).map((value) => literalOf(value, column.type));
  if (literals.length === 0 || literals.includes(undefined)) return undefined;
  if (column.isRounded) return nearly(name, filter.kind, literals as string[]); // None is undefined.
  if (filter.kind === "in") return `${name} IN (${literals.join(", ")})`;
  // In UTF-8, the order of bytes is the order of code points. Equality stays bare, so that an index can serve it.
  return `${name}${isText && filter.kind !== "=" ? ' COLLATE "C"' : ""} ${filter.kind} ${literals[0]}`;
}

/** Also keeps the values that pass only once they are rounded to 18 decimals, in a form that an index can serve. */
function nearly(name: string, kind: SourceFilter["kind"], literals: readonly string[]): string {
  const sides = (literal: string) => [
    ...(kind.startsWith("<") ? [] : [`${name} > ${literal} - 1e-18`]),
    ...(kind.startsWith(">") ? [] : [`${name} < ${literal} + 1e-18`]),
  ];
  return `(${literals.map((literal) => sides(literal).join(" AND ")).join(" OR ")})`;
}

/** Undefined for a value that PostgreSQL cannot hold, or spells in its own way. The type says what the value is. */
export function literalOf(value: Value, type: DataType): string | undefined {
  if (value === null) return "NULL";
  const typed = (text: string) => `${quoteLiteral(text)}::${wireTypeOf(type).sql}`;
  const text = formatterFor(type, UTC)(value);
  switch (type.kind) {
    case "array":
      return undefined;
    case "string":
      return /[\0\p{Surrogate}]/u.test(text) ? undefined : typed(text);
    case "binary":
      return typed(`\\x${Buffer.from(value as Uint8Array).toString("hex")}`);
    case "date":
      return hasPlainYear(value as number) ? typed(text) : undefined;
    case "timestamp":
    case "timestamp_ntz":
      return hasPlainYear(daysOf(value as Integer)) ? typed(`${text}+00`) : undefined;
    default:
      return typed(text);
  }
}

function hasPlainYear(days: number): boolean {
  const { year } = civilFromDays(days);
  return year >= 1 && year <= 9999;
}
