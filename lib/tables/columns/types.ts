import { AnalysisError } from "../../base/errors/lineal-error.js";
import type { AtomicKind, DataType, DayTimeUnit, Field, Schema, YearMonthUnit } from "./data-type.js";
import { fitsLong } from "./integer.js";
import type { Integer } from "./value.js";

export type DecimalType = Extract<DataType, { kind: "decimal" }>;
export type ArrayType = Extract<DataType, { kind: "array" }>;
export type MapType = Extract<DataType, { kind: "map" }>;
export type StructType = Extract<DataType, { kind: "struct" }>;
export type YearMonthIntervalType = Extract<DataType, { kind: "yearMonthInterval" }>;
export type DayTimeIntervalType = Extract<DataType, { kind: "dayTimeInterval" }>;

const atomic = (kind: AtomicKind): DataType => Object.freeze({ kind });

// Types lose their identity on the way to an executor: compare them by `kind` or with `typesEqual`, never with `===`.
export const NULL = atomic("null");
export const BOOLEAN = atomic("boolean");
export const BYTE = atomic("byte");
export const SHORT = atomic("short");
export const INT = atomic("int");
export const LONG = atomic("long");
export const FLOAT = atomic("float");
export const DOUBLE = atomic("double");
export const STRING = atomic("string");
export const BINARY = atomic("binary");
export const DATE = atomic("date");
export const TIMESTAMP = atomic("timestamp");
export const TIMESTAMP_NTZ = atomic("timestamp_ntz");
export const CALENDAR_INTERVAL = atomic("calendarInterval");
export const VARIANT = atomic("variant");

export const MAX_PRECISION = 38;

export function decimalType(precision: number, scale: number): DecimalType {
  const whole = Number.isInteger(precision) && Number.isInteger(scale);
  if (!whole || precision < 1 || precision > MAX_PRECISION || scale < 0 || scale > precision) {
    throw new AnalysisError(
      "INVALID_DECIMAL_TYPE",
      `There is no type decimal(${precision},${scale}). Use a precision from 1 to ${MAX_PRECISION} ` +
        `and a scale from 0 to the precision.`,
    );
  }
  return Object.freeze({ kind: "decimal", precision, scale });
}

export const arrayType = (element: DataType): ArrayType => Object.freeze({ kind: "array", element });

export const mapType = (key: DataType, value: DataType): MapType => Object.freeze({ kind: "map", key, value });

export const structType = (fields: Schema): StructType => Object.freeze({ kind: "struct", fields });

export const yearMonthInterval = (from: YearMonthUnit = "year", to: YearMonthUnit = "month"): YearMonthIntervalType =>
  Object.freeze({ kind: "yearMonthInterval", from, to });

export const dayTimeInterval = (from: DayTimeUnit = "day", to: DayTimeUnit = "second"): DayTimeIntervalType =>
  Object.freeze({ kind: "dayTimeInterval", from, to });

export const field = (name: string, type: DataType, nullable = true): Field => Object.freeze({ name, type, nullable });

export const isIntegral = ({ kind }: DataType): boolean =>
  kind === "int" || kind === "long" || kind === "short" || kind === "byte";

export const isFloating = ({ kind }: DataType): boolean => kind === "double" || kind === "float";

export const isNumeric = (type: DataType): boolean => isIntegral(type) || isFloating(type) || type.kind === "decimal";

export const isTimestamp = ({ kind }: DataType): boolean => kind === "timestamp" || kind === "timestamp_ntz";

/** Whether a type is an interval that is one amount, of months or of time. A calendar interval is not. */
export const isInterval = ({ kind }: DataType): boolean => kind === "yearMonthInterval" || kind === "dayTimeInterval";

export const isNested = ({ kind }: DataType): boolean => kind === "array" || kind === "map" || kind === "struct";

/** Whether an integer lies in the range of a byte, short, int or long type. */
export function fitsIntegral(value: Integer, { kind }: DataType): boolean {
  if (kind === "long") return fitsLong(value);
  const limit = kind === "byte" ? 2 ** 7 : kind === "short" ? 2 ** 15 : 2 ** 31;
  return value >= -limit && value < limit;
}

/** Structural equality. The names of a struct's fields count; whether they are nullable does not. */
export function typesEqual(a: DataType, b: DataType): boolean {
  switch (a.kind) {
    case "decimal":
      return b.kind === a.kind && a.precision === b.precision && a.scale === b.scale;
    case "yearMonthInterval":
    case "dayTimeInterval":
      return b.kind === a.kind && a.from === b.from && a.to === b.to;
    case "array":
      return b.kind === a.kind && typesEqual(a.element, b.element);
    case "map":
      return b.kind === a.kind && typesEqual(a.key, b.key) && typesEqual(a.value, b.value);
    case "struct":
      return b.kind === a.kind && schemasEqual(a.fields, b.fields);
    default:
      return a.kind === b.kind;
  }
}

export const schemasEqual = (a: Schema, b: Schema): boolean =>
  a.length === b.length && a.every(({ name, type }, i) => name === b[i]!.name && typesEqual(type, b[i]!.type));

/** How a vector holds a type's values: the rows of the table on `Vector`, in order. */
export type Layout = "bytes" | "int32" | "float64" | "integer" | "dictionary" | "objects";

export function layoutOf({ kind }: DataType): Layout {
  switch (kind) {
    case "null":
    case "boolean":
      return "bytes";
    case "byte":
    case "short":
    case "int":
    case "date":
    case "yearMonthInterval":
      return "int32";
    case "float":
    case "double":
      return "float64";
    case "long":
    case "decimal":
    case "timestamp":
    case "timestamp_ntz":
    case "dayTimeInterval":
    case "calendarInterval":
      return "integer";
    case "string":
      return "dictionary";
    case "binary":
    case "variant":
    case "array":
    case "map":
    case "struct":
      return "objects";
  }
}

/** Whether one value of the type may take any amount of memory. */
export const variesInSize = (type: DataType): boolean => ["dictionary", "objects"].includes(layoutOf(type));
