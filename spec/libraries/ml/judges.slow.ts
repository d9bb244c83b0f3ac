/** Trees, k-means, ALS and the evaluators, against what Spark and scikit-learn gave for the same rows. */
import { readFileSync } from "node:fs";
import type { DataFrame } from "lineal";
import * as ml from "lineal/ml";
import { describe, expect, it } from "vitest";
import { ownSession } from "../../support/backends";
import { blobs, ratings, scored, table } from "./generated";

interface Case {
  name: string;
  params: object;
}

const { spark, sklearn } = JSON.parse(
  readFileSync(`${import.meta.dirname}/recorded/trees-and-clusters.json`, "utf8"),
) as {
  spark: {
    exact: (Case & { nodes: number; importances: number[]; predictions: number[]; scores: number[] })[];
    random: (Case & { data: "table" | "blobs" | "ratings"; judge: [string, object]; mean: number })[];
    metrics: [string, object, number][];
  };
  sklearn: Record<string, number> & { treeImportances: number[] };
};

const make = <T>(name: string, params: object): T =>
  new (ml as unknown as Record<string, new (params: object) => T>)[name]!(params);
const near = (values: number[]) => values.map((value) => expect.closeTo(value, 9));
const frames = (...tables: object[][]): DataFrame[] => {
  const session = ownSession("inline");
  return tables.map((rows) => session.createDataFrame(rows).repartition(3).cache());
};

describe("gives Spark's answer to nine places", () => {
  it.each(spark.exact)("$name $params", async ({ name, params, nodes, importances, predictions, scores }) => {
    const model = await make<ml.Estimator<ml.GBTRegressionModel>>(name, params).fit(frames(table(1500, 1))[0]!);
    const rows = table(25, 2).map((row) => model.transformRow(row));
    expect(model.totalNumNodes).toBe(nodes);
    expect(model.featureImportances.values).toEqual(near(importances));
    expect(rows.map((row) => row.prediction)).toEqual(near(predictions));
    const vectors = rows
      .slice(0, 4)
      .flatMap((row) => [row.rawPrediction, row.probability] as (ml.Vector | undefined)[]);
    expect(vectors.flatMap((vector) => vector?.values ?? [])).toEqual(near(scores));
  });

  it("for each metric", async () => {
    const [results] = frames(scored());
    for (const [name, params, value] of spark.metrics)
      expect(await make<ml.Evaluator>(name, params).evaluate(results!), JSON.stringify(params)).toBeCloseTo(value, 9);
  });
});

describe("is no more than 1% worse than Spark on held-out rows, over five seeds", () => {
  const splits = {
    table: () => [table(1500, 1), table(3000, 2)],
    blobs: () => [blobs(600, 5), blobs(600, 6)],
    ratings: () => [false, true].map((isHeldOut) => ratings(7).filter((_, i) => (i % 5 === 0) === isHeldOut)),
  };

  it.each(spark.random)("$name $params", async ({ data, name, params, judge, mean }) => {
    const [[train, test], evaluator] = [frames(...splits[data]()), make<ml.Evaluator>(...judge)];
    let ratio = 0;
    for (let seed = 0; seed < 5; seed++) {
      const model = await make<ml.Estimator>(name, { ...params, seed }).fit(train!);
      ratio += (await evaluator.evaluate(model.transform(test!))) / mean / 5;
    }
    expect(evaluator.isLargerBetter ? 1 - ratio : ratio - 1).toBeLessThan(0.01);
  });
});

it("agrees with scikit-learn to nine places", async () => {
  const shares = (x: number[]) => [x[0]!, x[4]!, x[5]!].map((value) => value / (x[0]! + x[4]! + x[5]!));
  const [rows, points] = frames(
    scored().map((row) => ({ ...row, probability: shares(row.features) })),
    blobs(600, 5),
  );
  // With a bin for each value, every threshold is tried.
  const tree = await new ml.DecisionTreeRegressor({
    labelCol: "amount",
    maxDepth: 4,
    minInstancesPerNode: 10,
    maxBins: 300,
  }).fit(rows!);
  const weighted = { labelCol: "kind", weightCol: "w" } as const;
  const { treeImportances, ...numbers } = sklearn;
  expect(tree.featureImportances.values).toEqual(near(treeImportances));
  expect({
    treeError: await new ml.RegressionEvaluator({ labelCol: "amount", metricName: "mse" }).evaluate(
      tree.transform(rows!),
    ),
    kMeansCost: (await new ml.KMeans({ k: 6, tol: 0 }).fit(points!)).summary.trainingCost,
    areaUnderROC: await new ml.BinaryClassificationEvaluator({
      ...weighted,
      labelCol: "high",
      rawPredictionCol: "score",
    }).evaluate(rows!),
    r2: await new ml.RegressionEvaluator({ ...weighted, predictionCol: "guess", metricName: "r2" }).evaluate(rows!),
    f1: await new ml.MulticlassClassificationEvaluator({ ...weighted, predictionCol: "guess" }).evaluate(rows!),
    logLoss: await new ml.MulticlassClassificationEvaluator({ ...weighted, metricName: "logLoss" }).evaluate(rows!),
    silhouette: await new ml.ClusteringEvaluator({ predictionCol: "kind" }).evaluate(rows!),
  }).toEqual(Object.fromEntries(Object.entries(numbers).map(([name, value]) => [name, expect.closeTo(value, 9)])));
});

it("learns exactly the same models when executors are killed", async () => {
  const session = ownSession("local[2]");
  const [rows, rated] = [table(12_000, 4), ratings(7)].map((some): DataFrame =>
    session.createDataFrame(some as object[]).repartition(3),
  );
  const runs = [
    async () => (await new ml.RandomForestClassifier({ labelCol: "kind", numTrees: 5 }).fit(rows!)).toDebugString(),
    async () =>
      (
        await new ml.GBTRegressor({ labelCol: "amount", maxIter: 24, maxDepth: 1, subsamplingRate: 0.5 }).fit(rows!)
      ).toDebugString(),
    async () => (await new ml.KMeans({ k: 4, tol: 0.05 }).fit(rows!)).clusterCenters,
    async () => (await new ml.ALS({ maxIter: 3 }).fit(rated!)).userFactors,
  ];
  let [jobs, fatal, kills] = [0, 0, 0];
  session.on("jobStart", () => void (++jobs === fatal && (kills++, session.faults.killExecutor())));
  for (const run of runs) {
    [jobs, fatal] = [0, 0];
    const calm = await run();
    [jobs, fatal] = [0, jobs - 2];
    expect(await run()).toEqual(calm);
  }
  expect(kills).toBe(runs.length);
});

it("takes several passes for a level of trees that is too wide for one", async () => {
  const rows = table(300, 1);
  const forest = new ml.RandomForestRegressor({
    labelCol: "amount",
    numTrees: 12,
    maxDepth: 30,
    maxBins: 300,
    bootstrap: false,
    featureSubsetStrategy: "1.0",
  });
  const model = await forest.fit(ownSession("inline").createDataFrame(rows));
  expect(rows.map((row) => model.predict(row))).toEqual(rows.map((row) => expect.closeTo(row.amount, 9)));
});

it.each([false, true])(
  "ALS ends where the loss that Spark defines is flat, with implicitPrefs %s",
  async (implicitPrefs) => {
    const [regParam, alpha, rows] = [0.3, 2, ratings(7).map((row) => ({ ...row, rating: row.rating - 1 }))];
    const model = await new ml.ALS({ rank: 3, maxIter: 3, regParam, alpha, implicitPrefs }).fit(frames(rows)[0]!);
    const items = model.itemFactors;
    for (const { id: user, features } of model.userFactors) {
      const rated = new Map(rows.filter((row) => row.user === user).map((row) => [row.item, row.rating]));
      const counted = [...rated.values()].filter((rating) => !implicitPrefs || rating > 0).length;
      const slopes = features.map((factor) => regParam * counted * factor);
      for (const { id: item, features: factors } of items) {
        const rating = rated.get(item as number);
        const [target, confidence] = implicitPrefs
          ? [Number((rating ?? 0) > 0), 1 + alpha * Math.abs(rating ?? 0)]
          : [rating ?? 0, Number(rating !== undefined)];
        for (const [i, factor] of factors.entries())
          slopes[i]! += confidence * (model.predict({ user, item }) - target) * factor;
      }
      expect(Math.hypot(...slopes)).toBeLessThan(1e-4);
    }
  },
);
