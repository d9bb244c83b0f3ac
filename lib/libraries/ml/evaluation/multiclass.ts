import { type ActionOptions, DataError, type DataFrame } from "../../../index.js";
import type { Columns, Given, NoParams } from "../base/flow.js";
import { choice, column, param, real, type Settled } from "../base/params.js";
import type { Labelled } from "../base/predictor.js";
import { badValue, finiteVector, type Place, toArray } from "../base/vector.js";
import { register } from "../stored/kinds.js";
import { Evaluator, type LabelParams, LABELS, nothingToMeasure, outcomesOf, type Predicted } from "./evaluator.js";

/** How the rows fall for one label, by weight. */
interface Confusion {
  /** The rows that have it, and those that do not. */
  readonly actual: number;
  readonly others: number;
  /** The rows for which it was predicted rightly, and wrongly. */
  readonly hits: number;
  readonly falseAlarms: number;
}

type Measure = (confusion: Confusion, beta: number) => number;

const precision: Measure = ({ hits, falseAlarms }) => (hits === 0 ? 0 : hits / (hits + falseAlarms));
const recall: Measure = ({ hits, actual }) => hits / actual;
const falsePositiveRate: Measure = ({ falseAlarms, others }) => falseAlarms / others;
const fMeasure: Measure = ({ hits, falseAlarms, actual }, beta) =>
  ((1 + beta ** 2) * hits) / (beta ** 2 * actual + hits + falseAlarms);

export type MulticlassMetric =
  | "f1"
  | "accuracy"
  | "hammingLoss"
  | "logLoss"
  | `weighted${"Precision" | "Recall" | "TruePositiveRate" | "FalsePositiveRate" | "FMeasure"}`
  | `${"precision" | "recall" | "truePositiveRate" | "falsePositiveRate" | "fMeasure"}ByLabel`;

/** A metric is the mean of one of these over the rows, unless it is for one label. */
const MEASURES: Record<Exclude<MulticlassMetric, "logLoss">, Measure> = {
  f1: (confusion) => fMeasure(confusion, 1),
  accuracy: recall,
  hammingLoss: ({ hits, actual }) => (actual - hits) / actual,
  weightedPrecision: precision,
  weightedRecall: recall,
  weightedTruePositiveRate: recall,
  weightedFalsePositiveRate: falsePositiveRate,
  weightedFMeasure: fMeasure,
  precisionByLabel: precision,
  recallByLabel: recall,
  truePositiveRateByLabel: recall,
  falsePositiveRateByLabel: falsePositiveRate,
  fMeasureByLabel: fMeasure,
};

export interface MulticlassClassificationEvaluatorParams extends LabelParams {
  /** The column of predicted labels: `"prediction"` by default. */
  readonly predictionCol?: string | undefined;
  /** The column that `"logLoss"` reads in its place: `"probability"` by default. */
  readonly probabilityCol?: string | undefined;
  /** `"f1"` by default, which is the mean of each label's F1 score, weighted by its rows. */
  readonly metricName?: MulticlassMetric | undefined;
  /** The label that a `ByLabel` metric is for: 0 by default. */
  readonly metricLabel?: number | undefined;
  /** How many times more recall counts than precision in an F-measure: 1 by default. */
  readonly beta?: number | undefined;
  /** How near to 0 or 1 `"logLoss"` lets a probability be: 1e-15 by default. */
  readonly eps?: number | undefined;
}

const MULTICLASS = {
  ...LABELS,
  predictionCol: column("prediction"),
  probabilityCol: column("probability"),
  metricName: choice<MulticlassMetric>("f1", ...(Object.keys(MEASURES).slice(1) as MulticlassMetric[]), "logLoss"),
  metricLabel: real(0),
  beta: param("a number above 0", (value) => Number.isFinite(value) && (value as number) > 0, 1),
  eps: param("a number between 0 and 0.5", (value) => typeof value === "number" && value > 0 && value < 0.5, 1e-15),
};

export function chanceOfLabel(value: unknown, place: Place, label: number): number {
  const chance = toArray(finiteVector(value, place))[label];
  if (chance !== undefined && chance >= 0 && chance <= 1) return chance;
  const advice = "Each label needs a probability from 0 to 1. Train on rows that have every label.";
  throw badValue("INVALID_LABEL", place, `${chance ?? "nothing"} for the label ${label}`, advice);
}

type Said<P> = P extends { readonly metricName: "logLoss" }
  ? Columns<P, "probabilityCol", "vectors", "probability">
  : Predicted<P>;

/**
 * Measures how often predicted labels are right, in one pass.
 *
 * @example
 * import { MulticlassClassificationEvaluator } from "lineal/ml";
 * const results = session.createDataFrame([0, 1, 2, 2].map((label) => ({ label, prediction: 2 })));
 * await new MulticlassClassificationEvaluator({ metricName: "accuracy" }).evaluate(results); // 0.5
 */
export class MulticlassClassificationEvaluator<
  const P extends MulticlassClassificationEvaluatorParams = NoParams,
> extends Evaluator<Labelled<P> & Said<P>, Settled<MulticlassClassificationEvaluatorParams, "weightCol">> {
  static {
    register("MulticlassClassificationEvaluator", this);
  }

  constructor(params?: Given<P, MulticlassClassificationEvaluatorParams>) {
    super(MULTICLASS, params);
  }

  /** Whether a higher result means better predictions. */
  get isLargerBetter(): boolean {
    return !/Loss|FalsePositive/i.test(this.params.metricName);
  }

  /** @internal */
  async measure(frame: DataFrame, options: ActionOptions): Promise<number> {
    const { metricName, metricLabel, beta, predictionCol } = this.params;
    if (metricName === "logLoss") return this.logLoss(frame, options);
    const totals = await outcomesOf(this.kind, frame, this.params, [predictionCol, "numbers"])
      .flatMap(([label, said, weight]): [number, number[]][] =>
        label === said
          ? [[label + 0, [weight, weight, 0]]]
          : [
              [label + 0, [weight, 0, 0]],
              [said + 0, [0, 0, weight]],
            ],
      )
      .reduceByKeyLocally((a, b) => a.map((weight, i) => weight + b[i]!), options);
    const labels = [...totals].filter(([, [actual]]) => actual! > 0);
    if (labels.length === 0) throw nothingToMeasure(this.kind);
    const all = labels.reduce((sum, [, [actual]]) => sum + actual!, 0);
    const measure = ([actual = 0, hits = 0, falseAlarms = 0]: number[]): number =>
      MEASURES[metricName]({ actual, others: all - actual, hits, falseAlarms }, beta);

    if (!metricName.endsWith("ByLabel")) return labels.reduce((sum, [, one]) => sum + one[0]! * measure(one), 0) / all;
    const asked = labels.find(([label]) => label === metricLabel);
    if (asked) return measure(asked[1]);
    throw new DataError(
      "MISSING_LABEL",
      `${metricName} has no meaning, since no row has the label ${metricLabel}. Check metricLabel.`,
    );
  }

  /** @internal */
  private async logLoss(frame: DataFrame, options: ActionOptions): Promise<number> {
    const { probabilityCol, eps } = this.params;
    const [loss, weight] = await outcomesOf(this.kind, frame, this.params, [probabilityCol, "vectors"], chanceOfLabel)
      .map(([, chance, weight]): [number, number] => [
        -weight * Math.log(Math.min(Math.max(chance, eps), 1 - eps)),
        weight,
      ])
      .fold([0, 0], (a, b) => [a[0] + b[0], a[1] + b[1]], options);
    if (weight === 0) throw nothingToMeasure(this.kind);
    return loss / weight;
  }
}
