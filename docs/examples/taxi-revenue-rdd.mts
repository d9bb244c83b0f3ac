/**
 * The hourly revenue by zone once more, by way of an RDD, and compared with what the DataFrame gives.
 *
 *     npx tsx docs/examples/taxi-revenue-rdd.mts [trips]
 */
import * as t from "io-ts";
import { codecs } from "lineal";
import { runExample } from "./support/example.mts";
import { sampleTrips } from "./support/samples.mts";
import { hourlyRevenue, readTrips } from "./support/trips.mts";

const Revenue = t.type({
  hour: codecs.nullable(codecs.timestamp),
  zone: codecs.nullable(codecs.int),
  amount: codecs.decimal(22, 2),
  trips: t.Int,
});

const HOUR = 3_600_000;
const startOfHour = (time: Date): Date => new Date(Math.floor(time.getTime() / HOUR) * HOUR);

const path = process.argv[2] ?? sampleTrips("green");

await runExample("taxi revenue by RDD", async (session) => {
  const trips = await readTrips(session, path);

  // A key may be any value: these objects are equal when their fields are. Whole cents add up exactly.
  const rows = trips.rdd
    .filter(({ paid }) => paid !== null && Number(paid) >= 0)
    .map(({ pickup, zone, paid }) => [
      { hour: pickup && startOfHour(pickup), zone },
      { cents: Math.round(Number(paid) * 100), trips: 1 },
    ])
    .reduceByKey((a, b) => ({ cents: a.cents + b.cents, trips: a.trips + b.trips }))
    .map(([key, { cents, trips }]) => ({ ...key, amount: (cents / 100).toFixed(2), trips }));

  const byRdd = session.createDataFrame(rows, Revenue).cache();
  await byRdd.orderBy("hour", "zone").show(5);

  const byDataFrame = hourlyRevenue(trips);
  const differing = (await byDataFrame.exceptAll(byRdd).count()) + (await byRdd.exceptAll(byDataFrame).count());
  console.log(`${await byRdd.count()} rows, of which ${differing} differ from the DataFrame's`);
  if (differing > 0) process.exitCode = 1;
});
