import { DataError } from "../../../base/errors/lineal-error.js";
import { microsOf } from "../../columns/calendar.js";
import type { DataType, Schema } from "../../columns/data-type.js";
import { rescale } from "../../columns/decimal.js";
import type { TimeZone } from "../../columns/time-zone.js";
import { typeName } from "../../columns/type-names.js";
import {
  arrayType,
  decimalType,
  DOUBLE,
  field,
  fitsIntegral,
  isFloating,
  isIntegral,
  isTimestamp,
  mapType,
  MAX_PRECISION,
  structType,
  typesEqual,
} from "../../columns/types.js";
import type { Integer, Value } from "../../columns/value.js";

// Files written at different times differ: columns come and go, and types grow. A value may change type on the way in
// as long as it stays the same value.

export type Conversion = (value: Value) => Value;

const DIGITS: Partial<Record<DataType["kind"], number>> = { byte: 3, short: 5, int: 10, long: 19 };

type Names = readonly { readonly name: string }[];

/**
 * The position of a field: by its exact name or else, as in Spark, in any case. -1 if there is none. `siblings` are
 * those that are looked for along with it, and a field that has the very name of one of them belongs to that one.
 */
export function positionOf(name: string, fields: Names, siblings: Names = []): number {
  const exact = fields.findIndex((each) => each.name === name);
  if (exact >= 0) return exact;
  const isFree = (each: Names[number]): boolean => !siblings.some((sibling) => sibling.name === each.name);
  return fields.findIndex((each) => each.name.toLowerCase() === name.toLowerCase() && isFree(each));
}

/** How to read a stored type as a wanted one, if that can be done. A value that would change throws. */
export function conversion(from: DataType, to: DataType, zone: TimeZone): Conversion | undefined {
  if (typesEqual(from, to) || from.kind === "null") return (value) => value;
  // The stored type says which values it will meet.
  const convert = (nestedConversion(from, to, zone) ?? atomicConversion(from, to, zone)) as Conversion | undefined;
  return convert && ((value) => (value === null ? null : convert(value)));
}

function nestedConversion(from: DataType, to: DataType, zone: TimeZone): ((value: never) => Value) | undefined {
  if (from.kind === "array" && to.kind === "array") {
    const element = conversion(from.element, to.element, zone);
    return element && ((elements: Value[]) => elements.map(element));
  }
  if (from.kind === "map" && to.kind === "map") {
    const [key, value] = [conversion(from.key, to.key, zone), conversion(from.value, to.value, zone)];
    return key && value && ((entries: [Value, Value][]) => entries.map(([k, v]) => [key(k), value(v)]));
  }
  if (from.kind !== "struct" || to.kind !== "struct") return undefined;
  const positions = to.fields.map(({ name }) => positionOf(name, from.fields, to.fields));
  const fields = to.fields.map(({ type }, i) => conversion(from.fields[positions[i]!]?.type ?? type, type, zone));
  if (fields.includes(undefined)) return undefined;
  return (values: Value[]) => fields.map((convert, i) => convert!(values[positions[i]!] ?? null));
}

function atomicConversion(from: DataType, to: DataType, zone: TimeZone): ((value: never) => Value) | undefined {
  const checked = (fits: (value: Integer) => boolean) => (value: Integer) => {
    if (fits(value)) return value;
    throw new DataError(
      "SCHEMA_MISMATCH",
      `${value} does not fit ${typeName(to)}. Read the column as ${typeName(from)}.`,
    );
  };
  if (isIntegral(from) && isIntegral(to)) return checked((value) => fitsIntegral(value, to));
  if (isIntegral(from) && to.kind === "double") return checked((value) => typeof value === "number");
  if (from.kind === "float" && to.kind === "double") return (value: number) => value;
  if (to.kind === "decimal") {
    const stored = decimalFor(from);
    const fits = stored && stored.scale <= to.scale && stored.precision - stored.scale <= to.precision - to.scale;
    return fits ? (value: Integer) => rescale(value, stored.scale, to.scale) : undefined;
  }
  if (from.kind === "binary" && to.kind === "string") return (bytes: Uint8Array) => Buffer.from(bytes).toString();
  if (from.kind === "date" && to.kind === "timestamp_ntz") return (days: number) => microsOf(days);
  if (from.kind === "date" && to.kind === "timestamp") return (days: number) => zone.toInstant(microsOf(days));
  if (isTimestamp(from) && isTimestamp(to)) return to.kind === "timestamp" ? zone.toInstant : zone.toLocal;
  return undefined;
}

function decimalFor(type: DataType) {
  const digits = DIGITS[type.kind];
  return type.kind === "decimal" ? type : digits === undefined ? undefined : decimalType(digits, 0);
}

/** A type as which both can be read, if there is one. */
export function mergeTypes(a: DataType, b: DataType): DataType | undefined {
  if (typesEqual(a, b) || b.kind === "null") return a;
  if (a.kind === "null") return b;
  if (a.kind === "array" && b.kind === "array") {
    const element = mergeTypes(a.element, b.element);
    return element && arrayType(element);
  }
  if (a.kind === "map" && b.kind === "map") {
    const [key, value] = [mergeTypes(a.key, b.key), mergeTypes(a.value, b.value)];
    return key && value && mapType(key, value);
  }
  if (a.kind === "struct" && b.kind === "struct") {
    const merged = mergeFields(a.fields, b.fields);
    return "conflict" in merged ? undefined : structType(merged);
  }
  if (isIntegral(a) && isIntegral(b)) return DIGITS[a.kind]! > DIGITS[b.kind]! ? a : b;
  if ([a, b].every((type) => isIntegral(type) || isFloating(type))) return DOUBLE;
  const [x, y] = [decimalFor(a), decimalFor(b)];
  if (x === undefined || y === undefined) return undefined;
  const scale = Math.max(x.scale, y.scale);
  const precision = scale + Math.max(x.precision - x.scale, y.precision - y.scale);
  return precision <= MAX_PRECISION ? decimalType(precision, scale) : undefined;
}

export interface Conflict {
  readonly conflict: string;
  readonly earlier: DataType;
  readonly later: DataType;
}

/** The fields of both, the earlier ones first. */
export function mergeFields(earlier: Schema, later: Schema): Schema | Conflict {
  const merged = [...earlier];
  for (const { name, type } of later) {
    const position = positionOf(name, earlier, later);
    const known = merged[position];
    const common = known ? mergeTypes(known.type, type) : type;
    if (common === undefined) return { conflict: name, earlier: known!.type, later: type };
    merged[known ? position : merged.length] = field(known?.name ?? name, common);
  }
  return merged;
}
