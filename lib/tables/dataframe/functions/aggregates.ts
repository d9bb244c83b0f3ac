import { columnList, operandSyntax } from "../arguments.js";
import { type Column, column, valueSyntax } from "../column.js";
import { call } from "../syntax.js";
import type { ColumnOrName, Consumed, Many, NeedsIn } from "../types/operands.js";
import type { SqlFunction } from "../types/signature.js";
import { aggregateFunction } from "./sql-function.js";

/** The number of values that are not null; with `"*"`, of rows. */
export const count = aggregateFunction("count", ["any"], "number", "never");

/** The number of different values, or combinations of values, that are not null. */
export function count_distinct<const C extends Many<ColumnOrName>>(
  ...columns: C
): Column<number, string, Consumed<NeedsIn<C>, "count_distinct">> {
  return column({ ...call("count", columnList(columns, "count_distinct")), distinct: true });
}
export { count_distinct as countDistinct };

/**
 * `approx_count_distinct(value, relativeError?)`: about the number of different values, within a relative standard
 * error that is 0.05 by default.
 */
export const approx_count_distinct = aggregateFunction("approx_count_distinct", ["any", "number?"], "number", "never");
/** The number of rows for which a condition holds. */
export const count_if = aggregateFunction("count_if", ["boolean"], "number", "never");

/** The total. Whole numbers and decimals are exact, and overflow is an error. */
export const sum = aggregateFunction("sum", ["number"], "arithmetic", "aggregate");
/** The total of the different values. */
export const sum_distinct: SqlFunction<"sum_distinct", ["number"], "arithmetic", "aggregate"> = (...given) =>
  column({ ...call("sum", given.map(operandSyntax)), distinct: true, refusesText: true });
/** Like `sum`, but null on overflow. */
export const try_sum = aggregateFunction("try_sum", ["number"], "arithmetic", "possible");
/** The mean. */
export const avg = aggregateFunction("avg", ["number"], "arithmetic", "aggregate");
export { avg as mean };
/** Like `avg`, but null on overflow. */
export const try_avg = aggregateFunction("try_avg", ["number"], "arithmetic", "possible");

/** The product, as a double. */
export const product = aggregateFunction("product", ["number"], "number", "aggregate");

/** The least value. */
export const min = aggregateFunction("min", ["any"], "first", "aggregate");
/** The greatest value. */
export const max = aggregateFunction("max", ["any"], "first", "aggregate");
/** `min_by(value, order)`: the `value` of the row whose `order` is least. */
export const min_by = aggregateFunction("min_by", ["any", "any"], "first", "aggregate");
/** `max_by(value, order)`: the `value` of the row whose `order` is greatest. */
export const max_by = aggregateFunction("max_by", ["any", "any"], "first", "aggregate");
/** `mode(value, deterministic?)`: the most frequent value. If several tie, it gives the least. */
export const mode = aggregateFunction("mode", ["any", "boolean?"], "first", "aggregate");

/** `first(value, skipNulls?)`: the first value. With `true`, it skips nulls. */
export const first = aggregateFunction("first", ["any", "boolean?"], "first", "aggregate");
/** `first_value(value, skipNulls?)`: the same as `first`. */
export const first_value = aggregateFunction("first_value", ["any", "boolean?"], "first", "aggregate");
/** `last(value, skipNulls?)`: the last value. With `true`, it skips nulls. */
export const last = aggregateFunction("last", ["any", "boolean?"], "first", "aggregate");
/** `last_value(value, skipNulls?)`: the same as `last`. */
export const last_value = aggregateFunction("last_value", ["any", "boolean?"], "first", "aggregate");
/** `any_value(value, skipNulls?)`: the value of some row. With `true`, it skips nulls. */
export const any_value = aggregateFunction("any_value", ["any", "boolean?"], "first", "aggregate");

/** The values that are not null, as an array. */
export const collect_list = aggregateFunction("collect_list", ["any"], "list", "never");
/** The same as `collect_list`. */
export const array_agg = aggregateFunction("array_agg", ["any"], "list", "never");
/** The different values that are not null, as an array. */
export const collect_set = aggregateFunction("collect_set", ["any"], "list", "never");
/** `listagg(value, delimiter?)`: the values as one text, with a separator between them. */
export const listagg = aggregateFunction("listagg", ["any", "value?"], "listed", "aggregate");
/** `string_agg(value, delimiter?)`: the same as `listagg`. */
export const string_agg = aggregateFunction("string_agg", ["any", "value?"], "listed", "aggregate");
/** `listagg_distinct(value, delimiter?)`: the different values as one text, with a separator between them. */
export const listagg_distinct: SqlFunction<"listagg_distinct", ["any", "value?"], "listed", "aggregate", true> = (
  ...[value, delimiter]: readonly unknown[]
) => {
  const args = [operandSyntax(value), ...(delimiter === undefined ? [] : [valueSyntax(delimiter)])];
  return column({ ...call("listagg", args), distinct: true });
};
export { listagg_distinct as string_agg_distinct };

/** Whether every value is true. */
export const bool_and = aggregateFunction("bool_and", ["boolean"], "boolean", "aggregate");
/** The same as `bool_and`. */
export const every = aggregateFunction("every", ["boolean"], "boolean", "aggregate");
/** Whether any value is true. */
export const bool_or = aggregateFunction("bool_or", ["boolean"], "boolean", "aggregate");
/** The same as `bool_or`. */
export const some = aggregateFunction("some", ["boolean"], "boolean", "aggregate");
/** The same as `bool_or`. */
export const any = aggregateFunction("any", ["boolean"], "boolean", "aggregate");
/** The bits that every value has. */
export const bit_and = aggregateFunction("bit_and", ["number"], "whole", "aggregate");
/** The bits that some value has. */
export const bit_or = aggregateFunction("bit_or", ["number"], "whole", "aggregate");
/** The bits that an odd number of the values have. */
export const bit_xor = aggregateFunction("bit_xor", ["number"], "whole", "aggregate");

const statistic = <Name extends string>(name: Name) => aggregateFunction(name, ["number"], "number", "possible");
const ofPairs = <Name extends string>(name: Name) =>
  aggregateFunction(name, ["number", "number"], "number", "possible");

/** The standard deviation of a sample. It is null for one value. */
export const stddev = statistic("stddev");
/** The same as `stddev`. */
export const std = statistic("std");
/** The same as `stddev`. */
export const stddev_samp = statistic("stddev_samp");
/** The standard deviation of a whole population. */
export const stddev_pop = statistic("stddev_pop");
/** The variance of a sample. It is null for one value. */
export const variance = statistic("variance");
/** The same as `variance`. */
export const var_samp = statistic("var_samp");
/** The variance of a whole population. */
export const var_pop = statistic("var_pop");
/** How lopsided the values are, as a population: positive if they trail off to the high side. */
export const skewness = statistic("skewness");
/** The excess kurtosis. */
export const kurtosis = statistic("kurtosis");
/** Pearson's correlation. */
export const corr = ofPairs("corr");
/** The covariance of two columns, as a sample. */
export const covar_samp = ofPairs("covar_samp");
/** The covariance of two columns, as a whole population. */
export const covar_pop = ofPairs("covar_pop");

/** `regr_count(y, x)`: the number of pairs (y, x) in which neither is null. */
export const regr_count = aggregateFunction("regr_count", ["number", "number"], "number", "never");
/** The slope of the least-squares line through the pairs (y, x). */
export const regr_slope = ofPairs("regr_slope");
/** Where the least-squares line through the pairs (y, x) meets x = 0. */
export const regr_intercept = ofPairs("regr_intercept");
/** The share of the variance of y that a line through the pairs (y, x) explains. */
export const regr_r2 = ofPairs("regr_r2");
/** The mean of x, over the pairs (y, x) in which neither is null. */
export const regr_avgx = ofPairs("regr_avgx");
/** The mean of y, over the pairs (y, x) in which neither is null. */
export const regr_avgy = ofPairs("regr_avgy");
/** The sum of the squared deviations of x, over the pairs (y, x). */
export const regr_sxx = ofPairs("regr_sxx");
/** The sum of the products of the deviations of y and x. */
export const regr_sxy = ofPairs("regr_sxy");
/** The sum of the squared deviations of y, over the pairs (y, x). */
export const regr_syy = ofPairs("regr_syy");

/** The exact median. */
export const median = aggregateFunction("median", ["number"], "number", "aggregate");
/**
 * `percentile(value, fraction, weight?)`: the exact percentile for a fraction from 0 to 1, or for each of an array of
 * them, interpolated between values.
 */
export const percentile = aggregateFunction("percentile", ["number", "value", "number?"], "percentiles", "aggregate");
/**
 * `percentile_approx(value, fraction, accuracy?)`: a value near the percentile for a fraction, or for each of an array
 * of them. A greater `accuracy` gives a nearer value.
 */
export const percentile_approx = aggregateFunction(
  "percentile_approx",
  ["additive", "value", "number?"],
  "quantiles",
  "aggregate",
);
/** `approx_percentile(value, fraction, accuracy?)`: the same as `percentile_approx`. */
export const approx_percentile = aggregateFunction(
  "approx_percentile",
  ["additive", "value", "number?"],
  "quantiles",
  "aggregate",
);

/** `histogram_numeric(value, bins)`: an approximate histogram, as structs of a centre `x` and a height `y`. */
export const histogram_numeric = aggregateFunction("histogram_numeric", ["additive", "number"], "untyped");

/** A bitmap in which the given positions are set. With `bitmap_count`, it counts distinct whole numbers exactly. */
export const bitmap_construct_agg = aggregateFunction("bitmap_construct_agg", ["number"], "bytes", "never");
/** The union of bitmaps. */
export const bitmap_or_agg = aggregateFunction("bitmap_or_agg", ["any"], "bytes", "never");
/**
 * `count_min_sketch(value, error, confidence, seed)`: a sketch of how often each value occurs, in the binary form that
 * Spark's `CountMinSketch` reads.
 */
export const count_min_sketch = aggregateFunction(
  "count_min_sketch",
  ["any", "number", "number", "number"],
  "bytes",
  "never",
);

/** In a rollup or a cube, 1 where this key has been aggregated away and otherwise 0. */
export const grouping = aggregateFunction("grouping", ["any"], "number", "never");
/** The `grouping` of every key, as the bits of one number. */
export const grouping_id = aggregateFunction("grouping_id", ["...any"], "number", "never");
