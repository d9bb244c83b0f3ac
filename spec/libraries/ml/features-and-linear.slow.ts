import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type Row, Session } from "lineal";
import * as ml from "lineal/ml";
import { afterAll, describe, expect, it } from "vitest";

type Stages = [name: string, params: object][];
interface Learned {
  stages: Stages;
  lines: number[][];
  intercepts: number[];
  predictions: number[];
  probability?: number[];
}
const { columns, spark, scikitLearn } = JSON.parse(
  readFileSync(join(import.meta.dirname, "recorded/features-and-linear.json"), "utf8"),
) as {
  columns: Record<string, unknown[]>;
  spark: {
    features: { stages: Stages; out: unknown[] }[];
    models: Learned[];
    pca: { pc: number[][]; explainedVariance: number[] };
  };
  scikitLearn: Learned[];
};

const rows: Row[] = columns.a!.map((_, i) =>
  Object.fromEntries(Object.entries(columns).map(([name, all]) => [name, all[i]])),
);
const session = Session.builder().master("inline").create();
afterAll(() => session.stop());
const frame = session.createDataFrame(rows).repartition(2).cache();

const classes = ml as unknown as Record<string, new (params: object) => ml.Stage>;
const fit = (stages: Stages) =>
  ml.Pipeline.of(...stages.map(([name, params]) => new classes[name]!(params))).fit(frame);
const named = <T extends { stages: Stages }>(cases: T[]) =>
  cases.map((one) => [JSON.stringify(one.stages.slice(-2)), one] as const);

/** Each number must be within half of 10 to the power of minus `digits`. */
function near(value: unknown, digits: number): unknown {
  if (typeof value === "number") return expect.closeTo(value, digits);
  if (Array.isArray(value)) return value.map((one) => near(one, digits));
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, one]) => [key, near(one, digits)]));
}

async function learned(stages: Stages) {
  const model = await fit(stages);
  const last = model.stages.at(-1) as ml.LinearRegressionModel | ml.LogisticRegressionModel;
  const isLinear = last instanceof ml.LinearRegressionModel;
  expect(last.summary.converged).toBe(true);
  return {
    lines: isLinear ? [last.coefficients.values] : last.coefficientMatrix,
    intercepts: isLinear ? [last.intercept] : last.interceptVector.values,
    predictions: rows.slice(0, 8).map((row) => model.predict(row)),
    probability: model.transformRow(rows[0]!).probability?.values,
  };
}

describe("agrees with Spark 4.0.1", () => {
  it.each(named(spark.features))("to 8 places on %s", async (_, { stages, out }) => {
    const model = await fit(stages);
    const some = rows.slice(0, out.length);
    expect(some.map((row) => model.transformRow(row).out)).toEqual(near(out, 8));
    expect(await model.transform(session.createDataFrame(some)).collect()).toEqual(
      some.map((row) => model.transformRow(row)),
    );
  });

  it.each(named(spark.models))("to 4 places on %s", async (_, { stages, ...expected }) => {
    const found = await learned(stages);
    expect(found).toEqual(near(expected, 4));
    expect(found.lines.flat().map((one) => one === 0)).toEqual(expected.lines.flat().map((one) => one === 0));
  });

  it("to 8 places on principal components, up to their signs", async () => {
    const { stages } = await fit([
      ["VectorAssembler", { inputCols: ["a", "b", "c", "rare"], outputCol: "features" }],
      ["PCA", { inputCol: "features", outputCol: "out", k: 3 }],
    ]);
    const { pc, explainedVariance } = stages[1] as ml.PCAModel;
    const signs = pc[0]!.map((value, k) => Math.sign(value * spark.pca.pc[0]![k]!));
    expect(pc.map((row) => row.map((value, k) => value * signs[k]!))).toEqual(near(spark.pca.pc, 8));
    expect(explainedVariance.values).toEqual(near(spark.pca.explainedVariance, 8));
    expect(stages[1]!.transformRow({ features: [0, 2, 0, 0] }).out.values).toEqual(pc[1]!.map((value) => 2 * value));
  });
});

it.each(named(scikitLearn))(
  "agrees with scikit-learn to 4 places, with the default tol, on %s",
  async (_, { stages, ...expected }) => {
    expect(await learned(stages)).toMatchObject(near(expected, 4) as object);
  },
);
