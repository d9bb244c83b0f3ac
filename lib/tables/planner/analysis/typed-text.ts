import { daysOf } from "../../columns/calendar.js";
import type { DataType } from "../../columns/data-type.js";
import { type TimeZone, timeZoneNamed } from "../../columns/time-zone.js";
import { sqlTypeName } from "../../columns/type-names.js";
import { DATE, TIMESTAMP } from "../../columns/types.js";
import { parserFor } from "../../columns/value-text.js";
import type { Value } from "../../columns/value.js";
import { isDatetime } from "../../expressions/coercion.js";
import { literal } from "../../expressions/constructors.js";
import type { Literal } from "../../expressions/expression.js";
import { casterFor } from "../../functions/scalar/casts.js";
import { fail } from "../logical/failure.js";

/** The value of a literal such as `DATE '2024-01-31'`. */
export function parseTypedText(text: string, type: DataType, timeZone: string): Literal {
  const zone = timeZoneNamed(timeZone);
  const value = specialDatetime(text, type, zone) ?? parserFor(type, zone)(text);
  if (value === undefined) fail("INVALID_TYPED_LITERAL", `'${text}' is not a valid ${sqlTypeName(type)}.`);
  return literal(value, type);
}

const DAYS_FROM_TODAY = new Map([
  ["yesterday", -1],
  ["today", 0],
  ["tomorrow", 1],
]);

/** The words that may stand for a date or a timestamp in a literal, though not in data. */
export function specialDatetime(text: string, type: DataType, zone: TimeZone): Value | undefined {
  if (!isDatetime(type)) return undefined;
  const word = text.trim().toLowerCase();
  if (word === "epoch") return 0;
  const now = Date.now() * 1000;
  if (word === "now") return casterFor(TIMESTAMP, type, zone)(now);
  const days = DAYS_FROM_TODAY.get(word);
  return days === undefined ? undefined : casterFor(DATE, type, zone)(daysOf(zone.toLocal(now)) + days);
}
