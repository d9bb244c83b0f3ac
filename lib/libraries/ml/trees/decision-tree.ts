import type { ActionOptions, DataFrame } from "../../../index.js";
import { Estimator, type Learning } from "../base/estimator.js";
import type { Flow, Given, NoParams } from "../base/flow.js";
import type { Settled } from "../base/params.js";
import type { Classifies, Labelled, Predicts } from "../base/predictor.js";
import type { Step } from "../base/steps.js";
import type { Vector } from "../base/vector.js";
import { register } from "../stored/kinds.js";
import {
  type DecisionTreeClassifierParams,
  type DecisionTreeRegressorParams,
  TREE_CLASSIFIER,
  TREE_REGRESSOR,
} from "./params.js";
import { type Ensemble, forest } from "./training.js";
import { classifying, regressing, TreeModel } from "./tree-model.js";
import { depthOf, leafOf, outputsOf } from "./tree.js";

/** A decision tree is a forest of one, which sees every row and feature. */
const ONE_TREE = { numTrees: 1, bootstrap: false, subsamplingRate: 1, featureSubsetStrategy: "all" } as const;

export const classWeights = ({ trees: [tree] }: Ensemble, vector: Vector): number[] =>
  outputsOf(tree!, leafOf(tree!, vector));

/**
 * Learns a tree of comparisons that ends in a class. Labels count from 0. It makes one pass over the rows for each level.
 *
 * @example
 * import { DecisionTreeClassifier } from "lineal/ml";
 * const rows = Array.from({ length: 40 }, (_, x) => ({ features: [x], label: x < 20 ? 0 : 1 }));
 * const model = await new DecisionTreeClassifier({ maxDepth: 3 }).fit(session.createDataFrame(rows));
 * model.predict({ features: [35] }); // 1
 */
export class DecisionTreeClassifier<const P extends DecisionTreeClassifierParams = NoParams> extends Estimator<
  DecisionTreeClassificationModel<Classifies<P>>,
  Learning<Classifies<P>, Labelled<P>>,
  Settled<DecisionTreeClassifierParams, "weightCol">
> {
  static {
    register("DecisionTreeClassifier", this);
  }

  constructor(params?: Given<P, DecisionTreeClassifierParams>) {
    super(TREE_CLASSIFIER, params);
  }

  /** @internal */
  async learn(frame: DataFrame, options: ActionOptions): Promise<DecisionTreeClassificationModel<Classifies<P>>> {
    const settings = { ...this.params, ...ONE_TREE };
    return new DecisionTreeClassificationModel(
      this.params,
      await forest({ stage: this.kind, frame, settings, options }),
    );
  }
}

/** A tree that predicts a class. Its raw prediction is the weight of each class among the training rows in the leaf. */
export class DecisionTreeClassificationModel<F extends Flow = Flow> extends TreeModel<
  F,
  Settled<DecisionTreeClassifierParams, "weightCol">
> {
  static {
    register("DecisionTreeClassificationModel", this);
  }

  /** @internal */
  constructor(params: object, ensemble: Ensemble) {
    super(TREE_CLASSIFIER, params, ensemble);
  }

  /** One more than the greatest label that it learned from, and at least 2. */
  get numClasses(): number {
    return this.ensemble.numClasses;
  }

  /** The most splits between the root and a leaf. */
  get depth(): number {
    return depthOf(this.ensemble.trees[0]!);
  }

  /** The number of splits and leaves. */
  get numNodes(): number {
    return this.totalNumNodes;
  }

  /** @internal */
  steps(): Step[] {
    return classifying(this.kind, this.params, this.ensemble, classWeights);
  }
}

/**
 * Learns a tree of comparisons that ends in a number. It makes one pass over the rows for each level.
 *
 * @example
 * import { DecisionTreeRegressor } from "lineal/ml";
 * const rows = Array.from({ length: 40 }, (_, x) => ({ features: [x], label: x < 20 ? 10 : 30 }));
 * const model = await new DecisionTreeRegressor({ maxBins: 64 }).fit(session.createDataFrame(rows));
 * model.predict({ features: [35] }); // 30
 */
export class DecisionTreeRegressor<const P extends DecisionTreeRegressorParams = NoParams> extends Estimator<
  DecisionTreeRegressionModel<Predicts<P>>,
  Learning<Predicts<P>, Labelled<P>>,
  Settled<DecisionTreeRegressorParams, "weightCol">
> {
  static {
    register("DecisionTreeRegressor", this);
  }

  constructor(params?: Given<P, DecisionTreeRegressorParams>) {
    super(TREE_REGRESSOR, params);
  }

  /** @internal */
  async learn(frame: DataFrame, options: ActionOptions): Promise<DecisionTreeRegressionModel<Predicts<P>>> {
    const settings = { ...this.params, ...ONE_TREE };
    return new DecisionTreeRegressionModel(this.params, await forest({ stage: this.kind, frame, settings, options }));
  }
}

/** A tree that predicts the mean label of the training rows in the leaf. */
export class DecisionTreeRegressionModel<F extends Flow = Flow> extends TreeModel<
  F,
  Settled<DecisionTreeRegressorParams, "weightCol">
> {
  static {
    register("DecisionTreeRegressionModel", this);
  }

  /** @internal */
  constructor(params: object, ensemble: Ensemble) {
    super(TREE_REGRESSOR, params, ensemble);
  }

  /** The most splits between the root and a leaf. */
  get depth(): number {
    return depthOf(this.ensemble.trees[0]!);
  }

  /** The number of splits and leaves. */
  get numNodes(): number {
    return this.totalNumNodes;
  }

  /** @internal */
  steps(): Step[] {
    return regressing(this.kind, this.params, this.ensemble);
  }
}
