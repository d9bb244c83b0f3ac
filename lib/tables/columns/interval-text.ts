import { MICROS_PER_DAY, MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND } from "./calendar.js";
import { formatFraction, parseFraction } from "./datetime-text.js";
import { abs, add, divide, fitsLong, multiply, negate, parseInteger, remainder } from "./integer.js";
import { sqlTypeName } from "./type-names.js";
import type { DayTimeIntervalType, YearMonthIntervalType } from "./types.js";
import type { Integer } from "./value.js";

export type IntervalType = YearMonthIntervalType | DayTimeIntervalType;

/** Each unit's size in months or microseconds, the mark that precedes it, and its least number of digits. */
export const INTERVAL_UNITS = {
  year: { size: 12, mark: "", width: 1 },
  month: { size: 1, mark: "-", width: 1 },
  day: { size: MICROS_PER_DAY, mark: "", width: 1 },
  hour: { size: MICROS_PER_HOUR, mark: " ", width: 2 },
  minute: { size: MICROS_PER_MINUTE, mark: ":", width: 2 },
  second: { size: MICROS_PER_SECOND, mark: ":", width: 2 },
} as const;

function unitsOf({ from, to }: IntervalType) {
  const names = Object.keys(INTERVAL_UNITS);
  return Object.values(INTERVAL_UNITS).slice(names.indexOf(from), names.indexOf(to) + 1);
}

/** The literal that a cast to string gives: `INTERVAL '1 02:03:04.5' DAY TO SECOND`. */
export function formatInterval(value: Integer, type: IntervalType): string {
  let rest = abs(value);
  let body = value < 0 ? "-" : "";
  for (const [position, { size, mark, width }] of unitsOf(type).entries()) {
    body += (position === 0 ? "" : mark) + String(divide(rest, size)).padStart(width, "0");
    rest = remainder(rest, size);
  }
  if (type.to === "second") body += formatFraction(Number(rest));
  return sqlTypeName(type).replace(" ", ` '${body}' `);
}

/** Reads such a literal, or just the part in quotes. Undefined if it is malformed, too large or has other units. */
export function parseInterval(text: string, type: IntervalType): Integer | undefined {
  const literal = /^interval\s+([+-]?)'([^']*)'\s+(\w+(?:\s+to\s+\w+)?)$/i.exec(text.trim());
  if (literal && `INTERVAL ${literal[3]!.toUpperCase().replace(/\s+/g, " ")}` !== sqlTypeName(type)) return undefined;
  const body = (literal?.[2] ?? text).trim();
  const magnitude = parseMagnitude(body.replace(/^[+-]/, ""), type);
  if (magnitude === undefined) return undefined;
  const value = body.startsWith("-") === (literal?.[1] === "-") ? magnitude : negate(magnitude);
  const fits = type.kind === "dayTimeInterval" ? fitsLong(value) : value >= -(2 ** 31) && value < 2 ** 31;
  return fits ? value : undefined;
}

function parseMagnitude(body: string, type: IntervalType): Integer | undefined {
  const units = unitsOf(type);
  const shape = units.map(({ mark }, position) => (position === 0 ? "(\\d+)" : `${mark}(\\d\\d?)`)).join("");
  const match = new RegExp(`^${shape}${type.to === "second" ? "(?:\\.(\\d{1,9}))?" : ""}$`).exec(body);
  if (match === null) return undefined;
  let total: Integer = parseFraction(match[units.length + 1] ?? "");
  for (const [position, { size }] of units.entries()) {
    const amount = multiply(parseInteger(match[position + 1]!)!, size);
    if (position > 0 && amount >= units[position - 1]!.size) return undefined;
    total = add(total, amount);
  }
  return total;
}
