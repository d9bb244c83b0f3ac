import {
  civilFromDays,
  daysFromCivil,
  daysInMonth,
  daysOf,
  MICROS_PER_DAY,
  MICROS_PER_SECOND,
  microsOf,
} from "../../columns/calendar.js";
import type { DataType } from "../../columns/data-type.js";
import { formatTimestamp, parseTimestamp } from "../../columns/datetime-text.js";
import {
  add,
  divide,
  divideRounding,
  floorModulo,
  fromDouble,
  multiply,
  negate,
  powerOfTen,
  remainder,
  subtract,
} from "../../columns/integer.js";
import { type TimeZone, UTC } from "../../columns/time-zone.js";
import {
  DATE,
  dayTimeInterval,
  INT,
  isFloating,
  isInterval,
  isTimestamp,
  STRING,
  TIMESTAMP,
  yearMonthInterval,
} from "../../columns/types.js";
import type { Integer } from "../../columns/value.js";
import { asDecimal, commonType, isDatetime } from "../../expressions/coercion.js";
import { derived, fail, form, type Form, type Parameter, type Site, staged } from "./definition.js";
import { checkedInt, checkedLong, checkerFor } from "./overflow.js";
import { date, duration, exactly, months, number, only, satisfying, timestamp, where } from "./parameters.js";

/** The zone in which a type's values are read: a timestamp_ntz is a wall-clock time already. */
export const zoneOf = (type: DataType | undefined, { zone }: Site): TimeZone =>
  type?.kind === "timestamp" ? zone : UTC;

/** The same day of the month, or the last if that month is shorter. */
export function addMonths(days: number, count: number): number {
  const { year, month, day } = civilFromDays(days);
  const total = year * 12 + month - 1 + count;
  const [newYear, newMonth] = [Math.floor(total / 12), Number(floorModulo(total, 12)) + 1];
  return checkedInt(daysFromCivil(newYear, newMonth, Math.min(day, daysInMonth(newYear, newMonth))));
}

export function addMonthsToTimestamp(micros: Integer, count: number, zone: TimeZone): Integer {
  const local = zone.toLocal(micros);
  const days = daysOf(local);
  return addDaysToTimestamp(micros, addMonths(days, count) - days, zone);
}

/**
 * Calendar days, which keep the time on the clock across a change to summer time. Where that time occurs twice, the
 * offset stays as it was, as in Java.
 */
export function addDaysToTimestamp(micros: Integer, days: Integer, zone: TimeZone): Integer {
  if (days === 0) return micros;
  const moved = add(micros, multiply(days, MICROS_PER_DAY));
  const offset = zone.offsetAt(micros);
  return checkedLong(zone.offsetAt(moved) === offset ? moved : zone.toInstant(add(moved, offset * MICROS_PER_SECOND)));
}

export const addDuration = (micros: Integer, amount: Integer, zone: TimeZone): Integer =>
  checkedLong(add(addDaysToTimestamp(micros, divide(amount, MICROS_PER_DAY), zone), remainder(amount, MICROS_PER_DAY)));

const plainDate = only<number>(DATE);
const anyTimestamp = satisfying<Integer>("timestamp", isTimestamp, TIMESTAMP);
const wholeDays = where(duration, (type) => type.kind === "dayTimeInterval" && type.to === "day", "interval day");
const timestampText = exactly<string>(STRING);

/** A number of days: no long, and no fraction. */
export const dayCount: Parameter<number> = {
  name: "int",
  accept: ({ kind }) => (["null", "byte", "short", "int", "string"].includes(kind) ? INT : undefined),
};

/** Moves a date or a timestamp forward, or back if `sign` is -1. */
export function shifts(sign: 1 | -1): Form[] {
  const signed = (amount: Integer): Integer => (sign === 1 ? amount : negate(amount));
  return [
    form([plainDate, dayCount], DATE, (days, count) => checkedInt(days + sign * count)),
    form([plainDate, months], DATE, (days, count) => addMonths(days, sign * count)),
    form([plainDate, wholeDays], DATE, (days, amount) => checkedInt(add(days, divide(signed(amount), MICROS_PER_DAY)))),
    staged(
      [plainDate, duration],
      TIMESTAMP,
      ({ zone }) =>
        (days, amount) =>
          addDuration(zone.toInstant(microsOf(days)), signed(amount), zone),
    ),
    timestampShifts(months, (micros, count, zone) => addMonthsToTimestamp(micros, sign * count, zone))[0],
    ...timestampShifts(duration, (micros, amount, zone) => addDuration(micros, signed(amount), zone)),
  ];
}

/** The forms that move a timestamp, and the text of one. */
export function timestampShifts<T>(
  amount: Parameter<T>,
  move: (micros: Integer, amount: T, zone: TimeZone) => Integer,
): [Form, Form] {
  return [
    staged(
      [anyTimestamp, amount],
      derived("timestamp", ([a, b]) => (isTimestamp(a!) ? a! : b!)),
      (site) => {
        const zone = zoneOf(site.type, site);
        return (micros, by) => move(micros, by, zone);
      },
    ),
    staged([timestampText, amount], STRING, ({ zone }) => (text, by) => {
      const micros =
        parseTimestamp(text, zone) ?? fail("CAST_INVALID_INPUT", `The string '${text}' is not a timestamp.`);
      return formatTimestamp(move(micros, by, zone), zone);
    }),
  ];
}

/** A form with its two operands the other way round. Its result must not depend on their order. */
export const swapped = (original: Form): Form => ({
  ...original,
  parameters: original.parameters.toReversed(),
  bind: (site) => {
    const kernel = original.bind({ ...site, args: site.args.toReversed(), types: site.types.toReversed() });
    return (a, b) => kernel(b, a);
  },
});

const meetingAs = (test: (type: DataType) => boolean): Pick<Form, "coerce"> => ({
  coerce: (args) => {
    const type = commonType(args.map((arg) => arg.type));
    return type && isDatetime(type) && test(type) ? [type, type] : undefined;
  },
});

export const datetimeDifferences: Form[] = [
  form(
    [date, date],
    dayTimeInterval("day", "day"),
    (a, b) => checkedLong(microsOf(a - b)),
    // A date less an untyped NULL is a date less some days.
    {
      coerce: (args) =>
        args[1]!.type.kind === "null" ? undefined : meetingAs(({ kind }) => kind === "date").coerce!(args),
    },
  ),
  staged(
    [timestamp, timestamp],
    dayTimeInterval(),
    (site) => {
      const zone = zoneOf(site.types[0], site);
      return (a, b) => checkedLong(subtract(zone.toLocal(a), zone.toLocal(b)));
    },
    meetingAs(isTimestamp),
  ),
];

export const interval = satisfying<Integer>("interval", isInterval, dayTimeInterval());

const fullInterval = derived("interval", (types) =>
  types.some(({ kind }) => kind === "yearMonthInterval") ? yearMonthInterval() : dayTimeInterval(),
);

function roundedAmount(amount: number): Integer {
  if (!Number.isFinite(amount)) fail("ARITHMETIC_OVERFLOW", `An interval cannot be ${amount}.`);
  return fromDouble(Math.sign(amount) * Math.round(Math.abs(amount)));
}

export const intervalProduct = staged([interval, number], fullInterval, ({ types, type }) => {
  const check = checkerFor(type);
  if (isFloating(types[1]!)) return (amount, by) => check(roundedAmount(Number(amount) * Number(by)));
  const unit = powerOfTen(asDecimal(types[1]!).scale);
  return (amount, by) => check(divideRounding(multiply(amount, by), unit));
});

export const intervalRatio = staged([interval, number], fullInterval, ({ types, type }) => {
  const check = checkerFor(type);
  const unit = isFloating(types[1]!) ? undefined : powerOfTen(asDecimal(types[1]!).scale);
  return (amount, by) => {
    if (by === 0) fail("INTERVAL_DIVIDED_BY_ZERO", "An interval is divided by zero. Use try_divide to get null.");
    return check(unit ? divideRounding(multiply(amount, unit), by) : roundedAmount(Number(amount) / Number(by)));
  };
});
