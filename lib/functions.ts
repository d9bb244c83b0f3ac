/**
 * `lineal/functions`: Spark's column functions, under Spark's names. Each is the very function that SQL calls.
 *
 * Where a function works on a column, a string is that column's name; use `lit` for constant text. Where it takes a
 * pattern, a format, a separator or a value to look for, a string is text.
 */
export { Column } from "./dataframe/api/column.js";
export * from "./dataframe/api/functions/aggregates.js";
export * from "./dataframe/api/functions/collections.js";
export * from "./dataframe/api/functions/columns.js";
export * from "./dataframe/api/functions/conditions.js";
export * from "./dataframe/api/functions/dates.js";
export * from "./dataframe/api/functions/documents.js";
export * from "./dataframe/api/functions/encodings.js";
export * from "./dataframe/api/functions/generators.js";
export * from "./dataframe/api/functions/irregular.js";
export * from "./dataframe/api/functions/lambdas.js";
export * from "./dataframe/api/functions/math.js";
export * from "./dataframe/api/functions/session.js";
export * from "./dataframe/api/functions/strings.js";
export { udf, type UserDefinedFunction } from "./dataframe/api/functions/udf.js";
export { when, type When } from "./dataframe/api/functions/when.js";
export * from "./dataframe/api/functions/windows.js";
export { Window } from "./dataframe/api/window.js";
export { expr } from "./sql/expr.js";
