import { inspect } from "node:util";
import { isDate, isMap, isUint8Array } from "node:util/types";
import { parseCalendarInterval } from "./calendar-interval.js";
import { daysOf, MICROS_PER_MILLI, microsOf } from "./calendar.js";
import type { DataType, Field } from "./data-type.js";
import { parseDecimalExactly } from "./decimal.js";
import { fromBigInt, multiply } from "./integer.js";
import { parseInterval } from "./interval-text.js";
import type { TimeZone } from "./time-zone.js";
import { typeName } from "./type-names.js";
import { fitsIntegral, type MapType } from "./types.js";
import type { Integer, Value } from "./value.js";

/** Why a JavaScript value does not fit a type. It is returned bare, since an `Either` would cost every cell an object. */
export class Mismatch {
  constructor(
    /** Such as "a string". */
    readonly expected: string,
    readonly found: unknown,
    /** Where in the value, such as `.tags[2]`. Empty for the value itself. */
    readonly path = "",
  ) {}

  within(step: string): Mismatch {
    return new Mismatch(this.expected, this.found, step + this.path);
  }

  /** A sentence with no full stop, such as `tags[2] should be a string, but is 7` for the subject "tags". */
  describe(subject: string): string {
    const found = inspect(this.found, { depth: 1, maxArrayLength: 5, maxStringLength: 80, breakLength: Infinity });
    return `${subject}${this.path} should be ${this.expected}, but is ${found}`;
  }
}

export type Converter = (input: unknown) => Value | Mismatch;

/**
 * The inverse of `toJavaScript`. It copies, and never rounds or coerces, except that a float takes any number.
 * `undefined` counts as null. A decimal may also be a number or a bigint, and a struct an array of its fields.
 */
export function fromJavaScript(type: DataType, zone: TimeZone, nullable = true): Converter {
  const convert = convertPresent(type, zone);
  const expected = expectation(type, zone);
  return (input) => {
    if (input === null || input === undefined) return nullable ? null : new Mismatch(expected, input);
    return convert(input) ?? new Mismatch(expected, input);
  };
}

function convertPresent(type: DataType, zone: TimeZone): (input: unknown) => Value | Mismatch | undefined {
  switch (type.kind) {
    case "null":
      return () => undefined;
    case "boolean":
      return (input) => (typeof input === "boolean" ? input : undefined);
    case "byte":
    case "short":
    case "int":
    case "long":
      return (input) => {
        const value = integerOf(input);
        return value !== undefined && fitsIntegral(value, type) ? value : undefined;
      };
    case "float":
      return (input) => (typeof input === "number" ? Math.fround(input) : undefined);
    case "double":
      return (input) => (typeof input === "number" ? input : undefined);
    case "decimal":
      return (input) =>
        typeof input === "string" || typeof input === "number" || typeof input === "bigint"
          ? parseDecimalExactly(String(input), type.precision, type.scale)
          : undefined;
    case "string":
      return (input) => (typeof input === "string" ? input : undefined);
    case "binary":
      return (input) => (isUint8Array(input) ? new Uint8Array(input) : undefined);
    case "date":
      return fromDate((instant) => {
        const days = daysOf(zone.toLocal(instant));
        return zone.toInstant(microsOf(days)) === instant ? days : undefined;
      });
    case "timestamp":
      return fromDate((instant) => instant);
    case "timestamp_ntz":
      return fromDate((instant) => zone.toLocal(instant));
    case "yearMonthInterval":
    case "dayTimeInterval":
      return (input) => (typeof input === "string" ? parseInterval(input, type) : undefined);
    case "calendarInterval":
      return (input) => (typeof input === "string" ? parseCalendarInterval(input) : undefined);
    case "variant":
      return () => undefined;
    case "array": {
      const element = fromJavaScript(type.element, zone);
      const convert = (input: unknown) =>
        Array.isArray(input) ? convertAll(input.length, (i) => element(input[i]), indexStep) : undefined;
      return type.element.kind === "double" ? (input) => copyOfNumbers(input) ?? convert(input) : convert;
    }
    case "map":
      return fromMap(type, zone);
    case "struct":
      return fromObject(type.fields, zone);
  }
}

/** An array that only ever holds numbers keeps them unboxed, which spares the garbage collector an object for each. */
function copyOfNumbers(input: unknown): number[] | undefined {
  if (!Array.isArray(input)) return undefined;
  const numbers = new Array<number>(input.length);
  for (let i = 0; i < numbers.length; i++) {
    const value: unknown = input[i];
    if (typeof value !== "number") return undefined;
    numbers[i] = value;
  }
  return numbers;
}

function integerOf(input: unknown): Integer | undefined {
  if (typeof input === "bigint") return fromBigInt(input);
  return typeof input === "number" && Number.isSafeInteger(input) ? input + 0 : undefined;
}

const fromDate = (convert: (instant: Integer) => Integer | undefined) => (input: unknown) =>
  isDate(input) && !Number.isNaN(input.getTime()) ? convert(multiply(input.getTime(), MICROS_PER_MILLI)) : undefined;

function fromMap(type: MapType, zone: TimeZone) {
  const parts = [fromJavaScript(type.key, zone, false), fromJavaScript(type.value, zone)];
  const convertEntry = (entry: readonly unknown[]) =>
    convertAll(
      2,
      (i) => parts[i]!(entry[i]),
      (i) => (i === 0 ? "'s key" : `.get(${inspect(entry[0])})`),
    );
  return (input: unknown) => {
    const entries = isMap(input) ? [...input] : isRecord(input) ? Object.entries(input) : undefined;
    return entries && convertAll(entries.length, (i) => convertEntry(entries[i]!));
  };
}

function fromObject(fields: readonly Field[], zone: TimeZone) {
  const converters = fields.map(({ type, nullable }) => fromJavaScript(type, zone, nullable));
  const step = (i: number) => `.${fields[i]!.name}`;
  return (input: unknown) => {
    if (isRecord(input)) return convertAll(fields.length, (i) => converters[i]!(fieldOf(input, fields[i]!.name)), step);
    const positional = Array.isArray(input) && input.length === fields.length;
    return positional ? convertAll(fields.length, (i) => converters[i]!(input[i]), step) : undefined;
  };
}

export const isRecord = (input: unknown): input is Record<string, unknown> =>
  Object.prototype.toString.call(input) === "[object Object]";

/** Getters count, but an absent field named `constructor` must not find the one that every object inherits. */
export const fieldOf = (object: Record<string, unknown>, name: string): unknown =>
  name in Object.prototype && !Object.hasOwn(object, name) ? undefined : object[name];

const indexStep = (index: number): string => `[${index}]`;

function convertAll(length: number, convert: (i: number) => Value | Mismatch, step?: (i: number) => string) {
  const values = new Array<Value>(length);
  for (let i = 0; i < length; i++) {
    const value = convert(i);
    if (value instanceof Mismatch) return step ? value.within(step(i)) : value;
    values[i] = value;
  }
  return values;
}

function expectation(type: DataType, zone: TimeZone): string {
  switch (type.kind) {
    case "null":
      return "null";
    case "boolean":
    case "string":
      return `a ${type.kind}`;
    case "long":
      return "a safe integer or a 64-bit bigint";
    case "byte":
    case "short":
    case "int":
      return `an integer that fits ${typeName(type)}`;
    case "float":
    case "double":
      return "a number";
    case "decimal":
      return `a number or numeric string that fits ${typeName(type)} without rounding`;
    case "binary":
      return "a Uint8Array";
    case "date":
      return `a Date at midnight in ${zone.id}`;
    case "timestamp":
    case "timestamp_ntz":
      return "a valid Date";
    case "yearMonthInterval":
    case "dayTimeInterval":
    case "calendarInterval":
      return `the text of an ${typeName(type)}`;
    case "variant":
      return "a variant, which only a query can make: take JSON text as a string, and call parse_json on it";
    case "array":
      return "an array";
    case "map":
      return "a Map";
    case "struct":
      return `an object with ${type.fields.map((field) => field.name).join(", ")}`;
  }
}
