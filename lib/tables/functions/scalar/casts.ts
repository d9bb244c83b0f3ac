import { daysOf, MICROS_PER_SECOND, microsOf } from "../../columns/calendar.js";
import type { DataType } from "../../columns/data-type.js";
import { decimalToDouble, fitsPrecision, parseDecimal, readDecimal, rescale } from "../../columns/decimal.js";
import { divide, fitsLong, floorDivide, fromDouble, multiply } from "../../columns/integer.js";
import { INTERVAL_UNITS, type IntervalType } from "../../columns/interval-text.js";
import { isRoomyInt } from "../../columns/marks.js";
import type { TimeZone } from "../../columns/time-zone.js";
import { sqlTypeName } from "../../columns/type-names.js";
import { fitsIntegral, isFloating, isIntegral, isNested, typesEqual } from "../../columns/types.js";
import { formatterFor, parserFor } from "../../columns/value-text.js";
import type { Integer, Value } from "../../columns/value.js";
import { asDecimal, isDatetime } from "../../expressions/coercion.js";
import { fail } from "./definition.js";
import { checkedEntries } from "./map-entries.js";
import { elementOf, type Entries, keyOf, type List, type Present, valueOf } from "./parameters.js";
import { fromVariant, toVariant } from "./variants/casts.js";

export type Caster = (value: Present) => Value;

/** Converts a value of some type, and gives undefined if it cannot. A failed TRY_CAST thus costs no exception. */
type Attempt = (value: never) => Value | undefined;

/** The cast between two types that hold their values alike. Generated code leaves it out. */
export const unchanged: Caster = (value) => value;

/** An ANSI cast between two types for which `canCast` holds. Where it fails, a `lenient` one gives null. */
export function casterFor(from: DataType, to: DataType, zone: TimeZone, lenient = false): Caster {
  if (from.kind === "null" || typesEqual(from, to)) return unchanged;
  if (to.kind === "variant") return toVariant(from);
  if (from.kind === "variant") return fromVariant(to, zone, lenient, (a, b) => casterFor(a, b, zone, true)) as Caster; // It meets variants.
  if (to.kind === "string") return formatterFor(from, zone);
  if (isNested(from)) return nestedCaster(from, to, zone, lenient) as Caster; // `from` says what it will meet.
  if (isIntegral(from) && holdsAllOf(to, from)) return unchanged;
  if (from.kind === "int" && to.kind === "double") return unchanged;
  if (from.kind === "float" && to.kind === "double") return unchanged;
  const attempt = attemptFor(from, to, zone) as (value: Present) => Value | undefined; // Likewise.
  if (lenient) return (value) => attempt(value) ?? null;
  return (value) => attempt(value) ?? castFailure(value, from, to, zone);
}

function holdsAllOf(to: DataType, from: DataType): boolean {
  const isWhole = isIntegral(to) || (to.kind === "decimal" && to.scale === 0);
  return (
    isWhole && asDecimal(to).precision >= asDecimal(from).precision && (to.kind !== "long" || from.kind !== "decimal")
  );
}

function castFailure(value: Value, from: DataType, to: DataType, zone: TimeZone): never {
  const advice = "Correct the value, or use try_cast to get null for it.";
  const text = formatterFor(from, zone)(value);
  const isNumber = from.kind !== "string" || readDecimal(text) !== undefined;
  if (to.kind === "decimal" && isNumber) {
    fail("NUMERIC_VALUE_OUT_OF_RANGE", `${text} does not fit in ${sqlTypeName(to)}. ${advice}`);
  }
  if (isRoomyInt(from) && to.kind === "int") {
    fail("CAST_OVERFLOW", `The result ${text} does not fit in INT. To keep it, add .cast("bigint") to the arithmetic.`);
  }
  if (from.kind !== "string") {
    fail("CAST_OVERFLOW", `The ${sqlTypeName(from)} ${text} does not fit in ${sqlTypeName(to)}. ${advice}`);
  }
  const shown = text.length > 100 ? `${text.slice(0, 100)}...` : text;
  fail("CAST_INVALID_INPUT", `The string '${shown}' cannot be cast to ${sqlTypeName(to)}. ${advice}`);
}

function nestedCaster(from: DataType, to: DataType, zone: TimeZone, lenient: boolean): (value: never) => Value {
  const part = (a: DataType, b: DataType): ((value: Value) => Value) => {
    const convert = casterFor(a, b, zone, lenient);
    return (value) => (value === null ? null : convert(value));
  };
  if (from.kind === "struct" && to.kind === "struct") {
    const fields = from.fields.map(({ type }, i) => part(type, to.fields[i]!.type));
    return (values: List) => fields.map((convert, i) => convert(values[i]!));
  }
  if (from.kind === "array") {
    const element = part(elementOf(from), elementOf(to));
    return (values: List) => values.map(element);
  }
  const [key, value] = [part(keyOf(from), keyOf(to)), part(valueOf(from), valueOf(to))];
  // Two keys may become one, as 1.1 and 1.2 do when cast to int.
  const check = checkedEntries(keyOf(to), lenient ? () => null : undefined);
  return (entries: Entries) => check(entries.map(([k, v]) => [key(k), value(v)]));
}

/** Spark passes over control characters around a value. DEL is one of them, but not beside a number with a fraction. */
function fromText(to: DataType, zone: TimeZone): Attempt {
  const parse = parserFor(to, zone);
  const core = isFloating(to) || to.kind === "decimal" ? /[^\0- ](?:.*[^\0- ])?/s : /[^\0- \x7f](?:.*[^\0- \x7f])?/s;
  return (text: string) => parse(text) ?? parse(core.exec(text)?.[0] ?? text);
}

function attemptFor(from: DataType, to: DataType, zone: TimeZone): Attempt {
  if (from.kind === "string") return fromText(to, zone);
  if (isDatetime(from) && isDatetime(to)) return betweenDatetimes(from, to, zone);
  if (to.kind === "boolean") return (value: Integer) => value !== 0;
  if (isFloating(from)) return fromFloating(to);
  switch (from.kind) {
    case "boolean": {
      const convert = fromScaled(0, to);
      return (value: boolean) => convert(value ? 1 : 0);
    }
    case "timestamp": {
      if (!isIntegral(to)) return fromScaled(6, to);
      const convert = fromScaled(0, to);
      return (micros: Integer) => convert(floorDivide(micros, MICROS_PER_SECOND));
    }
    case "yearMonthInterval":
    case "dayTimeInterval": {
      if (to.kind === "dayTimeInterval" && to.to === "second") return (micros: Integer) => micros;
      if (to.kind === from.kind) return (amount: Integer) => multiply(divide(amount, unitOf(to)), unitOf(to));
      if (from.to === "second") return fromScaled(6, to);
      const convert = fromScaled(0, to);
      return (amount: Integer) => convert(divide(amount, unitOf(from)));
    }
    default:
      return fromScaled(asDecimal(from).scale, to);
  }
}

const unitOf = ({ to }: IntervalType): number => INTERVAL_UNITS[to].size;

/** Converts an exact number, given as `unscaled / 10^scale`. */
function fromScaled(scale: number, to: DataType): (unscaled: Integer) => Value | undefined {
  switch (to.kind) {
    case "double":
      return scale === 0 ? Number : (unscaled) => decimalToDouble(unscaled, scale);
    case "float":
      return (unscaled) => Math.fround(decimalToDouble(unscaled, scale));
    case "decimal":
      return (unscaled) => {
        const result = rescale(unscaled, scale, to.scale);
        return fitsPrecision(result, to.precision) ? result : undefined;
      };
    case "timestamp":
      return (unscaled) => ifLong(rescale(unscaled, scale, 6, "down"));
    case "dayTimeInterval":
      return (unscaled) => ifLong(rescale(multiply(unscaled, unitOf(to)), scale, 0));
    case "yearMonthInterval":
      return (unscaled) => {
        const months = rescale(multiply(unscaled, unitOf(to)), scale, 0);
        return months >= -(2 ** 31) && months < 2 ** 31 ? months : undefined;
      };
    default:
      return (unscaled) => {
        const whole = scale === 0 ? unscaled : rescale(unscaled, scale, 0, "down");
        return fitsIntegral(whole, to) ? whole : undefined;
      };
  }
}

const ifLong = (value: Integer): Integer | undefined => (fitsLong(value) ? value : undefined);

function fromFloating(to: DataType): (value: number) => Value | undefined {
  if (to.kind === "float") return Math.fround;
  // By way of the shortest digits, so that 0.1 is 0.1 at any scale.
  if (to.kind === "decimal") return (value) => parseDecimal(String(value), to.precision, to.scale);
  if (to.kind === "timestamp") {
    return (seconds) => (Math.abs(seconds) < 1e14 ? ifLong(fromDouble(seconds * MICROS_PER_SECOND)) : undefined);
  }
  return (value) => {
    // The largest long is not a double. Java takes the double next to it, 2^63, to mean it.
    const whole = value === 2 ** 63 ? 2n ** 63n - 1n : Number.isFinite(value) ? fromDouble(value) : undefined;
    return whole !== undefined && fitsIntegral(whole, to) ? whole : undefined;
  };
}

function betweenDatetimes(from: DataType, to: DataType, zone: TimeZone): (value: Integer) => Value | undefined {
  const toLocal = (value: Integer): Integer =>
    from.kind === "date" ? microsOf(Number(value)) : from.kind === "timestamp" ? zone.toLocal(value) : value;
  if (to.kind === "date") return (value) => daysOf(toLocal(value));
  return (value) => ifLong(to.kind === "timestamp" ? zone.toInstant(toLocal(value)) : toLocal(value));
}
