import { type CalendarInterval, unpackInterval } from "../../columns/calendar-interval.js";
import { daysOf, MICROS_PER_DAY, microsOf } from "../../columns/calendar.js";
import type { DataType } from "../../columns/data-type.js";
import { add, divide, multiply, remainder, subtract } from "../../columns/integer.js";
import { arrayType, isIntegral } from "../../columns/types.js";
import type { Integer } from "../../columns/value.js";
import { isDatetime } from "../../expressions/coercion.js";
import { addCalendarInterval } from "./calendar-intervals.js";
import { interval, zoneOf } from "./datetime-arithmetic.js";
import {
  define,
  derived,
  fail,
  form,
  type FunctionDefinition,
  type Parameter,
  type Site,
  staged,
} from "./definition.js";
import { calendarInterval, optional, same, where } from "./parameters.js";
import { checkedSize } from "./size-limits.js";

// `where` has let through only the types whose values are integers.
const whole = where(same, isIntegral, "integral") as Parameter<Integer>;
const moment = where(same, isDatetime, "date or timestamp") as Parameter<Integer>;
const result = derived("array", ([type]) => arrayType(type!));

/** How many steps fit between two ends, counting the start. */
function countSteps(start: Integer, stop: Integer, step: Integer): number {
  if (start === stop) return 1;
  if (step === 0 || step > 0 !== stop > start) {
    fail("INVALID_PARAMETER_VALUE", "The step of a sequence must lead from its start toward its end.");
  }
  return checkedSize(add(divide(subtract(stop, start), step), 1), "sequence");
}

/** Several times quicker than `Array.from`. V8 makes a slow array if it is asked for a longer one than this at once. */
function listOf(length: number, nth: (i: number) => Integer): Integer[] {
  const list = new Array<Integer>(Math.min(length, 2 ** 25));
  for (let i = 0; i < length; i++) list[i] = nth(i);
  return list;
}

/** A step of any type of interval, in its parts. Whole days keep the time on the clock. */
function partsOf(step: Integer, type: DataType | undefined): CalendarInterval {
  if (type?.kind === "calendarInterval") return unpackInterval(step);
  if (type?.kind === "yearMonthInterval") return { months: Number(step), days: 0, micros: 0 };
  return { months: 0, days: Number(divide(step, MICROS_PER_DAY)), micros: remainder(step, MICROS_PER_DAY) };
}

function moments(site: Site): (first: Integer, last: Integer, step: Integer | undefined) => Integer[] {
  const isDate = site.types[0]!.kind === "date";
  const zone = zoneOf(site.types[0], site);
  return (first, last, step = last < first ? -MICROS_PER_DAY : MICROS_PER_DAY) => {
    const [start, stop] = isDate ? [microsOf(Number(first)), microsOf(Number(last))] : [first, last];
    const parts = partsOf(step, site.types[2]);
    const usual = add(multiply(parts.months * 28 + parts.days, MICROS_PER_DAY), parts.micros);
    // Months and days vary in length, so this is only a bound.
    const bound = countSteps(start, stop, usual) + (start === stop ? 0 : 1);
    const all = listOf(bound, (i) => addCalendarInterval(start, parts, i, zone));
    const within = all.filter((micros) => (usual > 0 ? micros <= stop : micros >= stop));
    return isDate ? within.map(daysOf) : within;
  };
}

export const sequence: FunctionDefinition = define(
  "sequence",
  "The values from a start to an end, both included. The step is one, or a day, up or down unless it is given.",
  form([whole, whole, optional(whole)], result, (start, stop, step = stop < start ? -1 : 1) =>
    listOf(countSteps(start, stop, step), (i) => add(start, multiply(i, step))),
  ),
  staged([moment, moment, optional(interval)], result, moments),
  staged([moment, moment, calendarInterval], result, moments),
);
