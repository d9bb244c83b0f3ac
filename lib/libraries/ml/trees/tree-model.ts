/** What the models made of trees have in common, and how they predict. */
import type { Flow } from "../base/flow.js";
import type { Settled } from "../base/params.js";
import type { ClassifierParams, PredictorParams } from "../base/predictor.js";
import type { Step } from "../base/steps.js";
import { Model } from "../base/transformer.js";
import { dense, finiteVector, type Vector, VECTOR_TYPE } from "../base/vector.js";
import type { Ensemble } from "./training.js";
import { importances, leafOf, likeliest, linesOf, shares } from "./tree.js";

/** A decision tree, a random forest or boosted trees. */
export abstract class TreeModel<F extends Flow = Flow, S extends object = object> extends Model<F, S> {
  /** @internal */
  protected get ensemble(): Ensemble {
    return this.learned as Ensemble;
  }

  /** The size of the vectors that it learned from. */
  get numFeatures(): number {
    return this.ensemble.numFeatures;
  }

  /** How much each tree counts. There is one number for each tree. */
  get treeWeights(): number[] {
    return [...this.ensemble.treeWeights];
  }

  /** The number of splits and leaves, over all the trees. */
  get totalNumNodes(): number {
    return this.ensemble.trees.reduce((count, tree) => count + tree.features.length, 0);
  }

  /** Each feature's share of what the splits gained. The shares add up to 1, unless there is no split. */
  get featureImportances(): Vector {
    const isBoosted = "lossType" in this.params;
    return dense(importances(this.ensemble.trees, this.numFeatures, !isBoosted));
  }

  /** Every tree, as nested conditions. */
  toDebugString(): string {
    const { trees, treeWeights } = this.ensemble;
    const predict = (outputs: number[]): number => (outputs.length > 1 ? likeliest(outputs) : outputs[0]!);
    const lines = trees.flatMap((tree, i) => [
      `Tree ${i} (weight ${treeWeights[i]}):`,
      ...linesOf(tree, predict).map((line) => `  ${line}`),
    ]);
    return lines.join("\n");
  }
}

export function sumOfTrees({ trees, treeWeights }: Ensemble, vector: Vector): number {
  let sum = 0;
  for (let i = 0; i < trees.length; i++) sum += treeWeights[i]! * trees[i]!.outputs[leafOf(trees[i]!, vector)]!;
  return sum;
}

/** Each tree has one vote, which it shares among the classes as they are mixed in its leaf. */
export function votesOf({ trees, numClasses }: Ensemble, vector: Vector): number[] {
  const votes = new Array<number>(numClasses).fill(0);
  for (const tree of trees) {
    const start = leafOf(tree, vector) * numClasses;
    let total = 0;
    for (let label = 0; label < numClasses; label++) total += tree.outputs[start + label]!;
    for (let label = 0; label < numClasses; label++) votes[label]! += tree.outputs[start + label]! / total;
  }
  return votes;
}

export function regressing(
  stage: string,
  { featuresCol, predictionCol }: Settled<PredictorParams, "weightCol">,
  ensemble: Ensemble,
  divisor = 1,
): Step[] {
  const place = { stage, column: featuresCol };
  const compute = (value: unknown): number =>
    sumOfTrees(ensemble, finiteVector(value, place, ensemble.numFeatures)) / divisor;
  return [{ stage, inputs: [featuresCol], takes: "vectors", output: [predictionCol, "double"], compute }];
}

export function classifying(
  stage: string,
  { featuresCol, rawPredictionCol, probabilityCol, predictionCol }: Settled<ClassifierParams, "weightCol">,
  ensemble: Ensemble,
  score: (ensemble: Ensemble, vector: Vector) => number[],
  toProbabilities: (scores: number[]) => number[] = shares,
): Step[] {
  const place = { stage, column: featuresCol };
  const step = (input: string, output: string, type: string, compute: Step["compute"]): Step => ({
    stage,
    inputs: [input],
    takes: "vectors",
    output: [output, type],
    compute,
  });
  return [
    step(featuresCol, rawPredictionCol, VECTOR_TYPE, (value) =>
      dense(score(ensemble, finiteVector(value, place, ensemble.numFeatures))),
    ),
    step(rawPredictionCol, probabilityCol, VECTOR_TYPE, (scores) => dense(toProbabilities((scores as Vector).values))),
    step(rawPredictionCol, predictionCol, "double", (scores) => likeliest((scores as Vector).values)),
  ];
}
