import type { ActionOptions, DataFrame } from "../../../index.js";
import { Estimator, type Learning } from "../base/estimator.js";
import type { Flow, Given, NoParams } from "../base/flow.js";
import type { Settled } from "../base/params.js";
import type { Classifies, Labelled, Predicts } from "../base/predictor.js";
import type { Step } from "../base/steps.js";
import { register } from "../stored/kinds.js";
import {
  type FeatureSubsetStrategy,
  FOREST_CLASSIFIER,
  FOREST_REGRESSOR,
  type RandomForestClassifierParams,
  type RandomForestRegressorParams,
} from "./params.js";
import { type Ensemble, forest } from "./training.js";
import { classifying, regressing, TreeModel, votesOf } from "./tree-model.js";

function withSubset<S extends { numTrees: number; featureSubsetStrategy: FeatureSubsetStrategy }>(
  settings: S,
  usual: FeatureSubsetStrategy,
): S {
  const isOpen = settings.featureSubsetStrategy === "auto" && settings.numTrees > 1;
  return isOpen ? { ...settings, featureSubsetStrategy: usual } : settings;
}

/**
 * Learns many trees, each from a random sample, which vote on a class. Labels count from 0. The trees share their
 * passes over the rows, about one for each level.
 *
 * @example
 * import { RandomForestClassifier } from "lineal/ml";
 * const rows = Array.from({ length: 40 }, (_, x) => ({ features: [x], label: x < 20 ? 0 : 1 }));
 * const model = await new RandomForestClassifier({ numTrees: 10, seed: 1 }).fit(session.createDataFrame(rows));
 * model.predict({ features: [35] }); // 1
 */
export class RandomForestClassifier<const P extends RandomForestClassifierParams = NoParams> extends Estimator<
  RandomForestClassificationModel<Classifies<P>>,
  Learning<Classifies<P>, Labelled<P>>,
  Settled<RandomForestClassifierParams, "weightCol">
> {
  static {
    register("RandomForestClassifier", this);
  }

  constructor(params?: Given<P, RandomForestClassifierParams>) {
    super(FOREST_CLASSIFIER, params);
  }

  /** @internal */
  async learn(frame: DataFrame, options: ActionOptions): Promise<RandomForestClassificationModel<Classifies<P>>> {
    const settings = withSubset(this.params, "sqrt");
    return new RandomForestClassificationModel(
      this.params,
      await forest({ stage: this.kind, frame, settings, options }),
    );
  }
}

/** Trees that vote on a class. Its raw prediction is the votes. */
export class RandomForestClassificationModel<F extends Flow = Flow> extends TreeModel<
  F,
  Settled<RandomForestClassifierParams, "weightCol">
> {
  static {
    register("RandomForestClassificationModel", this);
  }

  /** @internal */
  constructor(params: object, ensemble: Ensemble) {
    super(FOREST_CLASSIFIER, params, ensemble);
  }

  /** One more than the greatest label that it learned from, and at least 2. */
  get numClasses(): number {
    return this.ensemble.numClasses;
  }

  /** @internal */
  steps(): Step[] {
    return classifying(this.kind, this.params, this.ensemble, votesOf);
  }
}

/**
 * Learns many trees, each from a random sample, whose mean is the prediction. The trees share their passes over the
 * rows, about one for each level.
 *
 * @example
 * import { RandomForestRegressor } from "lineal/ml";
 * const rows = Array.from({ length: 40 }, (_, x) => ({ features: [x], label: x < 20 ? 10 : 30 }));
 * const model = await new RandomForestRegressor({ numTrees: 10, seed: 1 }).fit(session.createDataFrame(rows));
 * model.predict({ features: [35] }); // 30
 */
export class RandomForestRegressor<const P extends RandomForestRegressorParams = NoParams> extends Estimator<
  RandomForestRegressionModel<Predicts<P>>,
  Learning<Predicts<P>, Labelled<P>>,
  Settled<RandomForestRegressorParams, "weightCol">
> {
  static {
    register("RandomForestRegressor", this);
  }

  constructor(params?: Given<P, RandomForestRegressorParams>) {
    super(FOREST_REGRESSOR, params);
  }

  /** @internal */
  async learn(frame: DataFrame, options: ActionOptions): Promise<RandomForestRegressionModel<Predicts<P>>> {
    const settings = withSubset(this.params, "onethird");
    return new RandomForestRegressionModel(this.params, await forest({ stage: this.kind, frame, settings, options }));
  }
}

/** Trees whose mean is the prediction. */
export class RandomForestRegressionModel<F extends Flow = Flow> extends TreeModel<
  F,
  Settled<RandomForestRegressorParams, "weightCol">
> {
  static {
    register("RandomForestRegressionModel", this);
  }

  /** @internal */
  constructor(params: object, ensemble: Ensemble) {
    super(FOREST_REGRESSOR, params, ensemble);
  }

  /** @internal */
  steps(): Step[] {
    return regressing(this.kind, this.params, this.ensemble, this.ensemble.trees.length);
  }
}
