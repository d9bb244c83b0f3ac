/** Trains a logistic regression. */
import { type ActionOptions, LimitError } from "../../../index.js";
import type { Block, Training } from "../base/blocks.js";
import type { Settled } from "../base/params.js";
import { badValue, type Place } from "../base/vector.js";
import { deviations, momentsOf } from "../statistics/moments.js";
import { ElasticNet, type ElasticNetParams, type Lines, SOLVED } from "./elastic-net.js";

/** A greater label is surely an id or an amount, and no class. */
const MOST_CLASSES = 1 << 16;
/** The search keeps some thirty copies of the model on the driver. */
const MOST_COEFFICIENTS = 1 << 25;

/** The weight of each class up to the greatest label. */
export function classWeights({ rows, labels, weights }: Block, place: Place): number[] {
  const totals: number[] = [];
  for (let row = 0; row < rows; row++) {
    const label = labels[row]!;
    if (!(Number.isInteger(label) && label >= 0 && label < MOST_CLASSES))
      throw badValue(
        "INVALID_LABEL",
        place,
        String(label),
        "Classes must be numbered 0, 1, 2 and so on, as by a StringIndexer.",
      );
    while (totals.length <= label) totals.push(0);
    totals[label]! += weights[row]!;
  }
  return totals;
}

const meanOf = (values: readonly number[]): number => values.reduce((a, b) => a + b) / values.length;

function centred(values: readonly number[]): number[] {
  const mean = meanOf(values);
  return values.map((value) => value - mean);
}

/** Adding one number to the margins of all classes changes nothing, so those that sum to zero are chosen. */
function balanced({ coefficients, intercepts, summary }: Lines, isPenalized: boolean): Lines {
  const means = coefficients[0]!.map((_, j) => (isPenalized ? 0 : meanOf(coefficients.map((line) => line[j]!))));
  return {
    coefficients: coefficients.map((line) => line.map((value, j) => value - means[j]!)),
    intercepts: centred(intercepts),
    summary,
  };
}

/** One line if the model is binomial, and one for each class if it is multinomial. */
export async function mostLikely(
  stage: string,
  training: Training,
  params: Settled<ElasticNetParams> & {
    readonly family: string;
    readonly featuresCol: string;
    readonly labelCol: string;
  },
  options: ActionOptions,
): Promise<Lines> {
  const [{ session, blocks, size }, { family }] = [training, params];
  const place = { stage, column: params.labelCol };
  const totals = [0, 0];
  for (const some of await blocks.map((block) => classWeights(block, place)).collect(options))
    some.forEach((weight, label) => (totals[label] = (totals[label] ?? 0) + weight));
  if (family === "binomial" && totals.length > 2)
    throw badValue(
      "INVALID_LABEL",
      place,
      String(totals.length - 1),
      'A binomial model has only the classes 0 and 1. Set family to "auto".',
    );
  const isBinomial = totals.length === 2 && family !== "multinomial";
  if (!isBinomial && totals.length * size > MOST_COEFFICIENTS) {
    const message = `${stage} would need ${size} coefficients for each of ${totals.length} classes, which is too many. Use fewer features or classes.`;
    throw new LimitError("TOO_MANY_FEATURES", message);
  }

  const logOdds = Math.log(totals[1]! / totals[0]!);
  if (totals.filter((weight) => weight > 0).length === 1) {
    const only = totals.findIndex((weight) => weight > 0);
    session.warn(
      "CONSTANT_LABEL",
      `${stage} found only the class ${only} in "${params.labelCol}", so it can learn no other.`,
    );
    const intercepts = isBinomial ? [logOdds] : totals.map((weight) => (weight > 0 ? Infinity : 0));
    if (params.fitIntercept)
      return { coefficients: intercepts.map(() => new Float64Array(size)), intercepts, summary: SOLVED };
  }

  const features = await momentsOf(blocks, { stage, column: params.featuresCol }, options);
  const net = new ElasticNet(stage, training, params, features, deviations(features, "sample"));
  if (isBinomial) return net.search(net.passes("logistic", options), [logOdds]);
  return balanced(
    await net.search(net.passes("softmax", options), centred(totals.map(Math.log1p))),
    params.regParam > 0,
  );
}
