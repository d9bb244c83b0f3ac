import type { AsColumn, Operand } from "../types/operands.js";
import type { NotNull } from "../types/presence.js";
import { sqlFunction } from "./sql-function.js";

/** The opposite of a condition. */
export const not = sqlFunction("not", ["boolean"], "boolean");
/** Whether a value is null. */
export const isnull = sqlFunction("isnull", ["any"], "boolean", "never");
/** Whether a value is not null. */
export const isnotnull = sqlFunction("isnotnull", ["any"], "boolean", "never") as <const A extends Operand>(
  value: A,
) => NotNull<AsColumn<A>>;
/** Whether a value is NaN. Null is not. */
export const isnan = sqlFunction("isnan", ["number"], "boolean", "never");
/** `equal_null(left, right)`: whether two values are equal, counting null as a value. Never null. */
export const equal_null = sqlFunction("equal_null", ["any", "any"], "boolean", "never");
/** `greatest(first, second, ...more)`: the greatest of the values that are not null. */
export const greatest = sqlFunction("greatest", ["any", "any", "...any"], "common", "last");
/** `least(first, second, ...more)`: the least of the values that are not null. */
export const least = sqlFunction("least", ["any", "any", "...any"], "common", "last");
/** The first value that is not null. Those after it are not evaluated. */
export const coalesce = sqlFunction("coalesce", ["...any"], "common", "last");
/** `nvl(value, fallback)`: `value`, or `fallback` if that is null. */
export const nvl = sqlFunction("nvl", ["any", "any"], "common", "last");
/** `ifnull(value, fallback)`: the same as `nvl`. */
export const ifnull = sqlFunction("ifnull", ["any", "any"], "common", "last");
/** `nvl2(value, ifPresent, ifNull)`: `ifPresent` if `value` is not null, and otherwise `ifNull`. */
export const nvl2 = sqlFunction("nvl2", ["any", "any", "any"], "second", "possible");
/** `nullif(value, unwanted)`: `value`, or null if it equals `unwanted`. */
export const nullif = sqlFunction("nullif", ["any", "any"], "first", "possible");
/** The number, or null if it is zero. */
export const nullifzero = sqlFunction("nullifzero", ["number"], "first", "possible");
/** The number, or zero if it is null. */
export const zeroifnull = sqlFunction("zeroifnull", ["number"], "arithmetic", "never");
/** `nanvl(value, fallback)`: `value`, or `fallback` if that is NaN. */
export const nanvl = sqlFunction("nanvl", ["number", "number"], "number");
/** `assert_true(condition, message?)`: fails with the message unless the condition is true. */
export const assert_true = sqlFunction("assert_true", ["boolean", "value?"], "untyped");
/** Fails with the message. */
export const raise_error = sqlFunction("raise_error", ["value"], "untyped");
