import type { ActionOptions, DataFrame } from "../../../index.js";
import { withBlocks } from "../base/blocks.js";
import { Estimator, type Learning } from "../base/estimator.js";
import type { Flow, Given, NoParams } from "../base/flow.js";
import { choice, type Settled } from "../base/params.js";
import { type Labelled, PREDICTOR, type PredictorParams, type Predicts } from "../base/predictor.js";
import type { Step } from "../base/steps.js";
import { Model } from "../base/transformer.js";
import { dense, dot, finiteVector, type Vector } from "../base/vector.js";
import { register } from "../stored/kinds.js";
import { ELASTIC_NET, type ElasticNetParams, type Lines, type TrainingSummary } from "./elastic-net.js";
import { leastSquares } from "./least-squares.js";

export interface LinearRegressionParams extends PredictorParams, ElasticNetParams {
  /**
   * `"normal"` needs a fixed number of passes, each costing the square of the number of features. `"l-bfgs"` needs a
   * cheap pass for each iteration. The default, `"auto"`, takes the first for up to 1,024 features.
   */
  readonly solver?: "auto" | "normal" | "l-bfgs" | undefined;
}

const PARAMS = { ...PREDICTOR, ...ELASTIC_NET, solver: choice("auto", "normal", "l-bfgs") };

/**
 * Predicts a number as a weighted sum of the features, by least squares. With a penalty it is ridge regression, the
 * lasso or an elastic net.
 *
 * @example
 * import { LinearRegression } from "lineal/ml";
 * const rows = session.createDataFrame([1, 2, 3].map((x) => ({ features: [x], label: 3 + 2 * x })));
 * const model = await new LinearRegression().fit(rows);
 * Math.round(model.intercept); // 3
 */
export class LinearRegression<const P extends LinearRegressionParams = NoParams> extends Estimator<
  LinearRegressionModel<Predicts<P>>,
  Learning<Predicts<P>, Labelled<P>>,
  Settled<LinearRegressionParams, "weightCol">
> {
  static {
    register("LinearRegression", this);
  }

  constructor(params?: Given<P, LinearRegressionParams>) {
    super(PARAMS, params);
  }

  /** @internal */
  async learn(frame: DataFrame, options: ActionOptions): Promise<LinearRegressionModel<Predicts<P>>> {
    const { kind, params } = this;
    const lines = await withBlocks(kind, frame, params, options, (training) =>
      leastSquares(kind, training, params, options),
    );
    return new LinearRegressionModel(params, lines);
  }
}

/** What a `LinearRegression` has learned. */
export class LinearRegressionModel<F extends Flow = Flow> extends Model<
  F,
  Settled<LinearRegressionParams, "weightCol">
> {
  static {
    register("LinearRegressionModel", this);
  }

  /** @internal */
  declare readonly learned: Lines;

  /** @internal */
  constructor(params: object, learned: Lines) {
    super(PARAMS, params, learned);
  }

  /** The weight of each feature, in the feature's own units. */
  get coefficients(): Vector {
    return dense([...this.learned.coefficients[0]!]);
  }

  /** The prediction when every feature is 0. */
  get intercept(): number {
    return this.learned.intercepts[0]!;
  }

  /** The size of the vectors that it takes. */
  get numFeatures(): number {
    return this.learned.coefficients[0]!.length;
  }

  /** How training went. */
  get summary(): TrainingSummary {
    return this.learned.summary;
  }

  /** @internal */
  steps(): Step[] {
    const [stage, { featuresCol, predictionCol }] = [this.kind, this.params];
    const [place, line, intercept] = [{ stage, column: featuresCol }, this.learned.coefficients[0]!, this.intercept];
    const compute = (features: unknown): number => dot(finiteVector(features, place, line.length), line) + intercept;
    return [{ stage, inputs: [featuresCol], takes: "vectors", output: [predictionCol, "double"], compute }];
  }
}
