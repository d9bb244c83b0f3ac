import { add, fromBigInt, fromDouble, LONG_MAX } from "../../columns/integer.js";
import { DOUBLE, LONG } from "../../columns/types.js";
import type { Integer } from "../../columns/value.js";
import { interval } from "./datetime-arithmetic.js";
import { define, form, type FunctionDefinition, maybe } from "./definition.js";
import { double, duration, int, long, months } from "./parameters.js";

const real = (names: string, doc: string, kernel: (x: number) => number): FunctionDefinition =>
  define(names, doc, form([double], DOUBLE, kernel));

/** A logarithm outside its domain is null, as in Spark, and not NaN. */
const logarithm = (kernel: (x: number) => number, bound = 0) =>
  form([double], maybe(DOUBLE), (x) => (x <= bound ? null : kernel(x)));

function factorial(n: number): Integer | null {
  if (n < 0 || n > 20) return null;
  let product = 1n;
  for (let factor = 2n; factor <= n; factor++) product *= factor;
  return fromBigInt(product);
}

function widthBucket(given: Integer, first: Integer, last: Integer, count: Integer): Integer | null {
  const [value, start, end] = [Number(given), Number(first), Number(last)];
  const isValid = Number.isFinite(start) && Number.isFinite(end) && start !== end && !Number.isNaN(value);
  if (!isValid || count <= 0 || count === LONG_MAX) return null;
  if (start < end ? value < start : value > start) return 0;
  if (start < end ? value >= end : value <= end) return add(count, 1);
  return add(fromDouble((Number(count) * (value - start)) / (end - start)), 1);
}

function nearestEven(x: number): number {
  const rounded = Math.round(x);
  return rounded - x === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

export const mathematics: FunctionDefinition[] = [
  define(
    "pi",
    "The number π.",
    form([], DOUBLE, () => Math.PI),
  ),
  define(
    "e",
    "The base of natural logarithms.",
    form([], DOUBLE, () => Math.E),
  ),
  real("sqrt", "The square root.", Math.sqrt),
  real("cbrt", "The cube root.", Math.cbrt),
  real("exp", "e to a power.", Math.exp),
  real("expm1", "e to a power, less one; precise near zero.", Math.expm1),
  define("power pow", "The first number raised to the second.", form([double, double], DOUBLE, Math.pow)),
  define("ln", "The natural logarithm, or null unless the number is positive.", logarithm(Math.log)),
  define(
    "log",
    "The natural logarithm, or with two arguments the logarithm of the second to the base of the first.",
    logarithm(Math.log),
    form([double, double], maybe(DOUBLE), (base, x) => (base <= 0 || x <= 0 ? null : Math.log(x) / Math.log(base))),
  ),
  define("log10", "The logarithm to base 10.", logarithm(Math.log10)),
  define(
    "log2",
    "The logarithm to base 2.",
    logarithm((x) => Math.log(x) / Math.LN2),
  ),
  define("log1p", "The natural logarithm of one more than the number; precise near zero.", logarithm(Math.log1p, -1)),
  real("sin", "The sine of an angle in radians.", Math.sin),
  real("cos", "The cosine of an angle in radians.", Math.cos),
  real("tan", "The tangent of an angle in radians.", Math.tan),
  real("cot", "One over the tangent.", (x) => 1 / Math.tan(x)),
  real("sec", "One over the cosine.", (x) => 1 / Math.cos(x)),
  real("csc", "One over the sine.", (x) => 1 / Math.sin(x)),
  real("asin", "The angle with this sine.", Math.asin),
  real("acos", "The angle with this cosine.", Math.acos),
  real("atan", "The angle with this tangent.", Math.atan),
  // Adding zero turns -0 into 0.
  define(
    "atan2",
    "The angle of the point (x, y), with y first.",
    form([double, double], DOUBLE, (y, x) => Math.atan2(y + 0, x + 0)),
  ),
  real("sinh", "The hyperbolic sine.", Math.sinh),
  real("cosh", "The hyperbolic cosine.", Math.cosh),
  real("tanh", "The hyperbolic tangent.", Math.tanh),
  real("asinh", "The inverse of `sinh`.", Math.asinh),
  real("acosh", "The inverse of `cosh`.", Math.acosh),
  real("atanh", "The inverse of `tanh`.", Math.atanh),
  real("degrees", "Radians as degrees.", (x) => x * (180 / Math.PI)),
  real("radians", "Degrees as radians.", (x) => x * (Math.PI / 180)),
  define(
    "hypot",
    "The length of the hypotenuse, given the other two sides.",
    form([double, double], DOUBLE, Math.hypot),
  ),
  real("rint", "The nearest whole number as a double; the even one for a tie.", nearestEven),
  define(
    "signum sign",
    "-1, 0 or 1 as a double, by the sign of a number or an interval.",
    form([double], DOUBLE, Math.sign),
    form([interval], DOUBLE, (amount) => Math.sign(Number(amount))),
  ),
  define("factorial", "The factorial of 0 to 20, and null for any other number.", form([int], maybe(LONG), factorial)),
  define(
    "width_bucket",
    "Which of so many equal buckets between two bounds a value is in: 0 before the first, and one more than the count after the last.",
    form([double, double, double, long], maybe(LONG), widthBucket),
    form([months, months, months, long], maybe(LONG), widthBucket),
    form([duration, duration, duration, long], maybe(LONG), widthBucket),
  ),
];
