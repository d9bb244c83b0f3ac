/**
 * Spark's column functions, under Spark's names. Each is the very function that SQL calls.
 *
 * Where a function works on a column, a string is that column's name; use `lit` for constant text. Where it takes a
 * pattern, a format, a separator or a value to look for, a string is text.
 *
 * @module lineal/functions
 */
import { requireQuickly } from "./base/start-up/quick-require.js";

requireQuickly(module);

// Declarations that the compiler writes for a user's columns name types of `lineal`, so it must have seen that module.
export type { SortOrder, WindowSpec } from "./index.js";
export { Column } from "./tables/dataframe/column.js";
export * from "./tables/dataframe/functions/aggregates.js";
export * from "./tables/dataframe/functions/collections.js";
export * from "./tables/dataframe/functions/columns.js";
export * from "./tables/dataframe/functions/conditions.js";
export * from "./tables/dataframe/functions/dates.js";
export * from "./tables/dataframe/functions/documents.js";
export * from "./tables/dataframe/functions/encodings.js";
export * from "./tables/dataframe/functions/generators.js";
export * from "./tables/dataframe/functions/irregular.js";
export * from "./tables/dataframe/functions/lambdas.js";
export * from "./tables/dataframe/functions/math.js";
export * from "./tables/dataframe/functions/session.js";
export * from "./tables/dataframe/functions/strings.js";
export { udf, type UserDefinedFunction } from "./tables/dataframe/functions/udf.js";
export * from "./tables/dataframe/functions/variants.js";
export { when, type When } from "./tables/dataframe/functions/when.js";
export * from "./tables/dataframe/functions/windows.js";
export { Window } from "./tables/dataframe/window.js";
export { expr } from "./tables/sql/expr.js";
