import { MICROS_PER_DAY, MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND } from "../../columns/calendar.js";
import type { DataType, DayTimeUnit, YearMonthUnit } from "../../columns/data-type.js";
import { fitsLong, fromBigInt } from "../../columns/integer.js";
import { dayTimeInterval, yearMonthInterval } from "../../columns/types.js";
import type { Syntax } from "../../planner/syntax/tree.js";
import type { Cursor } from "./cursor.js";

type Unit = { readonly size: number } & (
  { readonly months: true; readonly field: YearMonthUnit } | { readonly months?: false; readonly field: DayTimeUnit }
);

/** Sizes are in months or in microseconds. The order is from the largest. */
const UNITS = new Map<string, Unit>([
  ["YEAR", { field: "year", size: 12, months: true }],
  ["MONTH", { field: "month", size: 1, months: true }],
  ["WEEK", { field: "day", size: 7 * MICROS_PER_DAY }],
  ["DAY", { field: "day", size: MICROS_PER_DAY }],
  ["HOUR", { field: "hour", size: MICROS_PER_HOUR }],
  ["MINUTE", { field: "minute", size: MICROS_PER_MINUTE }],
  ["SECOND", { field: "second", size: MICROS_PER_SECOND }],
  ["MILLISECOND", { field: "second", size: 1000 }],
  ["MICROSECOND", { field: "second", size: 1 }],
]);

const unitNamed = (word: string): Unit | undefined => UNITS.get(word.toUpperCase().replace(/S$/, ""));

/** The number of tokens in the signed amount that starts at `ahead`, or 0. */
function amountLength(cursor: Cursor, ahead: number): number {
  const signed = /^[+-]$/.test(cursor.peek(ahead).key) ? 1 : 0;
  return ["number", "string"].includes(cursor.peek(ahead + signed).kind) ? signed + 1 : 0;
}

const atPart = (cursor: Cursor, ahead: number): boolean =>
  amountLength(cursor, ahead) > 0 && unitNamed(cursor.peek(ahead + amountLength(cursor, ahead)).key) !== undefined;

/** `interval - 1` subtracts from a column of that name. */
export const atInterval = (cursor: Cursor): boolean =>
  cursor.peek().key === "INTERVAL" && (amountLength(cursor, 1) === 1 || atPart(cursor, 1));

/** `INTERVAL 1 DAY 2 HOURS`, `INTERVAL '1 day 2 hours'` or `INTERVAL '1 02' DAY TO HOUR`. */
export function parseInterval(cursor: Cursor): Syntax {
  const first = cursor.next();
  const invalid = (message: string): never => cursor.fail("INVALID_INTERVAL_LITERAL", message, cursor.since(first));
  const parts: [amount: string, unit: string][] = [];
  while (atPart(cursor, 0)) {
    const negative = cursor.acceptOneOf("-", "+") === "-";
    const text = cursor.next().text.trim();
    const amount = !negative ? text : text.startsWith("-") ? text.slice(1) : `-${text.replace(/^\+/, "")}`;
    const unit = cursor.next().text;
    if (parts.length === 0 && cursor.accept("TO")) {
      const [from, to] = [unitNamed(unit)!, unitNamed(cursor.next().key)];
      const type = to && to.size < from.size ? typeOf(from, to) : undefined;
      if (!type) return invalid("The units of this interval do not form a range.");
      return { kind: "typedText", text: amount, type };
    }
    parts.push([amount, unit]);
  }
  if (parts.length > 0) return sum(parts, invalid);
  if (cursor.peek().kind !== "string") {
    cursor.next();
    cursor.unexpected("a unit, such as DAY");
  }
  const words = cursor
    .string()
    .trim()
    .replace(/^interval\s+/i, "")
    .replace(/([+-])\s+/g, "$1")
    .split(/\s+/);
  return sum(
    words.flatMap((word, i) => (i % 2 === 0 ? [[word, words[i + 1] ?? ""] as const] : [])),
    invalid,
  );
}

function sum(parts: readonly (readonly [string, string])[], invalid: (message: string) => never): Syntax {
  let total = 0n;
  const used = parts.map(([amount, word]) => {
    const unit =
      unitNamed(word) ?? invalid(`"${word}" is not a unit of time. Write an amount and a unit, as in '3 days'.`);
    const [, sign, whole, fraction = ""] =
      /^([+-]?)(?=\.?\d)(\d{0,20})(?:\.(\d{0,9}))?$/.exec(amount) ?? invalid(`"${amount}" is not an amount.`);
    if (fraction !== "" && unit.size !== MICROS_PER_SECOND)
      invalid("Only the seconds of an interval may have a fraction.");
    const size = BigInt(whole!) * BigInt(unit.size) + BigInt(fraction.padEnd(6, "0").slice(0, 6));
    total += sign === "-" ? -size : size;
    return unit;
  });
  const ordered = [...UNITS.values()].filter((unit) => used.includes(unit));
  const [from, to] = [ordered[0]!, ordered.at(-1)!];
  const value = fromBigInt(total);
  const type =
    typeOf(from, to) ??
    invalid(
      "An interval literal cannot mix years or months with days or time. " +
        "Use make_interval, or CAST('1 month 2 days' AS INTERVAL).",
    );
  if (from.months ? BigInt.asIntN(32, total) !== total : !fitsLong(value)) invalid("This interval is too long.");
  return { kind: "literal", value, type };
}

function typeOf(from: Unit, to: Unit): DataType | undefined {
  if (from.months) return to.months ? yearMonthInterval(from.field, to.field) : undefined;
  return to.months ? undefined : dayTimeInterval(from.field, to.field);
}
