import { sqlFunction } from "./sql-function.js";

/** The value without its sign. */
export const abs = sqlFunction("abs", ["number"], "arithmetic");
/** The value with its sign changed. */
export const negative = sqlFunction("negative", ["number"], "arithmetic");
/** The value as it is. */
export const positive = sqlFunction("positive", ["number"], "arithmetic");
/** `pmod(dividend, divisor)`: the remainder of a division, made non-negative for a positive divisor. */
export const pmod = sqlFunction("pmod", ["number", "number"], "calculated");
/** `mod(dividend, divisor)`: the remainder of a division, with the sign of the dividend. */
export const mod = sqlFunction("mod", ["number", "number"], "calculated");
/** `try_add(left, right)`: like `+`, but null where that fails. */
export const try_add = sqlFunction("try_add", ["additive", "additive"], "calculated", "possible");
/** `try_subtract(left, right)`: like `-`, but null where that fails. */
export const try_subtract = sqlFunction("try_subtract", ["additive", "additive"], "difference", "possible");
/** `try_multiply(left, right)`: like `*`, but null where that fails. */
export const try_multiply = sqlFunction("try_multiply", ["number", "number"], "calculated", "possible");
/** `try_divide(dividend, divisor)`: like `/`, but null where that fails. */
export const try_divide = sqlFunction("try_divide", ["number", "number"], "calculated", "possible");
/** `try_mod(dividend, divisor)`: like `%`, but null where that fails. */
export const try_mod = sqlFunction("try_mod", ["number", "number"], "calculated", "possible");
/** `round(value, places?)`: a number rounded to `places` decimals, which may be negative. Ties go away from zero. */
export const round = sqlFunction("round", ["number", "number?"], "arithmetic");
/** `bround(value, places?)`: like `round`, but ties go to the even neighbour. */
export const bround = sqlFunction("bround", ["number", "number?"], "arithmetic");
/** `floor(value, places?)`: a number rounded down, to a whole number or to `places` decimals. */
export const floor = sqlFunction("floor", ["number", "number?"], "rounded");
/** `ceil(value, places?)`: a number rounded up, to a whole number or to `places` decimals. */
export const ceil = sqlFunction("ceil", ["number", "number?"], "rounded");
/** `ceiling(value, places?)`: the same as `ceil`. */
export const ceiling = sqlFunction("ceiling", ["number", "number?"], "rounded");
/** The number π. */
export const pi = sqlFunction("pi", [], "number", "never");
/** The base of natural logarithms. */
export const e = sqlFunction("e", [], "number", "never");
/** The square root. */
export const sqrt = sqlFunction("sqrt", ["number"], "number");
/** The cube root. */
export const cbrt = sqlFunction("cbrt", ["number"], "number");
/** e to a power. */
export const exp = sqlFunction("exp", ["number"], "number");
/** e to a power, less one; precise near zero. */
export const expm1 = sqlFunction("expm1", ["number"], "number");
/** The sine of an angle in radians. */
export const sin = sqlFunction("sin", ["number"], "number");
/** The cosine of an angle in radians. */
export const cos = sqlFunction("cos", ["number"], "number");
/** The tangent of an angle in radians. */
export const tan = sqlFunction("tan", ["number"], "number");
/** One over the tangent. */
export const cot = sqlFunction("cot", ["number"], "number");
/** One over the cosine. */
export const sec = sqlFunction("sec", ["number"], "number");
/** One over the sine. */
export const csc = sqlFunction("csc", ["number"], "number");
/** The angle with this sine. */
export const asin = sqlFunction("asin", ["number"], "number");
/** The angle with this cosine. */
export const acos = sqlFunction("acos", ["number"], "number");
/** The angle with this tangent. */
export const atan = sqlFunction("atan", ["number"], "number");
/** The hyperbolic sine. */
export const sinh = sqlFunction("sinh", ["number"], "number");
/** The hyperbolic cosine. */
export const cosh = sqlFunction("cosh", ["number"], "number");
/** The hyperbolic tangent. */
export const tanh = sqlFunction("tanh", ["number"], "number");
/** The inverse of `sinh`. */
export const asinh = sqlFunction("asinh", ["number"], "number");
/** The inverse of `cosh`. */
export const acosh = sqlFunction("acosh", ["number"], "number");
/** The inverse of `tanh`. */
export const atanh = sqlFunction("atanh", ["number"], "number");
/** Radians as degrees. */
export const degrees = sqlFunction("degrees", ["number"], "number");
/** Degrees as radians. */
export const radians = sqlFunction("radians", ["number"], "number");
/** The nearest whole number as a double; the even one for a tie. */
export const rint = sqlFunction("rint", ["number"], "number");
/** -1, 0 or 1 as a double, by the sign of a number or an interval. */
export const signum = sqlFunction("signum", ["number"], "number");
/** The same as `signum`. */
export const sign = sqlFunction("sign", ["number"], "number");
/** `power(base, exponent)`: `base` raised to `exponent`. */
export const power = sqlFunction("power", ["number", "number"], "number");
/** `pow(base, exponent)`: the same as `power`. */
export const pow = sqlFunction("pow", ["number", "number"], "number");
/** `atan2(y, x)`: the angle of the point (x, y), with y first. */
export const atan2 = sqlFunction("atan2", ["number", "number"], "number");
/** `hypot(x, y)`: the length of the hypotenuse, given the other two sides. */
export const hypot = sqlFunction("hypot", ["number", "number"], "number");
/** `div(dividend, divisor)`: division that drops the fraction. */
export const div = sqlFunction("div", ["number", "number"], "whole");
/** The natural logarithm, or null unless the number is positive. */
export const ln = sqlFunction("ln", ["number"], "number", "possible");
/** The logarithm to base 10. */
export const log10 = sqlFunction("log10", ["number"], "number", "possible");
/** The logarithm to base 2. */
export const log2 = sqlFunction("log2", ["number"], "number", "possible");
/** The natural logarithm of one more than the number; precise near zero. */
export const log1p = sqlFunction("log1p", ["number"], "number", "possible");
/** The factorial of 0 to 20, and null for any other number. */
export const factorial = sqlFunction("factorial", ["number"], "long", "possible");
/** `log(x)` or `log(base, x)`: the logarithm of `x`. Without a base, it is the natural one. */
export const log = sqlFunction("log", ["number", "number?"], "number", "possible");
/**
 * `width_bucket(value, low, high, buckets)`: the number of the bucket that holds `value`, of equal buckets from `low`
 * to `high`. It is 0 before the first bucket, and `buckets` + 1 after the last.
 */
export const width_bucket = sqlFunction("width_bucket", ["number", "number", "number", "number"], "number", "possible");
/** `shiftleft(value, places)`: the bits moved left. */
export const shiftleft = sqlFunction("shiftleft", ["number", "number"], "whole");
/** `shiftright(value, places)`: the bits moved right, keeping the sign. */
export const shiftright = sqlFunction("shiftright", ["number", "number"], "whole");
/** `shiftrightunsigned(value, places)`: the bits moved right, with zeros coming in. */
export const shiftrightunsigned = sqlFunction("shiftrightunsigned", ["number", "number"], "whole");
/** How many bits are set in the number's 64-bit form. */
export const bit_count = sqlFunction("bit_count", ["any"], "number");
/** `bit_get(value, position)`: the bit at a position, counted from 0 at the right. */
export const bit_get = sqlFunction("bit_get", ["number", "number"], "number");
/** `getbit(value, position)`: the same as `bit_get`. */
export const getbit = sqlFunction("getbit", ["number", "number"], "number");
/** `rand(seed?)`: a random double from 0 up to 1. */
export const rand = sqlFunction("rand", ["number?"], "number", "never");
/** `random(seed?)`: the same as `rand`. */
export const random = sqlFunction("random", ["number?"], "number", "never");
/** `randn(seed?)`: a random double from the standard normal distribution. */
export const randn = sqlFunction("randn", ["number?"], "number", "never");
/** `uniform(low, high, seed?)`: a random number from `low` up to `high`, of their common type. */
export const uniform = sqlFunction("uniform", ["number", "number", "number?"], "number");
