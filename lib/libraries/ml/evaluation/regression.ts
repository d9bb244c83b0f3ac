import type { ActionOptions, DataFrame } from "../../../index.js";
import type { Given, NoParams } from "../base/flow.js";
import { choice, column, flag, type Settled } from "../base/params.js";
import type { Labelled } from "../base/predictor.js";
import { register } from "../stored/kinds.js";
import {
  Evaluator,
  type LabelParams,
  LABELS,
  nothingToMeasure,
  type Outcome,
  outcomesOf,
  type Predicted,
} from "./evaluator.js";

export interface RegressionEvaluatorParams extends LabelParams {
  /** The column of predictions: `"prediction"` by default. */
  readonly predictionCol?: string | undefined;
  /** `"rmse"` by default. `"var"` is the mean squared distance of the predictions from the mean label. */
  readonly metricName?: "rmse" | "mse" | "mae" | "r2" | "var" | undefined;
  /** Whether `"r2"` compares with predicting 0, in place of the mean label. */
  readonly throughOrigin?: boolean | undefined;
}

const REGRESSION = {
  ...LABELS,
  predictionCol: column("prediction"),
  metricName: choice("rmse", "mse", "mae", "r2", "var"),
  throughOrigin: flag(false),
};

/** A mean, and the weighted sum of squares around it. Kept so, they hold their digits when the values are far from 0. */
type Spread = readonly [mean: number, squares: number];

interface Errors {
  readonly weight: number;
  readonly squared: number;
  readonly absolute: number;
  readonly labels: Spread;
  readonly predictions: Spread;
}

export const errorsOf = ([label, said, weight]: Outcome): Errors => ({
  weight,
  squared: weight * (label - said) ** 2,
  absolute: weight * Math.abs(label - said),
  labels: [label, 0],
  predictions: [said, 0],
});

export function combined(a: Errors, b: Errors): Errors {
  if (a.weight === 0 || b.weight === 0) return a.weight === 0 ? b : a;
  const weight = a.weight + b.weight;
  const pooled = ([mean, squares]: Spread, [other, more]: Spread): Spread => [
    mean + ((other - mean) * b.weight) / weight,
    squares + more + ((other - mean) ** 2 * a.weight * b.weight) / weight,
  ];
  return {
    weight,
    squared: a.squared + b.squared,
    absolute: a.absolute + b.absolute,
    labels: pooled(a.labels, b.labels),
    predictions: pooled(a.predictions, b.predictions),
  };
}

/**
 * Measures how far predicted numbers are from their labels, in one pass.
 *
 * @example
 * import { RegressionEvaluator } from "lineal/ml";
 * const results = session.createDataFrame([{ label: 1, prediction: 2 }, { label: 5, prediction: 2 }]);
 * await new RegressionEvaluator({ metricName: "mae" }).evaluate(results); // 2
 */
export class RegressionEvaluator<const P extends RegressionEvaluatorParams = NoParams> extends Evaluator<
  Labelled<P> & Predicted<P>,
  Settled<RegressionEvaluatorParams, "weightCol">
> {
  static {
    register("RegressionEvaluator", this);
  }

  constructor(params?: Given<P, RegressionEvaluatorParams>) {
    super(REGRESSION, params);
  }

  /** Whether a higher result means better predictions. */
  get isLargerBetter(): boolean {
    return this.params.metricName === "r2" || this.params.metricName === "var";
  }

  /** @internal */
  async measure(frame: DataFrame, options: ActionOptions): Promise<number> {
    const { predictionCol, metricName, throughOrigin } = this.params;
    const outcomes = outcomesOf(this.kind, frame, this.params, [predictionCol, "numbers"]);
    const errors = await outcomes.map(errorsOf).fold(errorsOf([0, 0, 0]), combined, options);
    const { weight, squared, absolute, labels, predictions } = errors;
    if (weight === 0) throw nothingToMeasure(this.kind);
    return {
      rmse: Math.sqrt(squared / weight),
      mse: squared / weight,
      mae: absolute / weight,
      r2: 1 - squared / (labels[1] + (throughOrigin ? weight * labels[0] ** 2 : 0)),
      var: predictions[1] / weight + (predictions[0] - labels[0]) ** 2,
    }[metricName];
  }
}
