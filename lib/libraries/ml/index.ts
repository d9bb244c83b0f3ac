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

export { HashingTF, type HashingTFParams } from "./features/hashing-tf.js";
export { IDF, IDFModel, type IDFParams } from "./features/idf.js";
export { Imputer, ImputerModel, type ImputerParams } from "./features/imputer.js";
export { MinMaxScaler, MinMaxScalerModel, type MinMaxScalerParams } from "./features/min-max-scaler.js";
export { OneHotEncoder, OneHotEncoderModel, type OneHotEncoderParams } from "./features/one-hot-encoder.js";
export { PCA, PCAModel, type PCAParams } from "./features/pca.js";
export { StandardScaler, StandardScalerModel, type StandardScalerParams } from "./features/standard-scaler.js";
export { StringIndexer, StringIndexerModel, type StringIndexerParams } from "./features/string-indexer.js";
export { Tokenizer, type TokenizerParams } from "./features/tokenizer.js";
export { VectorAssembler, type VectorAssemblerParams } from "./features/vector-assembler.js";

export type { TrainingSummary } from "./linear/elastic-net.js";
export { LinearRegression, LinearRegressionModel, type LinearRegressionParams } from "./linear/linear-regression.js";
export {
  LogisticRegression,
  LogisticRegressionModel,
  type LogisticRegressionParams,
} from "./linear/logistic-regression.js";

export { KMeans, KMeansModel, type KMeansParams, type KMeansSummary } from "./clustering/k-means.js";
export { BinaryClassificationEvaluator, type BinaryClassificationEvaluatorParams } from "./evaluation/binary.js";
export type { Evaluator } from "./evaluation/evaluator.js";
export {
  MulticlassClassificationEvaluator,
  type MulticlassClassificationEvaluatorParams,
  type MulticlassMetric,
} from "./evaluation/multiclass.js";
export { RegressionEvaluator, type RegressionEvaluatorParams } from "./evaluation/regression.js";
export { ClusteringEvaluator, type ClusteringEvaluatorParams } from "./evaluation/silhouette.js";
export { ALS, ALSModel, type ALSParams } from "./recommendation/als.js";
export { GBTClassificationModel, GBTClassifier, GBTRegressionModel, GBTRegressor } from "./trees/boosted-trees.js";
export {
  DecisionTreeClassificationModel,
  DecisionTreeClassifier,
  DecisionTreeRegressionModel,
  DecisionTreeRegressor,
} from "./trees/decision-tree.js";
export type {
  DecisionTreeClassifierParams,
  DecisionTreeRegressorParams,
  GBTClassifierParams,
  GBTRegressorParams,
  RandomForestClassifierParams,
  RandomForestRegressorParams,
} from "./trees/params.js";
export {
  RandomForestClassificationModel,
  RandomForestClassifier,
  RandomForestRegressionModel,
  RandomForestRegressor,
} from "./trees/random-forest.js";
export { CrossValidator, CrossValidatorModel, type CrossValidatorParams } from "./tuning/cross-validator.js";
export { ParamGridBuilder, type ParamMap } from "./tuning/param-grid.js";

// What the compiler infers for stages and rows, so that a library can write it in its declarations.
export type { After, Columns, Features, Flow, Named, NoParams, Use, Uses } from "./base/flow.js";
export type { Settled } from "./base/params.js";
export type { Classifies, Predicts } from "./base/predictor.js";
export type { ManyColumnParams, Turns } from "./features/columns.js";
export type { Indexes } from "./features/string-indexer.js";
export type { Chained, Fitted } from "./pipeline.js";
export type { Id as RatingId } from "./recommendation/factors.js";
export type { FeatureSubsetStrategy } from "./trees/params.js";
