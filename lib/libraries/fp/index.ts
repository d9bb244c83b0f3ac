/**
 * The operators as data-last functions for `pipe` and `flow`, and the actions as `TaskEither`s.
 *
 * @module lineal/fp
 */
export * from "./actions.js";
export * from "./combinations.js";
export * as DF from "./dataframe.js";
export * from "./decode.js";
export * from "./filterable.js";
export * from "./folds.js";
export * from "./instances.js";
export * from "./pairs.js";
export * from "./partitions.js";
export * from "./records.js";
export * from "./session.js";
export * from "./to-dataframe.js";
export type { Action, Pipeline, Reducer } from "./types.js";
