import { onDemand } from "../../base/on-demand.js";
import { civilFromMicros, type CivilTime, daysFromCivil, isoDayOfWeek } from "./calendar.js";
import { MONTH_NAMES, type PatternPart, patternParts, WEEKDAY_NAMES } from "./datetime-pattern.js";
import { pad } from "./datetime-text.js";
import { type TimeZone, UTC } from "./time-zone.js";
import type { Integer } from "./value.js";

const zoneNames = onDemand<typeof import("./zone-names.js")>(module, "./zone-names.js");

/** Prints an instant in a zone. For a timestamp_ntz leave the zone out, and for a date pass `microsOf(days)` too. */
export type DateTimeFormatter = (micros: Integer, zone?: TimeZone) => string;

type Printer = (time: CivilTime, instant: Integer, zone: TimeZone) => string;

/** Compiles a pattern such as `EEE, d MMM yyyy h:mm a`, or throws an AnalysisError. Names are in English. */
export function compileFormatter(pattern: string): DateTimeFormatter {
  const parts = patternParts(pattern);
  const hasEra = parts.some((part) => part.kind === "field" && part.letter === "G");
  const printersOf = (part: PatternPart): Printer[] => {
    if (part.kind === "optional") return part.parts.flatMap(printersOf);
    return [part.kind === "text" ? () => part.text : fieldPrinter(part.letter, part.count, hasEra)];
  };
  const printers = parts.flatMap(printersOf);
  return (micros, zone = UTC) => {
    const time = civilFromMicros(zone.toLocal(micros));
    let text = "";
    for (const print of printers) text += print(time, micros, zone);
    return text;
  };
}

const NUMBERS: Readonly<Record<string, (time: CivilTime) => number>> = {
  M: (time) => time.month,
  L: (time) => time.month,
  d: (time) => time.day,
  D: (time) => time.days - daysFromCivil(time.year, 1, 0),
  F: (time) => ((time.day - 1) % 7) + 1,
  Q: (time) => Math.ceil(time.month / 3),
  q: (time) => Math.ceil(time.month / 3),
  H: (time) => time.hour,
  k: (time) => time.hour || 24,
  K: (time) => time.hour % 12,
  h: (time) => time.hour % 12 || 12,
  m: (time) => time.minute,
  s: (time) => time.second,
};

function fieldPrinter(letter: string, count: number, hasEra: boolean): Printer {
  const name = (full: string) => (count === 4 ? full : full.slice(0, 3));
  if ("ML".includes(letter) && count > 2) return (time) => name(MONTH_NAMES[time.month - 1]!);
  if ("Qq".includes(letter) && count > 2) return (time) => quarterName(Math.ceil(time.month / 3), count === 4);
  const number = NUMBERS[letter];
  if (number !== undefined) return (time) => pad(number(time), count);
  switch (letter) {
    case "y":
      return ({ year }) => formatYear(hasEra && year < 1 ? 1 - year : year, count);
    case "G":
      return ({ year }) => (count === 4 ? (year < 1 ? "Before Christ" : "Anno Domini") : year < 1 ? "BC" : "AD");
    case "E":
      return (time) => name(WEEKDAY_NAMES[isoDayOfWeek(time.days) - 1]!);
    case "a":
      return (time) => (time.hour < 12 ? "AM" : "PM");
    case "S":
      return (time) => `${pad(time.micro, 6)}000`.slice(0, count);
    case "V":
      return (_time, _instant, zone) => javaId(zone);
    case "z":
      return zoneNamePrinter(count === 4 ? "long" : "short");
    default:
      return (_time, instant, zone) => formatOffset(zone.offsetAt(instant), letter, count);
  }
}

const quarterName = (quarter: number, full: boolean): string =>
  full ? `${["1st", "2nd", "3rd", "4th"][quarter - 1]} quarter` : `Q${quarter}`;

function formatYear(year: number, count: number): string {
  if (count === 2) return pad(Math.abs(year) % 100, 2);
  const digits = pad(Math.abs(year), count);
  return year < 0 ? `-${digits}` : count >= 4 && digits.length > count ? `+${digits}` : digits;
}

function formatOffset(offset: number, letter: string, count: number): string {
  const sign = offset < 0 ? "-" : "+";
  const size = Math.abs(offset);
  const [hours, minutes, seconds] = [Math.floor(size / 3600), Math.floor(size / 60) % 60, size % 60];
  const optional = (mark: string, amount: number) => (amount === 0 ? "" : mark + pad(amount, 2));
  if (letter === "O" || (letter === "Z" && count === 4)) {
    if (offset === 0) return "GMT";
    return count === 1
      ? `GMT${sign}${hours}${seconds === 0 ? optional(":", minutes) : `:${pad(minutes, 2)}:${pad(seconds, 2)}`}`
      : `GMT${formatOffset(offset, "x", 5)}`;
  }
  if (letter === "Z") return count === 5 ? formatOffset(offset, "X", 5) : formatOffset(offset, "x", 2);
  if (letter === "X" && offset === 0) return "Z";
  if (count === 1) return sign + pad(hours, 2) + optional("", minutes);
  const mark = count % 2 === 1 ? ":" : "";
  return sign + pad(hours, 2) + mark + pad(minutes, 2) + (count > 3 ? optional(mark, seconds) : "");
}

/** Java spells an offset in one way, however it was given. */
function javaId(zone: TimeZone): string {
  const prefix = /^(?:(UTC?|GMT)?[+-]|[EMH]ST$)/.exec(zone.id);
  if (prefix === null) return zone.id;
  const offset = zone.offsetAt(0);
  return prefix[1] && offset === 0 ? prefix[1] : (prefix[1] ?? "") + formatOffset(offset, "X", 5);
}

function zoneNamePrinter(style: "long" | "short"): Printer {
  const names = new Map<string, string>();
  return (time, instant, zone) => {
    if (/^(?:Z$|UT$|(?:UTC?|GMT)?[+-])/.test(javaId(zone))) return javaId(zone);
    const key = `${zone.id} ${time.year} ${time.month} ${zone.offsetAt(instant)}`;
    if (!names.has(key))
      names.set(key, zoneNames().zoneName(zone, instant, style) ?? formatOffset(zone.offsetAt(instant), "O", 4));
    return names.get(key)!;
  };
}
