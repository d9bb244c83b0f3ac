/** Each run assembles the columns that the warm-up has cached, and fits a model. peers/spark.scala has MLlib's runs. */
import type { DataFrame, Session } from "lineal";
import { KMeans, LogisticRegression, RandomForestClassifier, VectorAssembler } from "lineal/ml";
import { type Job, THREADS } from "../harness/protocol.mts";
import type { Case } from "../harness/serve.mts";
import { scramble } from "./programs.mts";

const FEATURES = 20;
const HELD_OUT = 5000;

/** The points fill a cube evenly, so k-means takes all its rounds whichever centres it starts from. */
function exampleAt(i: number): { features: number[]; label: number } {
  const x = Array.from({ length: FEATURES + 1 }, (_, d) => scramble(i * (FEATURES + 1) + d) / 2 ** 30 - 1);
  const noise = x.pop()!;
  return { features: x, label: Number(2 * x[0]! + x[1]! + x[2]! * x[3]! > noise) };
}

export function learning(session: Session, { size = 0 }: Job): Record<string, Case> {
  const inputCols = Array.from({ length: FEATURES }, (_, d) => `x${d}`);
  const names = [...inputCols, "label"];
  const rowAt = (i: number): object => {
    const { features, label } = exampleAt(i);
    return Object.fromEntries([...features, label].map((value, d) => [names[d], value]));
  };
  const schema = names.map((name) => `${name} double`).join(", ");
  let table: DataFrame | undefined;
  const examples = (): DataFrame => {
    table ??= session.createDataFrame(session.range(0, size, 1, THREADS).map(rowAt), schema).cache();
    return new VectorAssembler({ inputCols, outputCol: "features" }).transform(table);
  };
  return {
    "ml-logistic": (timed) =>
      timed(async () => (await new LogisticRegression({ regParam: 0.01 }).fit(examples())).coefficients.values),
    "ml-k-means": (timed) =>
      timed(async () => [(await new KMeans({ k: 10 }).fit(examples())).summary.trainingCost / size]),
    "ml-forest": (timed) =>
      timed(async () => {
        const model = await new RandomForestClassifier().fit(examples());
        const heldOut = Array.from({ length: HELD_OUT }, (_, i) => exampleAt(size + i));
        return [heldOut.filter((row) => model.predict(row) === row.label).length / HELD_OUT];
      }),
  };
}
