import { daysFromCivil, daysOf, MICROS_PER_DAY } from "../../columns/calendar.js";
import type { DataType } from "../../columns/data-type.js";
import { formatDate, formatFraction, formatTimestamp, pad, parseTimestampNtz } from "../../columns/datetime-text.js";
import { floorModulo, multiply, parseInteger } from "../../columns/integer.js";
import * as types from "../../columns/types.js";
import type { Integer } from "../../columns/value.js";
import { TIME_OF_DAY } from "../binary/times.js";

/** What a cell holds. Excel stores a time as a number of days, and only the cell's format tells it from a number. */
export type Cell =
  | { readonly kind: "text" | "error"; readonly value: string }
  | { readonly kind: "boolean"; readonly value: boolean }
  /** A date counts days since 1970, and the other times count microseconds. */
  | { readonly kind: "int" | "long" | "double" | "date" | "timestamp" | "time" | "duration"; readonly value: Integer };

export type Kind = Cell["kind"];

/** How a format shows a number. */
export type Style = "number" | "date" | "timestamp" | "time" | "duration";

export const TYPES: Readonly<Record<Kind, DataType>> = {
  text: types.STRING,
  error: types.STRING,
  boolean: types.BOOLEAN,
  int: types.INT,
  long: types.LONG,
  double: types.DOUBLE,
  date: types.DATE,
  timestamp: types.TIMESTAMP_NTZ,
  time: TIME_OF_DAY,
  duration: types.dayTimeInterval(),
};

const between = (id: number, least: number, most: number): boolean => id >= least && id <= most;

/** Formats below 164 are built in, and have no code in the file. Those from 27 on are East Asian and Thai. */
export function styleOf(id: number, code: string | undefined): Style {
  if (code !== undefined) return styleOfCode(code);
  if (id === 22 || id === 77) return "timestamp";
  if (id === 46 || id === 79) return "duration";
  if (between(id, 18, 21) || between(id, 32, 35) || between(id, 45, 47) || between(id, 75, 80)) return "time";
  return between(id, 14, 17) || between(id, 27, 36) || between(id, 50, 58) || between(id, 71, 81) ? "date" : "number";
}

function styleOfCode(code: string): Style {
  const unquoted = code.replace(/"[^"]*"|[\\_*]./g, "").toLowerCase();
  if (/\[(h+|m+|s+)\]/.test(unquoted)) return "duration";
  const [letters = ""] = unquoted.replace(/\[[^\]]*\]|general|am\/pm|a\/p/g, "").split(";");
  const hasTime = /[hs]/.test(letters);
  if (/[dy]|mmm/.test(letters)) return hasTime ? "timestamp" : "date";
  return hasTime ? "time" : letters.includes("m") ? "date" : "number";
}

const MILLIS_PER_DAY = MICROS_PER_DAY / 1000;
const [EPOCH_1900, EPOCH_1904] = [daysFromCivil(1899, 12, 30), daysFromCivil(1904, 1, 1)];
/** Excel counts a 29 February 1900, which never was. */
const FALSE_LEAP_DAY = 60;
/** The first day of the year 10000, from which Excel shows no date. */
const END_OF_DATES = 2_958_466;

export function numberCell(text: string, style: Style, countsFrom1904: boolean): Cell {
  const number = Number(text);
  if (!Number.isFinite(number)) throw new Error(`a cell has "${text}" for a number`);
  if (style === "number" || Math.abs(number) >= END_OF_DATES) {
    const whole = Number.isSafeInteger(number) ? number + 0 : parseInteger(text);
    if (whole === undefined || !types.fitsIntegral(whole, types.LONG)) return { kind: "double", value: number };
    return { kind: types.fitsIntegral(whole, types.INT) ? "int" : "long", value: whole };
  }
  // Excel keeps times to the millisecond. The digits beyond that are the noise of a binary fraction.
  const millis = Math.round(number * MILLIS_PER_DAY) + 0;
  const days = Math.floor(millis / MILLIS_PER_DAY);
  const isBeforeDates = days === 0 && !countsFrom1904;
  if (style === "duration") return { kind: "duration", value: multiply(millis, 1000) };
  if (isBeforeDates || (style === "time" && days <= 1)) {
    return { kind: days === 0 ? "time" : "duration", value: multiply(millis, 1000) };
  }
  if (days === FALSE_LEAP_DAY && !countsFrom1904) return { kind: "error", value: "1900-02-29" };
  const epoch = countsFrom1904 ? EPOCH_1904 : EPOCH_1900 + Number(between(days, 1, FALSE_LEAP_DAY));
  return moment(multiply(millis + epoch * MILLIS_PER_DAY, 1000), style);
}

/** The strict form of the format stores times as ISO 8601 text. */
export function isoCell(text: string, style: Style): Cell {
  const isTime = /^T?\d\d:/.test(text);
  const value = parseTimestampNtz(isTime ? `1970-01-01T${text.replace("T", "")}` : text);
  if (value === undefined) return { kind: "text", value: text };
  return isTime ? { kind: "time", value } : moment(value, style);
}

/** A time of day that the format hides is kept all the same. */
const moment = (micros: Integer, style: Style): Cell =>
  style !== "timestamp" && floorModulo(micros, MICROS_PER_DAY) === 0
    ? { kind: "date", value: daysOf(micros) }
    : { kind: "timestamp", value: micros };

export function textOf(cell: Cell | undefined): string {
  switch (cell?.kind) {
    case undefined:
      return "";
    case "date":
      return formatDate(Number(cell.value));
    case "timestamp":
      return formatTimestamp(cell.value);
    case "time":
    case "duration": {
      const micros = Math.abs(Number(cell.value));
      const clock = [3600, 60, 1].map((unit, i) => pad(Math.floor(micros / 1e6 / unit) % (i === 0 ? Infinity : 60), 2));
      return (cell.value < 0 ? "-" : "") + clock.join(":") + formatFraction(micros % 1e6);
    }
    default:
      return String(cell!.value);
  }
}
