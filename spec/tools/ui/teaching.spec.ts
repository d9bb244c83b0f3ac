import { join } from "node:path";
import type { Session, Ui } from "lineal";
import { describe, expect, it } from "vitest";
import { lastJob, ownFolder, ownSession } from "../../support/backends";
import { cellsIn, htmlOf, send, textOf } from "./pages";

async function opened() {
  const session = ownSession("inline");
  return { session, ui: await session.ui({ port: 0, teaching: true }) };
}

async function repeat(session: Session, ui: Ui) {
  const ended = new Promise((resolve) => session.on("jobEnd", resolve));
  expect((await send(ui, { do: "repeat", job: lastJob(session).id })).status).toBe(204);
  await ended;
}

describe("teaching mode", () => {
  it("computes nothing for a lost shuffle file while the cache after it is whole", async () => {
    const { session, ui } = await opened();
    await session.range(0, 8, 1, 2).repartition(2).cache().collect();
    await send(ui, { do: "destroy", kind: "shuffle", id: 0, partition: 1 });
    expect(cellsIn(await htmlOf(ui, "/teach"), "lost")).toEqual({ "shuffle files": [1] });
    await repeat(session, ui);
    expect(await textOf(ui, "/teach")).toContain("Computed 0 of 6 partitions. The answer is the same as job 0's.");
  });

  it("shows what died with an executor, even if it was cached before the UI opened", async () => {
    const session = ownSession("inline");
    const cached = session.range(0, 8, 1, 2).cache();
    await cached.count();
    const ui = await session.ui({ port: 0, teaching: true });
    expect(await textOf(ui, "/teach")).toContain("There is no job to run again");
    await cached.count();
    await send(ui, { do: "kill", executor: "0" });
    expect(await textOf(ui, "/teach")).toContain("Destroyed: partitions 0, 1 of range #0.");
  });

  it("says so when the answer changes", async () => {
    const { session, ui } = await opened();
    await session
      .range(4)
      .map(() => crypto.randomUUID())
      .collect();
    await repeat(session, ui);
    expect(await textOf(ui, "/teach")).toContain("The answer differs from job 0's");
  });

  it("does not claim to have compared large answers", async () => {
    const { session, ui } = await opened();
    await session
      .range(1)
      .map(() => "x".repeat(2 ** 21))
      .collect();
    await repeat(session, ui);
    expect(await textOf(ui, "/teach")).toContain("The answers were not compared.");
  });

  it("repeats a DataFrame's job", async () => {
    const { session, ui } = await opened();
    await session.sql("SELECT id % 3, count(*) FROM range(0, 50, 1, 2) GROUP BY 1").collect();
    await send(ui, { do: "destroy", kind: "shuffle", id: lastJob(session).stages[0]!.id, partition: 1 });
    await repeat(session, ui);
    expect(lastJob(session).stages[0]!.tasks).toMatchObject([{ partition: 1 }]);
    expect(await textOf(ui, "/teach")).toContain("The answer is the same");
  });

  it("never repeats a write or a foreach", async () => {
    const { session, ui } = await opened();
    await session.range(2).map(String).saveAsTextFile(join(ownFolder(), "text"));
    await session.range(2).foreach(() => undefined);
    await session.sql("SELECT 1 AS n").write.csv(join(ownFolder(), "csv"));
    expect(session.status.jobs()).toHaveLength(3);
    for (const job of [0, 1, 2])
      expect(await (await send(ui, { do: "repeat", job })).text()).toBe(`Job ${job} cannot be run again.`);
  });
});
