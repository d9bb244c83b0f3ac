import type { DataType } from "../../columns/data-type.js";
import { decimalToDouble, readDecimal, rescale } from "../../columns/decimal.js";
import { fromDouble, LONG_MAX, LONG_MIN, type Rounding } from "../../columns/integer.js";
import { decimalType, isFloating, isIntegral, LONG, MAX_PRECISION } from "../../columns/types.js";
import type { Integer } from "../../columns/value.js";
import { asDecimal } from "../../expressions/coercion.js";
import { define, derived, form, type Form, type FunctionDefinition, type Parameter, staged } from "./definition.js";
import { checkerFor } from "./overflow.js";
import { constant, decimal, double, int, long, number, withDefault } from "./parameters.js";

/** No double has digits further than this from the point, so rounding further away changes nothing more. */
const MAX_PLACES = 400;

const placesOf = (value: unknown): number => Math.max(-MAX_PLACES, Math.min(Number(value), MAX_PLACES));

/** Rounds a double as its shortest decimal form would be rounded, so that 2.675 gives 2.68. */
export function doubleRounder(places: number, rounding: "halfUp" | "halfEven"): (x: number) => number {
  const unit = places >= 0 && places <= 22 ? Number(`1e${places}`) : NaN;
  return (x) => {
    const scaled = x * unit;
    const nearest = Math.round(scaled);
    // Away from a tie, the error of the multiplication cannot change the outcome.
    if (Math.abs(scaled) < 1e11 && Math.abs(scaled - nearest) < 0.499) return nearest / unit + 0;
    const exact = readDecimal(String(x));
    if (!exact || exact.scale <= places) return x;
    const rounded = rescale(exact.unscaled, exact.scale, places, rounding);
    return places >= 0 ? decimalToDouble(rounded, places) : Number(`${rounded}e${-places}`);
  };
}

function roundedType(type: DataType, places: number): DataType {
  if (type.kind !== "decimal") return type;
  const whole = type.precision - type.scale + 1;
  const scale = Math.max(0, Math.min(type.scale, places));
  return decimalType(Math.min(Math.max(whole + scale, 1 - places), MAX_PRECISION), scale);
}

function exactRounder(from: DataType, to: DataType, places: number, rounding: Rounding): (value: Integer) => Integer {
  const [{ scale }, check] = [asDecimal(from), checkerFor(to)];
  if (places >= scale) return (value) => value;
  return (value) => check(rescale(rescale(value, scale, places, rounding), places, asDecimal(to).scale));
}

const roundedResult = derived("the same type", ([type], args) => roundedType(type!, placesOf(args[1]!.constant())));

const toNearest = (rounding: "halfUp" | "halfEven"): Form =>
  staged([number, withDefault(constant(int), 0)], roundedResult, ({ types, type, args }) => {
    const places = placesOf(args[1]!.constant());
    if (!isFloating(type)) return exactRounder(types[0]!, type, places, rounding);
    const round = doubleRounder(places, rounding);
    return type.kind === "float" ? (x) => Math.fround(round(Number(x))) : (x) => round(Number(x));
  });

/** Any number as the decimal that Spark would make of it. */
export const asDecimalNumber: Parameter<Integer> = {
  name: "decimal",
  accept: (type) => {
    if (type.kind === "decimal" || type.kind === "null" || isIntegral(type)) return asDecimal(type);
    if (type.kind === "string") return decimalType(38, 18);
    return type.kind === "double" ? decimalType(30, 15) : type.kind === "float" ? decimalType(14, 7) : undefined;
  },
};

const clampedToLong = (x: number): Integer =>
  x >= 2 ** 63 ? LONG_MAX : x <= -(2 ** 63) ? LONG_MIN : fromDouble(x || 0);

const toward = (rounding: "floor" | "ceiling", round: (x: number) => number): Form[] => [
  form([{ ...long, accept: (type) => (isIntegral(type) ? LONG : undefined) }], LONG, (value) => value),
  form([double], LONG, (x) => clampedToLong(round(x))),
  staged(
    [decimal],
    derived("decimal", ([type]) => (asDecimal(type!).scale === 0 ? type! : roundedType(type!, 0))),
    ({ types, type }) => exactRounder(types[0]!, type, 0, rounding),
  ),
  staged([asDecimalNumber, constant(int)], { ...roundedResult, name: "decimal" }, ({ types, type, args }) =>
    exactRounder(types[0]!, type, placesOf(args[1]!.constant()), rounding),
  ),
];

export const roundings: FunctionDefinition[] = [
  define(
    "round",
    "A number rounded to so many places, which may be negative. Ties go away from zero.",
    toNearest("halfUp"),
  ),
  define("bround", "Like `round`, but ties go to the even neighbour.", toNearest("halfEven")),
  define("floor", "A number rounded down, to a whole number or to so many places.", ...toward("floor", Math.floor)),
  define(
    "ceil ceiling",
    "A number rounded up, to a whole number or to so many places.",
    ...toward("ceiling", Math.ceil),
  ),
];
