import type { DataType, Field } from "../columns/data-type.js";
import { holds, isAnyLong, isRoomyInt, recordType, tupleType } from "../columns/marks.js";
import {
  arrayType,
  dayTimeInterval,
  decimalType,
  type DecimalType,
  DOUBLE,
  field,
  isFloating,
  isIntegral,
  isInterval,
  isNested,
  isNumeric,
  isTimestamp,
  LONG,
  mapType,
  MAX_PRECISION,
  NULL,
  structType,
  typesEqual,
  yearMonthInterval,
} from "../columns/types.js";

const INTEGRALS = ["byte", "short", "int", "long"];
const INTEGRAL_DIGITS = [3, 5, 10, 20];
const DATETIMES = ["date", "timestamp_ntz", "timestamp"];
const DAY_TIME_UNITS = ["day", "hour", "minute", "second"] as const;

export const isDatetime = (type: DataType): boolean => type.kind === "date" || isTimestamp(type);

/** The decimal type that holds every value of an integral or decimal type. */
export const asDecimal = (type: DataType): DecimalType =>
  type.kind === "decimal" ? type : decimalType(INTEGRAL_DIGITS[INTEGRALS.indexOf(type.kind)] ?? 1, 0);

/** The type in which values of all these types meet, as in a UNION, a CASE or a comparison, by Spark's ANSI rules. */
export function commonType(types: readonly DataType[]): DataType | undefined {
  let common: DataType | undefined = NULL;
  for (const type of types) common &&= wider(common, type);
  return common;
}

function wider(a: DataType, b: DataType): DataType | undefined {
  if (a.kind === "null") return b;
  if (b.kind === "null") return a;
  if (a.kind === "struct" && b.kind === "struct") {
    const fields = widerFields(a.fields, b.fields);
    return fields && (a.isTuple && b.isTuple ? tupleType : structType)(fields);
  }
  if (a.kind === "array" && b.kind === "array") {
    const element = wider(a.element, b.element);
    return element && arrayType(element);
  }
  if (a.kind === "map" && b.kind === "map") {
    const [key, value] = [wider(a.key, b.key), wider(a.value, b.value)];
    // A record's keys are text. Beside a Map, it is typed as either.
    return key && value && (a.isRecord && b.isRecord ? recordType : mapType)(key, value);
  }
  if (a.kind === "long" && b.kind === "long") return isAnyLong(b) || isRoomyInt(a) ? b : a;
  if (typesEqual(a, b)) return a;
  if (a.kind === "string") return widerThanString(b);
  if (b.kind === "string") return widerThanString(a);
  if (isNumeric(a) && isNumeric(b)) return widerNumber(a, b);
  if (isDatetime(a) && isDatetime(b)) return DATETIMES.indexOf(a.kind) > DATETIMES.indexOf(b.kind) ? a : b;
  if (a.kind === "yearMonthInterval" && b.kind === "yearMonthInterval") return yearMonthInterval();
  if (a.kind === "dayTimeInterval" && b.kind === "dayTimeInterval") {
    const units = DAY_TIME_UNITS.filter((unit) => [a.from, a.to, b.from, b.to].includes(unit));
    return dayTimeInterval(units[0], units.at(-1));
  }
  return undefined;
}

/** A string yields to the other type, in its roomiest form, so that `'1.5' = 1.0` does not round. */
function widerThanString(other: DataType): DataType | undefined {
  if (isNumeric(other)) return isIntegral(other) ? (isAnyLong(other) ? other : LONG) : DOUBLE;
  return isNested(other) || isInterval(other) || other.kind === "calendarInterval" ? undefined : other;
}

function widerNumber(a: DataType, b: DataType): DataType {
  if (isFloating(a) || isFloating(b)) return DOUBLE;
  if (isIntegral(a) && isIntegral(b)) return INTEGRALS.indexOf(a.kind) > INTEGRALS.indexOf(b.kind) ? a : b;
  const [x, y] = [asDecimal(a), asDecimal(b)];
  const whole = Math.max(x.precision - x.scale, y.precision - y.scale);
  const scale = Math.min(Math.max(x.scale, y.scale), MAX_PRECISION - whole);
  return decimalType(whole + scale, scale);
}

function widerFields(left: readonly Field[], right: readonly Field[]): Field[] | undefined {
  if (left.length !== right.length) return undefined;
  const fields: Field[] = [];
  for (const [i, a] of left.entries()) {
    const b = right[i]!;
    const type = wider(a.type, b.type);
    // Fields meet by position. If the same name stands elsewhere, that would silently mix two fields up.
    const isMisplaced = !sameName(a, b) && right.some((other) => sameName(a, other));
    if (!type || isMisplaced) return undefined;
    fields.push(field(a.name, type, a.nullable || b.nullable));
  }
  return fields;
}

const sameName = (a: Field, b: Field): boolean => a.name.toLowerCase() === b.name.toLowerCase();

/** Whether a function that wants the atomic type `to` takes a `from` without an explicit cast. */
export function canCoerce(from: DataType, to: DataType): boolean {
  if (from.kind === "null" || from.kind === to.kind) return true;
  if (from.kind === "string") return !isNested(to);
  if (to.kind === "string") return !isNested(from);
  return (isNumeric(from) && isNumeric(to)) || (isDatetime(from) && isDatetime(to));
}

/** Whether CAST is allowed between two types. It may still fail for some values. */
export function canCast(from: DataType, to: DataType): boolean {
  if (from.kind === "variant") return to.kind !== "null" && fitsVariant(to);
  if (to.kind === "variant")
    return fitsVariant(from) && !holds(from, ({ kind }) => kind === "struct" || kind === "map");
  if (from.kind === "array" && to.kind === "array") return canCast(from.element, to.element);
  if (from.kind === "map" && to.kind === "map") return canCast(from.key, to.key) && canCast(from.value, to.value);
  if (from.kind === "struct" && to.kind === "struct") {
    const { fields } = to;
    return from.fields.length === fields.length && from.fields.every(({ type }, i) => canCast(type, fields[i]!.type));
  }
  if (to.kind === "null") return from.kind === "null";
  return to.kind === "string" || canCoerce(from, to) || convertsWithNumber(from, to) || convertsWithNumber(to, from);
}

/** Whether a variant can hold a type's values. It has no intervals, and its keys are strings. */
export const fitsVariant = (type: DataType): boolean =>
  !holds(
    type,
    (part) =>
      isInterval(part) || part.kind === "calendarInterval" || (part.kind === "map" && part.key.kind !== "string"),
  );

const convertsWithNumber = (number: DataType, other: DataType): boolean =>
  isNumeric(number) &&
  (other.kind === "boolean" || other.kind === "timestamp" || (isInterval(other) && !isFloating(number)));

/** Whether values of a type can be compared and sorted. Maps cannot, and nor can a month and 30 days. */
export const isOrderable = (type: DataType): boolean =>
  isHashable(type) && !holds(type, ({ kind }) => kind === "calendarInterval");

/** Whether values of a type can be hashed, and be the keys of a map. */
export const isHashable = (type: DataType): boolean => !holds(type, ({ kind }) => kind === "map" || kind === "variant");
