import { LimitError } from "../../../base/errors/lineal-error.js";
import type { DataType, Field } from "../../columns/data-type.js";
import { compileParser } from "../../columns/datetime-parser.js";
import { readDecimal } from "../../columns/decimal.js";
import { compareStrings } from "../../columns/ordering.js";
import * as types from "../../columns/types.js";
import { readSpelledDate } from "../textual/date-spellings.js";
import type { JsonReadOptions } from "./json-options.js";
import { type Json, MAX_DEPTH, Numeral, tooDeep } from "./json-value.js";

const [BOOLEAN, INTEGER, FRACTION, STRING, DATE, TIMESTAMP, ARRAY, OBJECT] = [1, 2, 4, 8, 16, 32, 64, 128];
/** NaN or an infinity in quotes, as Spark writes them: a double among numbers, and otherwise a string. */
const QUOTED_SPECIAL = 256;
const [SPECIAL, BEYOND_DOUBLE, BEYOND_LONG, UNMEASURED] = [512, 1024, 2048, 4096];
const NUMBER = INTEGER | FRACTION | SPECIAL | BEYOND_DOUBLE | BEYOND_LONG | UNMEASURED;
const TEXT = STRING | DATE | TIMESTAMP | QUOTED_SPECIAL;

const MAX_FIELDS = 10_000;
const POWERS_OF_TEN = Array.from({ length: 40 }, (_, exponent) => Number(`1e${exponent}`));

export const isSpecialNumber = (text: string): boolean => /^(NaN|[+-]?Infinity)$/.test(text);

/** What has been seen at one place in the records. Plain data. */
export interface Shape {
  /** Bits for the kinds of value. 0 if there were only nulls. */
  kinds: number;
  wholeDigits: number;
  fractionDigits: number;
  fields: Map<string, Shape> | undefined;
  element: Shape | undefined;
}

export const emptyShape = (): Shape => ({
  kinds: 0,
  wholeDigits: 0,
  fractionDigits: 0,
  fields: undefined,
  element: undefined,
});

/** Gives a function that widens a shape so that it covers a value too. */
export function shapeObserver(options: JsonReadOptions): (shape: Shape, value: Json) => void {
  const kindOfString = stringClassifier(options);
  const observe = (shape: Shape, value: Json, depth: number): void => {
    if (typeof value === "string") shape.kinds |= shape.kinds & STRING ? STRING : kindOfString(value);
    else if (typeof value === "number") observeNumber(shape, value);
    else if (typeof value === "boolean") shape.kinds |= BOOLEAN;
    else if (value === null) return;
    else if (value instanceof Numeral) observeNumeral(shape, value.text);
    else if (depth > MAX_DEPTH) throw tooDeep();
    else if (Array.isArray(value)) {
      shape.kinds |= ARRAY;
      shape.element ??= emptyShape();
      for (const element of value) observe(shape.element, element, depth + 1);
    } else {
      shape.kinds |= OBJECT;
      for (const name in value) observe(fieldOf(shape, name), value[name]!, depth + 1);
    }
  };
  return (shape, value) => observe(shape, value, 0);
}

function fieldOf(shape: Shape, name: string): Shape {
  const fields = (shape.fields ??= new Map());
  let known = fields.get(name);
  if (known === undefined) fields.set(name, (known = emptyShape()));
  if (fields.size <= MAX_FIELDS) return known;
  throw new LimitError(
    "TOO_MANY_FIELDS",
    `The JSON objects have more than ${MAX_FIELDS} different keys, such as ${JSON.stringify(name)}. If the keys are ` +
      `data, give a schema with a map type.`,
  );
}

function stringClassifier({ inferTimestamp, dateFormat, timestampFormat }: JsonReadOptions): (text: string) => number {
  const [asDate, asTimestamp] = [dateFormat, timestampFormat].map((pattern) => pattern && compileParser(pattern));
  return (text) => {
    if (text.length <= 9 && isSpecialNumber(text)) return QUOTED_SPECIAL;
    if (!inferTimestamp) return STRING;
    if (asDate && asDate(text)) return DATE;
    if (asTimestamp) return asTimestamp(text) ? TIMESTAMP : STRING;
    const parsed = /^\d{4}-(?!.*\.\d{6}0*[1-9])/.test(text) ? readSpelledDate(text, "either") : undefined;
    return parsed?.hasTime ? TIMESTAMP : parsed && !asDate ? DATE : STRING;
  };
}

function observeNumber(shape: Shape, value: number): void {
  shape.kinds |= Number.isSafeInteger(value) ? INTEGER : FRACTION;
  while (Math.abs(value) >= POWERS_OF_TEN[shape.wholeDigits]!) shape.wholeDigits++;
  // The places of a double are unknown. They count only if a long integer makes the column a decimal.
  if (!Number.isInteger(value)) shape.kinds |= UNMEASURED;
}

function observeNumeral(shape: Shape, text: string): void {
  if (isSpecialNumber(text)) {
    shape.kinds |= SPECIAL;
    return;
  }
  const isInteger = /^-?\d+$/.test(text);
  const decimal = Number.isFinite(Number(text)) ? readDecimal(text) : undefined;
  shape.kinds |= isInteger ? INTEGER : FRACTION;
  if (decimal === undefined) {
    shape.kinds |= BEYOND_DOUBLE | BEYOND_LONG | SPECIAL;
    return;
  }
  const digits = String(decimal.unscaled).replace("-", "").length - decimal.scale;
  shape.wholeDigits = Math.max(shape.wholeDigits, digits);
  shape.fractionDigits = Math.max(shape.fractionDigits, decimal.scale);
  if (digits > 15 && !/e/i.test(text) && String(Number(text)) !== text.replace(/\.0+$/, ""))
    shape.kinds |= BEYOND_DOUBLE;
  if (isInteger && !types.fitsIntegral(decimal.unscaled, types.LONG)) shape.kinds |= BEYOND_LONG;
}

/** Widens `into` so that it covers `other` too. */
export function absorb(into: Shape, other: Shape): void {
  into.kinds |= other.kinds;
  into.wholeDigits = Math.max(into.wholeDigits, other.wholeDigits);
  into.fractionDigits = Math.max(into.fractionDigits, other.fractionDigits);
  if (other.element !== undefined) absorb((into.element ??= emptyShape()), other.element);
  for (const [name, shape] of other.fields ?? []) absorb(fieldOf(into, name), shape);
}

/** Whether some place needs a decimal for its long integers, but its fractions were only seen as doubles. */
export function needsMeasuring({ kinds, element, fields }: Shape): boolean {
  const here = (kinds & BEYOND_DOUBLE) !== 0 && (kinds & UNMEASURED) !== 0;
  return (
    here || (element !== undefined && needsMeasuring(element)) || [...(fields?.values() ?? [])].some(needsMeasuring)
  );
}

/** An object's fields, by name as in Spark. `onMixed` hears of each place that holds values of several kinds. */
export function shapeFields(
  shape: Shape,
  options: JsonReadOptions,
  onMixed: (path: string) => void,
  prefix = "",
): Field[] {
  const isVoid = ({ kinds, element, fields }: Shape): boolean =>
    (kinds & ~(ARRAY | OBJECT)) === 0 && (!element || isVoid(element)) && [...(fields?.values() ?? [])].every(isVoid);

  const typeOf = (part: Shape, path: string): DataType => {
    const { kinds } = part;
    if (kinds === ARRAY) return types.arrayType(typeOf(part.element!, `${path}[]`));
    if (kinds === OBJECT) {
      const fields = shapeFields(part, options, onMixed, `${path}.`);
      return fields.length > 0 ? types.structType(fields) : types.STRING;
    }
    if (options.primitivesAsString || kinds === 0) return types.STRING;
    if (kinds === BOOLEAN) return types.BOOLEAN;
    if (kinds & NUMBER && !(kinds & ~(NUMBER | QUOTED_SPECIAL))) return numberType(part, options);
    if (!(kinds & ~(DATE | TIMESTAMP))) return kinds === DATE ? types.DATE : types.TIMESTAMP;
    if (kinds & ~TEXT) onMixed(path);
    return types.STRING;
  };

  return [...(shape.fields ?? [])]
    .filter(([, part]) => !(options.dropFieldIfAllNull && isVoid(part)))
    .sort(([a], [b]) => compareStrings(a, b))
    .map(([name, part]) => types.field(name, typeOf(part, prefix + name)));
}

function numberType({ kinds, wholeDigits, fractionDigits }: Shape, options: JsonReadOptions): DataType {
  const special = kinds & (SPECIAL | QUOTED_SPECIAL);
  if (!special && !(kinds & (FRACTION | BEYOND_LONG))) return types.LONG;
  const precision = Math.max(1, wholeDigits + fractionDigits);
  const wantsDecimal = options.prefersDecimal || kinds & BEYOND_DOUBLE || !(kinds & FRACTION);
  if (wantsDecimal && !special && precision <= types.MAX_PRECISION) return types.decimalType(precision, fractionDigits);
  return kinds & BEYOND_DOUBLE ? types.STRING : types.DOUBLE;
}
