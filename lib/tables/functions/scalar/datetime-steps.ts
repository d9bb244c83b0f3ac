import {
  civilFromDays,
  civilFromMicros,
  daysFromCivil,
  daysInMonth,
  daysOf,
  isoDayOfWeek,
  MICROS_PER_DAY,
  MICROS_PER_HOUR,
  MICROS_PER_MILLI,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
  microsOf,
} from "../../columns/calendar.js";
import { WEEKDAY_NAMES } from "../../columns/datetime-pattern.js";
import { add, divide, floorModulo, multiply, subtract } from "../../columns/integer.js";
import type { TimeZone } from "../../columns/time-zone.js";
import { DATE, DOUBLE, INT, LONG, TIMESTAMP } from "../../columns/types.js";
import type { Integer } from "../../columns/value.js";
import { addDaysToTimestamp, addMonths, addMonthsToTimestamp, dayCount, zoneOf } from "./datetime-arithmetic.js";
import {
  type Argument,
  define,
  derived,
  fail,
  form,
  type FunctionDefinition,
  maybe,
  refuse,
  remembering,
  staged,
} from "./definition.js";
import { checkedInt, checkedLong } from "./overflow.js";
import { boolean, constant, date, instant, int, long, string, timestamp, withDefault } from "./parameters.js";

/** A unit of time. Months and days are counted on the calendar, and the rest on a stopwatch. */
type Unit = { readonly months: number } | { readonly days: number } | { readonly micros: number };

const UNITS = new Map<string, Unit>([
  ["year", { months: 12 }],
  ["quarter", { months: 3 }],
  ["month", { months: 1 }],
  ["week", { days: 7 }],
  ["day", { days: 1 }],
  ["hour", { micros: MICROS_PER_HOUR }],
  ["minute", { micros: MICROS_PER_MINUTE }],
  ["second", { micros: MICROS_PER_SECOND }],
  ["millisecond", { micros: MICROS_PER_MILLI }],
  ["microsecond", { micros: 1 }],
]);

const SHORT_NAMES = new Map([
  ["yyyy", "year"],
  ["yy", "year"],
  ["mm", "month"],
  ["mon", "month"],
  ["dd", "day"],
  ["dayofyear", "day"],
]);

const findUnit = (name: string): Unit | undefined =>
  UNITS.get(SHORT_NAMES.get(name.toLowerCase()) ?? name.toLowerCase());

const unitOf = ([name]: readonly Argument[]): Unit =>
  findUnit(String(name!.constant())) ??
  refuse(
    `There is no unit '${name!.constant()}'. Use one of ${[...UNITS.keys()].join(", ")}.`,
    "INVALID_PARAMETER_VALUE",
  );

function firstDayOf(days: number, unit: Unit): number {
  if (!("months" in unit)) return "days" in unit && unit.days === 7 ? days + 1 - isoDayOfWeek(days) : days;
  const { year, month } = civilFromDays(days);
  return daysFromCivil(year, month - ((month - 1) % unit.months), 1);
}

function truncate(micros: Integer, unit: Unit, zone: TimeZone): Integer {
  const local = zone.toLocal(micros);
  return "micros" in unit
    ? subtract(micros, floorModulo(local, unit.micros))
    : zone.toInstant(microsOf(firstDayOf(daysOf(local), unit)));
}

function advance(micros: Integer, count: Integer, unit: Unit, zone: TimeZone): Integer {
  if ("months" in unit) return addMonthsToTimestamp(micros, checkedInt(multiply(count, unit.months)), zone);
  if ("days" in unit) return addDaysToTimestamp(micros, multiply(count, unit.days), zone);
  return checkedLong(add(micros, multiply(count, unit.micros)));
}

/** Whole units from one wall-clock time to another. */
function unitsBetween(start: Integer, end: Integer, unit: Unit): Integer {
  if (!("months" in unit))
    return divide(subtract(end, start), "days" in unit ? unit.days * MICROS_PER_DAY : unit.micros);
  const place = (local: Integer): { months: number; intoMonth: number } => {
    const { year, month } = civilFromDays(daysOf(local));
    return { months: year * 12 + month, intoMonth: Number(subtract(local, microsOf(daysFromCivil(year, month, 1)))) };
  };
  const [a, b] = [place(start), place(end)];
  const months = b.months - a.months;
  const isShort = Math.sign(b.intoMonth - a.intoMonth) === -Math.sign(months);
  return divide(isShort ? months - Math.sign(months) : months, unit.months);
}

/** Whole if both are the same day of the month, or both its last; otherwise a month counts as 31 days. */
function monthsBetween(end: Integer, start: Integer, isRounded: boolean, zone: TimeZone): number {
  const [a, b] = [civilFromMicros(zone.toLocal(end)), civilFromMicros(zone.toLocal(start))];
  const months = (a.year - b.year) * 12 + a.month - b.month;
  if (a.day === b.day || [a, b].every(({ year, month, day }) => day === daysInMonth(year, month))) return months;
  const sinceMidnight = (instant: Integer, days: number): number =>
    Number(divide(subtract(instant, zone.toInstant(microsOf(days))), MICROS_PER_SECOND));
  const seconds = (a.day - b.day) * 86_400 + sinceMidnight(end, a.days) - sinceMidnight(start, b.days);
  const exact = months + seconds / (31 * 86_400);
  return isRounded ? Math.round(exact * 1e8) / 1e8 : exact;
}

function nextDay(days: number, name: string): number {
  const spelt = (full: string): boolean => [full, full.slice(0, 2), full.slice(0, 3)].includes(name.toLowerCase());
  const wanted = WEEKDAY_NAMES.findIndex((full) => spelt(full.toLowerCase())) + 1;
  if (wanted === 0) fail("ILLEGAL_DAY_OF_WEEK", `'${name}' is not a day of the week. Write it like Monday, Mon or Mo.`);
  return days + 1 + ((wanted - isoDayOfWeek(days) + 6) % 7);
}

function lastDay(days: number): number {
  const { year, month, day } = civilFromDays(days);
  return days - day + daysInMonth(year, month);
}

const addUnits = staged(
  [constant(string), long, timestamp],
  derived("timestamp", (types, args) => unitOf(args) && types[2]!),
  (site) => {
    const [unit, zone] = [unitOf(site.args), zoneOf(site.type, site)];
    return (_, count, micros) => advance(micros, count, unit, zone);
  },
);

const countUnits = staged(
  [constant(string), instant, instant],
  derived("bigint", (_, args) => unitOf(args) && LONG),
  ({ args, zone }) => {
    const unit = unitOf(args);
    return (_, start, end) => unitsBetween(zone.toLocal(start), zone.toLocal(end), unit);
  },
);

export const datetimeSteps: FunctionDefinition[] = [
  define(
    "date_add dateadd",
    "A date so many days later. With a unit first, the same as `timestampadd`.",
    form([date, dayCount], DATE, (days, count) => checkedInt(days + count)),
    addUnits,
  ),
  define(
    "date_sub",
    "A date so many days earlier.",
    form([date, dayCount], DATE, (days, count) => checkedInt(days - count)),
  ),
  define(
    "datediff date_diff",
    "The days from the second date to the first. With a unit first, the same as `timestampdiff`.",
    form([date, date], INT, (end, start) => checkedInt(end - start)),
    countUnits,
  ),
  define(
    "add_months",
    "A date so many months later, or the last day of a shorter month.",
    form([date, int], DATE, addMonths),
  ),
  define(
    "months_between",
    "The months from the second timestamp to the first, rounded to eight places unless the third argument is false.",
    staged(
      [instant, instant, withDefault(boolean, true)],
      DOUBLE,
      ({ zone }) =>
        (end, start, isRounded) =>
          monthsBetween(end, start, isRounded, zone),
    ),
  ),
  define("last_day", "The last day of a date's month.", form([date], DATE, lastDay)),
  define(
    "next_day",
    "The first date after this one that is the named day of the week.",
    form([date, string], DATE, nextDay),
  ),
  define("timestampadd", "A timestamp so many units later. A unit is anything from year to microsecond.", addUnits),
  define("timestampdiff timediff", "The whole units from the first timestamp to the second.", countUnits),
  define(
    "trunc",
    "The first day of a date's year, quarter, month or week; null for any other unit.",
    staged([date, string], maybe(DATE), () => {
      const find = remembering(findUnit);
      return (days, name) => {
        const unit = find(name);
        return !unit || "micros" in unit || unit === UNITS.get("day") ? null : firstDayOf(days, unit);
      };
    }),
  ),
  define(
    "date_trunc",
    "The start of the unit, from year to microsecond, in which a timestamp falls; null for any other unit.",
    staged([string, instant], maybe(TIMESTAMP), ({ zone }) => {
      const find = remembering(findUnit);
      return (name, micros) => {
        const unit = find(name);
        return unit ? checkedLong(truncate(micros, unit, zone)) : null;
      };
    }),
  ),
];
