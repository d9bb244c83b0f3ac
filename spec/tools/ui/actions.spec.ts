import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, vi } from "vitest";
import { ownFolder, ownSession } from "../../support/backends";
import { cellsIn, htmlOf, send, textOf } from "./pages";

async function opened() {
  const session = ownSession("inline");
  return { session, ui: await session.ui({ port: 0, teaching: true }) };
}

it("shows an RDD from when it is defined until it is computed, and runs nothing for that", async () => {
  const session = ownSession("inline");
  const odd = session.range(0, 8, 1, 2).filter((n) => n % 2 === 1);
  const ui = await session.ui({ port: 0, teaching: true });
  for (const page of ["/teach", "/jobs"]) expect(await textOf(ui, page)).toContain("not yet computed: filter #1");
  const doubled = odd.map((n) => 2 * n);
  expect((await textOf(ui, "/jobs")).match(/not yet computed: \w+/g)).toEqual(["not yet computed: map"]);
  expect(session.status.jobs()).toEqual([]);

  await doubled.count();
  session.sql("SELECT count(*) FROM range(3)").toDebugString();
  expect(await textOf(ui, "/jobs")).not.toContain("not yet computed");
});

it("draws every job of first() as one action, and runs them all again", async () => {
  const { session, ui } = await opened();
  await session
    .range(0, 16, 1, 8)
    .filter((n) => n === 3)
    .first();
  const jobs = session.status.jobs();
  expect(jobs.map(({ action }) => action)).toEqual([0, 0]);
  const tried = jobs.flatMap(({ stages }) => stages[0]!.tasks.map(({ partition }) => partition));
  expect(cellsIn(await htmlOf(ui, "/teach"), "computed")).toMatchObject({ "range #0": tried, "filter #1": tried });
  expect(await textOf(ui, "/jobs")).toContain("first in 2 jobs");

  await send(ui, { do: "repeat", job: 0 });
  await vi.waitFor(
    async () => expect(await textOf(ui, "/teach")).toContain("The answer is the same as job 0's."),
    30_000,
  );
  expect(session.status.jobs().map(({ action }) => action)).toEqual([0, 0, 2, 2]);
});

it("folds the rounds of a loop, unless asked not to", async () => {
  const { session, ui } = await opened();
  let ranks = session.range(0, 4, 1, 2).map((n): [number, number] => [n, 1]);
  for (let round = 0; round < 9; round++)
    ranks = ranks.map(([n, r]): [number, number] => [(n + 1) % 4, r]).reduceByKey((a, b) => a + b);
  await ranks.count();
  const stagesIn = async (route: string) => (await htmlOf(ui, route)).match(/stage-title/g)!.length;
  expect([await stagesIn("/jobs/0"), await stagesIn("/jobs/0?rounds=all")]).toEqual([4, 10]);
  expect(await textOf(ui, "/jobs/0")).toContain("and 6 more like it");
  expect(await textOf(ui, "/teach")).toContain("Computed 42 of 42 partitions.");
});

it("shows a query's text and times, both sides of a broadcast join, and no stage as skipped that ran", async () => {
  const { session, ui } = await opened();
  const text =
    "SELECT /*+ BROADCAST(b) */ a.id % 3 AS k, count(*) AS n FROM range(0, 99, 1, 2) a JOIN range(9) b USING (id) GROUP BY k";
  await session.sql(`${text} -- https://me:secret@host/x?token=secret`).showString();
  const page = await htmlOf(ui, "/jobs/0");
  expect(page).toMatch(/link bundle broadcast/);
  expect(page).not.toMatch(/skipped|Timing/);
  const query = await textOf(ui, /\/sql\/\d+/.exec(page)![0]);
  expect(query).toContain(text);
  expect(query).toMatch(/Operator Rows .*Time/);
  expect(query).not.toContain("secret");
});

it("exports the Teach page, with no buttons, records or source", async () => {
  const { session, ui } = await opened();
  await session.parallelize(["private"]).cache().collect();
  const file = join(ownFolder(), "run.html");
  await ui.saveHtml(file);
  const teach = /<template data-route="\/teach">.*?<\/template>/s.exec(readFileSync(file, "utf8"))![0];
  expect(teach).toContain("Computed");
  expect(teach).not.toMatch(/data-command|private/);
});
