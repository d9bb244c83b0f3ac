import type { ActionOptions, DataFrame } from "../../../index.js";
import { Estimator, type Learning } from "../base/estimator.js";
import type { Flow, Given, NoParams } from "../base/flow.js";
import type { Settled } from "../base/params.js";
import type { Classifies, Labelled, Predicts } from "../base/predictor.js";
import type { Step } from "../base/steps.js";
import type { Vector } from "../base/vector.js";
import { register } from "../stored/kinds.js";
import { GBT_CLASSIFIER, GBT_REGRESSOR, type GBTClassifierParams, type GBTRegressorParams } from "./params.js";
import { boosted, type Ensemble } from "./training.js";
import { classifying, regressing, sumOfTrees, TreeModel } from "./tree-model.js";

export function margins(ensemble: Ensemble, vector: Vector): number[] {
  const margin = sumOfTrees(ensemble, vector);
  return [-margin, margin];
}

export const logistic = (scores: number[]): number[] => scores.map((margin) => 1 / (1 + Math.exp(-2 * margin)));

/**
 * Gradient-boosted trees for the labels 0 and 1. Each tree corrects those before it, so it makes one pass over the rows
 * for each level of each tree.
 *
 * @example
 * import { GBTClassifier } from "lineal/ml";
 * const rows = Array.from({ length: 40 }, (_, x) => ({ features: [x], label: x < 20 ? 0 : 1 }));
 * const model = await new GBTClassifier({ maxIter: 5 }).fit(session.createDataFrame(rows));
 * model.predict({ features: [35] }); // 1
 */
export class GBTClassifier<const P extends GBTClassifierParams = NoParams> extends Estimator<
  GBTClassificationModel<Classifies<P>>,
  Learning<Classifies<P>, Labelled<P>>,
  Settled<GBTClassifierParams, "weightCol">
> {
  static {
    register("GBTClassifier", this);
  }

  constructor(params?: Given<P, GBTClassifierParams>) {
    super(GBT_CLASSIFIER, params);
  }

  /** @internal */
  async learn(frame: DataFrame, options: ActionOptions): Promise<GBTClassificationModel<Classifies<P>>> {
    return new GBTClassificationModel(
      this.params,
      await boosted({ stage: this.kind, frame, settings: this.params, options }),
    );
  }
}

/** Boosted trees that predict 0 or 1. Its raw prediction for 1 is their weighted sum. */
export class GBTClassificationModel<F extends Flow = Flow> extends TreeModel<
  F,
  Settled<GBTClassifierParams, "weightCol">
> {
  static {
    register("GBTClassificationModel", this);
  }

  /** @internal */
  constructor(params: object, ensemble: Ensemble) {
    super(GBT_CLASSIFIER, params, ensemble);
  }

  /** One more than the greatest label that it learned from, and at least 2. */
  get numClasses(): number {
    return this.ensemble.numClasses;
  }

  /** @internal */
  steps(): Step[] {
    return classifying(this.kind, this.params, this.ensemble, margins, logistic);
  }
}

/**
 * Gradient-boosted trees that predict a number. Each tree corrects those before it, so it makes one pass over the rows
 * for each level of each tree.
 *
 * @example
 * import { GBTRegressor } from "lineal/ml";
 * const rows = Array.from({ length: 40 }, (_, x) => ({ features: [x], label: x < 20 ? 10 : 30 }));
 * const model = await new GBTRegressor({ maxIter: 5, maxBins: 64 }).fit(session.createDataFrame(rows));
 * model.predict({ features: [35] }); // 30
 */
export class GBTRegressor<const P extends GBTRegressorParams = NoParams> extends Estimator<
  GBTRegressionModel<Predicts<P>>,
  Learning<Predicts<P>, Labelled<P>>,
  Settled<GBTRegressorParams, "weightCol">
> {
  static {
    register("GBTRegressor", this);
  }

  constructor(params?: Given<P, GBTRegressorParams>) {
    super(GBT_REGRESSOR, params);
  }

  /** @internal */
  async learn(frame: DataFrame, options: ActionOptions): Promise<GBTRegressionModel<Predicts<P>>> {
    return new GBTRegressionModel(
      this.params,
      await boosted({ stage: this.kind, frame, settings: this.params, options }),
    );
  }
}

/** Boosted trees whose weighted sum is the prediction. */
export class GBTRegressionModel<F extends Flow = Flow> extends TreeModel<F, Settled<GBTRegressorParams, "weightCol">> {
  static {
    register("GBTRegressionModel", this);
  }

  /** @internal */
  constructor(params: object, ensemble: Ensemble) {
    super(GBT_REGRESSOR, params, ensemble);
  }

  /** @internal */
  steps(): Step[] {
    return regressing(this.kind, this.params, this.ensemble);
  }
}
