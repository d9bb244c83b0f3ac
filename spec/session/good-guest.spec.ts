import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { ownFolder } from "../support/backends";

/** Runs a script with a session, whose scratch folder lies in `folder`. */
function start(folder: string, body: string) {
  const script = `
    const session = require("lineal").Session.builder().master("local[2]").config("local.dir", process.argv[1]).create();
    (async () => { ${body} })();`;
  const child = spawn(process.execPath, ["--expose-gc", "-e", script, folder]);
  const output = { stdout: "", stderr: "" };
  child.stdout.on("data", (text) => (output.stdout += text));
  child.stderr.on("data", (text) => (output.stderr += text));
  return { child, ended: once(child, "close").then(([code, signal]) => ({ code, signal, ...output })) };
}

const SPIN = `await session.range(1).count(); console.log("ready"); await session.range(1).foreach(() => { for (;;); });`;

describe("a script", () => {
  it("exits by itself, silently, and leaves nothing behind", async () => {
    const folder = ownFolder();
    const { ended } = start(folder, `
      await session.range(100).repartition(3).cache().count();
      const handlers = ["SIGINT", "SIGTERM", "uncaughtException", "unhandledRejection"].filter((name) => process.listenerCount(name));
      if (handlers.length > 0 || "self" in globalThis) throw new Error("installed " + handlers);`);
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

  it("frees the shuffles, caches and broadcasts that it can no longer reach", async () => {
    const { ended } = start(ownFolder(), `
      const fs = require("fs");
      const scratch = process.argv[1] + "/" + fs.readdirSync(process.argv[1])[0];
      const held = () => fs.readdirSync(scratch).filter((name) => /^(shuffle|broadcast)/.test(name)).length + session.status.storage().length;
      const kept = session.range(0, 10, 1, 1).repartition(1);
      await kept.count();
      await (async () => {
        const factor = session.broadcast(2);
        await session.range(0, 10, 1, 2).map((x) => x * factor.value).repartition(2).cache().count();
      })();
      const before = held();
      for (let tries = 0; held() > 1 && tries < 200; tries++) await new Promise((resume) => (gc(), setTimeout(resume, 10)));
      console.log(before, held(), await kept.count());`);
    expect(await ended).toMatchObject({ stdout: "6 1 10\n", stderr: "" });
  });
});
