import { type ActionOptions, DataError, type DataFrame } from "../../../index.js";
import type { Columns, Given, NoParams } from "../base/flow.js";
import { choice, column, type Settled } from "../base/params.js";
import type { Labelled } from "../base/predictor.js";
import { badValue, finiteVector, type Place, toArray } from "../base/vector.js";
import { register } from "../stored/kinds.js";
import { Evaluator, type LabelParams, LABELS, nothingToMeasure, outcomesOf, prediction } from "./evaluator.js";

export interface BinaryClassificationEvaluatorParams extends LabelParams {
  /** The score for the label 1, or a vector of the scores for 0 and 1: `"rawPrediction"` by default. */
  readonly rawPredictionCol?: string | undefined;
  /** The area under the ROC curve, by default, or under the curve of precision against recall. */
  readonly metricName?: "areaUnderROC" | "areaUnderPR" | undefined;
}

const BINARY = {
  ...LABELS,
  rawPredictionCol: column("rawPrediction"),
  metricName: choice("areaUnderROC", "areaUnderPR"),
};

/** The weight of some rows with the label 0, and of those with the label 1. */
type Counts = readonly [negatives: number, positives: number];

export const plus = (a: Counts, b: Counts): Counts => [a[0] + b[0], a[1] + b[1]];

export const scoreOf = (value: unknown, place: Place): number =>
  typeof value === "object" && value !== null ? toArray(finiteVector(value, place, 2))[1]! : prediction(value, place);

/** The area under one stretch of a curve, as the threshold falls past each score. `passed` is what lies above it. */
export function areaOf(isRoc: boolean, passed: Counts, steps: Iterable<Counts>): number {
  const precision = ([negatives, positives]: Counts): number => positives / (negatives + positives);
  let area = 0;
  for (const step of steps) {
    const next = plus(passed, step);
    const from = passed[0] + passed[1] === 0 ? next : passed;
    area += isRoc ? step[0] * (passed[1] + next[1]) : step[1] * (precision(from) + precision(next));
    passed = next;
  }
  return area / 2;
}

/**
 * Measures how well scores put the rows with the label 1 above those with 0. It is exact, so it sorts the scores.
 *
 * @example
 * import { BinaryClassificationEvaluator } from "lineal/ml";
 * const results = session.createDataFrame([0, 1, 0, 1].map((label, rawPrediction) => ({ label, rawPrediction })));
 * await new BinaryClassificationEvaluator().evaluate(results); // 0.75
 */
export class BinaryClassificationEvaluator<
  const P extends BinaryClassificationEvaluatorParams = NoParams,
> extends Evaluator<
  Labelled<P> & Columns<P, "rawPredictionCol", "numbers or vectors", "rawPrediction">,
  Settled<BinaryClassificationEvaluatorParams, "weightCol">
> {
  static {
    register("BinaryClassificationEvaluator", this);
  }

  constructor(params?: Given<P, BinaryClassificationEvaluatorParams>) {
    super(BINARY, params);
  }

  /** Whether a higher result means better predictions. */
  get isLargerBetter(): boolean {
    return true;
  }

  /** @internal */
  async measure(frame: DataFrame, options: ActionOptions): Promise<number> {
    const { labelCol, rawPredictionCol, metricName } = this.params;
    const [place, isRoc] = [{ stage: this.kind, column: labelCol }, metricName === "areaUnderROC"];
    const steps = outcomesOf(this.kind, frame, this.params, [rawPredictionCol, "numbers or vectors"], scoreOf)
      .map(([label, score, weight]): [number, Counts] => {
        if (label !== 0 && label !== 1)
          throw badValue("INVALID_LABEL", place, String(label), "A label must be 0 or 1.");
        return [score + 0, [weight * (1 - label), weight * label]]; // Adding 0 turns -0 into 0.
      })
      .reduceByKey(plus)
      .sortByKey(false)
      .values();

    const above: Counts[] = [[0, 0]];
    const totals = await steps.mapPartitions((some) => [[...some].reduce(plus, [0, 0])]).collect(options);
    for (const total of totals) above.push(plus(above.at(-1)!, total));
    const [negatives, positives] = above.at(-1)!;
    if (negatives + positives === 0) throw nothingToMeasure(this.kind);
    if (positives === 0 || (isRoc && negatives === 0)) {
      const found = `no row has the label ${positives === 0 ? 1 : 0} in the column "${labelCol}"`;
      throw new DataError("MISSING_LABEL", `${metricName} has no meaning, since ${found}. Measure on more rows.`);
    }
    const area = await steps.mapPartitionsWithIndex((at, some) => [areaOf(isRoc, above[at]!, some)]).sum(options);
    return area / (isRoc ? negatives * positives : positives);
  }
}
