import { onDemand } from "../../base/on-demand.js";
import { checkedDays, civilFromDays, daysFromCivil, isoDayOfWeek, microOfDay } from "./calendar.js";
import { invalidPattern, MONTH_NAMES, type PatternPart, patternParts, WEEKDAY_NAMES } from "./datetime-pattern.js";
import { type ParsedDateTime, parseFraction } from "./datetime-text.js";
import type { TimeZone } from "./time-zone.js";

const zoneNames = onDemand<typeof import("./zone-names.js")>(module, "./zone-names.js");

/** Reads a whole text, or gives undefined. `instantOf`, `localOf` and `.days` turn the result into a value. */
export type DateTimeParser = (text: string) => ParsedDateTime | undefined;

type Slot =
  | "era"
  | "year"
  | "month"
  | "day"
  | "dayOfYear"
  | "weekday"
  | "hour"
  | "hourOfHalf"
  | "half"
  | "minute"
  | "second"
  | "micro";
type Fields = Partial<Record<Slot, number>>;

/** One capturing group. `read` gives NaN for a value out of range. */
type Capture =
  | { readonly shape: string; readonly slot: Slot; readonly read: (text: string) => number }
  | { readonly shape: string; readonly slot: "zone" };

/**
 * Compiles a pattern to one regular expression, or throws an AnalysisError. Parsing is strict, as in Spark, and ignores
 * case. What the pattern leaves out is taken from 1970-01-01 00:00:00. A zone's name means what it does in Java,
 * unless `ownZone` knows it.
 */
export function compileParser(pattern: string, ownZone?: (name: string) => TimeZone | undefined): DateTimeParser {
  const captures: Capture[] = [];
  const shapeOf = (part: PatternPart): string => {
    if (part.kind === "text") return quoted(part.text);
    if (part.kind === "optional") return `(?:${part.parts.map(shapeOf).join("")})?`;
    captures.push(captureFor(pattern, part.letter, part.count));
    return `(${captures.at(-1)!.shape})`;
  };
  const expression = new RegExp(`^${patternParts(pattern).map(shapeOf).join("")}$`, "i");
  return (text) => {
    const match = expression.exec(text);
    if (match === null) return undefined;
    const fields: Fields = {};
    let zone: ParsedDateTime["zone"];
    for (let i = 0; i < captures.length; i++) {
      const [capture, found] = [captures[i]!, match[i + 1]];
      if (found === undefined) continue;
      if (capture.slot === "zone") {
        zone = ownZone?.(found) ?? zoneNames().readZone(found);
        if (zone === undefined) return undefined;
      } else {
        const value = capture.read(found);
        if ((fields[capture.slot] ??= value) !== value) return undefined; // NaN, or a second value that differs.
      }
    }
    const [days, time] = [resolveDays(fields), resolveTime(fields)];
    return days === undefined || time === undefined ? undefined : { days, microOfDay: time, zone };
  };
}

const quoted = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

const OFFSET_SHAPES = [
  "\\d\\d(?:\\d\\d)?",
  "\\d{4}",
  "\\d\\d:\\d\\d",
  "\\d{4}(?:\\d\\d)?",
  "\\d\\d:\\d\\d(?::\\d\\d)?",
];
const ZONE_SHAPE = "[A-Z][\\w/+-]*(?::\\d\\d){0,2}|[+-][\\d:]+";
const GMT_SHAPE = "GMT(?:[+-]\\d\\d?(?::\\d\\d){0,2})?";

function captureFor(pattern: string, letter: string, count: number): Capture {
  const number = (slot: Slot, least: number, most: number, modulus = Infinity): Capture => ({
    shape: `\\d{${count},${String(most).length}}`,
    slot,
    read: (text) => (Number(text) >= least && Number(text) <= most ? Number(text) % modulus : NaN),
  });
  const word = (slot: Slot, names: readonly string[], first: number): Capture => {
    const forms = names.map((name) => (count === 4 ? name : name.slice(0, 3)).toLowerCase());
    return { shape: forms.join("|"), slot, read: (text) => forms.indexOf(text.toLowerCase()) + first };
  };
  const zone = (shape: string): Capture => ({ shape, slot: "zone" });
  switch (letter) {
    case "G":
      return word("era", count === 4 ? ["Before Christ", "Anno Domini"] : ["BC", "AD"], 0);
    case "y":
      if (count === 2) return { shape: "\\d\\d", slot: "year", read: (text) => 2000 + Number(text) };
      return {
        shape: count < 4 ? `-?\\d{${count},9}` : `\\d{${count}}|[+-]\\d{${count},9}`,
        slot: "year",
        read: Number,
      };
    case "M":
    case "L":
      return count > 2 ? word("month", MONTH_NAMES, 1) : number("month", 1, 12);
    case "d":
      return number("day", 1, 31);
    case "D":
      return number("dayOfYear", 1, 366);
    case "E":
      return word("weekday", WEEKDAY_NAMES, 1);
    case "a":
      return word("half", ["AM", "PM"], 0);
    case "H":
      return number("hour", 0, 23);
    case "k":
      return number("hour", 1, 24, 24);
    case "K":
      return number("hourOfHalf", 0, 11);
    case "h":
      return number("hourOfHalf", 1, 12, 12);
    case "m":
      return number("minute", 0, 59);
    case "s":
      return number("second", 0, 59);
    case "S":
      return { shape: `\\d{1,${count}}`, slot: "micro", read: parseFraction };
    case "V":
    case "z":
      return zone([...(count === 4 ? zoneNames().LONG_NAMES.map(quoted) : []), ZONE_SHAPE].join("|"));
    case "O":
      return zone(GMT_SHAPE);
    case "X":
      return zone(`Z|[+-]${OFFSET_SHAPES[count - 1]}`);
    case "x":
      return zone(`[+-]${OFFSET_SHAPES[count - 1]}`);
    case "Z":
      return zone(count < 4 ? "[+-]\\d{4}" : count === 4 ? GMT_SHAPE : `Z|[+-]${OFFSET_SHAPES[4]}`);
    default:
      throw invalidPattern(pattern, `"${letter}" can only be used to format, not to parse.`);
  }
}

function resolveDays({ era, year: written, month, day, dayOfYear, weekday }: Fields): number | undefined {
  const year = written === undefined ? 1970 : era === 0 ? 1 - written : written;
  const date =
    dayOfYear === undefined
      ? { year, month: month ?? 1, day: day ?? 1 }
      : civilFromDays(daysFromCivil(year, 1, dayOfYear));
  if (date.year !== year || date.month !== (month ?? date.month) || date.day !== (day ?? date.day)) return undefined;
  const days = checkedDays(year, date.month, date.day);
  const checksWeekday = days !== undefined && weekday !== undefined && written !== undefined;
  return checksWeekday && isoDayOfWeek(days) !== weekday ? undefined : days;
}

function resolveTime({ hour, hourOfHalf, half, minute = 0, second = 0, micro = 0 }: Fields): number | undefined {
  const resolved = hour ?? (half ?? 0) * 12 + (hourOfHalf ?? 0);
  const agrees =
    resolved % 12 === (hourOfHalf ?? resolved % 12) && (half === undefined || resolved >= 12 === (half === 1));
  return agrees ? microOfDay(resolved, minute, second, micro) : undefined;
}
