import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as t from "io-ts";
import { type DataFrame, files, type Row, Session } from "lineal";
import {
  HashingTF,
  IDF,
  Imputer,
  LinearRegression,
  LogisticRegression,
  LogisticRegressionModel,
  MinMaxScaler,
  OneHotEncoder,
  PCA,
  Pipeline,
  PipelineModel,
  StandardScaler,
  StringIndexer,
  Tokenizer,
  type Vector,
  VectorAssembler,
  Vectors,
} from "lineal/ml";
import { afterAll, describe, expect, expectTypeOf, it } from "vitest";
import { ownFolder, ownSession, upTo } from "../../support/backends";
import { withWarnings } from "../../support/warnings";

const session = Session.builder().master("inline").create();
afterAll(() => session.stop());

const rides = upTo(40).map((i) => ({
  miles: (i * 7) % 11,
  minutes: i % 9 === 0 ? null : 5 + ((i * 5) % 13),
  zone: ["north", "south", "east"][i % 3]!,
  note: ["Quick ride", "slow ride", "rain"][(i * i) % 3]!,
  tip: ((i * 7) % 11) + (i % 4) > 6 ? "yes" : "no",
}));
const frame = session.createDataFrame(rides);
const untyped = (rows: Row[]): DataFrame => session.createDataFrame(rows);
const io = { inputCol: "x", outputCol: "out" } as const;
const assembler = new VectorAssembler({ inputCols: ["x"], outputCol: "features" });

const everything = Pipeline.of(
  new StringIndexer({ inputCol: "tip", outputCol: "label" }),
  new Imputer({ inputCol: "minutes", outputCol: "minutes" }),
  Pipeline.of(
    new StringIndexer({ inputCol: "zone", outputCol: "zoneIndex", handleInvalid: "keep" }),
    new OneHotEncoder({ inputCols: ["zoneIndex"], outputCols: ["zones"] }),
  ),
  new Tokenizer({ inputCol: "note", outputCol: "words" }),
  new HashingTF({ inputCol: "words", outputCol: "counts", numFeatures: 8 }),
  new IDF({ inputCol: "counts", outputCol: "terms" }),
  new VectorAssembler({ inputCols: ["miles", "minutes", "zones", "terms"], outputCol: "all" }),
  new StandardScaler({ inputCol: "all", outputCol: "scaled" }),
  new PCA({ inputCol: "scaled", outputCol: "few", k: 6 }),
  new MinMaxScaler({ inputCol: "few", outputCol: "features" }),
  new LogisticRegression({ regParam: 0.01 }),
);
const trained = everything.fit(frame);
const ride = { miles: 10, minutes: null, zone: "west", note: "rain" };

describe("a pipeline", () => {
  it("predicts the same in a DataFrame, for one row, and inside a task, with or without the label", async () => {
    const model = await trained;
    const expected = rides.map((row) => model.predict(row));
    expect(new Set(expected)).toEqual(new Set([0, 1]));
    expect((await model.transform(frame.drop("tip")).collect()).map((row) => row.prediction)).toEqual(expected);
    expect(
      await session
        .parallelize(rides)
        .map((row) => model.predict(row))
        .collect(),
    ).toEqual(expected);
    expect(model.predict({ ...ride, tip: "never seen" })).toBe(model.transformRow(ride).prediction);
    expect(session.status.storage()).toEqual([]);
  });

  it("has a row type that follows its stages", async () => {
    const model = await Pipeline.of(assembler, new LogisticRegression({ labelCol: "y", predictionCol: "guess" })).fit(
      session.createDataFrame([0, 1, 1, 0].map((y, x) => ({ x, y: y > 0 }))),
    );
    expectTypeOf(await model.transform(session.createDataFrame([{ x: 1 }])).first()).toEqualTypeOf<{
      x: number;
      features: Vector;
      rawPrediction: Vector;
      probability: Vector;
      guess: number;
    }>();
    const bare: [PipelineModel, LogisticRegressionModel, Pipeline] = [model, model.stages[1], everything];
    expect(bare[1].numFeatures).toBe(1);
    const text = session.createDataFrame([{ x: "one", label: 1 }]);
    // @ts-expect-error There is no column x.
    expect(() => model.transform(frame)).toThrow('VectorAssembler needs the column "x", but the columns are miles, ');
    // @ts-expect-error The column holds text.
    expect(() => model.transform(text)).toThrow("number its values with a StringIndexer");
    // @ts-expect-error The row has no x.
    expect(() => model.predict({ y: 1 })).toThrow('needs the field "x", but the row has y');
    // @ts-expect-error No stage adds the features.
    await expect(Pipeline.of(new LinearRegression()).fit(text)).rejects.toThrow('needs the column "features"');
    // @ts-expect-error There is no label.
    await expect(everything.fit(frame.drop("tip"))).rejects.toThrow('needs the column "tip"');
    // @ts-expect-error It is misspelt.
    expect(() => new LinearRegression({ regParam: 1, maxIters: 5 })).toThrow("parameters among featuresCol, ");
  });

  it("takes decimals, bigints, and names with dots", async () => {
    const path = join(ownFolder(), "rows");
    await session
      .sql("select cast(id / 2 as decimal(5, 2)) `a.b`, id * id `c``d`, id + 1 label from range(6)")
      .write.parquet(path);
    const joining = new VectorAssembler({ inputCols: ["a.b", "c`d"], outputCol: "the.features" });
    const model = await Pipeline.of(joining, new LinearRegression({ featuresCol: "the.features" })).fit(
      await session.read.parquet(path),
    );
    expect(model.predict({ "a.b": "10.50", "c`d": 4n })).toBeCloseTo(22, 9);
    for (const row of await model.transform(await session.read.parquet(path)).collect())
      expect(row.prediction).toBeCloseTo(row.label, 9);
  });

  it("transforms a DataFrame whose columns are not known yet", async () => {
    const pivoted = untyped([{ id: 1, name: "x" }])
      .groupBy("id")
      .pivot("name")
      .count();
    expect((await assembler.transform(pivoted).first()).features).toEqual(Vectors.dense([1]));
  });

  it("learns from the vectors as they were assembled, though a later stage replaces an input", async () => {
    const replacing = new Imputer({ inputCol: "x", outputCol: "x", missingValue: 3 });
    const model = await Pipeline.of(assembler, replacing, new LinearRegression()).fit(
      untyped([1, 2, 3].map((x) => ({ x, label: 2 * x }))),
    );
    expect(model.stages[2].coefficients.values[0]).toBeCloseTo(2, 9);
  });

  it("gives the same model when executors are killed", async () => {
    const own = ownSession("local[2]");
    const rows = own.sql("select rand(1) x, rand(2) > 0.3 label from range(0, 400, 1, 3)");
    const fit = async () => (await Pipeline.of(assembler, new LogisticRegression()).fit(rows)).stages[1];
    const calm = await fit();
    let jobs = 0;
    own.on("jobStart", () => void (++jobs === 5 && own.faults.killExecutor()));
    expect(await fit()).toEqual(calm);
    expect(jobs).toBeGreaterThan(5);
  });
});

it("vectors are plain data that keep through Parquet", async () => {
  const rows = [Vectors.dense([1.5, NaN]), Vectors.sparse(9, [7, 2], [1, -2]), Vectors.dense([])].map((v) => ({ v }));
  const [Rows, path] = [t.type({ v: Vectors.codec }), join(ownFolder(), "vectors")];
  await session.createDataFrame(rows, Rows).write.parquet(path);
  const back = await (await session.read.schema(Rows).parquet(path)).collect();
  expectTypeOf(back).toEqualTypeOf<{ v: Vector }[]>();
  expect(back).toEqual(rows);
  expect(Vectors.toArray(back[1]!.v)).toEqual([0, 0, -2, 0, 0, 0, 0, 1, 0]);
  expect(() => Vectors.sparse(2, [1, 1], [1, 2])).toThrow("distinct whole indices from 0 to 1");
  expect(() => Vectors.sparse(2, [1], [1, 2])).toThrow("1 values, one for each index");
});

it("batches of numbers are copies, with NaN for null", async () => {
  const rows = session.sql("select * from values (1, 2.5, true), (null, 0.25, false)").coalesce(1).cache();
  await rows.toNumberBatches().foreach((batch) => batch.forEach((column) => column.fill(7)));
  const batches = await rows.toNumberBatches().collect();
  rows.unpersist();
  expect(upTo(3).map((j) => batches.flatMap((batch) => [...batch[j]!]))).toEqual([
    [1, NaN],
    [2.5, 0.25],
    [1, 0],
  ]);
});

describe("saving", () => {
  it("keeps every kind of stage exactly, trained or not", async () => {
    const [model, folder] = [await trained, ownFolder()];
    await model.save(join(folder, "model [1]"));
    const loaded = await PipelineModel.load(join(folder, "model [1]/"));
    expect(loaded).toStrictEqual(model);
    expect(loaded.transformRow(ride)).toEqual(model.transformRow(ride));
    expect(await loaded.transform(frame).select("prediction").count()).toBe(rides.length);
    await everything.save(join(folder, "plan"));
    expect(await Pipeline.load(join(folder, "plan"))).toStrictEqual(everything);
  });

  it("opens the first version of the format", async () => {
    const path = join(import.meta.dirname, "recorded/version-1");
    const model = await PipelineModel.load(path);
    expect(model.transformRow(ride).probability.values[1]).toBeCloseTo(
      (await trained).transformRow(ride).probability.values[1]!,
      4,
    );
  });

  it("replaces a model only when asked, and refuses what it cannot trust", async () => {
    const path = join(ownFolder(), "model");
    await new LogisticRegression().save(path);
    await expect(assembler.save(path)).rejects.toThrow("already exists");
    await assembler.save(path, { mode: "ignore" });
    await expect(PipelineModel.load(path)).rejects.toThrow("holds a LogisticRegression, not a PipelineModel");
    await assembler.save(path, { mode: "overwrite" });
    expect((await VectorAssembler.load(path)).params).toEqual(assembler.params);

    const file = join(path, "model.json");
    const text = readFileSync(file, "utf8");
    for (const [damaged, message] of [
      [text.replace('"version":1', '"version":2'), "Upgrade Lineal"],
      [text.replace('"x"', '"y"'), "has changed since it was saved"],
      [text.slice(0, -5), "Cannot load"],
      ["{}", "not a model that Lineal saved"],
    ] as const) {
      writeFileSync(file, damaged);
      await expect(VectorAssembler.load(path)).rejects.toMatchObject({
        code: "UNREADABLE_MODEL",
        message: expect.stringContaining(message),
      });
    }
    await expect(PipelineModel.load(join(path, "nowhere"))).rejects.toMatchObject({ code: "PATH_NOT_FOUND" });
  });

  it("leaves a folder as it was if one of its new files cannot be written", async () => {
    const folder = ownFolder();
    mkdirSync(join(folder, "out"));
    writeFileSync(join(folder, "out/old"), "old");
    await expect(files.write(join(folder, "out"), { a: "1", "../b": "2" }, { mode: "overwrite" })).rejects.toThrow(
      "inside",
    );
    expect(readdirSync(folder, { recursive: true })).toEqual(["out", "out/old"]);
  });
});

describe("bad input", () => {
  const good = { features: [1, 2], label: 0, w: 1 };
  const logistic = (bad: Row, partitions = 1) =>
    new LogisticRegression({ weightCol: "w" }).fit(
      session.createDataFrame(
        session.parallelize([good, { ...good, ...bad }], partitions),
        "features array<double>, label double, w double",
      ),
    );
  const xs = (...values: unknown[]) => untyped(values.map((x) => ({ x })));
  const none = <R>(rows: DataFrame<R>) => rows.limit(0);
  const fitted = (x: unknown, label: unknown = 1) =>
    Pipeline.of(assembler, new LinearRegression()).fit(
      untyped([
        { x: 1, label: 1 },
        { x, label },
      ]),
    );

  it.each<[code: string, message: string, attempt: () => unknown]>([
    ["MISSING_VALUE", 'null in the column "features"', () => logistic({ features: null })],
    ["MISSING_VALUE", 'null in the column "features"', () => logistic({ features: [1, null] })],
    ["MISSING_VALUE", 'NaN in the column "label"', () => logistic({ label: NaN })],
    ["MISSING_VALUE", 'in the column "x"', () => fitted(null)],
    ["MISSING_VALUE", 'in the column "label"', () => fitted(2, null)],
    ["MISSING_VALUE", "set handleInvalid", () => assembler.transform(xs(1, NaN)).collect()],
    ["MISSING_VALUE", "Tokenizer found null", () => new Tokenizer(io).transform(xs("a", null)).collect()],
    ["MISSING_VALUE", "HashingTF found null", () => new HashingTF(io).transformRow({ x: ["a", null] })],
    ["INFINITE_VALUE", "Infinity", () => logistic({ features: [1, Infinity] })],
    ["INFINITE_VALUE", "-Infinity", () => fitted(-Infinity)],
    ["INFINITE_VALUE", "too large to square", () => fitted(1e200, 2)],
    ["INVALID_LABEL", "0.5", () => logistic({ label: 0.5 })],
    ["INVALID_LABEL", "-1", () => logistic({ label: -1 })],
    ["INVALID_WEIGHT", "0 or more", () => logistic({ w: -1 })],
    ["INVALID_CATEGORY", "1.5", () => new OneHotEncoder(io).fit(xs(1.5))],
    ["VECTOR_SIZE_MISMATCH", "a vector of 1 values", () => logistic({ features: [1] })],
    ["VECTOR_SIZE_MISMATCH", "It needs 2", () => logistic({ features: [1] }, 2)],
    ["VECTOR_SIZE_MISMATCH", "It needs 2", () => new StandardScaler(io).fit(xs([1, 2], [1]).repartition(2))],
    ["VECTOR_SIZE_MISMATCH", "It needs 1", async () => (await fitted(2)).predict({ x: [1, 2] })],
    [
      "UNSEEN_LABEL",
      "'b', which it did not see",
      async () => (await new StringIndexer(io).fit(xs("a"))).transform(xs("b")).collect(),
    ],
    ["UNSEEN_LABEL", "up to 1", async () => (await new OneHotEncoder(io).fit(xs(1))).transformRow({ x: 2 })],
    ["DATATYPE_MISMATCH", "needs a number", async () => (await fitted(2)).predict({ x: "" })],
    [
      "DATATYPE_MISMATCH",
      "needs a vector",
      () => assembler.transformRow({ x: { size: 2, indices: [2], values: [1] } }),
    ],
    ["EMPTY_INPUT", "has no rows", () => new LinearRegression().fit(none(untyped([good])))],
    ["EMPTY_INPUT", "weight 0", () => new LinearRegression({ weightCol: "label" }).fit(untyped([good]))],
    ["EMPTY_INPUT", "has no rows", () => new MinMaxScaler(io).fit(none(xs([1])))],
    ["EMPTY_INPUT", "no value", () => new StringIndexer(io).fit(none(xs("a")))],
    ["EMPTY_INPUT", "no value", () => new OneHotEncoder(io).fit(none(xs(1)))],
    ["EMPTY_INPUT", "no value", () => new Imputer(io).fit(xs(NaN, null))],
    ["COLUMN_ALREADY_EXISTS", '"features"', () => assembler.transform(assembler.transform(xs(1)))],
    ["COLUMN_ALREADY_EXISTS", '"Features"', () => assembler.transform(untyped([{ x: 1, Features: 2 }]))],
    [
      "UNRESOLVED_COLUMN",
      '"zone"',
      async () => (await trained).transform(untyped([{ miles: 1, minutes: 2, note: "" }])),
    ],
    ["INVALID_ARGUMENT", "a different name", () => new LogisticRegression({ probabilityCol: "prediction" })],
    ["NO_PREDICTION", "transformRow", async () => (await Pipeline.of(assembler).fit(xs(1))).predict({ x: 1 })],
    ["INVALID_ARGUMENT", "k of at most 1", () => new PCA({ ...io, k: 2 }).fit(xs([1], [2]))],
    ["INVALID_ARGUMENT", "elasticNetParam as a number from 0 to 1", () => new LinearRegression({ elasticNetParam: 2 })],
    ["INVALID_ARGUMENT", "as many outputCols", () => new Imputer({ inputCols: ["a", "b"], outputCols: ["c"] })],
    ["INVALID_ARGUMENT", "a min below its max", () => new MinMaxScaler({ ...io, min: 1 })],
  ])("gives %s: %s", async (code, message, attempt) => {
    await expect((async () => attempt())()).rejects.toMatchObject({ code, message: expect.stringContaining(message) });
    expect(session.status.storage()).toEqual([]);
  });

  it("is skipped or kept where an option asks", async () => {
    const outOf = async (rows: DataFrame) => (await rows.select("out").collectArrays()).flat();
    const joining = new VectorAssembler({ inputCols: ["x"], outputCol: "out", handleInvalid: "skip" });
    expect(await outOf(joining.transform(xs(1, null, NaN)))).toEqual([Vectors.dense([1])]);
    expect(joining.copy({ handleInvalid: "keep" }).transformRow({ x: null }).out.values).toEqual([NaN]);
    expect(() => joining.transformRow({ x: null })).toThrow("is set to skip a row with x = null");
    const indexer = await new StringIndexer({ ...io, handleInvalid: "skip" }).fit(xs("a", null));
    expect(await outOf(indexer.transform(xs("b", "a", null)))).toEqual([0]);
    expect(await outOf(indexer.copy({ handleInvalid: "keep" }).transform(xs("b", "a", null)))).toEqual([1, 0, 1]);
  });

  it("draws a warning if the model is doubtful", async () => {
    const rows = untyped(upTo(6).map((x) => ({ features: [x, 2 * x, 1], label: x % 2, one: 1 })));
    const codesOf = async (work: () => Promise<unknown>) =>
      (await withWarnings(session, work))[1].map((one) => one.split(":")[0]);
    expect(await codesOf(() => new LogisticRegression().fit(rows))).toEqual([]);
    expect(await codesOf(() => new LogisticRegression({ maxIter: 1 }).fit(rows))).toEqual(["NOT_CONVERGED"]);
    expect(await codesOf(() => new LinearRegression().fit(rows))).toEqual(["COLLINEAR_FEATURES"]);
    expect(await codesOf(() => new LinearRegression({ fitIntercept: false, regParam: 1 }).fit(rows))).toEqual([
      "CONSTANT_FEATURE",
    ]);
    const [model, warnings] = await withWarnings(session, () => new LogisticRegression({ labelCol: "one" }).fit(rows));
    expect([model.transformRow({ features: [1, 1, 1] }).probability.values, warnings.length]).toEqual([[0, 1], 1]);
  });
});

it.each(["normal", "l-bfgs"] as const)(
  "the %s solver copes with features far from zero and of unlike scales",
  async (solver) => {
    const rows = upTo(30).map((i) => ({ features: [1.7e12 + i, ((i * 7) % 5) * 1e-9], label: 3 * i + ((i * 7) % 5) }));
    const { coefficients } = await new LinearRegression({ solver }).fit(session.createDataFrame(rows));
    expect([coefficients.values[0], coefficients.values[1]! / 1e9]).toEqual([
      expect.closeTo(3, 6),
      expect.closeTo(1, 6),
    ]);
  },
);
