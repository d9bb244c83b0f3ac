import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { readLog } from "#lib/tools/ui/read-log";
import { renderPage } from "#lib/tools/ui/router";
import { ownFolder, ownSession } from "../../support/backends";

async function logged() {
  const folder = join(ownFolder(), "logs");
  const session = ownSession("inline", {
    "eventLog.dir": folder,
    "app.name": "../my app",
    "checkpoint.dir": "s3://me:hunter2@bucket",
  });
  const cached = session.range(0, 8, 1, 2).union(session.range(2)).repartition(2).cache();
  await cached.count();
  await session.faults.dropPartition(cached, 0);
  session.conf.set("task.maxFailures", 1);
  await cached
    .map(() => JSON.parse("{"))
    .count()
    .catch(() => undefined);
  await session.sql("SELECT id % 2, count(*) FROM range(0, 9, 1, 2) GROUP BY 1").collect();
  const path = join(folder, readdirSync(folder)[0]!);
  return { session, path, lines: readFileSync(path, "utf8").trimEnd().split("\n") };
}

function fileOf(text: string): string {
  const path = join(ownFolder(), "edited.events.jsonl");
  writeFileSync(path, text);
  return path;
}

describe("an event log", () => {
  it("gives the status that the session had, without waiting for it to stop", async () => {
    const { session, path, lines } = await logged();
    const run = await readLog(path);
    expect(lines[0]).toBe('{"format":"lineal-events","version":1}');
    expect(run.history.status.jobs()).toEqual(session.status.jobs());
    expect(run.history.status.storage()).toEqual(session.status.storage());
    expect(run.history.queries).toHaveLength(1);
    expect(run.settings()).toMatchObject({ "app.name": "../my app", "task.maxFailures": 1 });
    expect(lines.join()).not.toContain("hunter2");
  });

  it("of version 1, as it was first written, still opens", async () => {
    const run = await readLog(join(__dirname, "version-1.events.jsonl"));
    expect(run.history.status.jobs().map(({ name, state }) => `${name} ${state}`)).toEqual([
      "count succeeded",
      "collect failed",
      "Exchange succeeded",
      "collect succeeded",
    ]);
    for (const route of ["/jobs/0", "/jobs/1/stages/2", "/sql/0"]) expect(renderPage(run, route).isFound).toBe(true);
  });

  it("opens when it was cut off in a job, or has kinds of event from a later Lineal", async () => {
    const { lines } = await logged();
    const upToTask = lines.slice(0, lines.findIndex((line) => line.includes('"taskStart"')) + 1);
    const run = await readLog(fileOf([...upToTask, '{"kind":"novelty"}', '{"kind":"taskE'].join("\n")));
    expect(renderPage(run, "/jobs/0").body.source).toContain(">unfinished<");
  });

  it("is refused, with the reason, if it is not one", async () => {
    const header = '{"format":"lineal-events","version":1}\n';
    const cases = [
      ["", "it is empty"],
      ["a,b\n1,2\n", "not one of Lineal's"],
      [header.replace("1", "2"), "version 2, which needs a newer Lineal"],
      [`${header}oops\n{}`, "line 2 is not JSON"],
      [`${header}null`, "line 2 is not an event"],
      [`${header}{"kind":"jobEnd","time":1,"job":"<b>","state":"failed"}`, 'line 2 has a wrong or missing "job"'],
      [`${header}{"kind":"jobStart","time":1,"job":0,"name":"x","stages":[]}`, '"stages"'],
    ];
    for (const [text, reason] of cases) {
      await expect(readLog(fileOf(text!))).rejects.toMatchObject({
        code: "INVALID_EVENT_LOG",
        message: expect.stringContaining(reason!),
      });
    }
    await expect(readLog(join(ownFolder(), "none"))).rejects.toMatchObject({ code: "CANNOT_READ_FILE" });
  });

  it("that cannot be begun fails the session, and one that breaks later only warns", async () => {
    expect(() => ownSession("inline", { "eventLog.dir": fileOf("") })).toThrow("Cannot write the event log");
    const { session, path } = await logged();
    const warnings: string[] = [];
    session.on("warning", ({ code }) => warnings.push(code));
    rmSync(path);
    mkdirSync(path);
    expect(await session.range(3).count()).toBe(3);
    expect(warnings).toEqual(["EVENT_LOG_FAILED"]);
  });
});

it("saveHtml leaves nothing behind when it cannot write", async () => {
  const folder = ownFolder();
  mkdirSync(join(folder, "taken"));
  const ui = await ownSession("inline").ui({ port: 0 });
  await expect(ui.saveHtml(join(folder, "taken"))).rejects.toMatchObject({ code: "CANNOT_WRITE_FILE" });
  expect(readdirSync(folder)).toEqual(["taken"]);
});
