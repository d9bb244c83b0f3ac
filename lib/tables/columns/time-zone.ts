import { DataError } from "../../base/errors/lineal-error.js";
import { didYouMean } from "../../base/errors/suggestion.js";
import { MICROS_PER_SECOND } from "./calendar.js";
import { add, floorDivide, subtract } from "./integer.js";
import type { Integer } from "./value.js";

/** Converts between instants and wall-clock times, both in microseconds since 1970. Send its `id` to executors. */
export interface TimeZone {
  readonly id: string;
  /** Seconds east of UTC at an instant. */
  offsetAt(instant: Integer): number;
  toLocal(instant: Integer): Integer;
  /** As in Java, a time that occurs twice means the earlier one, and a skipped time moves on by the gap. */
  toInstant(local: Integer): Integer;
}

const SECONDS_PER_DAY = 86_400;
/** Intl knows the instants that a `Date` can hold. */
const LAST_KNOWN_SECOND = 8.64e12 - 2 * SECONDS_PER_DAY;
/** The calendar repeats itself every 400 years, and so does summer time. */
const CALENDAR_CYCLE = 146_097 * SECONDS_PER_DAY;

/** The abbreviations that Java accepts and reads otherwise than Intl does. */
const SHORT_IDS = new Map([
  ["EST", "-05:00"],
  ["MST", "-07:00"],
  ["HST", "-10:00"],
]);

export const UTC: TimeZone = fixedZone("UTC", 0);

const known = new Map<string, TimeZone>([["UTC", UTC]]);

/** The zone for a region (`Europe/Paris`) or an offset (`Z`, `+01:00`, `-0800`, `UTC+1`), if there is one. */
export function findTimeZone(id: string): TimeZone | undefined {
  let zone = known.get(id);
  if (zone === undefined) {
    const offset = parseOffset(SHORT_IDS.get(id) ?? id);
    zone = offset === undefined ? regionZone(id) : fixedZone(id, offset);
    if (zone !== undefined) known.set(id, zone);
  }
  return zone;
}

export function timeZoneNamed(id: string): TimeZone {
  const zone = findTimeZone(id);
  if (zone !== undefined) return zone;
  throw new DataError(
    "INVALID_TIMEZONE",
    `There is no time zone "${id}". Use a region such as "America/New_York" or an offset such as "+01:00".` +
      didYouMean(id, Intl.supportedValuesOf("timeZone")),
  );
}

function parseOffset(id: string): number | undefined {
  if (/^(?:Z|UTC?|GMT)$/i.test(id)) return 0;
  const match = /^(?:UTC?|GMT)?([+-])(?:(\d\d?)(?::(\d\d?)(?::(\d\d))?)?|(\d\d)(\d\d)(\d\d)?)$/.exec(id);
  if (match === null) return undefined;
  const part = (group: number) => Number(match[group] ?? match[group + 3] ?? 0);
  const seconds = part(2) * 3600 + part(3) * 60 + part(4);
  if (part(3) > 59 || part(4) > 59 || seconds > 18 * 3600) return undefined;
  return match[1] === "-" ? 0 - seconds : seconds;
}

function fixedZone(id: string, offset: number): TimeZone {
  const micros = offset * MICROS_PER_SECOND;
  return {
    id,
    offsetAt: () => offset,
    toLocal: (instant) => add(instant, micros),
    toInstant: (local) => subtract(local, micros),
  };
}

function regionZone(id: string): TimeZone | undefined {
  const lookUp = intlOffsets(id);
  if (lookUp === undefined) return undefined;
  const offsetAtSecond = cachedByDay(lookUp);
  const secondOf = (micros: Integer) => Number(floorDivide(micros, MICROS_PER_SECOND));
  const offsetAt = (instant: Integer) => offsetAtSecond(secondOf(instant));
  return {
    id,
    offsetAt,
    toLocal: (instant) => add(instant, offsetAt(instant) * MICROS_PER_SECOND),
    toInstant(local) {
      const second = secondOf(local);
      const before = offsetAtSecond(second - SECONDS_PER_DAY);
      const after = offsetAtSecond(second + SECONDS_PER_DAY);
      const changed =
        before !== after && offsetAtSecond(second - before) !== before && offsetAtSecond(second - after) === after;
      return subtract(local, (changed ? after : before) * MICROS_PER_SECOND);
    },
  };
}

function intlOffsets(timeZone: string): ((second: number) => number) | undefined {
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  } catch {
    return undefined; // Intl has no other way to say that it does not know a zone.
  }
  return (second) => {
    const cycles = Math.ceil(Math.max(0, second - LAST_KNOWN_SECOND) / CALENDAR_CYCLE);
    const text = format.format(Math.max(-LAST_KNOWN_SECOND, second - cycles * CALENDAR_CYCLE) * 1000);
    return parseOffset(text.slice(text.indexOf("GMT"))) ?? 0;
  };
}

/** Intl takes microseconds a call, so each day is looked up once. No zone changes its offset twice in a day. */
function cachedByDay(lookUp: (second: number) => number): (second: number) => number {
  const days = new Map<number, { before: number; change: number; after: number }>();
  const describe = (day: number) => {
    let unchanged = day * SECONDS_PER_DAY;
    let change = unchanged + SECONDS_PER_DAY;
    const [before, after] = [lookUp(unchanged), lookUp(change)];
    while (before !== after && change - unchanged > 1) {
      const middle = Math.floor((unchanged + change) / 2);
      if (lookUp(middle) === before) unchanged = middle;
      else change = middle;
    }
    return { before, change, after };
  };
  return (second) => {
    const day = Math.floor(second / SECONDS_PER_DAY);
    let offsets = days.get(day);
    if (offsets === undefined) {
      if (days.size > 100_000) days.clear();
      days.set(day, (offsets = describe(day)));
    }
    return second < offsets.change ? offsets.before : offsets.after;
  };
}
