import { MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND } from "./calendar.js";
import { formatFraction } from "./datetime-text.js";
import { divide, fitsLong, fromBigInt, remainder } from "./integer.js";
import type { Integer } from "./value.js";

/** An interval whose three parts are kept apart, since a month has no fixed number of days, nor a day of hours. */
export interface CalendarInterval {
  readonly months: number;
  readonly days: number;
  readonly micros: Integer;
}

const fitsInt = (amount: Integer): boolean => amount >= -(2 ** 31) && amount < 2 ** 31;

/**
 * The engine holds the parts side by side in one integer, so it stores, hashes and groups these values as it does wide
 * decimals. Undefined if a part is too large.
 */
export function packInterval(months: Integer, days: Integer, micros: Integer): Integer | undefined {
  if (!fitsInt(months) || !fitsInt(days) || !fitsLong(micros)) return undefined;
  return fromBigInt((BigInt(months) << 96n) + (BigInt(days) << 64n) + BigInt(micros));
}

export function unpackInterval(packed: Integer): CalendarInterval {
  const micros = BigInt.asIntN(64, BigInt(packed));
  const rest = (BigInt(packed) - micros) >> 64n;
  const days = BigInt.asIntN(32, rest);
  return { months: Number((rest - days) >> 32n), days: Number(days), micros: fromBigInt(micros) };
}

/** What a cast to string gives: `1 years 2 months -3 days 4.5 seconds`. */
export function formatCalendarInterval(packed: Integer): string {
  const { months, days, micros } = unpackInterval(packed);
  const ofMinute = Number(remainder(micros, MICROS_PER_MINUTE));
  const seconds = Math.floor(Math.abs(ofMinute) / MICROS_PER_SECOND);
  const parts = Object.entries({
    years: divide(months, 12),
    months: remainder(months, 12),
    days,
    hours: divide(micros, MICROS_PER_HOUR),
    minutes: remainder(divide(micros, MICROS_PER_MINUTE), 60),
    seconds: ofMinute && (ofMinute < 0 ? "-" : "") + seconds + formatFraction(Math.abs(ofMinute) % MICROS_PER_SECOND),
  });
  return parts.flatMap(([unit, amount]) => (amount === 0 ? [] : `${amount} ${unit}`)).join(" ") || "0 seconds";
}

/** The part that each unit adds to, and how much. */
const UNITS = new Map<string, readonly [part: keyof CalendarInterval, size: number]>([
  ["year", ["months", 12]],
  ["month", ["months", 1]],
  ["week", ["days", 7]],
  ["day", ["days", 1]],
  ["hour", ["micros", MICROS_PER_HOUR]],
  ["minute", ["micros", MICROS_PER_MINUTE]],
  ["second", ["micros", MICROS_PER_SECOND]],
  ["millisecond", ["micros", 1000]],
  ["microsecond", ["micros", 1]],
]);

/** Reads amounts and units, such as `1 month -2 days`. Undefined if the text is malformed or too large. */
export function parseCalendarInterval(text: string): Integer | undefined {
  const words = text.trim().toLowerCase().split(/\s+/).join(" ");
  const amounts = words.replace(/^interval /, "");
  const totals = { months: 0n, days: 0n, micros: 0n };
  let length = 0;
  for (const match of amounts.matchAll(/(?:([+-]) ?)?(?=\.?\d)(\d*)(?:\.(\d{0,9}))? ([a-z]+?)s?(?: |$)/gy)) {
    const [whole, sign, digits, fraction, name] = match;
    const unit = UNITS.get(name!);
    if (!unit || (name !== "second" && /[1-9]/.test(fraction ?? ""))) return undefined;
    const amount = BigInt(digits!) * BigInt(unit[1]) + BigInt((fraction ?? "").padEnd(6, "0").slice(0, 6));
    totals[unit[0]] += sign === "-" ? -amount : amount;
    length += whole.length;
  }
  return length > 0 && length === amounts.length ? packInterval(totals.months, totals.days, totals.micros) : undefined;
}
