import { abs, divideRounding, multiply, parseInteger, powerOfTen, type Rounding } from "./integer.js";
import type { Integer } from "./value.js";

/** A number of any size and scale: `unscaled / 10^scale`. The scale is negative for text such as `1e3`. */
export interface Decimal {
  readonly unscaled: Integer;
  readonly scale: number;
}

const DECIMAL_TEXT = /^([+-]?\d*)(?:\.(\d*))?(?:e([+-]?\d{1,4}))?$/i;

/** Reads a number exactly, at the scale in which it is written. */
export function readDecimal(text: string): Decimal | undefined {
  const match = DECIMAL_TEXT.exec(text.trim());
  if (match === null) return undefined;
  const [, whole = "", fraction = "", exponent = "0"] = match;
  const unscaled = parseInteger(whole + fraction);
  return unscaled === undefined ? undefined : { unscaled, scale: fraction.length - Number(exponent) };
}

/** Reads a number as a cast does: rounded half up to the scale. Undefined if it is malformed or too large. */
export function parseDecimal(text: string, precision: number, scale: number): Integer | undefined {
  const decimal = readDecimal(text);
  if (decimal === undefined) return undefined;
  const unscaled = rescale(decimal.unscaled, decimal.scale, scale);
  return fitsPrecision(unscaled, precision) ? unscaled : undefined;
}

/** Like `parseDecimal`, but undefined also where that would round. */
export function parseDecimalExactly(text: string, precision: number, scale: number): Integer | undefined {
  const decimal = readDecimal(text);
  if (decimal === undefined) return undefined;
  const unscaled = rescale(decimal.unscaled, decimal.scale, scale);
  const exact = rescale(unscaled, scale, decimal.scale) === decimal.unscaled;
  return exact && fitsPrecision(unscaled, precision) ? unscaled : undefined;
}

/** Plain notation with exactly `scale` digits after the point. */
export function formatDecimal(unscaled: Integer, scale: number): string {
  if (scale === 0) return String(unscaled);
  const digits = String(abs(unscaled)).padStart(scale + 1, "0");
  return `${unscaled < 0 ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

export function rescale(unscaled: Integer, from: number, to: number, rounding: Rounding = "halfUp"): Integer {
  if (to === from) return unscaled;
  return to > from
    ? multiply(unscaled, powerOfTen(to - from))
    : divideRounding(unscaled, powerOfTen(from - to), rounding);
}

export const fitsPrecision = (unscaled: Integer, precision: number): boolean => abs(unscaled) < powerOfTen(precision);

/** The nearest double. One division is exact enough while both sides are exact doubles, that is up to 10^22. */
export const decimalToDouble = (unscaled: Integer, scale: number): number =>
  typeof unscaled === "number" && scale <= 22 ? unscaled / Number(powerOfTen(scale)) : Number(`${unscaled}e-${scale}`);
