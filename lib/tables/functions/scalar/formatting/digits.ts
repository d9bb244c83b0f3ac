import { type Decimal, formatDecimal, rescale } from "../../../columns/decimal.js";
import { abs, type Rounding } from "../../../columns/integer.js";
import type { Integer } from "../../../columns/value.js";

/** The digits of a number's magnitude before and after the point, at so many places. */
export function digitsOf(
  { unscaled, scale }: Decimal,
  places: number,
  rounding: Rounding,
): [whole: string, fraction: string] {
  const [whole, fraction = ""] = formatDecimal(rescale(abs(unscaled), scale, places, rounding), places).split(".");
  return [whole!, fraction];
}

/** Puts a comma before every `size` digits, counted from the right. */
export const grouped = (digits: string, size = 3): string =>
  digits.replace(/\d/g, (digit, at: number) => (at > 0 && (digits.length - at) % size === 0 ? `,${digit}` : digit));

export const isNegative = (value: Integer): boolean => value < 0 || Object.is(value, -0);
