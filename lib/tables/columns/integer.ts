import type { Integer } from "./value.js";

// Exact arithmetic. Each operation stays in doubles while the result is safe, and widens to bigint beyond that.

const MAX_SAFE = BigInt(Number.MAX_SAFE_INTEGER);
const { isSafeInteger } = Number;

export const LONG_MIN = -(2n ** 63n);
export const LONG_MAX = 2n ** 63n - 1n;

/** The canonical form of a bigint: a number when that is safe. */
export const fromBigInt = (value: bigint): Integer => (value >= -MAX_SAFE && value <= MAX_SAFE ? Number(value) : value);

/** The integer part of a finite double. */
export function fromDouble(value: number): Integer {
  const whole = Math.trunc(value) + 0; // Adding 0 turns -0 into 0, here and below.
  return isSafeInteger(whole) ? whole : BigInt(whole);
}

/** Reads decimal digits with an optional sign, and nothing else. */
export function parseInteger(text: string): Integer | undefined {
  if (!/^[+-]?\d+$/.test(text)) return undefined;
  return text.length <= 15 ? Number(text) + 0 : fromBigInt(BigInt(text));
}

export const fitsLong = (value: Integer): boolean =>
  typeof value === "number" || (value >= LONG_MIN && value <= LONG_MAX);

export function add(a: Integer, b: Integer): Integer {
  if (typeof a === "number" && typeof b === "number" && isSafeInteger(a + b)) return a + b;
  return fromBigInt(BigInt(a) + BigInt(b));
}

export function subtract(a: Integer, b: Integer): Integer {
  if (typeof a === "number" && typeof b === "number" && isSafeInteger(a - b)) return a - b;
  return fromBigInt(BigInt(a) - BigInt(b));
}

export function multiply(a: Integer, b: Integer): Integer {
  if (typeof a === "number" && typeof b === "number" && isSafeInteger(a * b)) return a * b + 0;
  return fromBigInt(BigInt(a) * BigInt(b));
}

export const negate = (a: Integer): Integer => (typeof a === "number" ? 0 - a : -a);

export const abs = (a: Integer): Integer => (a < 0 ? negate(a) : a);

/** Division that rounds toward zero. As with all the divisions here, `b` must not be 0. */
export function divide(a: Integer, b: Integer): Integer {
  if (typeof a === "number" && typeof b === "number") return Math.trunc(a / b) + 0;
  return fromBigInt(BigInt(a) / BigInt(b));
}

/** What `divide` leaves; it has the sign of `a`. */
export function remainder(a: Integer, b: Integer): Integer {
  if (typeof a === "number" && typeof b === "number") return (a % b) + 0;
  return fromBigInt(BigInt(a) % BigInt(b));
}

export function floorDivide(a: Integer, b: Integer): Integer {
  if (typeof a === "number" && typeof b === "number") return Math.floor(a / b) + 0;
  const quotient = divide(a, b);
  return a < 0 !== b < 0 && remainder(a, b) !== 0 ? subtract(quotient, 1) : quotient;
}

/** What `floorDivide` leaves; it has the sign of `b`. */
export function floorModulo(a: Integer, b: Integer): Integer {
  const rest = remainder(a, b);
  return rest !== 0 && rest < 0 !== b < 0 ? add(rest, b) : rest;
}

export type Rounding = "halfUp" | "halfEven" | "down" | "floor" | "ceiling";

/** Division with one of Java's rounding modes: `halfUp` sends ties away from zero, and `down` truncates. */
export function divideRounding(a: Integer, b: Integer, rounding: Rounding = "halfUp"): Integer {
  const quotient = divide(a, b);
  const rest = remainder(a, b);
  if (rest === 0 || rounding === "down") return quotient;
  const away = a < 0 !== b < 0 ? -1 : 1;
  if (rounding === "floor") return away < 0 ? add(quotient, away) : quotient;
  if (rounding === "ceiling") return away > 0 ? add(quotient, away) : quotient;
  const twice = multiply(abs(rest), 2);
  const tieGoesAway = rounding === "halfUp" || remainder(quotient, 2) !== 0;
  return twice > abs(b) || (twice === abs(b) && tieGoesAway) ? add(quotient, away) : quotient;
}

const POWERS_OF_TEN = Array.from({ length: 80 }, (_, exponent) => fromBigInt(10n ** BigInt(exponent)));

export const powerOfTen = (exponent: number): Integer => POWERS_OF_TEN[exponent] ?? 10n ** BigInt(exponent);
