// Each of these needs `.over(window)`.
import { sqlFunction } from "./sql-function.js";

/** The row's position in its partition, from 1. */
export const row_number = sqlFunction("row_number", [], "number", "never");
/** The position of the first of the row's ties: 1, 1, 3. */
export const rank = sqlFunction("rank", [], "number", "never");
/** The rank, with no gaps after ties: 1, 1, 2. */
export const dense_rank = sqlFunction("dense_rank", [], "number", "never");
/** The rank, scaled to run from 0 to 1. */
export const percent_rank = sqlFunction("percent_rank", [], "number", "never");
/** The share of the partition's rows that come no later than this one. */
export const cume_dist = sqlFunction("cume_dist", [], "number", "never");
/** Which of `n` equal groups the row falls in, from 1. */
export const ntile = sqlFunction("ntile", ["number"], "number", "never");
/** `lag(column, offset = 1, otherwise = null)`: the value some rows back. */
export const lag = sqlFunction("lag", ["any", "number?", "value?"], "offset", "possible");
/** `lead(column, offset = 1, otherwise = null)`: the value some rows ahead. */
export const lead = sqlFunction("lead", ["any", "number?", "value?"], "offset", "possible");
/** `nth_value(value, n)`: the value in the frame's nth row, from 1. */
export const nth_value = sqlFunction("nth_value", ["any", "number"], "first", "possible");
