import { LimitError } from "../../../base/errors/lineal-error.js";
import type { DataType, Field } from "../../columns/data-type.js";
import { readDecimal } from "../../columns/decimal.js";
import { compareStrings } from "../../columns/ordering.js";
import * as types from "../../columns/types.js";
import { readSpelledDate, withoutUnclearZone } from "../textual/date-spellings.js";
import { filePatternParser, instantParser } from "../textual/zone-abbreviations.js";
import { survivesAsDouble } from "../textual/double-digits.js";
import type { JsonReadOptions } from "./json-options.js";
import { type Json, MAX_DEPTH, Numeral, tooDeep } from "./json-value.js";

const [BOOLEAN, INTEGER, FRACTION, STRING, DATE, TIMESTAMP, ARRAY, OBJECT] = [1, 2, 4, 8, 16, 32, 64, 128];
/** NaN or an infinity in quotes, as Spark writes them: a double among numbers, and otherwise a string. */
const QUOTED_SPECIAL = 256;
const [SPECIAL, BEYOND_DOUBLE, BEYOND_LONG, UNMEASURED] = [512, 1024, 2048, 4096];
/** A time whose zone is an abbreviation with several meanings. It stays a string. */
const UNCLEAR_ZONE = 8192;
const NUMBER = INTEGER | FRACTION | SPECIAL | BEYOND_DOUBLE | BEYOND_LONG | UNMEASURED;
const TEXT = STRING | DATE | TIMESTAMP | QUOTED_SPECIAL | UNCLEAR_ZONE;

const MAX_FIELDS = 10_000;
/** Objects with more keys than this between them, of which each has under a tenth, use their keys as data. */
const MAP_KEYS = 1000;
const POWERS_OF_TEN = Array.from({ length: 40 }, (_, exponent) => Number(`1e${exponent}`));

export const isSpecialNumber = (text: string): boolean => /^(NaN|[+-]?Infinity)$/.test(text);

/** What has been seen at one place in the records. Plain data. */
export interface Shape {
  /** Bits for the kinds of value. 0 if there were only nulls. */
  kinds: number;
  wholeDigits: number;
  fractionDigits: number;
  fields: Map<string, Shape> | undefined;
  /** How many objects there were, and how many members they had in all. */
  objects: number;
  members: number;
  /** Takes the place of `fields` once there are too many. */
  anyField: Shape | undefined;
  element: Shape | undefined;
}

export const emptyShape = (): Shape => ({
  kinds: 0,
  wholeDigits: 0,
  fractionDigits: 0,
  fields: undefined,
  objects: 0,
  members: 0,
  anyField: undefined,
  element: undefined,
});

/** Gives a function that widens a shape so that it covers a value too. With `exactFractions`, none is rounded. */
export function shapeObserver(options: JsonReadOptions, exactFractions = false): (shape: Shape, value: Json) => void {
  const kindOfString = stringClassifier(options);
  const observe = (shape: Shape, value: Json, depth: number): void => {
    if (typeof value === "string") shape.kinds |= shape.kinds & STRING ? STRING : kindOfString(value);
    else if (typeof value === "number") observeNumber(shape, value);
    else if (typeof value === "boolean") shape.kinds |= BOOLEAN;
    else if (value === null) return;
    else if (value instanceof Numeral) observeNumeral(shape, value.text, exactFractions);
    else if (depth > MAX_DEPTH) throw tooDeep();
    else if (Array.isArray(value)) {
      shape.kinds |= ARRAY;
      shape.element ??= emptyShape();
      for (const element of value) observe(shape.element, element, depth + 1);
    } else {
      shape.kinds |= OBJECT;
      shape.objects++;
      for (const name in value) {
        shape.members++;
        observe(fieldOf(shape, name, depth === 0), value[name]!, depth + 1);
      }
    }
  };
  return (shape, value) => observe(shape, value, 0);
}

function fieldOf(shape: Shape, name: string, isRecord: boolean): Shape {
  if (shape.anyField !== undefined) return shape.anyField;
  const fields = (shape.fields ??= new Map());
  let known = fields.get(name);
  if (known === undefined) fields.set(name, (known = emptyShape()));
  if (fields.size <= MAX_FIELDS) return known;
  if (!isRecord) return forgetKeys(shape);
  throw new LimitError(
    "TOO_MANY_FIELDS",
    `The JSON records have more than ${MAX_FIELDS} different keys, such as ${JSON.stringify(name)}. Give a schema ` +
      `with the columns that you need.`,
  );
}

function anyOf(shapes: Iterable<Shape>): Shape {
  const merged = emptyShape();
  for (const shape of shapes) absorb(merged, shape);
  return merged;
}

function forgetKeys(shape: Shape): Shape {
  shape.anyField ??= anyOf(shape.fields?.values() ?? []);
  shape.fields = undefined;
  return shape.anyField;
}

const isMixed = ({ kinds }: Shape): boolean =>
  [BOOLEAN, NUMBER, TEXT & ~QUOTED_SPECIAL, ARRAY, OBJECT].filter((kind) => kinds & kind).length > 1;

/** Turns the objects below the records whose keys are data into maps, unless that would make text of their values. */
export function findMaps(records: Shape): void {
  const visit = (shape: Shape): void => {
    const { fields, objects, members } = shape;
    const isSparse = fields !== undefined && fields.size > MAP_KEYS && members / objects < fields.size / 10;
    if (isSparse && !isMixed(anyOf(fields.values()))) forgetKeys(shape);
    partsOf(shape).forEach(visit);
  };
  partsOf(records).forEach(visit);
}

const partsOf = ({ element, anyField, fields }: Shape): Shape[] =>
  [element, anyField, ...(fields?.values() ?? [])].filter((part) => part !== undefined);

function stringClassifier({ inferTimestamp, dateFormat, timestampFormat }: JsonReadOptions): (text: string) => number {
  const asDate = dateFormat && filePatternParser(dateFormat);
  const asTimestamp = timestampFormat && instantParser(timestampFormat);
  return (text) => {
    if (text.length <= 9 && isSpecialNumber(text)) return QUOTED_SPECIAL;
    if (!inferTimestamp) return STRING;
    if (asDate && asDate(text)) return DATE;
    if (asTimestamp && asTimestamp(text)) return TIMESTAMP;
    const parsed = /^\d{4}-(?!.*\.\d{6}0*[1-9])/.test(text) ? readSpelledDate(text, "either") : undefined;
    if (parsed === undefined && withoutUnclearZone(text) !== undefined) return UNCLEAR_ZONE;
    if (asTimestamp) return STRING;
    return parsed?.hasTime ? TIMESTAMP : parsed && !asDate ? DATE : STRING;
  };
}

function observeNumber(shape: Shape, value: number): void {
  shape.kinds |= Number.isSafeInteger(value) ? INTEGER : FRACTION;
  while (Math.abs(value) >= POWERS_OF_TEN[shape.wholeDigits]!) shape.wholeDigits++;
  // The places of a double are unknown. They count only if a long integer makes the column a decimal.
  if (!Number.isInteger(value)) shape.kinds |= UNMEASURED;
}

function observeNumeral(shape: Shape, text: string, exactFractions: boolean): void {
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
  if (exactFractions && !survivesAsDouble(text)) shape.kinds |= BEYOND_DOUBLE;
  if (isInteger && !types.fitsIntegral(decimal.unscaled, types.LONG)) shape.kinds |= BEYOND_LONG;
}

/** Widens `into` so that it covers `other` too. */
export function absorb(into: Shape, other: Shape, isRecord = false): void {
  into.objects += other.objects;
  into.members += other.members;
  into.kinds |= other.kinds;
  into.wholeDigits = Math.max(into.wholeDigits, other.wholeDigits);
  into.fractionDigits = Math.max(into.fractionDigits, other.fractionDigits);
  if (other.element !== undefined) absorb((into.element ??= emptyShape()), other.element);
  if (other.anyField !== undefined) absorb(forgetKeys(into), other.anyField);
  for (const [name, shape] of other.fields ?? []) absorb(fieldOf(into, name, isRecord), shape);
}

/** Whether some place needs a decimal for its long integers, but its fractions were only seen as doubles. */
export const needsMeasuring = (shape: Shape): boolean =>
  ((shape.kinds & BEYOND_DOUBLE) !== 0 && (shape.kinds & UNMEASURED) !== 0) || partsOf(shape).some(needsMeasuring);

/** Hears of a type that the user may not expect. `text` is the rest of a sentence that begins with the column. */
export type OnDoubt = (code: string, path: string, text: string) => void;

/** An object's fields, by name as in Spark. */
export function shapeFields(shape: Shape, options: JsonReadOptions, onDoubt: OnDoubt, prefix = ""): Field[] {
  const isVoid = (part: Shape): boolean => (part.kinds & ~(ARRAY | OBJECT)) === 0 && partsOf(part).every(isVoid);

  const typeOf = (part: Shape, path: string): DataType => {
    const { kinds } = part;
    if (kinds === ARRAY) return types.arrayType(typeOf(part.element!, `${path}[]`));
    if (kinds === OBJECT && part.anyField !== undefined) {
      onDoubt("MAP_INFERRED", path, "was read as a map, because it has so many keys. For a struct, give a schema");
      return types.mapType(types.STRING, typeOf(part.anyField, `${path}[]`));
    }
    if (kinds === OBJECT) {
      const fields = shapeFields(part, options, onDoubt, `${path}.`);
      return fields.length > 0 ? types.structType(fields) : types.STRING;
    }
    if (options.primitivesAsString || kinds === 0) return types.STRING;
    if (kinds === BOOLEAN) return types.BOOLEAN;
    if (kinds & NUMBER && !(kinds & ~(NUMBER | QUOTED_SPECIAL))) return numberType(part, options);
    if (!(kinds & ~(DATE | TIMESTAMP))) return kinds === DATE ? types.DATE : types.TIMESTAMP;
    if (kinds & ~TEXT) onDoubt("MIXED_COLUMN", path, "was read as text, because its values differ in kind");
    else if (kinds & UNCLEAR_ZONE && !(kinds & STRING)) {
      const advice = 'Set the options "timeZone" and "timestampFormat"';
      onDoubt(
        "AMBIGUOUS_TIME_ZONE",
        path,
        `was read as text, because its time zone is an unclear abbreviation. ${advice}`,
      );
    }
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
