import { expect, it } from "vitest";
import { useS3Server } from "../../base/files/s3/server.js";
import { ownSession } from "../../support/backends.js";

const s3 = useS3Server();

it("keeps its checkpoint on S3, for one query at a time", async () => {
  const checkpointLocation = s3.newPrefix();
  const batches = Array.from({ length: 9 }, (_, i) => [i % 3]);
  const open = (master: string, rows: number[]) => {
    const session = ownSession(master);
    const source = session.readStream.schema("n INT").option("maxRowsPerTrigger", 1).memory();
    source.addData(rows);
    const writer = source.toDF().groupBy("n").count().orderBy("n").writeStream.outputMode("complete");
    return {
      session,
      start: () => writer.format("memory").queryName("counts").options({ checkpointLocation }).start(),
    };
  };
  const first = await open("inline", batches.flat()).start();
  await first.processAllAvailable();
  const { session, start } = open("local[1]", [...batches.flat(), 2]);
  await expect(start()).rejects.toMatchObject({ code: "CHECKPOINT_IN_USE" });
  await first.stop();
  const second = await start();
  await second.processAllAvailable();
  await second.stop();
  expect([second.id, second.recentProgress.length]).toEqual([first.id, 1]);
  expect(await session.table("counts").collectArrays()).toEqual([
    [0, 3],
    [1, 3],
    [2, 4],
  ]);
});
