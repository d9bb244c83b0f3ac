import { MICROS_PER_DAY } from "../columns/calendar.js";
import { parseCalendarInterval, unpackInterval } from "../columns/calendar-interval.js";
import { invalidArgument } from "../dataframe/invalid-argument.js";

/** The microseconds in text such as `"10 minutes"`, or in a number of milliseconds. As in Spark, a month has 31 days. */
export function microsIn(given: unknown, user: string): number {
  const packed = typeof given === "string" ? parseCalendarInterval(given) : undefined;
  const parts = packed === undefined ? undefined : unpackInterval(packed);
  const micros = parts
    ? (parts.months * 31 + parts.days) * MICROS_PER_DAY + Number(parts.micros)
    : typeof given === "number"
      ? Math.round(given * 1000)
      : NaN;
  if (micros >= 0 && micros < Infinity) return micros;
  throw invalidArgument(user, 'a length of time that is not negative, such as "10 minutes"', given);
}
