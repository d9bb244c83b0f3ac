import { checkedDays, microOfDay, MICROS_PER_MINUTE, microsOf } from "../../columns/calendar.js";
import { formatDecimal } from "../../columns/decimal.js";
import { add, multiply } from "../../columns/integer.js";
import { timeZoneNamed } from "../../columns/time-zone.js";
import {
  CALENDAR_INTERVAL,
  DATE,
  dayTimeInterval,
  decimalType,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  yearMonthInterval,
} from "../../columns/types.js";
import type { Integer } from "../../columns/value.js";
import { checkedInterval } from "./calendar-intervals.js";
import { attempting, define, fail, form, type FunctionDefinition, staged } from "./definition.js";
import { checkedInt, checkedLong } from "./overflow.js";
import { coercedTo, date, int, optional, string, withDefault } from "./parameters.js";

/** Seconds with a fraction. Their unscaled value is microseconds. */
const seconds = coercedTo<Integer>(decimalType(18, 6));

const outOfBounds = (what: string): never =>
  fail("DATETIME_FIELD_OUT_OF_BOUNDS", `There is no ${what}. Check the fields, or use try_make_timestamp to get null.`);

const makeDate = (year: number, month: number, day: number): number =>
  checkedDays(year, month, day) ?? outOfBounds(`date ${year}-${month}-${day}`);

/** Second 60, a leap second, is the start of the next minute. */
function makeLocal(year: number, month: number, day: number, hour: number, minute: number, micros: Integer): Integer {
  if (hour < 0 || hour > 23 || minute < 0 || minute > 59 || micros < 0 || micros > MICROS_PER_MINUTE) {
    outOfBounds(`time ${hour}:${minute}:${formatDecimal(micros, 6)}`);
  }
  return checkedLong(microsOf(makeDate(year, month, day), microOfDay(hour, minute, 0, Number(micros))));
}

const zoned = [
  staged(
    [int, int, int, int, int, seconds, optional(string)],
    TIMESTAMP,
    ({ zone }) =>
      (year, month, day, hour, minute, micros, id) =>
        (id === undefined ? zone : timeZoneNamed(id)).toInstant(makeLocal(year, month, day, hour, minute, micros)),
  ),
  staged(
    [date],
    TIMESTAMP,
    ({ zone }) =>
      (days) =>
        checkedLong(zone.toInstant(microsOf(days))),
  ),
];

const timestamps = [
  define(
    "make_timestamp",
    "The timestamp of a year, month, day, hour, minute and second, in the named zone or the session's.",
    ...zoned,
  ),
  define("make_timestamp_ltz", "The same as `make_timestamp`.", ...zoned),
  define(
    "make_timestamp_ntz",
    "The timestamp with no zone of a year, month, day, hour, minute and second.",
    form([int, int, int, int, int, seconds], TIMESTAMP_NTZ, makeLocal),
  ),
];

const count = withDefault(int, 0);

const makeInterval = define(
  "make_interval",
  "An interval that may mix months, days and time. It can move a date or a timestamp, but has no order.",
  form(
    [count, count, count, count, count, count, withDefault(seconds, 0)],
    CALENDAR_INTERVAL,
    (years, months, weeks, days, hours, minutes, micros) =>
      checkedInterval(
        years * 12 + months,
        weeks * 7 + days,
        add(multiply(hours * 60 + minutes, MICROS_PER_MINUTE), micros),
      ),
  ),
);

export const datetimeConstructors: FunctionDefinition[] = [
  define("make_date", "The date of a year, month and day.", form([int, int, int], DATE, makeDate)),
  ...timestamps.flatMap((definition) => [definition, attempting(`try_${definition.name}`, definition)]),
  makeInterval,
  attempting("try_make_interval", makeInterval),
  define(
    "make_ym_interval",
    "An interval of years and months.",
    form([count, count], yearMonthInterval(), (years, months) => checkedInt(years * 12 + months)),
  ),
  define(
    "make_dt_interval",
    "An interval of days, hours, minutes and seconds.",
    form([count, count, count, withDefault(seconds, 0)], dayTimeInterval(), (days, hours, minutes, micros) =>
      checkedLong(add(multiply((days * 24 + hours) * 60 + minutes, MICROS_PER_MINUTE), micros)),
    ),
  ),
];
