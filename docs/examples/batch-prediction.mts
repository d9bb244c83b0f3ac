/**
 * Predicts how long taxi trips take. A model is fitted on some trips, broadcast, and applied to the others in batches.
 *
 *     npx tsx docs/examples/batch-prediction.mts [trips]
 */
import * as t from "io-ts";
import { runExample } from "./support/example.mts";
import { sampleTrips } from "./support/samples.mts";
import { readTrips } from "./support/trips.mts";

const Timed = t.type({ miles: t.number, minutes: t.number });
const Weights = t.type({ slope: t.number, intercept: t.number, mean: t.number });
const Predicted = t.type({ ...Timed.props, predicted: t.number });

const BATCH_SIZE = 1024;

/** Stands for a runtime such as ONNX's: loading is dear, and a call takes many rows at once. */
async function loadModel({
  slope,
  intercept,
}: t.TypeOf<typeof Weights>): Promise<(miles: Float64Array) => Float64Array> {
  return (miles) => miles.map((distance) => intercept + slope * distance);
}

function* inBatches<T>(items: Iterable<T>): Generator<T[]> {
  let batch: T[] = [];
  for (const item of items) {
    if (batch.push(item) < BATCH_SIZE) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}

const path = process.argv[2] ?? sampleTrips("yellow");

await runExample("batch prediction", async (session) => {
  const trips = (await readTrips(session, path))
    .selectExpr("miles", "(unix_timestamp(dropoff) - unix_timestamp(pickup)) / 60 AS minutes")
    .where("minutes BETWEEN 1 AND 120 AND miles BETWEEN 0.1 AND 100")
    .as(Timed);
  const [training, unseen] = trips.randomSplit([0.7, 0.3], 1);

  const [fitted] = await training
    .selectExpr(
      "regr_slope(minutes, miles) AS slope",
      "regr_intercept(minutes, miles) AS intercept",
      "avg(minutes) AS mean",
    )
    .as(Weights)
    .collect();
  const weights = session.broadcast(fitted!);

  // The model is loaded once for each partition, and only one batch is in memory at a time.
  const predictions = unseen.rdd.mapPartitions(async function* (rows) {
    const predict = await loadModel(weights.value);
    for (const batch of inBatches(rows)) {
      const minutes = predict(Float64Array.from(batch, (trip) => trip.miles));
      yield* batch.map((trip, i) => ({ ...trip, predicted: minutes[i]! }));
    }
  });

  const predicted = session.createDataFrame(predictions, Predicted).cache();
  await predicted.selectExpr("miles", "round(minutes, 1) AS minutes", "round(predicted, 1) AS predicted").show(5);

  const error = await predicted.rdd.map((trip) => Math.abs(trip.predicted - trip.minutes)).mean();
  const guessing = await predicted.rdd.map((trip) => Math.abs(weights.value.mean - trip.minutes)).mean();
  console.log(
    `${await predicted.count()} trips. Mean error: ${error.toFixed(1)} minutes, against ${guessing.toFixed(1)} for guessing the average`,
  );
});
