import { describe, expect, it } from "vitest";
import { withoutSecrets } from "#lib/base/config/redaction";
import { lastJob, ownSession } from "../../support/backends";
import { cellsIn, htmlOf, textOf } from "./pages";

async function opened(settings = {}) {
  const session = ownSession("inline", settings);
  return { session, ui: await session.ui({ port: 0 }) };
}

describe("the UI's pages", () => {
  it("show the jobs that ran before it opened, with skipped stages and what was reused", async () => {
    const session = ownSession("inline");
    const sums = session
      .range(0, 9, 1, 3)
      .map((n) => [n % 2, n])
      .reduceByKey((a, b) => a + b, 2);
    await sums.collect();
    await sums.collect();
    const ui = await session.ui({ port: 0 });
    expect(await textOf(ui, "/jobs")).toMatch(
      /1 collect pages\.spec\.ts:\d+ succeeded 1 \+ 1 skipped 2\/2 .* 0 collect .* 5\/5/,
    );
    expect(await textOf(ui, "/jobs/0")).toContain("0 reduceByKey succeeded 3/3 6 records");
    const second = await htmlOf(ui, "/jobs/1");
    expect(cellsIn(second, "computed")).toEqual({ "reduceByKey #2": [0, 1] });
    expect(cellsIn(second, "stored")).toEqual({ "shuffle files": [0, 1, 2] });
    expect(await textOf(ui, "/jobs/1/stages/0")).toContain("Skipped");
  });

  it("light up just the partitions that a task computed, through a union and a coalesce", async () => {
    const { session, ui } = await opened();
    const cached = session
      .range(0, 4, 1, 2)
      .union(session.range(0, 4, 1, 4))
      .coalesce(2)
      .cache();
    await cached.count();
    await session.faults.dropPartition(cached, 0);
    await cached.collect();
    expect(cellsIn(await htmlOf(ui, "/jobs/1"), "computed")).toEqual({
      "range #0": [0, 1],
      "range #1": [0],
      "union #2": [0, 1, 2],
      "coalesce #3": [0],
    });
  });

  it("show retries and their errors", async () => {
    const { session, ui } = await opened();
    await session.range(0, 3, 1, 3).foreachPartition((_, { partitionId, attempt }) => {
      if (partitionId === 1 && attempt < 2) throw new RangeError("not yet");
    });
    const page = await textOf(ui, "/jobs/0/stages/0");
    expect(page).toContain("2 attempts failed, on partition 1. RangeError: not yet");
    expect(page).toContain("Tasks 3/3 Failed attempts 2");
  });

  it("point out a skewed partition, and no other", async () => {
    const { session, ui } = await opened();
    const grouped = (hot: number) =>
      session
        .range(0, 8000, 1, 2)
        .map((n) => [n < hot ? 0 : n, n])
        .groupByKey(4)
        .count();
    await grouped(7000);
    const { id, tasks } = lastJob(session).stages[1]!;
    const heavy = tasks.find(({ shuffleReadRecords }) => shuffleReadRecords >= 7000)!;
    expect(await textOf(ui, `/jobs/0/stages/${id}`)).toContain(
      `Skew. Partition ${heavy.partition} read ${heavy.shuffleReadRecords.toLocaleString("en-US")} records`,
    );
    await grouped(0);
    expect(await textOf(ui, `/jobs/1/stages/${lastJob(session).stages[1]!.id}`)).not.toMatch(
      /Skew\. Partition \d read/,
    );
  });

  it("show storage by partition, and lost executors", async () => {
    const { session, ui } = await opened();
    await session.range(0, 6, 1, 2).persist("DISK_ONLY").take(1);
    expect(await textOf(ui, "/storage")).toMatch(
      /range #0 DISK_ONLY .* 1 of 2 partitions cached.* 0 3 records \d+ B on disk executor 0 1 not cached/,
    );
    await session.faults.killExecutor();
    expect(await textOf(ui, "/storage")).toContain("Nothing is cached");
    expect(await textOf(ui, "/executors")).toMatch(/1 idle .* 0 lost killed 1 /);
  });

  it("show a query's plan, with its rows and what adapted", async () => {
    const { session, ui } = await opened({ "sql.shuffle.partitions": 4 });
    let id = -1;
    session.on("query", (query) => (id = query.id));
    await session.sql("SELECT id % 7 AS k, count(*) FROM range(0, 5000, 1, 2) GROUP BY 1").collect();
    expect(await textOf(ui, "/sql")).toContain("collect succeeded adapted");
    expect(await textOf(ui, `/sql/${id}`)).toMatch(
      /Adapted\. .*HashAggregate final .* 7 .*Exchange .* 14 .*Range .* 5,000 /,
    );
    expect(await textOf(ui, "/jobs/0")).toContain(`Query ${id}`);
  });

  it("show settings without secrets", async () => {
    const { ui } = await opened({ "checkpoint.dir": "s3://me:hunter/2@bucket/x?region=eu&sessionToken=abc" });
    expect(await textOf(ui, "/settings")).toContain("s3://***@bucket/x?region=eu&amp;sessionToken=***");
    expect(
      withoutSecrets({ "s3.secretKey": "x", "db.password": 1, "task.timeout": undefined, master: "local" }),
    ).toEqual({
      "s3.secretKey": "***",
      "db.password": "***",
      "task.timeout": null,
      master: "local",
    });
  });

  it("forget old jobs by their number and by their tasks, but never the latest", async () => {
    const { session, ui } = await opened({ "ui.retainedJobs": 3, "ui.retainedTasks": 10 });
    const kept = () => session.status.jobs().map(({ id }) => id);
    for (const partitions of [1, 1, 1, 1]) await session.range(0, 1, 1, partitions).count();
    expect(kept()).toEqual([1, 2, 3]);
    await session.range(0, 1, 1, 9).count();
    expect(kept()).toEqual([3, 4]);
    await session.range(0, 1, 1, 20).count();
    expect(kept()).toEqual([5]);
    expect(await textOf(ui, "/jobs/4")).toContain("Old jobs are forgotten");
  });
});
