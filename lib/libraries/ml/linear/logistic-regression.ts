import { type ActionOptions, type DataFrame, UsageError } from "../../../index.js";
import { invalid } from "../../arguments.js";
import { withBlocks } from "../base/blocks.js";
import { Estimator, type Learning } from "../base/estimator.js";
import type { Flow, Given, NoParams } from "../base/flow.js";
import { choice, optional, param, real, type Settled } from "../base/params.js";
import { CLASSIFIER, type ClassifierParams, type Classifies, type Labelled } from "../base/predictor.js";
import type { Step } from "../base/steps.js";
import { Model } from "../base/transformer.js";
import { dense, dot, finiteVector, type Vector, VECTOR_TYPE } from "../base/vector.js";
import { register } from "../stored/kinds.js";
import { ELASTIC_NET, type ElasticNetParams, type Lines, type TrainingSummary } from "./elastic-net.js";
import { mostLikely } from "./log-likelihood.js";

export interface LogisticRegressionParams extends ClassifierParams, ElasticNetParams {
  /** The default, `"auto"`, is binomial for two classes and multinomial for more. */
  readonly family?: "auto" | "binomial" | "multinomial" | undefined;
  /** With two classes, it predicts 1 if the probability of that is above this: 0.5 by default. */
  readonly threshold?: number | undefined;
  /** One number above 0 for each class, in place of `threshold`. It predicts the class with the greatest probability ÷ threshold. */
  readonly thresholds?: readonly number[] | undefined;
}

type Params = Settled<LogisticRegressionParams, "weightCol" | "thresholds">;

const arePositive = (given: unknown): boolean =>
  Array.isArray(given) && given.every((one) => Number.isFinite(one) && one > 0);

const PARAMS = {
  ...CLASSIFIER,
  ...ELASTIC_NET,
  family: choice("auto", "binomial", "multinomial"),
  threshold: real(0.5, 0, 1),
  thresholds: optional(param<readonly number[]>("a list of numbers above 0", arePositive)),
};

function softmax(margins: readonly number[]): number[] {
  const most = margins.reduce((a, b) => Math.max(a, b));
  const shares = margins.map((margin) => (margin === most ? 1 : Math.exp(margin - most)));
  const sum = shares.reduce((a, b) => a + b);
  return shares.map((share) => share / sum);
}

const indexOfMost = (values: readonly number[]): number =>
  values.reduce((best, value, i) => (value > values[best]! ? i : best), 0);

/**
 * Predicts one of two or more classes, and the probability of each. The labels are booleans, or whole numbers from 0.
 * Each iteration is one pass over the cached rows.
 *
 * @example
 * import { LogisticRegression } from "lineal/ml";
 * const rows = session.createDataFrame([1, 2, 3, 4].map((x) => ({ features: [x], label: x > 2 })));
 * const model = await new LogisticRegression({ regParam: 0.01 }).fit(rows);
 * model.predict({ features: [5] }); // 1
 */
export class LogisticRegression<const P extends LogisticRegressionParams = NoParams> extends Estimator<
  LogisticRegressionModel<Classifies<P>>,
  Learning<Classifies<P>, Labelled<P>>,
  Params
> {
  static {
    register("LogisticRegression", this);
  }

  constructor(params?: Given<P, LogisticRegressionParams>) {
    super(PARAMS, params);
  }

  /** @internal */
  async learn(frame: DataFrame, options: ActionOptions): Promise<LogisticRegressionModel<Classifies<P>>> {
    const { kind, params } = this;
    const lines = await withBlocks(kind, frame, params, options, (training) =>
      mostLikely(kind, training, params, options),
    );
    return new LogisticRegressionModel(params, lines);
  }
}

/** What a `LogisticRegression` has learned. `copy({ threshold })` gives one that decides differently. */
export class LogisticRegressionModel<F extends Flow = Flow> extends Model<F, Params> {
  static {
    register("LogisticRegressionModel", this);
  }

  /** @internal */
  declare readonly learned: Lines;

  /** @internal */
  constructor(params: object, learned: Lines) {
    super(PARAMS, params, learned);
    const [{ threshold, thresholds }, { kind, numClasses }] = [this.params, this];
    if (thresholds && thresholds.length !== numClasses)
      throw invalid(kind, `${numClasses} thresholds, one for each class`, thresholds);
    if (threshold !== 0.5 && (thresholds || numClasses > 2))
      throw invalid(kind, "no threshold when it has thresholds or more than two classes", threshold);
  }

  /** The weight of each feature in a binomial model, in the feature's own units. */
  get coefficients(): Vector {
    return dense([...this.only(this.learned.coefficients, "coefficientMatrix")]);
  }

  /** The intercept of a binomial model. */
  get intercept(): number {
    return this.only(this.learned.intercepts, "interceptVector");
  }

  /** One row of coefficients for each class, or a single row in a binomial model. */
  get coefficientMatrix(): number[][] {
    return this.learned.coefficients.map((line) => [...line]);
  }

  /** The intercept of each row of `coefficientMatrix`. */
  get interceptVector(): Vector {
    return dense([...this.learned.intercepts]);
  }

  /** One more than the greatest label, and at least 2. */
  get numClasses(): number {
    return Math.max(2, this.learned.intercepts.length);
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
    const [stage, { coefficients, intercepts }, size] = [this.kind, this.learned, this.numFeatures];
    const { featuresCol, rawPredictionCol, probabilityCol, predictionCol, threshold, thresholds } = this.params;
    const [place, isBinomial] = [{ stage, column: featuresCol }, intercepts.length === 1];

    const scores = (features: unknown): Vector => {
      const vector = finiteVector(features, place, size);
      const margins = coefficients.map((line, k) => dot(vector, line) + intercepts[k]!);
      return dense(isBinomial ? [-margins[0]!, margins[0]!] : margins);
    };
    const probabilities = (raw: unknown): Vector => {
      const { values } = raw as Vector;
      return dense(isBinomial ? values.map((margin) => 1 / (1 + Math.exp(-margin))) : softmax(values));
    };
    const decide = (probability: unknown): number => {
      const { values } = probability as Vector;
      if (thresholds) return indexOfMost(values.map((value, k) => value / thresholds[k]!));
      return values.length === 2 ? Number(values[1]! > threshold) : indexOfMost(values);
    };
    const takes = "vectors";
    return [
      { stage, takes, inputs: [featuresCol], output: [rawPredictionCol, VECTOR_TYPE], compute: scores },
      { stage, takes, inputs: [rawPredictionCol], output: [probabilityCol, VECTOR_TYPE], compute: probabilities },
      { stage, takes, inputs: [probabilityCol], output: [predictionCol, "double"], compute: decide },
    ];
  }

  private only<T>(lines: readonly T[], instead: string): T {
    if (lines.length === 1) return lines[0]!;
    throw new UsageError("MULTINOMIAL_MODEL", `This model has a line of coefficients for each class. Use ${instead}.`);
  }
}
