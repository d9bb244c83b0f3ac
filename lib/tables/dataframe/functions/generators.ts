// Each of these turns one row into any number of rows. It stands by itself in `select` or `withColumn`.
import { sqlFunction } from "./sql-function.js";

/** A row for each element of an array, or for each `key` and `value` of a map. */
export const explode = sqlFunction("explode", ["collection"], "element", "never");
/** Like `explode`, but an empty or null collection gives one row, with null. */
export const explode_outer = sqlFunction("explode_outer", ["collection"], "element", "possible");
/** Like `explode`, with each element's position, from 0, in a column before it. */
export const posexplode = sqlFunction("posexplode", ["collection"], "untyped");
/** Like `posexplode`, but an empty or null collection gives one row, of nulls. */
export const posexplode_outer = sqlFunction("posexplode_outer", ["collection"], "untyped");
/** A row for each struct in an array, with a column for each field. */
export const inline = sqlFunction("inline", ["array"], "untyped");
/** Like `inline`, but an empty or null array gives one row, of nulls. */
export const inline_outer = sqlFunction("inline_outer", ["array"], "untyped");
/** `stack(n, ...values)` lays the values out in `n` rows. */
export const stack = sqlFunction("stack", ["number", "...any"], "untyped");
