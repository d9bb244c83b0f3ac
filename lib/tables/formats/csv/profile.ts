import type { DateTimeParser } from "../../columns/datetime-parser.js";
import { readSpelledDate, withoutUnclearZone } from "../textual/date-spellings.js";
import { survivesAsDouble } from "../textual/double-digits.js";
import { filePatternParser, instantParser } from "../textual/zone-abbreviations.js";
import type { CsvReadOptions } from "./csv-options.js";
import {
  isPlaceholder,
  LEDGER_NEGATIVE,
  meansMissing,
  PLAIN,
  plainNumber,
  specialNumber,
  westernDigits,
} from "./spellings.js";

/** The ways to read a value, as bits. A column keeps those that suit all of its values. */
export const Reading = { boolean: 1, point: 2, comma: 4, dayFirst: 8, monthFirst: 16, number: 6, date: 24, any: 31 };

/** What some value has, as bits. */
export const Trait = {
  /** It is not an integer if "." is the decimal mark, or has a "." between its thousands otherwise. */
  point: 1,
  comma: 2,
  /** An exponent that no code would have, NaN or an infinity: only a double can hold it. */
  floating: 4,
  beyondInt: 8,
  beyondLong: 16,
  /** A double would change its whole part, or any digit that Lineal wrote. */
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
  /** Digits on both sides of an E and nothing else, as in the product code 12E3. */
  bareExponent: 2048,
  /** Three digits and no mark. */
  hundreds: 4096,
  /** Several groups of equal length, which may be a list: 103,104,105. */
  list: 8192,
  /** Four groups that may be an IP address. */
  address: 16384,
  /** It has a mark, and is neither of those nor a pair such as 101,102. */
  quantity: 32768,
  /** A time with an abbreviation such as BST, which several zones share. */
  unclearZone: 65536,
  /** A mark such as NA, which would be null if the user's `nullValue` had not replaced the usual ones. */
  unlistedNull: 131072,
  /** One or two digits before a mark, so that as thousands it is not far from a number in the hundreds. */
  fewThousands: 262144,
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
  /** The distinct errors and marks for a missing value, which do not count as odd however many kinds there are. */
  placeholders: string[];
  /** A value with a mark or an order that could be taken in two ways, for messages. */
  example: string;
  /** A value with an unclear zone. */
  zoned: string;
}

/** With this many odd values, a column is simply text. */
const PLAINLY_TEXT = 4;
const MAX_PLACEHOLDERS = 20;

export const isPlainlyText = ({ odd, traits }: Profile): boolean =>
  odd.length >= PLAINLY_TEXT || (traits & Trait.code) !== 0;

/** Whether the marks in a column may all stand between the parts of lists or addresses. */
export const mayBeLists = ({ traits }: Profile): boolean =>
  (traits & (Trait.list | Trait.address)) !== 0 && !(traits & Trait.quantity);

/** Beside 850, the mark in 1.250 stands between thousands. Beside 121, that in 116.407 may well begin a fraction. */
export const crossesThousand = ({ traits }: Profile): boolean =>
  (traits & Trait.hundreds) !== 0 && (traits & Trait.fewThousands) !== 0;

export function emptyProfile(): Profile {
  return {
    readings: Reading.any,
    traits: 0,
    readable: 0,
    wholeDigits: 0,
    fractionDigits: 0,
    odd: [],
    placeholders: [],
    example: "",
    zoned: "",
  };
}

export function mergeProfiles(a: Profile, b: Profile): Profile {
  return {
    readings: a.readings & b.readings,
    traits: a.traits | b.traits,
    readable: a.readable + b.readable,
    wholeDigits: Math.max(a.wholeDigits, b.wholeDigits),
    fractionDigits: Math.max(a.fractionDigits, b.fractionDigits),
    odd: [...new Set([...a.odd, ...b.odd])].slice(0, PLAINLY_TEXT),
    placeholders: [...new Set([...a.placeholders, ...b.placeholders])].slice(0, MAX_PLACEHOLDERS),
    example: a.example || b.example,
    zoned: a.zoned || b.zoned,
  };
}

/**
 * Gives a function that adds one cell's text to a profile. `plainOnly` is for Lineal's own files: there 1,234 and
 * the like are not numbers, and a fraction with more digits than a double holds is a decimal.
 */
export function observer(options: CsvReadOptions, plainOnly = false): (profile: Profile, cell: string) => void {
  const { dateFormat, timestampFormat } = options;
  const asDate = dateFormat === undefined ? undefined : filePatternParser(dateFormat);
  const asTimestamp = timestampFormat === undefined ? undefined : instantParser(timestampFormat);
  return (profile, cell) => {
    const text = cell.trim();
    const { nullValue } = options;
    if (text === "" || nullValue?.includes(cell) || nullValue?.includes(text)) return;
    const { odd, placeholders } = profile;
    if (meansMissing(text) || (isPlaceholder(text) && specialNumber(text, options) === undefined)) {
      if (nullValue !== undefined) profile.traits |= Trait.unlistedNull;
      if (placeholders.includes(text)) return;
      if (placeholders.length < MAX_PLACEHOLDERS) return void placeholders.push(text);
    }
    const readings = /^(true|false)$/i.test(text)
      ? Reading.boolean
      : observeNumber(profile, text, options, plainOnly) || observeDate(profile, text, asDate, asTimestamp);
    if (readings !== 0) {
      profile.readings &= readings;
      profile.readable++;
    } else if (odd.length < PLAINLY_TEXT && !odd.includes(text.slice(0, 100))) {
      odd.push(text.slice(0, 100));
    }
  };
}

function observeNumber(profile: Profile, written: string, options: CsvReadOptions, plainOnly: boolean): number {
  const text = plainOnly ? written : westernDigits(written);
  if (specialNumber(text, options) !== undefined) {
    profile.traits |= Trait.floating | Trait.ordinary;
    return Reading.number;
  }
  if (plainOnly && !PLAIN.test(text)) return 0;
  const withPoint = options.decimalSeparator === "," ? undefined : plainNumber(text, ".");
  const withComma = options.decimalSeparator === "." ? undefined : plainNumber(text, ",");
  const plains = [withPoint, withComma].filter((plain) => plain !== undefined);
  if (plains.length === 0 || !Number.isFinite(Number(plains[0]))) return 0;
  if (Number(plains[0]) === 0 && /^[^e1-9]*[1-9]/i.test(text)) return 0; // Too small for a double.
  for (const plain of plains) measure(profile, plain);
  if (plainOnly && !survivesAsDouble(text)) profile.traits |= Trait.beyondDouble;
  const shape = shapeTrait(text);
  profile.traits |= shape;
  if (/^[+-]?0\d|^\+\d[\d ]{7,}$/.test(text)) profile.traits |= Trait.code;
  if (/^-?\d\d?[.,]/.test(text)) profile.traits |= Trait.fewThousands;
  if (!LEDGER_NEGATIVE.test(text)) profile.traits |= Trait.ordinary;
  if (text.includes(".")) profile.traits |= Trait.point;
  if (text.includes(",")) profile.traits |= Trait.comma;
  if (text.includes(" ")) profile.traits |= Trait.spaces;
  if (withPoint !== withComma || shape === Trait.bareExponent) profile.example ||= text;
  return (withPoint === undefined ? 0 : Reading.point) | (withComma === undefined ? 0 : Reading.comma);
}

const OCTET = String.raw`(?:25[0-5]|2[0-4]\d|[01]?\d?\d)`;
const ADDRESS = new RegExp(String.raw`^(?!.*\.000$)${OCTET}(?:\.${OCTET}){3}$`);
/** No item of a list begins with a zero, while a quantity's first group is most often shorter than the next. */
const LIST = /^[1-9]\d\d([.,])[1-9]\d\d(?:\1[1-9]\d\d)+$|^(?:[1-9]\d,){2,}[1-9]\d\d$/;
const PAIR = /^[1-9]\d\d,[1-9]\d\d$/;

function shapeTrait(text: string): number {
  if (/^\d+e\d+$/i.test(text)) return Trait.bareExponent;
  if (/^-?\d{3}$/.test(text)) return Trait.hundreds;
  if (ADDRESS.test(text)) return Trait.address;
  if (LIST.test(text)) return Trait.list;
  return (/[.,]/.test(text) && !PAIR.test(text) ? Trait.quantity : 0) | (/e/i.test(text) ? Trait.floating : 0);
}

function measure(profile: Profile, plain: string): void {
  if (/e/i.test(plain)) return;
  const [signed = "", fraction = ""] = plain.split(".");
  const digits = signed.replace(/^[+-]?0*/, "").length;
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
  if (either === undefined && withoutUnclearZone(text) !== undefined) {
    profile.traits |= Trait.unclearZone;
    profile.zoned ||= text;
    return Reading.date;
  }
  if (either === undefined || (either.hasTime ? asTimestamp : asDate)) return 0;
  if (either.hasTime) profile.traits |= Trait.time;
  if (dayFirst && monthFirst && dayFirst.days !== monthFirst.days) {
    profile.traits |= Trait.twoDates;
    profile.example ||= text;
  }
  return (dayFirst ? Reading.dayFirst : 0) | (monthFirst ? Reading.monthFirst : 0);
}
