/** The process that stream-kills.ts kills. It prints each batch's duration, and with `finish` it ends by itself. */
import { join } from "node:path";
import { Session } from "lineal";
import { window } from "lineal/functions";

const { folder, database, finish } = JSON.parse(process.argv[2]);
const session = Session.builder()
  .master("local[2]")
  .config("sql.shuffle.partitions", 2)
  .config("local.dir", join(folder, "scratch"))
  .create();
session.streams.onProgress(({ batchDuration }) => console.log(batchDuration));

const events = await session.readStream
  .schema("id INT, key INT, at TIMESTAMP")
  .option("maxFilesPerTrigger", 1)
  .json(join(folder, "input"));
const timed = events.withWatermark("at", "1 minute");
const hourly = timed.groupBy(window("at", "1 hour"), "key").count();
const toTable = (writer, dbtable) => writer.format("jdbc").options({ ...database, dbtable });

const writers = {
  copies: events.writeStream.partitionBy("key").option("path", join(folder, "copies")),
  hourly: hourly
    .selectExpr("window.start", "key", "count")
    .writeStream.format("json")
    .option("path", join(folder, "hourly")),
  copied: toTable(events.writeStream, "copied"),
  totals: toTable(events.groupBy("key").count().writeStream.outputMode("update").upsertBy("key"), "totals"),
};
await Promise.all(
  Object.entries(writers).map(async ([name, writer]) => {
    if (finish) writer.trigger({ availableNow: true });
    await (await writer.option("checkpointLocation", join(folder, "checkpoints", name)).start()).awaitTermination();
  }),
);
await session.stop();
