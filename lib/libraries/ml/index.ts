/**
 * Machine learning on DataFrames: features, models and pipelines. Start with `Pipeline.of`.
 *
 * @module lineal/ml
 */
export type { Estimator } from "./base/estimator.js";
export type { SaveModelOptions, Stage } from "./base/stage.js";
export type { Model, Transformer } from "./base/transformer.js";
export type { Vector, VectorLike } from "./base/vector.js";
export { Pipeline, PipelineModel } from "./pipeline.js";
export { Vectors } from "./vectors.js";
