/**
 * Counts trips by hour and zone as files arrive in a folder, and appends each finished hour to a Parquet table.
 *
 *     npx tsx docs/examples/live-counts.mts [folder]
 *
 * With a folder, it watches `incoming/` there until you press Ctrl-C, and goes on from that point when it is run again.
 * The files hold lines such as {"at":"2030-01-01T09:10:00Z","zone":"north"}. Without one, it makes up a few files.
 */
import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as t from "io-ts";
import { codecs } from "lineal";
import { count, window } from "lineal/functions";
import { allOrNone, runExample } from "./support/example.mts";

const Trip = t.type({ at: codecs.timestamp, zone: t.string });

const [given] = allOrNone("folder") ?? [];
const folder = given ?? ".cache/examples/live-counts";
const [incoming, hourly] = [join(folder, "incoming"), join(folder, "hourly")];
if (given === undefined) rmSync(folder, { recursive: true, force: true });
mkdirSync(incoming, { recursive: true });

/** A stream passes over names that begin with a dot, so it never sees half a file. */
function deliver(name: string, trips: readonly t.TypeOf<typeof Trip>[]): void {
  writeFileSync(join(incoming, `.${name}`), trips.map((trip) => JSON.stringify(trip)).join("\n"));
  renameSync(join(incoming, `.${name}`), join(incoming, name));
}

await runExample("live counts", async (session) => {
  session.streams.onProgress(({ batchId, numInputRows, numLateRows }) =>
    console.log(`Batch ${batchId} read ${numInputRows} trips, of which ${numLateRows} came too late`),
  );

  const trips = await session.readStream.schema(Trip).json(incoming);
  const query = await trips
    .withWatermark("at", "10 minutes")
    .groupBy(window("at", "1 hour"), "zone")
    .agg(count("*").as("trips"))
    .writeStream.option("checkpointLocation", join(folder, "checkpoint"))
    .format("parquet")
    .start(hourly);

  if (given !== undefined) return void (await query.awaitTermination());

  for (const [file, hour] of [9, 10, 11, 9].entries()) {
    const minutes = [5, 20, 35];
    deliver(
      `${file}.json`,
      minutes.map((minute) => ({
        at: new Date(Date.UTC(2030, 0, 1, hour, minute)),
        zone: minute < 30 ? "north" : "south",
      })),
    );
    await query.processAllAvailable();
  }
  await query.stop();
  await (
    await session.read.parquet(hourly)
  )
    .selectExpr("window.start", "zone", "trips")
    .orderBy("start", "zone")
    .show();
});
