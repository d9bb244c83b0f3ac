/**
 * Hourly revenue by zone for green and yellow cabs, side by side and with the zones' names, written as Parquet.
 *
 *     npx tsx docs/examples/taxi-revenue.mts [green yellow zones.csv new-folder]
 */
import { join } from "node:path";
import { broadcast, col } from "lineal/functions";
import { allOrNone, runExample } from "./support/example.mts";
import { sampleTrips, sampleZones, WORKSPACE } from "./support/samples.mts";
import { hourlyRevenue, readTrips } from "./support/trips.mts";

const given = allOrNone("green", "yellow", "zones.csv", "new-folder");
const [
  greenPath = sampleTrips("green"),
  yellowPath = sampleTrips("yellow"),
  zonesPath = sampleZones(),
  output = join(WORKSPACE, "revenue"),
] = given ?? [];

await runExample("taxi revenue", async (session) => {
  const green = hourlyRevenue(await readTrips(session, greenPath))
    .withColumnRenamed("amount", "green_amount")
    .withColumnRenamed("trips", "green_trips");
  const yellow = hourlyRevenue(await readTrips(session, yellowPath))
    .withColumnRenamed("amount", "yellow_amount")
    .withColumnRenamed("trips", "yellow_trips");
  const zones = (await session.read.csv(zonesPath)).select(
    col("LocationID").as("zone"),
    col("Borough").as("borough"),
    col("Zone").as("zone_name"),
  );

  const report = green.join(yellow, ["hour", "zone"], "outer").join(broadcast(zones), "zone", "left");
  await report.write.mode(given ? "error" : "overwrite").parquet(output);

  const written = await session.read.parquet(output);
  await written.orderBy("hour", "zone").show(5, false);
  console.log(`Wrote ${await written.count()} rows to ${output}`);
});
