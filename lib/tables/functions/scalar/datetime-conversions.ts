import { daysOf, MICROS_PER_MILLI, MICROS_PER_SECOND, microsOf } from "../../columns/calendar.js";
import type { DataType } from "../../columns/data-type.js";
import { compileFormatter } from "../../columns/datetime-formatter.js";
import { compileParser } from "../../columns/datetime-parser.js";
import { instantOf, localOf } from "../../columns/datetime-text.js";
import { formatDecimal } from "../../columns/decimal.js";
import { divide, floorDivide, multiply, powerOfTen, remainder } from "../../columns/integer.js";
import { findTimeZone, type TimeZone, timeZoneNamed } from "../../columns/time-zone.js";
import { DATE, INT, LONG, STRING, TIMESTAMP, TIMESTAMP_NTZ } from "../../columns/types.js";
import type { Integer } from "../../columns/value.js";
import { asDecimal, canCast, isDatetime } from "../../expressions/coercion.js";
import { casterFor } from "./casts.js";
import {
  attempting,
  define,
  fail,
  form,
  type Form,
  type FunctionDefinition,
  remembering,
  type Site,
  staged,
} from "./definition.js";
import { checkedLong } from "./overflow.js";
import {
  anything,
  date,
  instant,
  int,
  long,
  number,
  type Present,
  satisfying,
  string,
  wallClock,
  where,
  withDefault,
} from "./parameters.js";

const DEFAULT_PATTERN = "yyyy-MM-dd HH:mm:ss";

/** Reads text by a pattern as a date or as either kind of timestamp. */
function reader(type: DataType, zone: TimeZone): (text: string, pattern: string) => Integer {
  // A timestamp_ntz drops the zone, so it does not matter which one a name such as BST means.
  const parserOf = remembering((pattern: string) =>
    compileParser(pattern, type.kind === "timestamp_ntz" ? findTimeZone : undefined),
  );
  return (text, pattern) => {
    const parsed = parserOf(pattern)(text);
    const micros = parsed && (type.kind === "timestamp_ntz" ? localOf(parsed) : instantOf(parsed, zone));
    if (micros === undefined) {
      fail(
        "CANNOT_PARSE_TIMESTAMP",
        `'${text}' does not fit the pattern '${pattern}'. Use try_to_timestamp or try_to_date to get null for it.`,
      );
    }
    return type.kind === "date" ? daysOf(zone.toLocal(micros)) : micros;
  };
}

const datetime = satisfying<Integer>("date or timestamp", isDatetime, TIMESTAMP);
const casting =
  (type: DataType) =>
  ({ types, zone }: Site) => {
    const convert = casterFor(types[0]!, type, zone);
    return (value: Present) => convert(value)!; // Only a lenient cast gives null.
  };

/** With no pattern it is a cast, and so it is for a value that is a date or a timestamp already. */
const conversion = (type: DataType): Form[] => [
  staged([where(anything, (from) => from.kind !== "variant" && canCast(from, type))], type, casting(type)),
  staged([datetime, string], type, casting(type)),
  staged([string, string], type, ({ zone }) => reader(type, zone)),
];

const toDate = define("to_date", "A string as a date, by a pattern or as a cast reads it.", ...conversion(DATE));
const toTimestamp = define(
  "to_timestamp to_timestamp_ltz",
  "A string as a timestamp, by a pattern or as a cast reads it.",
  ...conversion(TIMESTAMP),
);

const seconds = (micros: Integer): Integer => floorDivide(micros, MICROS_PER_SECOND);

function fromSeconds(site: Site): (count: Integer) => Present {
  const [convert, { scale }] = [casting(TIMESTAMP)(site), asDecimal(site.types[0]!)];
  if (scale <= 6) return convert;
  return (count) =>
    remainder(count, powerOfTen(scale - 6)) === 0
      ? convert(count)
      : fail("CAST_OVERFLOW", `A timestamp cannot hold ${formatDecimal(count, scale)} seconds. Round to six places.`);
}

const toSeconds: Form[] = [
  staged(
    [datetime, withDefault(string, DEFAULT_PATTERN)],
    LONG,
    ({ types, zone }) =>
      (value) =>
        divide(types[0]!.kind === "date" ? zone.toInstant(microsOf(Number(value))) : value, MICROS_PER_SECOND),
  ),
  staged([string, withDefault(string, DEFAULT_PATTERN)], LONG, ({ zone }) => {
    const read = reader(TIMESTAMP, zone);
    return (text, pattern) => divide(read(text, pattern), MICROS_PER_SECOND);
  }),
];

export const formatDatetime: Form = staged([instant, string], STRING, ({ zone }) => {
  const formatterOf = remembering(compileFormatter);
  return (micros, pattern) => formatterOf(pattern)(micros, zone);
});

const moved = (local: Integer, from: TimeZone, to: TimeZone): Integer => checkedLong(to.toLocal(from.toInstant(local)));

export const datetimeConversions: FunctionDefinition[] = [
  define(
    "current_date curdate",
    "The date on which the query started.",
    staged(
      [],
      DATE,
      ({ zone, environment }) =>
        () =>
          daysOf(zone.toLocal(environment.now)),
    ),
  ),
  define(
    "current_timestamp now",
    "The moment at which the query started.",
    staged(
      [],
      TIMESTAMP,
      ({ environment }) =>
        () =>
          environment.now,
    ),
  ),
  define(
    "localtimestamp",
    "The wall-clock time at which the query started.",
    staged(
      [],
      TIMESTAMP_NTZ,
      ({ zone, environment }) =>
        () =>
          zone.toLocal(environment.now),
    ),
  ),
  define(
    "current_timezone",
    "The session's time zone.",
    staged(
      [],
      STRING,
      ({ environment }) =>
        () =>
          environment.timeZone,
    ),
  ),
  toDate,
  attempting("try_to_date", toDate),
  toTimestamp,
  attempting("try_to_timestamp", toTimestamp),
  define(
    "to_timestamp_ntz",
    "A string as a timestamp with no zone, by a pattern or as a cast reads it.",
    ...conversion(TIMESTAMP_NTZ),
  ),
  define("date_format", "A date or a timestamp as text, by a pattern such as `yyyy-MM-dd HH:mm`.", formatDatetime),
  define(
    "unix_timestamp",
    "The seconds since 1970 of a date, a timestamp or a string in a pattern; with no argument, of the query's start.",
    staged(
      [],
      LONG,
      ({ environment }) =>
        () =>
          seconds(environment.now),
    ),
    ...toSeconds,
  ),
  define("to_unix_timestamp", "The seconds since 1970 of a date, a timestamp or a string in a pattern.", ...toSeconds),
  define(
    "from_unixtime",
    "Seconds since 1970 as text in the session's zone.",
    staged([long, withDefault(string, DEFAULT_PATTERN)], STRING, ({ zone }) => {
      const formatterOf = remembering(compileFormatter);
      return (count, pattern) => formatterOf(pattern)(checkedLong(multiply(count, MICROS_PER_SECOND)), zone);
    }),
  ),
  define(
    "unix_date",
    "The days since 1970.",
    form([date], INT, (days) => days),
  ),
  define("unix_seconds", "The whole seconds since 1970.", form([instant], LONG, seconds)),
  define(
    "unix_millis",
    "The whole milliseconds since 1970.",
    form([instant], LONG, (micros) => floorDivide(micros, MICROS_PER_MILLI)),
  ),
  define(
    "unix_micros",
    "The microseconds since 1970.",
    form([instant], LONG, (micros) => micros),
  ),
  define(
    "date_from_unix_date",
    "The date so many days after 1970-01-01.",
    form([int], DATE, (days) => days),
  ),
  define(
    "timestamp_seconds",
    "The timestamp so many seconds after the start of 1970.",
    staged([number], TIMESTAMP, fromSeconds),
  ),
  define(
    "timestamp_millis",
    "The timestamp so many milliseconds after the start of 1970.",
    form([long], TIMESTAMP, (count) => checkedLong(multiply(count, MICROS_PER_MILLI))),
  ),
  define(
    "timestamp_micros",
    "The timestamp so many microseconds after the start of 1970.",
    form([long], TIMESTAMP, (count) => count),
  ),
  define(
    "from_utc_timestamp",
    "A timestamp moved forward by a zone's offset from UTC.",
    form([instant, string], TIMESTAMP, (micros, id) => checkedLong(timeZoneNamed(id).toLocal(micros))),
  ),
  define(
    "to_utc_timestamp",
    "A timestamp moved back by a zone's offset from UTC.",
    form([instant, string], TIMESTAMP, (micros, id) => checkedLong(timeZoneNamed(id).toInstant(micros))),
  ),
  define(
    "convert_timezone",
    "What the clocks of the second zone show when those of the first, the session's by default, show a given time.",
    form([string, string, wallClock], TIMESTAMP_NTZ, (from, to, local) =>
      moved(local, timeZoneNamed(from), timeZoneNamed(to)),
    ),
    staged(
      [string, wallClock],
      TIMESTAMP_NTZ,
      ({ zone }) =>
        (to, local) =>
          moved(local, zone, timeZoneNamed(to)),
    ),
  ),
];
