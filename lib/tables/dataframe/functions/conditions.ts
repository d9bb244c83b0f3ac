import { sqlFunction } from "./sql-function.js";

/** The opposite of a condition. */
export const not = sqlFunction("not", ["boolean"], "boolean");
/** Whether a value is null. */
export const isnull = sqlFunction("isnull", ["any"], "boolean", "never");
/** Whether a value is not null. */
export const isnotnull = sqlFunction("isnotnull", ["any"], "boolean", "never");
/** Whether a value is NaN. Null is not. */
export const isnan = sqlFunction("isnan", ["number"], "boolean", "never");
/** Whether two values are equal, counting null as a value. Never null. */
export const equal_null = sqlFunction("equal_null", ["any", "any"], "boolean", "never");
/** The greatest of the values that are not null. */
export const greatest = sqlFunction("greatest", ["any", "any", "...any"], "common", "last");
/** The least of the values that are not null. */
export const least = sqlFunction("least", ["any", "any", "...any"], "common", "last");
/** The first value that is not null. Those after it are not evaluated. */
export const coalesce = sqlFunction("coalesce", ["...any"], "common", "last");
/** The first value, or the second if that is null. */
export const nvl = sqlFunction("nvl", ["any", "any"], "common", "last");
/** The same as `nvl`. */
export const ifnull = sqlFunction("ifnull", ["any", "any"], "common", "last");
/** The second argument if the first is not null, and otherwise the third. */
export const nvl2 = sqlFunction("nvl2", ["any", "any", "any"], "second", "possible");
/** The first value, or null if it equals the second. */
export const nullif = sqlFunction("nullif", ["any", "any"], "first", "possible");
/** The number, or null if it is zero. */
export const nullifzero = sqlFunction("nullifzero", ["number"], "first", "possible");
/** The number, or zero if it is null. */
export const zeroifnull = sqlFunction("zeroifnull", ["number"], "arithmetic", "never");
/** The first number, or the second if that is NaN. */
export const nanvl = sqlFunction("nanvl", ["number", "number"], "number");
/** Fails with the message unless the condition is true. */
export const assert_true = sqlFunction("assert_true", ["boolean", "value?"], "untyped");
/** Fails with the message. */
export const raise_error = sqlFunction("raise_error", ["value"], "untyped");
