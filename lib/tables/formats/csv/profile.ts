import { compileParser, type DateTimeParser } from "../../columns/datetime-parser.js";
import { readSpelledDate } from "../textual/date-spellings.js";
import type { CsvReadOptions } from "./csv-options.js";
import { LEDGER_NEGATIVE, meansMissing, plainNumber, specialNumber, westernDigits } from "./spellings.js";

/** The ways to read a value, as bits. A column keeps those that suit all of its values. */
export const Reading = { boolean: 1, point: 2, comma: 4, dayFirst: 8, monthFirst: 16, number: 6, date: 24, any: 31 };

/** What some value has, as bits. */
export const Trait = {
  /** It is not an integer if "." is the decimal mark, or has a "." between its thousands otherwise. */
  point: 1,
  comma: 2,
  /** An exponent, NaN or an infinity: only a double can hold it. */
  floating: 4,
  beyondInt: 8,
  beyondLong: 16,
  /** A double would change its whole part. */
  beyondDouble: 32,
  /** Ordinary spaces between digits, which telephone numbers have too. */
  spaces: 64,
  time: 128,
  /** It is a different date with the day first than with the month first. */
  twoDates: 256,
  /** Digits that are not a quantity, such as 007. */
  code: 512,
  /** A number with its sign in front, if it has one. In a column without any, `(1,2)` is likelier a pair. */
  ordinary: 1024,
};

/** What is known about the values of a column. Plain data; profiles of parts of a column merge in any grouping. */
export interface Profile {
  readings: number;
  traits: number;
  /** About how many values have some reading. */
  readable: number;
  wholeDigits: number;
  fractionDigits: number;
  /** The first few distinct values that have none. */
  odd: string[];
  /** A value with a mark or an order that could be taken in two ways, for messages. */
  example: string;
}

/** With this many odd values, a column is simply text. */
export const PLAINLY_TEXT = 4;

export function emptyProfile(): Profile {
  return { readings: Reading.any, traits: 0, readable: 0, wholeDigits: 0, fractionDigits: 0, odd: [], example: "" };
}

export function mergeProfiles(a: Profile, b: Profile): Profile {
  return {
    readings: a.readings & b.readings,
    traits: a.traits | b.traits,
    readable: a.readable + b.readable,
    wholeDigits: Math.max(a.wholeDigits, b.wholeDigits),
    fractionDigits: Math.max(a.fractionDigits, b.fractionDigits),
    odd: [...new Set([...a.odd, ...b.odd])].slice(0, PLAINLY_TEXT),
    example: a.example || b.example,
  };
}

/** Gives a function that adds one cell's text to a profile. */
export function observer(options: CsvReadOptions): (profile: Profile, cell: string) => void {
  const [asDate, asTimestamp] = [options.dateFormat, options.timestampFormat].map((pattern) =>
    pattern === undefined ? undefined : compileParser(pattern),
  );
  return (profile, cell) => {
    const text = cell.trim();
    if (text === "" || cell === options.nullValue || text === options.nullValue) return;
    if (options.nullValue === undefined && meansMissing(text)) return;
    const readings = /^(true|false)$/i.test(text)
      ? Reading.boolean
      : observeNumber(profile, westernDigits(text), options) || observeDate(profile, text, asDate, asTimestamp);
    if (readings !== 0) {
      profile.readings &= readings;
      profile.readable++;
    } else if (profile.odd.length < PLAINLY_TEXT && !profile.odd.includes(text.slice(0, 100))) {
      profile.odd.push(text.slice(0, 100));
    }
  };
}

function observeNumber(profile: Profile, text: string, options: CsvReadOptions): number {
  if (specialNumber(text, options) !== undefined) {
    profile.traits |= Trait.floating | Trait.ordinary;
    return Reading.number;
  }
  const withPoint = options.decimalSeparator === "," ? undefined : plainNumber(text, ".");
  const withComma = options.decimalSeparator === "." ? undefined : plainNumber(text, ",");
  const plains = [withPoint, withComma].filter((plain) => plain !== undefined);
  if (plains.length === 0 || !Number.isFinite(Number(plains[0]))) return 0;
  for (const plain of plains) measure(profile, plain);
  if (/^[+-]?0\d|^\+\d[\d ]{7,}$/.test(text)) profile.traits |= Trait.code;
  if (!LEDGER_NEGATIVE.test(text)) profile.traits |= Trait.ordinary;
  if (text.includes(".")) profile.traits |= Trait.point;
  if (text.includes(",")) profile.traits |= Trait.comma;
  if (text.includes(" ")) profile.traits |= Trait.spaces;
  if (withPoint !== withComma) profile.example ||= text;
  return (withPoint === undefined ? 0 : Reading.point) | (withComma === undefined ? 0 : Reading.comma);
}

function measure(profile: Profile, plain: string): void {
  if (/e/i.test(plain)) {
    profile.traits |= Trait.floating;
    return;
  }
  const [signed = "", fraction = ""] = plain.split(".");
  const digits = signed.replace(/^[+-]/, "").length;
  profile.wholeDigits = Math.max(profile.wholeDigits, digits);
  profile.fractionDigits = Math.max(profile.fractionDigits, fraction.length);
  if (digits < 10) return;
  const whole = BigInt(signed);
  if (whole !== BigInt.asIntN(32, whole)) profile.traits |= Trait.beyondInt;
  if (whole !== BigInt.asIntN(64, whole)) profile.traits |= Trait.beyondLong;
  if (digits > 15 && String(Number(plain)) !== plain.replace(/\.0*$/, "")) profile.traits |= Trait.beyondDouble;
}

function observeDate(profile: Profile, text: string, asDate?: DateTimeParser, asTimestamp?: DateTimeParser): number {
  if (asDate?.(text)) return Reading.date;
  if (asTimestamp?.(text)) {
    profile.traits |= Trait.time;
    return Reading.date;
  }
  // A timestamp holds microseconds, so finer times stay text.
  if (/:\d\d[.,]\d{6}0*[1-9]/.test(text)) return 0;
  const [dayFirst, monthFirst] = [readSpelledDate(text, "dayFirst"), readSpelledDate(text, "monthFirst")];
  const either = dayFirst ?? monthFirst;
  if (either === undefined || (either.hasTime ? asTimestamp : asDate)) return 0;
  if (either.hasTime) profile.traits |= Trait.time;
  if (dayFirst && monthFirst && dayFirst.days !== monthFirst.days) {
    profile.traits |= Trait.twoDates;
    profile.example ||= text;
  }
  return (dayFirst ? Reading.dayFirst : 0) | (monthFirst ? Reading.monthFirst : 0);
}
