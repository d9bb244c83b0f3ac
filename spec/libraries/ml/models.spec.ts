/** Trees, k-means, ALS, the evaluators and tuning, as a user meets them. judges.slow.ts checks their numbers. */
import { join } from "node:path";
import type { DataFrame, Session } from "lineal";
import * as ml from "lineal/ml";
import { describe, expect, it } from "vitest";
import { ownFolder, ownSession } from "../../support/backends";
import { blobs, ratings, table } from "./generated";

const failure = (code: string, text = "") => ({ code, message: expect.stringContaining(text) });
const codeOf = (attempt: Promise<unknown>) =>
  attempt.then(
    () => "no error",
    (error: { code: string; cause?: { code?: string } }) => error.cause?.code ?? error.code,
  );

function warningsOf(session: Session): string[] {
  const codes: string[] = [];
  session.on("warning", ({ code }) => codes.push(code));
  return codes;
}

async function reloaded<T extends ml.Stage>(stage: T): Promise<T> {
  const path = join(ownFolder(), "model");
  await stage.save(path);
  return (stage.constructor as unknown as { load(path: string): Promise<T> }).load(path);
}

const sparse = (values: number[]) => {
  const indices = [...values.keys()].filter((i) => values[i] !== 0);
  return { size: values.length + 30, indices, values: indices.map((i) => values[i]!) };
};

const ESTIMATORS: ml.Estimator<ml.Model>[] = [
  new ml.DecisionTreeClassifier({ labelCol: "kind" }),
  new ml.DecisionTreeRegressor({ labelCol: "kind" }),
  new ml.RandomForestClassifier({ labelCol: "kind", numTrees: 3 }),
  new ml.RandomForestRegressor({ labelCol: "kind", numTrees: 3 }),
  new ml.GBTClassifier({ labelCol: "high", maxIter: 2, maxDepth: 2 }),
  new ml.GBTRegressor({ labelCol: "kind", maxIter: 2, maxDepth: 2 }),
  new ml.KMeans({ k: 3, tol: 1 }),
];

describe.each(ESTIMATORS.map((estimator) => [estimator.constructor.name, estimator] as const))("%s", (_, estimator) => {
  const rows = table(80, 1);

  it("predicts the same in a DataFrame, on a row, and once loaded, and leaves nothing cached", async () => {
    const session = ownSession("inline");
    const frame: DataFrame = session.createDataFrame(rows);
    const model = await (await reloaded(estimator)).fit(frame);
    const [predictions, loaded] = [
      (await model.transform(frame).collect()).map((row) => row.prediction),
      await reloaded(model),
    ];
    expect(new Set(predictions).size).toBeGreaterThan(1);
    expect(rows.map((row) => loaded.predict(row))).toEqual(predictions);
    expect(session.status.storage()).toEqual([]);
    expect(() => loaded.predict({ features: [1] })).toThrow("a vector of 1 values");
    expect(() => loaded.predict({ features: [1, 2, NaN, 4, 5, 6] })).toThrow("found NaN");
  });

  it("refuses rows that it cannot learn from", async () => {
    const session = ownSession("inline");
    const fit = (...vectors: unknown[]) =>
      codeOf(
        estimator.fit(
          session.createDataFrame(
            vectors.map((features) => ({ features, kind: 0, high: 0 })),
            "features array<double>, kind int, high int",
          ),
        ),
      );
    expect([await fit(), await fit([1], null), await fit([1], [NaN]), await fit([1], [1, 2])]).toEqual([
      "EMPTY_INPUT",
      "MISSING_VALUE",
      "MISSING_VALUE",
      "VECTOR_SIZE_MISMATCH",
    ]);
  });
});

describe("trees", () => {
  const labelled = (...pairs: [x: number, label: number][]) =>
    ownSession("inline").createDataFrame(pairs.map(([x, label]) => ({ features: [x], label })));

  it("learn the same from sparse vectors", async () => {
    const [session, rows, tree] = [
      ownSession("inline"),
      table(200, 1),
      new ml.DecisionTreeClassifier({ labelCol: "kind" }),
    ];
    const spread = rows.map((row) => ({ ...row, features: sparse(row.features) }));
    const [a, b] = [await tree.fit(session.createDataFrame(rows)), await tree.fit(session.createDataFrame(spread))];
    expect(b.toDebugString()).toBe(a.toDebugString());
    expect(spread.map((row) => b.predict(row))).toEqual(rows.map((row) => a.predict(row)));
    expect([b.depth, b.numClasses, b.numFeatures]).toEqual([5, 3, 36]);
  });

  it("split labels that are far from zero, and values that are next to each other, but not equal labels", async () => {
    const tree = new ml.DecisionTreeRegressor();
    const model = await tree.fit(labelled([1 + Number.EPSILON, 1e10], [1 + 2 * Number.EPSILON, 1e10 + 1]));
    expect(model.toDebugString().split("\n")).toEqual([
      "Tree 0 (weight 1):",
      "  If (feature 0 <= 1.0000000000000002)",
      "    Predict: 10000000000",
      "  Else (feature 0 > 1.0000000000000002)",
      "    Predict: 10000000001",
    ]);
    const flat = await tree.fit(labelled(...table(50, 1).map(({ w }): [number, number] => [w, 0.1])));
    expect([flat.numNodes, flat.featureImportances.values]).toEqual([1, [0]]);
    expect((await tree.fit(labelled([7, 1], [7, 2]))).predict({ features: [0] })).toBe(1.5);
  });

  it("leave out a tree whose sample is empty", async () => {
    const model = await new ml.RandomForestRegressor().fit(labelled([1, 5]));
    expect(model.predict({ features: [1] })).toBe(5);
    expect(model.treeWeights.length).toBeLessThan(20);
    await expect(
      new ml.GBTRegressor({ subsamplingRate: 1e-9, maxIter: 2 }).fit(labelled([1, 5])),
    ).rejects.toMatchObject(failure("EMPTY_INPUT", "sample"));
  });

  it("refuse labels that are no class, and parameters that make no sense", async () => {
    for (const label of [-1, 0.5, 1e6])
      expect(await codeOf(new ml.RandomForestClassifier().fit(labelled([1, label])))).toBe("INVALID_LABEL");
    await expect(new ml.GBTClassifier().fit(labelled([1, 2]))).rejects.toThrow("from 0 to 1");
    expect(() => new ml.GBTRegressor({ stepSize: 0 })).toThrow("stepSize");
    expect(() => new ml.RandomForestRegressor({ featureSubsetStrategy: "1.5" })).toThrow("featureSubsetStrategy");
  });
});

describe("KMeans", () => {
  it("finds the same centres in sparse vectors, and reports on its training", async () => {
    const [session, rows, kMeans] = [ownSession("inline"), blobs(120, 1), new ml.KMeans({ k: 6 })];
    const spread = rows.map((row) => ({ features: sparse(row.features) }));
    const [a, b] = [await kMeans.fit(session.createDataFrame(rows)), await kMeans.fit(session.createDataFrame(spread))];
    expect(b.clusterCenters.map((centre) => centre.slice(0, 3))).toEqual(a.clusterCenters);
    const clusters = spread.map((row) => b.predict(row));
    expect(b.summary.clusterSizes).toEqual(
      b.clusterCenters.map((_, at) => clusters.filter((one) => one === at).length),
    );
  });

  it.each(["k-means||", "random"] as const)(
    "with %s, finds rare rows, and warns if too few are different",
    async (initMode) => {
      const session = ownSession("inline");
      const [warnings, rows] = [
        warningsOf(session),
        [...Array(200).fill(0), ...Array(50).fill(100), 1].map((x: number) => ({ features: [x] })),
      ];
      const model = await new ml.KMeans({ k: 4, initMode }).fit(session.createDataFrame(rows));
      expect(model.clusterCenters.flat().sort()).toEqual([0, 1, 100]);
      expect(warnings).toEqual(["FEWER_CLUSTERS"]);
    },
  );

  it("weighs rows, warns when it runs out of rounds, and refuses what has no distance", async () => {
    const session = ownSession("inline");
    const warnings = warningsOf(session);
    const rows = session.createDataFrame(
      [
        [0, 3],
        [4, 1],
        [100, 1],
        [900, 0],
      ].map(([x, w]) => ({ features: [x!], w: w! })),
    );
    expect((await new ml.KMeans({ weightCol: "w" }).fit(rows)).clusterCenters.flat().sort()).toEqual([1, 100]);
    expect(warnings).toEqual([]);
    await new ml.KMeans({ maxIter: 1, initMode: "random" }).fit(session.createDataFrame(blobs(60, 1)));
    expect(warnings).toEqual(["NOT_CONVERGED"]);
    expect(await codeOf(new ml.KMeans({ distanceMeasure: "cosine" }).fit(rows))).toBe("ZERO_VECTOR");
    const huge = session.createDataFrame([1e200, -1e200, 3e200].map((x) => ({ features: [x] })));
    expect(await codeOf(new ml.KMeans().fit(huge))).toBe("INFINITE_VALUE");
  });
});

describe("ALS", () => {
  const rows = ratings(1)
    .slice(0, 200)
    .map(({ user, item, rating }) => ({ "the `user`": `u${user}`, film: BigInt(item) * 2n ** 55n, rating }));
  const als = new ml.ALS({ userCol: "the `user`", itemCol: "film", rank: 3, maxIter: 2 });

  it("recommends what it predicts highest, for ids of any type, and once loaded", async () => {
    const session = ownSession("inline");
    const frame = session.createDataFrame(rows).repartition(20);
    const model = await als.fit(frame);
    expect(session.status.storage()).toEqual([]);
    const all = model.itemFactors.map(({ id: film }) => ({
      film,
      rating: model.predict({ "the `user`": "u1", film }),
    }));
    const recommendations = all.sort((a, b) => b.rating - a.rating).slice(0, 3);
    const loaded = await reloaded(model);
    expect(loaded.recommendForUser("u1", 3)).toEqual(recommendations);
    expect(await model.recommendForAllUsers(3).collect()).toContainEqual({ "the `user`": "u1", recommendations });
    const some = session.createDataFrame(["u1", "new", "u1"].map((id) => ({ "the `user`": id })));
    expect(await loaded.recommendForUserSubset(some, 3).collect()).toEqual([{ "the `user`": "u1", recommendations }]);
    expect(await loaded.recommendForAllItems(99, session).orderBy("film").collect()).toEqual(
      await model.recommendForItemSubset(frame, 99).orderBy("film").collect(),
    );
    expect(() => loaded.recommendForAllUsers(1)).toThrow("no session");
  });

  it("gives NaN for an id that it did not learn, or drops the row", async () => {
    const session = ownSession("inline");
    const model = await new ml.ALS({ ratingCol: "", implicitPrefs: true, maxIter: 1 }).fit(
      session.createDataFrame([{ user: 1, item: 1 }]),
    );
    const test = session.createDataFrame([1, 2].map((user) => ({ user, item: 1n, label: 1 })));
    expect((await model.transform(test).collect()).map((row) => row.prediction > 0 || row.prediction)).toEqual([
      true,
      NaN,
    ]);
    expect(await model.copy({ coldStartStrategy: "drop" }).transform(test).count()).toBe(1);
    expect(model.recommendForUser(2, 5)).toEqual([]);
    await expect(new ml.RegressionEvaluator().evaluate(model.transform(test))).rejects.toThrow("coldStartStrategy");
    expect(() => model.predict({ user: "1", item: 1 })).toThrow("It learned ids such as 1");
  });

  it("refuses ratings that it cannot learn from", async () => {
    const session = ownSession("inline");
    const fit = (regParam: number, ...some: object[]) =>
      codeOf(new ml.ALS({ regParam }).fit(session.createDataFrame(some, "user int, item int, rating double")));
    const row = { user: 1, item: 1, rating: 1 };
    expect([
      await fit(1),
      await fit(1, { ...row, user: null }),
      await fit(1, { ...row, rating: NaN }),
      await fit(0, row),
    ]).toEqual(["EMPTY_INPUT", "MISSING_VALUE", "MISSING_VALUE", "SINGULAR_MATRIX"]);
  });
});

it("evaluators refuse rows on which their metric has no meaning", async () => {
  const session = ownSession("inline");
  const good = { label: 1, prediction: 1, rawPrediction: [0, 1], probability: [0, 1], features: [1] };
  const schema =
    "label double, prediction double, rawPrediction array<double>, probability array<double>, features array<double>";
  const measure = (evaluator: ml.Evaluator, ...rows: object[]) =>
    codeOf(
      evaluator.evaluate(
        session.createDataFrame(
          rows.map((row) => ({ ...good, ...row })),
          schema,
        ),
      ),
    );
  const [binary, logLoss] = [
    new ml.BinaryClassificationEvaluator(),
    new ml.MulticlassClassificationEvaluator({ metricName: "logLoss" }),
  ];
  for (const evaluator of [
    binary,
    logLoss,
    new ml.RegressionEvaluator(),
    new ml.MulticlassClassificationEvaluator(),
    new ml.ClusteringEvaluator(),
  ]) {
    expect(await measure(evaluator)).toBe("EMPTY_INPUT");
    expect(await measure(evaluator, { label: null, features: null })).toBe("MISSING_VALUE");
  }
  expect(await measure(binary, {})).toBe("MISSING_LABEL");
  expect(await measure(binary, { label: 2 })).toBe("INVALID_LABEL");
  expect(await measure(binary, { rawPrediction: [1, 2, 3] })).toBe("VECTOR_SIZE_MISMATCH");
  expect(await measure(logLoss, { label: 2 })).toBe("INVALID_LABEL");
  expect(await measure(new ml.MulticlassClassificationEvaluator({ metricName: "recallByLabel" }), {})).toBe(
    "MISSING_LABEL",
  );
  expect(await measure(new ml.ClusteringEvaluator(), {}, {})).toBe("ONE_CLUSTER");
});

describe("CrossValidator", () => {
  const tree = new ml.DecisionTreeRegressor({ labelCol: "amount" });
  const estimatorParamMaps = new ml.ParamGridBuilder().addGrid(tree, "maxDepth", [0, 3, 1]).build();
  const params = {
    estimator: ml.Pipeline.of(tree),
    estimatorParamMaps,
    evaluator: new ml.RegressionEvaluator({ labelCol: "amount" }),
  };

  it("tunes a stage of a pipeline, and trains the best choice on all the rows", async () => {
    const [session, rows] = [ownSession("inline"), table(200, 1).map((row) => ({ ...row, fold: 1 }))];
    const frame = session.createDataFrame(rows);
    const model = await reloaded(await (await reloaded(new ml.CrossValidator(params))).fit(frame));
    const [none, best, shallow] = model.avgMetrics;
    expect([best! < shallow!, shallow! < none!, model.stdMetrics.length]).toEqual([true, true, 3]);
    const direct = await tree.copy({ maxDepth: 3 }).fit(frame);
    expect(model.bestModel.stages[0].toDebugString()).toBe(direct.toDebugString());
    expect(model.predict(rows[0]!)).toBe(direct.predict(rows[0]!));
    expect(session.status.storage()).toEqual([]);
  });

  it("judges only on rows that were held out, and prefers a high score where that is better", async () => {
    const noise = ownSession("inline").createDataFrame(table(120, 1).map(({ w }, i) => ({ features: [i], amount: w })));
    const grid = new ml.ParamGridBuilder().addGrid(tree, "maxDepth", [12, 0]).addGrid(tree, "maxBins", [120]).build();
    const evaluator = new ml.RegressionEvaluator({ labelCol: "amount", metricName: "r2" });
    const model = await new ml.CrossValidator({
      estimator: tree,
      estimatorParamMaps: grid,
      evaluator,
      numFolds: 2,
    }).fit(noise);
    expect(model.bestModel.params).toMatchObject({ maxDepth: 0, maxBins: 120 });
  });

  it("refuses a grid that would change nothing or is wrong, and too few rows", async () => {
    expect(() => new ml.CrossValidator({ ...params, estimator: tree.copy() })).toThrow("the very stages");
    const wrong = new ml.ParamGridBuilder().addGrid(tree, "maxDepth", [-1]).build();
    expect(() => new ml.CrossValidator({ ...params, estimatorParamMaps: wrong })).toThrow("maxDepth");
    await expect(new ml.CrossValidator(params).fit(ownSession("inline").createDataFrame(table(2, 1)))).rejects.toThrow(
      "Lower numFolds",
    );
  });
});
