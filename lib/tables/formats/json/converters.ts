import type { DataType, Schema } from "../../columns/data-type.js";
import { parseDecimalExactly } from "../../columns/decimal.js";
import { multiply } from "../../columns/integer.js";
import { timeZoneNamed } from "../../columns/time-zone.js";
import { typeName } from "../../columns/type-names.js";
import { fitsIntegral, LONG, MAX_PRECISION } from "../../columns/types.js";
import { parserFor } from "../../columns/value-text.js";
import type { Value } from "../../columns/value.js";
import { excerpt } from "../textual/bad-rows.js";
import { isTemporal, temporalAdvice, temporalParser } from "../textual/date-spellings.js";
import type { JsonReadOptions } from "./json-options.js";
import { isObject, type Json, type JsonObject, jsonText, Numeral, Refusal } from "./json-value.js";
import { memberFinders } from "./members.js";
import { isSpecialNumber } from "./shape.js";

/** Throws a `Refusal` for a value that the type cannot hold exactly. */
type Converter = (value: Json) => Value;

export interface Conversion {
  readonly options: JsonReadOptions;
  /** Whether a key may differ in case from its field. True for the user's schema. */
  readonly anyCase: boolean;
}

/** For each field, a function that takes its value out of an object. */
export function fieldReaders(fields: Schema, conversion: Conversion, prefix = ""): ((object: JsonObject) => Value)[] {
  const finders = memberFinders(
    fields.map(({ name }) => name),
    conversion.anyCase,
  );
  return fields.map(({ name, type, nullable }, index) => {
    const [find, convert] = [finders[index]!, converter(type, conversion, prefix + name)];
    return (object) => {
      const member = find(object);
      const converted = member === null ? null : convert(member);
      if (converted !== null || nullable) return converted;
      throw new Refusal(`column "${prefix + name}" is missing or null, but cannot be null`);
    };
  });
}

function converter(type: DataType, conversion: Conversion, path: string): Converter {
  const convert = presentConverter(type, conversion, path);
  return (value) => {
    if (value === null) return null;
    const converted = convert(value);
    if (converted !== undefined) return converted;
    if (value === "") return null; // What forms and spreadsheets leave for a missing number.
    const advice = isTemporal(type) && typeof value === "string" ? `; ${temporalAdvice(type, value)}` : "";
    const shown = typeof value === "string" ? excerpt(value) : jsonText(value).slice(0, 80);
    throw new Refusal(`${shown} in column "${path}" is not a valid ${typeName(type)}${advice}`);
  };
}

/** The digits of a number, also of one in quotes, which is how careful programs send long ones. */
function digitsOf(value: Json): string {
  const text = value instanceof Numeral ? value.text : typeof value === "object" ? "" : String(value);
  return /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text) || isSpecialNumber(text) ? text : "";
}

function presentConverter(type: DataType, conversion: Conversion, path: string): (value: Json) => Value | undefined {
  const zone = timeZoneNamed(conversion.options.timeZone);
  const fromText = isTemporal(type) ? temporalParser(type, conversion.options, "either", zone) : parserFor(type, zone);
  switch (type.kind) {
    case "string":
      return (value) => (typeof value === "string" ? value : jsonText(value));
    case "boolean":
      return (value) =>
        value === true || value === "true" ? true : value === false || value === "false" ? false : undefined;
    case "byte":
    case "short":
    case "int":
    case "long":
      return (value) => {
        const whole = Number.isSafeInteger(value)
          ? (value as number) + 0
          : parseDecimalExactly(digitsOf(value), MAX_PRECISION, 0);
        return whole !== undefined && fitsIntegral(whole, type) ? whole : undefined;
      };
    case "float":
    case "double":
      return (value) => {
        const wide = typeof value === "number" ? value : Number(digitsOf(value) || undefined);
        const number = type.kind === "float" ? Math.fround(wide) : wide;
        return Number.isFinite(number) || (typeof value !== "number" && isSpecialNumber(digitsOf(value)))
          ? number
          : undefined;
      };
    case "decimal":
      return (value) => parseDecimalExactly(digitsOf(value), type.precision, type.scale);
    case "binary":
      return (value) =>
        typeof value === "string" && /^[\w+/-]*={0,2}$/.test(value)
          ? new Uint8Array(Buffer.from(value, "base64"))
          : undefined;
    case "timestamp":
      return (value) => {
        if (typeof value === "string") return fromText(value.trim());
        // A whole number counts seconds since 1970, as in Spark.
        const micros = Number.isSafeInteger(value) ? multiply((value as number) + 0, 1_000_000) : undefined;
        return micros !== undefined && fitsIntegral(micros, LONG) ? micros : undefined;
      };
    case "array": {
      const element = converter(type.element, conversion, `${path}[]`);
      return (value) => (Array.isArray(value) ? value.map(element) : undefined);
    }
    case "map": {
      const [key, member] = [converter(type.key, conversion, path), converter(type.value, conversion, `${path}[]`)];
      return (value) => {
        const entries = isObject(value) ? Object.entries(value).map(([k, v]) => [key(k), member(v)]) : undefined;
        return entries?.every(([k]) => k !== null) ? entries : undefined;
      };
    }
    case "struct": {
      const readers = fieldReaders(type.fields, conversion, `${path}.`);
      return (value) => (isObject(value) ? readers.map((read) => read(value)) : undefined);
    }
    default:
      return (value) => (typeof value === "string" ? fromText(value.trim()) : undefined);
  }
}
