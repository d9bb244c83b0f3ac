import { expect, it } from "vitest";
import { ownSession } from "../../support/backends.js";
import { htmlOf, textOf } from "./pages.js";

it("shows a streaming query's batches, state and late rows, and then how it ended", async () => {
  const session = ownSession("inline");
  const ui = await session.ui({ port: 0 });
  expect(await textOf(ui, "/streaming")).toContain("No streaming queries");

  const events = session.readStream.schema("at TIMESTAMP, n INT").memory();
  const query = await events
    .toDF()
    .withWatermark("at", "1 second")
    .dropDuplicates(["at"])
    .writeStream.queryName("<events>")
    .foreachBatch((rows) => rows.selectExpr("1 / n").collect())
    .start();
  for (const seconds of [10, 20, 1]) {
    events.addData([{ at: new Date(seconds * 1000), n: 1 }]);
    await query.processAllAvailable();
  }
  expect(await htmlOf(ui, "/streaming")).not.toContain("<events>");
  expect(await textOf(ui, "/streaming")).toMatch(
    /running From Memory to foreachBatch .* Watermark 1970-01-01 00:00:19.000Z Recent late rows 1 Rows of state 1 /,
  );

  events.addData([{ at: new Date(30_000), n: 0 }]);
  await expect(query.awaitTermination()).rejects.toThrow("zero");
  expect(await textOf(ui, "/streaming")).toMatch(/failed The query failed .*zero/);
});
