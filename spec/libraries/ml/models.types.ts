import type { DataFrame } from "lineal";
import * as ml from "lineal/ml";
import { expectTypeOf } from "vitest";

declare const rows: DataFrame<{ features: number[]; y: number }>;
declare const plays: DataFrame<{ fan: string; song: number | null; rating: number }>;

export async function rowTypes(): Promise<void> {
  const forest = new ml.RandomForestClassifier({ labelCol: "y", predictionCol: "guess" });
  const results = (await forest.fit(rows)).transform(rows);
  expectTypeOf(await results.collect()).toEqualTypeOf<
    { features: number[]; y: number; rawPrediction: ml.Vector; probability: ml.Vector; guess: number }[]
  >();
  // @ts-expect-error There is no column "label".
  await new ml.GBTRegressor().fit(rows);
  // @ts-expect-error The parameter is misspelt.
  new ml.KMeans({ k: 2, maxIters: 3 });

  const evaluator = new ml.MulticlassClassificationEvaluator({ labelCol: "y", predictionCol: "guess" });
  await evaluator.evaluate(results);
  await new ml.MulticlassClassificationEvaluator({ labelCol: "y", metricName: "logLoss" }).evaluate(results);
  // @ts-expect-error There is no column "prediction".
  await new ml.RegressionEvaluator({ labelCol: "y" }).evaluate(results);

  const estimatorParamMaps = new ml.ParamGridBuilder().addGrid(forest, "impurity", ["gini", "entropy"]).build();
  // @ts-expect-error A depth is a number.
  new ml.ParamGridBuilder().addGrid(forest, "maxDepth", ["deep"]);
  const tuned = await new ml.CrossValidator({ estimator: forest, estimatorParamMaps, evaluator }).fit(rows);
  expectTypeOf(tuned.bestModel.numClasses).toEqualTypeOf<number>();
  expectTypeOf(await tuned.transform(rows).collect()).toEqualTypeOf(await results.collect());
  const mismatched = new ml.CrossValidator({
    estimator: forest,
    estimatorParamMaps,
    evaluator: new ml.RegressionEvaluator(),
  });
  // @ts-expect-error The evaluator needs columns that the forest does not add.
  await mismatched.fit(rows);

  const als = await new ml.ALS({ userCol: "fan", itemCol: "song" }).fit(plays);
  const [first] = await als.recommendForAllUsers(3).collect();
  expectTypeOf(first!.fan).toEqualTypeOf<string>();
  expectTypeOf(first!.recommendations[0]!.song).toEqualTypeOf<number>();
  // @ts-expect-error A prediction needs a song.
  als.predict({ fan: "ada" });
  // @ts-expect-error There is no column "user".
  await new ml.ALS({ itemCol: "song" }).fit(plays);
  (await ml.ALSModel.load("model")).predict({ fan: "ada", song: 1 });
  (await ml.CrossValidatorModel.load("model")).predict({ features: [1] });
}
