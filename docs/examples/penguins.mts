/**
 * Learns to tell three species of penguin by their beaks and flippers, and plots where the model draws the lines.
 *
 *     npx tsx docs/examples/penguins.mts [plot.svg]
 *
 * The Palmer penguins were measured by Kristen Gorman and the Palmer Station LTER (CC0). vega-datasets ships them.
 */
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import * as t from "io-ts";
import { codecs } from "lineal";
import { col } from "lineal/functions";
import { LogisticRegression, Pipeline, StringIndexer, VectorAssembler } from "lineal/ml";
import { dataset } from "./support/datasets.mts";
import { runExample } from "./support/example.mts";
import { penguinPlot } from "./support/penguin-plot.mts";
import { WORKSPACE } from "./support/samples.mts";

const output = process.argv[2] ?? join(WORKSPACE, "penguins.svg");
const Penguin = t.type({
  Species: t.string,
  "Beak Length (mm)": codecs.nullable(t.number),
  "Flipper Length (mm)": codecs.nullable(t.number),
});

await runExample("penguins", async (session) => {
  const all = await session.read.schema(Penguin).option("multiLine", true).json(dataset("penguins.json"));
  const penguins = all
    .select(col("Species").as("species"), col("Beak Length (mm)").as("beak"), col("Flipper Length (mm)").as("flipper"))
    .na.drop();
  const [train, test] = penguins.randomSplit([0.7, 0.3], 1);

  const model = await Pipeline.of(
    new StringIndexer({ inputCol: "species", outputCol: "label" }),
    new VectorAssembler({ inputCols: ["beak", "flipper"], outputCol: "features" }),
    new LogisticRegression({ regParam: 0.001 }),
  ).fit(train);

  const right = await model
    .transform(test)
    .filter(col("prediction").eq(col("label")))
    .count();
  console.log(`Right about ${right} of ${await test.count()} penguins that it had not seen`);

  const { labels } = model.stages[0];
  const speciesAt = (beak: number, flipper: number): string => labels[model.predict({ beak, flipper })]!;
  console.log(`A 50 mm beak and 195 mm flippers: ${speciesAt(50, 195)}`);

  mkdirSync(dirname(output), { recursive: true });
  writeFileSync(output, penguinPlot(await penguins.collect(), speciesAt));
});
