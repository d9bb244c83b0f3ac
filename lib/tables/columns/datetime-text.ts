import {
  checkedDays,
  type CivilDate,
  civilFromDays,
  civilFromMicros,
  daysOf,
  microOfDay,
  microsOf,
} from "./calendar.js";
import { fitsLong } from "./integer.js";
import { findTimeZone, type TimeZone, UTC } from "./time-zone.js";
import type { Integer } from "./value.js";

// Dates and timestamps to and from text, as Spark's casts do it. Each parser gives undefined for what it cannot read.

/** What a text says: a wall-clock time, and the zone that it names, if any. */
export interface ParsedDateTime {
  readonly days: number;
  readonly microOfDay: number;
  readonly zone: TimeZone | undefined;
}

/** The instant that was meant, in `zone` unless the text named its own. Undefined if a timestamp cannot hold it. */
export function instantOf(parsed: ParsedDateTime, zone: TimeZone): Integer | undefined {
  return inRange((parsed.zone ?? zone).toInstant(microsOf(parsed.days, parsed.microOfDay)));
}

/** The wall-clock time that was written, whatever its zone. */
export const localOf = (parsed: ParsedDateTime): Integer | undefined =>
  inRange(microsOf(parsed.days, parsed.microOfDay));

const inRange = (micros: Integer) => (fitsLong(micros) ? micros : undefined);

const DATE = /^([+-]?\d{4,7})(?:-(\d\d?)(?:-(\d\d?)(?:[ T].*)?)?)?$/s;
const TIMESTAMP =
  /^([+-]?\d{4,6})(?:-(\d\d?)(?:-(\d\d?)(?:[ T](\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?\s*([A-Za-z+-].*)?)?)?)?)?)?$/;
const TIME_ALONE = /^(?:T(?=\d)|(?=\d\d?:))/;

/** Reads `yyyy`, `yyyy-m` or `yyyy-m-d`, and ignores a time after it. */
export function parseDate(text: string): number | undefined {
  const match = DATE.exec(text.trim());
  return match === null ? undefined : checkedDays(Number(match[1]), Number(match[2] ?? 1), Number(match[3] ?? 1));
}

/** Reads any beginning of `yyyy-m-d h:m:s.ffffff zone`, with a space or `T` before the time. */
export function readDateTime(text: string): ParsedDateTime | undefined {
  const match = TIMESTAMP.exec(text.trim());
  if (match === null) return undefined;
  const days = checkedDays(Number(match[1]), Number(match[2] ?? 1), Number(match[3] ?? 1));
  const [hour, minute, second] = [Number(match[4] ?? 0), Number(match[5] ?? 0), Number(match[6] ?? 0)];
  const zone = match[8] === undefined ? undefined : findTimeZone(match[8]);
  if (days === undefined || hour > 23 || minute > 59 || second > 59 || (match[8] && !zone)) return undefined;
  return { days, microOfDay: microOfDay(hour, minute, second, parseFraction(match[7] ?? "")), zone };
}

/** A time with no date means today. */
export function parseTimestamp(text: string, zone: TimeZone): Integer | undefined {
  const parsed = readDateTime(text) ?? readTimeToday(text.trim(), zone);
  return parsed && instantOf(parsed, zone);
}

function readTimeToday(text: string, zone: TimeZone): ParsedDateTime | undefined {
  const parsed = TIME_ALONE.test(text) ? readDateTime(text.replace(TIME_ALONE, "1970-01-01 ")) : undefined;
  return parsed && { ...parsed, days: daysOf((parsed.zone ?? zone).toLocal(Date.now() * 1000)) };
}

export function parseTimestampNtz(text: string): Integer | undefined {
  const parsed = readDateTime(text);
  return parsed && localOf(parsed);
}

/** The digits after a decimal point as microseconds. Any beyond the sixth are dropped. */
export const parseFraction = (digits: string): number => Number(digits.slice(0, 6).padEnd(6, "0"));

/** Microseconds as a decimal point and as few digits as will do, or nothing for 0. */
export const formatFraction = (micros: number): string => (micros === 0 ? "" : `.${pad(micros, 6).replace(/0+$/, "")}`);

export const pad = (value: number, width: number): string => String(value).padStart(width, "0");

export const formatDate = (days: number): string => formatCivil(civilFromDays(days));

/** `yyyy-MM-dd HH:mm:ss`, with a fraction if there is one. Leave the zone out for a timestamp_ntz. */
export function formatTimestamp(micros: Integer, zone: TimeZone = UTC): string {
  const time = civilFromMicros(zone.toLocal(micros));
  const clock = `${pad(time.hour, 2)}:${pad(time.minute, 2)}:${pad(time.second, 2)}`;
  return `${formatCivil(time)} ${clock}${formatFraction(time.micro)}`;
}

const formatCivil = ({ year, month, day }: CivilDate): string =>
  `${year < 0 ? "-" : year > 9999 ? "+" : ""}${pad(Math.abs(year), 4)}-${pad(month, 2)}-${pad(day, 2)}`;
