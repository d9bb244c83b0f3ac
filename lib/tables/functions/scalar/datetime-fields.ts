import { unpackInterval } from "../../columns/calendar-interval.js";
import {
  civilFromDays,
  daysFromCivil,
  daysOf,
  isoDayOfWeek,
  MICROS_PER_DAY,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
  microsOf,
} from "../../columns/calendar.js";
import type { DataType } from "../../columns/data-type.js";
import { MONTH_NAMES, WEEKDAY_NAMES } from "../../columns/datetime-pattern.js";
import { add, divide, floorModulo, remainder } from "../../columns/integer.js";
import { typeName } from "../../columns/type-names.js";
import { BYTE, decimalType, DOUBLE, INT, isInterval, NULL, STRING } from "../../columns/types.js";
import type { Integer } from "../../columns/value.js";
import { isDatetime } from "../../expressions/coercion.js";
import { zoneOf } from "./datetime-arithmetic.js";
import {
  type Argument,
  define,
  derived,
  form,
  type Form,
  type FunctionDefinition,
  type Parameter,
  refuse,
  staged,
} from "./definition.js";
import { checkedInt } from "./overflow.js";
import { constant, date, string, timestamp } from "./parameters.js";

const year = (days: number): number => civilFromDays(days).year;
const month = (days: number): number => civilFromDays(days).month;
const day = (days: number): number => civilFromDays(days).day;
const quarter = (days: number): number => Math.ceil(month(days) / 3);
const dayOfYear = (days: number): number => days - daysFromCivil(year(days), 1, 1) + 1;
const dayOfWeek = (days: number): number => (isoDayOfWeek(days) % 7) + 1;
/** An ISO week belongs to the year in which its Thursday falls. */
const thursdayOf = (days: number): number => days + 4 - isoDayOfWeek(days);
const week = (days: number): number => Math.ceil(dayOfYear(thursdayOf(days)) / 7);

/** How many whole `unit`s a wall-clock time is into its `period`. */
const clockField =
  (unit: number, period: number) =>
  (local: Integer): number =>
    Math.floor(Number(floorModulo(local, period)) / unit);

const hour = clockField(MICROS_PER_HOUR, MICROS_PER_DAY);
const minute = clockField(MICROS_PER_MINUTE, MICROS_PER_HOUR);

const ofClock = (field: (local: Integer) => number): Form =>
  staged([timestamp], INT, (site) => {
    const zone = zoneOf(site.types[0], site);
    return (micros) => field(zone.toLocal(micros));
  });

interface Field {
  readonly type: DataType;
  readonly read: (value: Integer) => Integer;
  readonly isOfClock?: true;
}

const SECONDS = decimalType(8, 6);
const ofDay = (field: (days: number) => number): Field => ({ type: INT, read: (local) => field(daysOf(local)) });

/** Fields of a wall-clock time, by their first name. */
const DATETIME_FIELDS: Readonly<Record<string, Field>> = {
  year: ofDay(year),
  yearofweek: ofDay((days) => year(thursdayOf(days))),
  quarter: ofDay(quarter),
  month: ofDay(month),
  week: ofDay(week),
  day: ofDay(day),
  dayofweek: ofDay(dayOfWeek),
  dayofweek_iso: ofDay(isoDayOfWeek),
  doy: ofDay(dayOfYear),
  hour: { type: INT, read: hour, isOfClock: true },
  minute: { type: INT, read: minute, isOfClock: true },
  second: { type: SECONDS, read: clockField(1, MICROS_PER_MINUTE) },
};

const INTERVAL_FIELDS: Readonly<Record<string, Field>> = {
  year: { type: INT, read: (months) => divide(months, 12) },
  month: { type: BYTE, read: (months) => remainder(months, 12) },
  day: { type: INT, read: (micros) => divide(micros, MICROS_PER_DAY) },
  hour: { type: BYTE, read: (micros) => remainder(divide(micros, MICROS_PER_HOUR), 24) },
  minute: { type: BYTE, read: (micros) => remainder(divide(micros, MICROS_PER_MINUTE), 60) },
  second: { type: SECONDS, read: (micros) => remainder(micros, MICROS_PER_MINUTE) },
};

/** The days of a calendar interval include the whole days in its hours. */
function calendarField(name: string): Field {
  const { type, read } = INTERVAL_FIELDS[name]!;
  return {
    type,
    read: (packed) => {
      const { months, days, micros } = unpackInterval(packed);
      if (name === "year" || name === "month") return read(months);
      return name === "day" ? checkedInt(add(days, read(micros))) : read(micros);
    },
  };
}

const FIELD_NAMES = [
  "year y years yr yrs",
  "yearofweek",
  "quarter qtr",
  "month mon mons months",
  "week w weeks",
  "day d days",
  "dayofweek dow",
  "dayofweek_iso dow_iso",
  "doy",
  "hour h hours hr hrs",
  "minute m min mins minutes",
  "second s sec seconds secs",
].map((names) => names.split(" "));

function fieldOf([field, source]: readonly Argument[]): Field {
  const given = field!.constant();
  if (given === null) return { type: DOUBLE, read: Number };
  const name = FIELD_NAMES.find((names) => names.includes(String(given).toLowerCase()))?.[0] ?? "";
  const { type } = source!;
  const units = Object.keys(INTERVAL_FIELDS);
  const known =
    "from" in type
      ? units.slice(units.indexOf(type.from), units.indexOf(type.to) + 1)
      : isDatetime(type)
        ? Object.keys(DATETIME_FIELDS)
        : units;
  if (!known.includes(name)) {
    refuse(
      `There is no field '${given}' in ${typeName(type)}. Use one of ${known.join(", ")}.`,
      "INVALID_EXTRACT_FIELD",
    );
  }
  if (type.kind === "calendarInterval") return calendarField(name);
  return (isInterval(type) ? INTERVAL_FIELDS : DATETIME_FIELDS)[name]!;
}

const temporal: Parameter<Integer> = {
  name: "date, timestamp or interval",
  accept: (type) =>
    isInterval(type) || type.kind === "calendarInterval" || type.kind === "date" ? type : timestamp.accept(type, NULL),
};

const dateField = (names: string, doc: string, field: (days: number) => number): FunctionDefinition =>
  define(names, doc, form([date], INT, field));

export const datetimeFields: FunctionDefinition[] = [
  dateField("year", "The year.", year),
  dateField("quarter", "The quarter, from 1 to 4.", quarter),
  dateField("month", "The month, from 1 to 12.", month),
  dateField("day dayofmonth", "The day of the month.", day),
  dateField("dayofyear", "The day of the year, from 1.", dayOfYear),
  dateField("dayofweek", "1 for Sunday to 7 for Saturday.", dayOfWeek),
  dateField("weekday", "0 for Monday to 6 for Sunday.", (days) => isoDayOfWeek(days) - 1),
  dateField("weekofyear", "The ISO 8601 week.", week),
  define(
    "dayname",
    "The day of the week in three English letters.",
    form([date], STRING, (days) => WEEKDAY_NAMES[isoDayOfWeek(days) - 1]!.slice(0, 3)),
  ),
  define(
    "monthname",
    "The month in three English letters.",
    form([date], STRING, (days) => MONTH_NAMES[month(days) - 1]!.slice(0, 3)),
  ),
  define("hour", "The hour, from 0 to 23.", ofClock(hour)),
  define("minute", "The minute.", ofClock(minute)),
  define("second", "The whole second.", ofClock(clockField(MICROS_PER_SECOND, MICROS_PER_MINUTE))),
  define(
    "extract date_part datepart",
    "A field by name: year, yearofweek, quarter, month, week, day, dayofweek, dayofweek_iso, doy, hour, minute or second.",
    staged(
      [constant(string), temporal],
      derived("int, or decimal(8,6) for seconds", (_, args) => fieldOf(args).type),
      (site) => {
        const [{ read, isOfClock }, zone] = [fieldOf(site.args), zoneOf(site.types[1], site)];
        if (site.types[1]!.kind === "date") {
          // Where the clocks skip midnight, a day begins at one o'clock.
          const start = (local: Integer): Integer =>
            isOfClock ? site.zone.toLocal(site.zone.toInstant(local)) : local;
          return (_, days) => read(start(microsOf(Number(days))));
        }
        return (_, value) => read(zone.toLocal(value));
      },
    ),
  ),
];
