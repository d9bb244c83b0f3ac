/** What the estimators that learn from labelled rows have in common. */
import type { Columns, Uses } from "./flow.js";
import { column, optional } from "./params.js";
import type { Vector } from "./vector.js";

export interface PredictorParams {
  /** The column of vectors to learn from: `"features"` by default. */
  readonly featuresCol?: string | undefined;
  /** The column to predict: `"label"` by default. */
  readonly labelCol?: string | undefined;
  /** A column that says how much each row counts. Without it, each counts as 1. */
  readonly weightCol?: string | undefined;
  /** The column to add: `"prediction"` by default. */
  readonly predictionCol?: string | undefined;
}

export interface ClassifierParams extends PredictorParams {
  /** The column to add for the score of each class: `"rawPrediction"` by default. */
  readonly rawPredictionCol?: string | undefined;
  /** The column to add for the probability of each class: `"probability"` by default. */
  readonly probabilityCol?: string | undefined;
}

export const PREDICTOR = {
  featuresCol: column("features"),
  labelCol: column("label"),
  weightCol: optional(column()),
  predictionCol: column("prediction"),
};

export const CLASSIFIER = {
  ...PREDICTOR,
  rawPredictionCol: column("rawPrediction"),
  probabilityCol: column("probability"),
};

type ReadsFeatures<P> = Columns<P, "featuresCol", "vectors", "features">;
type AddsPrediction<P> = Columns<P, "predictionCol", number, "prediction">;

/** The columns of a model that adds a prediction. */
export type Predicts<P> = Uses<ReadsFeatures<P>, AddsPrediction<P>>;

/** The columns of a model that adds scores and probabilities too. */
export type Classifies<P> = Uses<
  ReadsFeatures<P>,
  Columns<P, "rawPredictionCol", Vector, "rawPrediction"> &
    Columns<P, "probabilityCol", Vector, "probability"> &
    AddsPrediction<P>
>;

/** The columns that training needs besides those of its model. */
export type Labelled<P> = Columns<P, "labelCol", "numbers", "label"> & Columns<P, "weightCol", "numbers">;
