import { formatCalendarInterval, parseCalendarInterval } from "./calendar-interval.js";
import type { DataType } from "./data-type.js";
import { formatDate, formatTimestamp, parseDate, parseTimestamp, parseTimestampNtz } from "./datetime-text.js";
import { formatDecimal, parseDecimal } from "./decimal.js";
import { formatDouble, formatFloat, parseDouble } from "./float-text.js";
import { parseInteger } from "./integer.js";
import { formatInterval, parseInterval } from "./interval-text.js";
import type { TimeZone } from "./time-zone.js";
import { fitsIntegral } from "./types.js";
import type { Integer, Value } from "./value.js";
import { type Variant, variantJson } from "./variant.js";

/** `cast` is what a cast to string gives. `display` is what `show` prints: NULL in capitals, and binary in hex. */
export type TextStyle = "cast" | "display";

/** Values of a type as text. Null gives the word for it, as it does inside an array. */
export function formatterFor(type: DataType, zone: TimeZone, style: TextStyle = "cast"): (value: Value) => string {
  const format = formatPresent(type, zone, style) as (value: Value) => string; // The type says what it will meet.
  const nothing = style === "cast" ? "null" : "NULL";
  return (value) => (value === null ? nothing : format(value));
}

function formatPresent(type: DataType, zone: TimeZone, style: TextStyle): (value: never) => string {
  const inner = (part: DataType) => formatterFor(part, zone, style);
  switch (type.kind) {
    case "float":
      return formatFloat;
    case "double":
      return formatDouble;
    case "decimal":
      return (unscaled: Integer) => formatDecimal(unscaled, type.scale);
    case "binary":
      return style === "cast" ? (bytes: Uint8Array) => Buffer.from(bytes).toString() : hexPairs;
    case "date":
      return formatDate;
    case "timestamp":
      return (micros: Integer) => formatTimestamp(micros, zone);
    case "timestamp_ntz":
      return (micros: Integer) => formatTimestamp(micros);
    case "yearMonthInterval":
    case "dayTimeInterval":
      return (amount: Integer) => formatInterval(amount, type);
    case "calendarInterval":
      return formatCalendarInterval;
    case "variant":
      return (variant: Variant) => variantJson(variant, zone);
    case "array": {
      const element = inner(type.element);
      return (elements: Value[]) => `[${elements.map(element).join(", ")}]`;
    }
    case "map": {
      const [key, value] = [inner(type.key), inner(type.value)];
      return (entries: [Value, Value][]) => `{${entries.map(([k, v]) => `${key(k)} -> ${value(v)}`).join(", ")}}`;
    }
    case "struct": {
      const fields = type.fields.map((field) => inner(field.type));
      return (values: Value[]) => `{${fields.map((format, i) => format(values[i]!)).join(", ")}}`;
    }
    default:
      return String;
  }
}

const hexPairs = (bytes: Uint8Array): string =>
  `[${Array.from(bytes, (byte) => byte.toString(16).toUpperCase().padStart(2, "0")).join(" ")}]`;

/** Text to a value of a type, as an ANSI cast reads it. Undefined where that cast fails, and for nested types. */
export function parserFor(type: DataType, zone: TimeZone): (text: string) => Value | undefined {
  switch (type.kind) {
    case "boolean":
      return parseBoolean;
    case "byte":
    case "short":
    case "int":
    case "long":
      return (text) => {
        const value = parseInteger(text.trim());
        return value !== undefined && fitsIntegral(value, type) ? value : undefined;
      };
    case "float":
      return (text) => {
        const value = parseDouble(text);
        return value === undefined ? undefined : Math.fround(value);
      };
    case "double":
      return parseDouble;
    case "decimal":
      return (text) => parseDecimal(text, type.precision, type.scale);
    case "string":
      return (text) => text;
    case "binary":
      return (text) => new TextEncoder().encode(text);
    case "date":
      return parseDate;
    case "timestamp":
      return (text) => parseTimestamp(text, zone);
    case "timestamp_ntz":
      return parseTimestampNtz;
    case "yearMonthInterval":
    case "dayTimeInterval":
      return (text) => parseInterval(text, type);
    case "calendarInterval":
      return parseCalendarInterval;
    default:
      return () => undefined;
  }
}

export function parseBoolean(text: string): boolean | undefined {
  if (/^\s*(?:t|true|y|yes|1)\s*$/i.test(text)) return true;
  return /^\s*(?:f|false|n|no|0)\s*$/i.test(text) ? false : undefined;
}
