import { type CalendarInterval, packInterval, unpackInterval } from "../../columns/calendar-interval.js";
import { MICROS_PER_DAY } from "../../columns/calendar.js";
import { add, fromDouble, multiply } from "../../columns/integer.js";
import type { TimeZone } from "../../columns/time-zone.js";
import { CALENDAR_INTERVAL, DATE } from "../../columns/types.js";
import type { Integer } from "../../columns/value.js";
import {
  addDaysToTimestamp,
  addMonths,
  addMonthsToTimestamp,
  swapped,
  timestampShifts,
} from "./datetime-arithmetic.js";
import { fail, form, type Form } from "./definition.js";
import { checkedInt, checkedLong } from "./overflow.js";
import { calendarInterval, double, only } from "./parameters.js";

const tooLong = (): never =>
  fail("ARITHMETIC_OVERFLOW", "The result is too long for an interval. Use a try_ function to get null.");

export const checkedInterval = (months: Integer, days: Integer, micros: Integer): Integer =>
  packInterval(months, days, micros) ?? tooLong();

/** Moves by the months, then by the days, and then by the time that passes, each taken `times` times. */
export function addCalendarInterval(instant: Integer, by: CalendarInterval, times: number, zone: TimeZone): Integer {
  const moved = addDaysToTimestamp(addMonthsToTimestamp(instant, by.months * times, zone), by.days * times, zone);
  return checkedLong(add(moved, multiply(by.micros, times)));
}

function addToDate(date: number, { months, days, micros }: CalendarInterval, sign: number): number {
  if (micros !== 0) {
    fail(
      "INVALID_INTERVAL_WITH_MICROSECONDS_ADDITION",
      "A date cannot move by hours, minutes or seconds. Cast it to a timestamp first.",
    );
  }
  return checkedInt(addMonths(date, sign * months) + sign * days);
}

function sum(left: Integer, right: Integer, sign: number): Integer {
  const [a, b] = [unpackInterval(left), unpackInterval(right)];
  return checkedInterval(a.months + sign * b.months, a.days + sign * b.days, add(a.micros, multiply(sign, b.micros)));
}

/** The forms of `+`, or of `-` if `sign` is -1. */
export function calendarShifts(sign: 1 | -1): Form[] {
  const moves = [
    form([only<number>(DATE), calendarInterval], DATE, (date, by) => addToDate(date, unpackInterval(by), sign)),
    ...timestampShifts(calendarInterval, (instant, by, zone) =>
      addCalendarInterval(instant, unpackInterval(by), sign, zone),
    ),
  ];
  return [
    form([calendarInterval, calendarInterval], CALENDAR_INTERVAL, (a, b) => sum(a, b, sign)),
    ...moves,
    ...(sign === 1 ? moves.map(swapped) : []),
  ];
}

export const calendarNegation = form([calendarInterval], CALENDAR_INTERVAL, (interval) => sum(0, interval, -1));

/** As in Spark, a fraction of a month is dropped, and a fraction of a day becomes time. */
function scaled(interval: Integer, scale: (part: number) => number): Integer {
  const parts = unpackInterval(interval);
  const [months, days] = [scale(parts.months), scale(parts.days)];
  const micros = scale(Number(parts.micros)) + MICROS_PER_DAY * (days - Math.trunc(days));
  if (!Number.isFinite(months + days + micros)) tooLong();
  return checkedInterval(fromDouble(months), fromDouble(days), fromDouble(Math.round(micros)));
}

export const calendarProduct = form([calendarInterval, double], CALENDAR_INTERVAL, (interval, by) =>
  scaled(interval, (part) => part * by),
);

export const calendarRatio = form([calendarInterval, double], CALENDAR_INTERVAL, (interval, by) =>
  by === 0
    ? fail("INTERVAL_DIVIDED_BY_ZERO", "An interval is divided by zero. Use try_divide to get null.")
    : scaled(interval, (part) => part / by),
);
