import {
  MICROS_PER_DAY,
  MICROS_PER_HOUR,
  MICROS_PER_MILLI,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
} from "../../columns/calendar.js";
import { add, floorModulo, subtract } from "../../columns/integer.js";
import { arrayType, field, isTimestamp, structType, type StructType } from "../../columns/types.js";
import type { Integer } from "../../columns/value.js";
import { type Argument, define, derived, form, type FunctionDefinition, maybe, refuse, staged } from "./definition.js";
import { constant, optional, string, struct, timestamp, where } from "./parameters.js";
import { checkedSize } from "./size-limits.js";

const UNITS = new Map([
  ["week", 7 * MICROS_PER_DAY],
  ["day", MICROS_PER_DAY],
  ["hour", MICROS_PER_HOUR],
  ["minute", MICROS_PER_MINUTE],
  ["second", MICROS_PER_SECOND],
  ["millisecond", MICROS_PER_MILLI],
  ["microsecond", 1],
]);

/** The microseconds in text such as `1 hour 30 minutes`. */
function durationOf(argument: Argument): number {
  const text = String(argument.constant());
  const words = text
    .trim()
    .toLowerCase()
    .replace(/^interval\s+/, "")
    .split(/\s+/);
  let total = 0;
  for (let i = 0; i < words.length; i += 2)
    total += Number(words[i]) * (UNITS.get(words[i + 1]?.replace(/s$/, "") ?? "") ?? NaN);
  if (Number.isFinite(total)) return Math.round(total);
  refuse(`'${text}' is not a duration. Write it like '10 minutes', in units from weeks down.`, "CANNOT_PARSE_INTERVAL");
}

function spacingOf(args: readonly Argument[]): { length: number; slide: number; start: number } {
  const [length = 0, slide = length, start = 0] = args.slice(1).map(durationOf);
  if (slide > 0 && slide <= length && Math.abs(start) < slide) return { length, slide, start };
  refuse("A window's slide must be positive and no longer than the window, and its start less than the slide.");
}

const span = constant(string);

const bounds = where(
  struct,
  (type) => type.kind === "struct" && type.fields.length === 2 && type.fields.every((end) => isTimestamp(end.type)),
  "window",
);

/** A struct of two timestamps, in an array. */
const WINDOW_BYTES = 72;

export const timeWindows: FunctionDefinition[] = [
  define(
    "window",
    "A row for each window `{start, end}` that holds a time, given the windows' length, slide and offset from 1970, as in `'10 minutes'`. It can be a key of GROUP BY.",
    staged(
      [timestamp, span, optional(span), optional(span)],
      derived(
        "rows",
        ([type], args) => spacingOf(args) && arrayType(structType([field("start", type!), field("end", type!)])),
      ),
      ({ args }) => {
        const { length, slide, start } = spacingOf(args);
        return (time) => {
          const intoLast = Number(floorModulo(subtract(time, start), slide));
          return Array.from(
            { length: checkedSize(Math.ceil((length - intoLast) / slide), "window", WINDOW_BYTES) },
            (_, i) => {
              const from = subtract(time, intoLast + i * slide);
              return [from, add(from, length)];
            },
          );
        };
      },
    ),
  ),
  define(
    "window_time",
    "The last microsecond of a window.",
    form(
      [bounds],
      maybe(derived("timestamp", ([type]) => (type as StructType).fields[1]!.type)),
      ([, end]) => (end === null ? null : subtract(end as Integer, 1)), // `bounds` has checked the types.
    ),
  ),
];
