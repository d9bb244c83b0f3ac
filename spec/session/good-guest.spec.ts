import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { ownFolder } from "../support/backends";

/** Runs a script with a session, whose scratch folder lies in `folder`. */
function start(folder: string, body: string, shellSetup = ":") {
  const script = `
    const session = require("lineal").Session.builder().master("local[2]").config("local.dir", process.argv[1]).create();
    (async () => { ${body} })();`;
  const child = spawn("sh", [
    "-c",
    `${shellSetup}; exec "$@"`,
    "sh",
    process.execPath,
    "--expose-gc",
    "-e",
    script,
    folder,
  ]);
  const output = { stdout: "", stderr: "" };
  child.stdout.on("data", (text) => (output.stdout += text));
  child.stderr.on("data", (text) => (output.stderr += text));
  return { child, ended: once(child, "close").then(([code, signal]) => ({ code, signal, ...output })) };
}

const SPIN = `await session.range(1).count(); console.log("ready"); await session.range(1).foreach(() => { for (;;); });`;

describe("a script", () => {
  it("exits by itself, silently, and leaves nothing behind", async () => {
    const folder = ownFolder();
    const { ended } = start(
      folder,
      `
      await session.range(100).repartition(3).cache().count();
      const handlers = ["SIGINT", "SIGTERM", "uncaughtException", "unhandledRejection"].filter((name) => process.listenerCount(name));
      if (handlers.length > 0 || "self" in globalThis) throw new Error("installed " + handlers);`,
    );
    expect(await ended).toEqual({ code: 0, signal: null, stdout: "", stderr: "" });
    expect(readdirSync(folder)).toEqual([]);
  });

  it("shows all that its tasks print", async () => {
    const { stdout } = await start(ownFolder(), `await session.range(500).foreach((x) => console.log(x));`).ended;
    expect(stdout.trim().split("\n")).toHaveLength(500);
  });

  it("dies of Ctrl-C as any Node program does, and the next start removes its private folder", async () => {
    const folder = ownFolder();
    const { child, ended } = start(folder, SPIN);
    await once(child.stdout, "data");
    expect(statSync(join(folder, readdirSync(folder)[0]!)).mode & 0o777).toBe(0o700);
    child.kill("SIGINT");
    expect(await ended).toMatchObject({ code: null, signal: "SIGINT" });
    await start(folder, "").ended;
    expect(readdirSync(folder)).toEqual([]);
  });

  it("keeps the old files when it is killed in an overwrite, and the next write clears up", async () => {
    const [folder, parent] = [ownFolder(), ownFolder()];
    const save = `saveAsTextFile(${JSON.stringify(join(parent, "out"))}, { mode: "overwrite" })`;
    const killed = start(
      folder,
      `
      await session.parallelize(["old"], 1).${save};
      await session.range(0, 8, 1, 8).map((x) => x < 7 || process.kill(process.pid, "SIGKILL")).${save};`,
    );
    expect(await killed.ended).toMatchObject({ signal: "SIGKILL" });
    expect(readdirSync(join(parent, "out"))).toEqual(["_SUCCESS", "part-00000"]);
    expect([readFileSync(join(parent, "out", "part-00000"), "utf8"), readdirSync(parent).length]).toEqual(["old\n", 2]);
    await start(folder, `await session.range(1).${save};`).ended;
    expect([readdirSync(parent), readdirSync(folder)]).toEqual([["out"], []]);
  });

  it("says at the first attempt that the disk is full, and goes on", async () => {
    const body = `
      const error = await session.range(0, 1e6, 1, 1).map(Math.sqrt).repartition(2).count().catch((error) => error);
      const attempts = session.status.jobs().at(-1).stages[0].tasks.length;
      console.log(error.code, /local.dir/.test(error.message), attempts, await session.range(10).repartition(2).count());`;
    expect(await start(ownFolder(), body, "ulimit -f 200").ended).toMatchObject({
      stdout: "DISK_FULL true 1 10\n",
      stderr: "",
    });
  });

  it("frees the shuffles, caches and broadcasts that it can no longer reach", async () => {
    const { ended } = start(
      ownFolder(),
      `
      const fs = require("fs");
      const scratch = process.argv[1] + "/" + fs.readdirSync(process.argv[1])[0];
      const held = () => fs.readdirSync(scratch).filter((name) => /^(shuffle|broadcast)/.test(name)).length + session.status.storage().length;
      // Each task writes megabytes, since a small output would stay in memory and make no file.
      const kept = session.range(0, 3e5, 1, 1).map(Math.sqrt).repartition(1);
      await kept.count();
      await (async () => {
        const factor = session.broadcast(2);
        await session.range(0, 6e5, 1, 2).map((x) => Math.sqrt(x) * factor.value).repartition(2).cache().count();
      })();
      const before = held();
      for (let tries = 0; held() > 1 && tries < 200; tries++) await new Promise((resume) => (gc(), setTimeout(resume, 10)));
      console.log(before, held(), await kept.count());`,
    );
    expect(await ended).toMatchObject({ stdout: "6 1 300000\n", stderr: "" });
  });
});
