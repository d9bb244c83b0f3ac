import type { DataType } from "./data-type.js";
import { formatDate, formatTimestamp } from "./datetime-text.js";
import { formatDecimal } from "./decimal.js";
import { formatDouble, formatFloat } from "./float-text.js";
import { abs, divide, remainder } from "./integer.js";
import { jsonString } from "./json-string.js";
import type { TimeZone } from "./time-zone.js";
import { decimalType } from "./types.js";
import type { Integer } from "./value.js";

/** A value that carries its own type, as the engine holds it. An object's members are sorted by key. */
export type Variant =
  | readonly [kind: "null", value: null]
  | readonly [kind: "boolean", value: boolean]
  | readonly [kind: "long" | "timestamp" | "timestamp_ntz", value: Integer]
  | readonly [kind: "float" | "double" | "date", value: number]
  | readonly [kind: "decimal", unscaled: Integer, scale: number]
  | readonly [kind: "string", value: string]
  | readonly [kind: "binary", value: Uint8Array]
  | readonly [kind: "array", elements: readonly Variant[]]
  | readonly [kind: "object", members: readonly VariantMember[]];

export type VariantMember = readonly [key: string, value: Variant];
export type AtomicVariant = Exclude<Variant, readonly ["array" | "object", unknown]>;

export const VARIANT_NULL: Variant = ["null", null];

/** Zeros at the end of the fraction are dropped. */
export const decimalVariant = (unscaled: Integer, scale: number): Variant =>
  scale > 0 && remainder(unscaled, 10) === 0
    ? decimalVariant(divide(unscaled, 10), scale - 1)
    : ["decimal", unscaled, scale];

export const typeOfAtom = (atom: AtomicVariant): DataType =>
  atom[0] === "decimal" ? decimalType(Math.max(String(abs(atom[1])).length, atom[2]), atom[2]) : { kind: atom[0] };

/** A variant as JSON text. What JSON lacks, such as a date or NaN, becomes a string. */
export function variantJson(variant: Variant, zone: TimeZone): string {
  switch (variant[0]) {
    case "array":
      return `[${variant[1].map((element) => variantJson(element, zone)).join()}]`;
    case "object":
      return `{${variant[1].map(([key, value]) => `${jsonString(key)}:${variantJson(value, zone)}`).join()}}`;
    case "float":
    case "double": {
      const text = (variant[0] === "float" ? formatFloat : formatDouble)(variant[1]);
      return Number.isFinite(variant[1]) ? text : `"${text}"`;
    }
    case "decimal":
      return formatDecimal(variant[1], variant[2]);
    case "string":
      return jsonString(variant[1]);
    case "binary":
      return `"${Buffer.from(variant[1]).toString("base64")}"`;
    case "date":
      return `"${formatDate(variant[1])}"`;
    case "timestamp":
      return `"${formatTimestamp(variant[1], zone)}${offsetText(zone.offsetAt(variant[1]))}"`;
    case "timestamp_ntz":
      return `"${formatTimestamp(variant[1])}"`;
    default:
      return String(variant[1]);
  }
}

const offsetText = (seconds: number): string =>
  (seconds < 0 ? "-" : "+") + new Date(Math.abs(seconds) * 1000).toISOString().slice(11, 16);

/** Text that two variants share exactly when they hold equal values of one type. */
export const variantKey = (variant: Variant): string =>
  JSON.stringify(variant, (_, part: unknown) =>
    typeof part === "bigint" || typeof part === "number" ? String(part) : part,
  );
