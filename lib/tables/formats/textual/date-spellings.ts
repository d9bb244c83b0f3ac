import type { DataType } from "../../columns/data-type.js";
import { MONTH_NAMES } from "../../columns/datetime-pattern.js";
import { instantOf, localOf, type ParsedDateTime, readDateTime } from "../../columns/datetime-text.js";
import type { TimeZone } from "../../columns/time-zone.js";
import type { Value } from "../../columns/value.js";
import type { Patterns } from "./textual-options.js";
import { filePatternParser, instantParser, isClearZone } from "./zone-abbreviations.js";

/** How to take `01/02/2024`. With "either", a date is read only if the order makes no difference. */
export type DateOrder = "dayFirst" | "monthFirst" | "either";

export interface SpelledDate extends ParsedDateTime {
  readonly hasTime: boolean;
}

/** No date is longer, and the patterns take quadratic time. */
const MAX_LENGTH = 120;

const TIME = String.raw`(?:(?:T|,? +)(\d\d?):(\d\d(?::\d\d(?:[.,]\d+)?)?) *([AP]M\b)? *(.*))?$`;
const spelling = (date: string): RegExp => new RegExp(`^${date}${TIME}`, "i");

/** Each has three groups for the date, then those of `TIME`. Years have four digits: a century is never guessed. */
const YEAR_FIRST = spelling(String.raw`([+-]\d{4,7}|\d{4})[-/.](\d\d?)[-/.](\d\d?)`);
const YEAR_LAST = spelling(String.raw`(\d\d?)[-/](\d\d?)[-/](\d{4})`);
const DOTTED = spelling(String.raw`(\d\d?)\. ?(\d\d?)\. ?(\d{4})`);
const DAY_THEN_NAME = spelling(String.raw`(?:[a-z]{3,9}, )?(\d\d?)[ -]([a-z]{3,9})\.?,?[ -](\d{4})`);
const NAME_THEN_DAY = spelling(String.raw`(?:[a-z]{3,9}, )?([a-z]{3,9})\.? (\d\d?),? (\d{4})`);

/** Reads a date, with or without a time, in any of the usual spellings. */
export function readSpelledDate(text: string, order: DateOrder): SpelledDate | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  let match: RegExpExecArray | null;
  if ((match = YEAR_FIRST.exec(text))) return assemble(match, match[1]!, match[2]!, match[3]!);
  if ((match = DOTTED.exec(text))) return assemble(match, match[3]!, match[2]!, match[1]!);
  if ((match = DAY_THEN_NAME.exec(text))) return assemble(match, match[3]!, monthNamed(match[2]!), match[1]!);
  if ((match = NAME_THEN_DAY.exec(text))) return assemble(match, match[3]!, monthNamed(match[1]!), match[2]!);
  if (!(match = YEAR_LAST.exec(text))) return undefined;
  const dayFirst = order === "monthFirst" ? undefined : assemble(match, match[3]!, match[2]!, match[1]!);
  const monthFirst = order === "dayFirst" ? undefined : assemble(match, match[3]!, match[1]!, match[2]!);
  return dayFirst && monthFirst && dayFirst.days !== monthFirst.days ? undefined : (dayFirst ?? monthFirst);
}

function monthNamed(name: string): string {
  return String(MONTH_NAMES.findIndex((month) => month.toLowerCase().startsWith(name.toLowerCase())) + 1);
}

function assemble(match: RegExpExecArray, year: string, month: string, day: string): SpelledDate | undefined {
  const [, , , , hour, clock = "", half, zone] = match;
  let time = "";
  if (hour !== undefined) {
    if (half !== undefined && Number(hour) > 12) return undefined;
    const hours = half === undefined ? hour : (Number(hour) % 12) + (half.toUpperCase() === "PM" ? 12 : 0);
    time = ` ${hours}:${clock.length === 2 ? `${clock}:00` : clock.replace(",", ".")}${zone}`;
  }
  const parsed = readDateTime(`${year}-${month}-${day}${time}`);
  return parsed && isClearZone(zone ?? "", parsed) ? { ...parsed, hasTime: hour !== undefined } : undefined;
}

const ABBREVIATION = /(?<=:\d\d(?:[.,]\d{1,9})? ?(?:[AP]M)?) ?(?![AP]M$)([A-Z]{2,5})$/;

/** For a date and time that cannot be read only because of its zone's abbreviation, the text without that. */
export function withoutUnclearZone(text: string): string | undefined {
  const match = text.length <= MAX_LENGTH ? ABBREVIATION.exec(text) : null;
  const isDate = (part: string): boolean =>
    (readSpelledDate(part, "dayFirst") ?? readSpelledDate(part, "monthFirst")) !== undefined;
  const local = match && text.slice(0, match.index);
  return local !== null && isDate(local) && !isDate(text) ? local : undefined;
}

/** What to do about a text for which `withoutUnclearZone` gives something. */
export function zoneAdvice(text: string): string {
  const name = ABBREVIATION.exec(text)?.[1];
  if (/^([EMP]DT|[CEW]EST)$/.test(name ?? "")) {
    return `${name} is read only by a pattern. End the option "timestampFormat" with the letter z`;
  }
  const options = `the option "timeZone", and end the option "timestampFormat" with '${name}'`;
  return `${name} does not tell for certain which time zone is meant. Name the zone with ${options}`;
}

export const patternOptionFor = ({ kind }: DataType): keyof Patterns =>
  kind === "date" ? "dateFormat" : kind === "timestamp" ? "timestampFormat" : "timestampNTZFormat";

export const isTemporal = ({ kind }: DataType): boolean =>
  kind === "date" || kind === "timestamp" || kind === "timestamp_ntz";

/** Text to a date or timestamp, by the user's pattern for the type if there is one. A date must have no time of day. */
export function temporalParser(
  type: DataType,
  patterns: Patterns,
  order: DateOrder,
  zone: TimeZone,
): (text: string) => Value | undefined {
  const pattern = patterns[patternOptionFor(type)];
  const readSpelled = (text: string): SpelledDate | undefined =>
    readSpelledDate(text, order) ??
    (type.kind === "timestamp" ? undefined : readSpelledDate(withoutUnclearZone(text) ?? "", order));
  const compile = type.kind === "timestamp" ? instantParser : filePatternParser;
  const read = pattern === undefined ? readSpelled : compile(pattern);
  return (text) => {
    const parsed = read(text);
    if (parsed === undefined) return undefined;
    if (type.kind === "date") return pattern !== undefined || parsed.microOfDay === 0 ? parsed.days : undefined;
    return type.kind === "timestamp" ? instantOf(parsed, zone) : localOf(parsed);
  };
}

/** What to tell a user whose text is not a value of this temporal type. */
export function temporalAdvice(type: DataType, text: string): string {
  if (type.kind === "timestamp" && withoutUnclearZone(text) !== undefined) return zoneAdvice(text);
  const both = readSpelledDate(text, "dayFirst") && readSpelledDate(text, "monthFirst");
  const ambiguous = both && !readSpelledDate(text, "either");
  const cause = ambiguous ? "it could have the day or the month first, so " : "";
  return `${cause}say how it is written with the option "${patternOptionFor(type)}"`;
}
