/* eslint-disable @typescript-eslint/no-explicit-any */
import { appendFileSync, cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import os, { tmpdir } from "node:os";
import { join } from "node:path";
import { threadId } from "node:worker_threads";
import { Session } from "lineal";
import { afterAll, describe, expect, it, onTestFinished } from "vitest";
import { builderFor, MASTERS, ownFolder, upTo } from "../../../support/backends";

const folder = mkdtempSync(join(tmpdir(), "lineal-settings-"));
cpSync(join(import.meta.dirname, "../project/packages"), join(folder, "node_modules"), { recursive: true });
const load = createRequire(join(folder, "main.js"));
const kit = load("settings-kit");
afterAll(() => rmSync(folder, { recursive: true, force: true }));

function watched(session: Session) {
  const warnings: string[] = [];
  session.on("warning", ({ code, message }) => warnings.push(`${code}: ${message}`));
  return { session, warnings };
}

function replace(owner: object, key: string, value: unknown) {
  const before = Object.getOwnPropertyDescriptor(owner, key);
  Object.defineProperty(owner, key, { value, configurable: true, writable: true, enumerable: before?.enumerable });
  const restore = () => void (before ? Object.defineProperty(owner, key, before) : Reflect.deleteProperty(owner, key));
  onTestFinished(restore);
  return restore;
}

describe("an executor takes on", () => {
  const { session, warnings } = watched(Session.builder().master("local[1]").create());
  afterAll(() => session.stop());
  const agrees = async (f: (n: number) => unknown, expected: unknown) => {
    expect(await session.parallelize([1.26]).map(f).collect()).toEqual([expected]);
    expect(f(1.26)).toEqual(expected);
    expect(warnings).toEqual([]);
  };

  it("a package's variables, properties and tables, and their return to what they were", async () => {
    const format = (n: number) => kit.format(n, "km");
    await agrees(format, "1");
    const { round } = kit.options;
    const suffix = { text: " km" };
    kit.setDigits(2);
    kit.addUnit("km", (text: string) => text + suffix.text);
    Object.assign(kit.options, { prefix: "~", round: kit.rounder(0.5) });
    await agrees(format, "~1.50 km");
    suffix.text = " kilometres";
    await agrees(format, "~1.50 kilometres");
    kit.setDigits(0);
    Object.assign(kit.options, { prefix: "", round });
    await agrees(format, "1 kilometres");
  });

  it("what is kept in a module that only re-exports lead to, of a package that the function loads", async () => {
    const file = join(folder, "job.cjs");
    writeFileSync(file, `module.exports = () => require("barrel-kit").formats.names();`);
    load("barrel-kit").formats.add("postcode");
    await agrees(load(file), ["postcode"]);
  });

  it("what the program has replaced in Node's modules and globals, for as long as that lasts", async () => {
    const { type } = os;
    const restores = [
      replace(os, "type", () => "Plan 9"),
      replace(crypto, "randomUUID", () => "id"),
      replace(Buffer.prototype, "toJSON", () => "bytes"),
    ];
    const describeAll = () => [os.type(), crypto.randomUUID().length, JSON.stringify(Buffer.of())];
    await agrees(describeAll, ["Plan 9", 2, '"bytes"']);
    for (const restore of restores) restore();
    await agrees(describeAll, [type(), 36, '{"type":"Buffer","data":[]}']);
  });

  it("what a package has noted about a class", async () => {
    class Order {
      total = 0;
    }
    kit.note(Order, "orders");
    await agrees(() => kit.noteOn(Order), "orders");
  });

  it("an instance of a class that a package tests for and does not export", async () => {
    const box = kit.box(7);
    await agrees(() => kit.unbox(box), 7);
  });

  it("none of a package's randomness", async () => {
    kit.id();
    const ids = await session
      .parallelize(upTo(3))
      .map(() => kit.id())
      .collect();
    expect(new Set([...ids, kit.id(), kit.id(), kit.id(), "0".repeat(16)]).size).toBe(7);
  });

  it("the time zone and the arguments", async () => {
    const before = process.env["TZ"];
    onTestFinished(() => void (before === undefined ? delete process.env["TZ"] : (process.env["TZ"] = before)));
    replace(process, "argv", ["node", "report.js", "--dry-run"]);
    for (const [zone, hour] of [
      ["Asia/Tokyo", 9],
      ["America/New_York", 19],
    ] as const) {
      process.env["TZ"] = zone;
      await agrees(() => [new Date(0).getHours(), process.argv[2]], [hour, "--dry-run"]);
    }
  });

  it("changes to built-ins, for as long as they last", async () => {
    const { now } = Date;
    const restores = [
      replace(Date, "now", () => Math.sign(now())),
      replace(globalThis, "fetch", (url: string) => `no request for ${url}`),
      replace(String.prototype, "shout", function (this: string) {
        return this.toUpperCase();
      }),
    ];
    await agrees(() => [Date.now(), fetch("page"), ("a" as any).shout()], [1, "no request for page", "A"]);
    await agrees(() => now() > 1, true);
    for (const restore of restores) restore();
    await agrees(() => [Date.now() > 1, "shout" in String.prototype], [true, false]);
  });

  it("or else the session warns once, naming what was changed and setup", async () => {
    const pending = Promise.resolve();
    replace(Math, "cbrt", () => pending);
    replace(kit.options, "round", (n: number) => pending && n);
    const formatted = session.parallelize([1, 2], 2).map((n) => kit.format(n));
    await formatted.collect();
    await formatted.collect();
    expect(warnings).toEqual([
      expect.stringMatching(/^SETTINGS_NOT_CARRIED.*Math\.cbrt.*setup.*a Promise/),
      expect.stringMatching(/^SETTINGS_NOT_CARRIED.*"settings-kit".*setup.*a Promise/),
    ]);
  });
});

describe.each(MASTERS)("setup on %s", (master) => {
  const start = (...setups: (() => unknown)[]) => {
    const session = setups.reduce((builder, f) => builder.setup(f), builderFor(master)).create();
    onTestFinished(() => session.stop());
    return watched(session);
  };

  it("runs in order, once in each place, and what it makes stays there", async () => {
    const log = join(ownFolder(), "log");
    onTestFinished(() => void Reflect.deleteProperty(globalThis, "connection"));
    const { session } = start(
      async () => Object.assign(globalThis, { connection: await { socket: new AbortController(), steps: [1] } }),
      () => appendFileSync(log, `${(globalThis as any).connection.steps.push(2)}`),
    );
    const steps = () =>
      session
        .parallelize([0], 1)
        .map(() => (globalThis as any).connection.steps)
        .collect();
    await session.parallelize([0], 1).count();
    const isInline = master === "inline";
    expect(readFileSync(log, "utf8")).toBe(isInline ? "2" : "22");
    await session.faults.killExecutor(0);
    expect([await steps(), await steps()]).toEqual([[[1, 2]], [[1, 2]]]);
    expect(readFileSync(log, "utf8")).toMatch(isInline ? /^2$/ : /^2{3,4}$/);
  });

  it("makes changes that could not travel, with no warning", async () => {
    replace(kit.options, "round", kit.options.round);
    replace(Math, "cbrt", Math.cbrt);
    const { session, warnings } = start(() => {
      const { signal } = new AbortController();
      kit.options.round = (n: number) => (signal.aborted ? 0 : -n);
      Math.cbrt = (n) => (signal.aborted ? 0 : n);
    });
    expect(
      await session
        .parallelize([8])
        .map((n) => kit.format(Math.cbrt(n)))
        .collect(),
    ).toEqual(["-8"]);
    expect(warnings).toEqual([]);
  });

  it("reports its failure", async () => {
    expect(() => start(() => JSON.parse("{"))).toThrow(expect.objectContaining({ code: "SETUP_FAILED" }));
    expect(() => start(3 as never)).toThrow("setup needs a function");
    const { session } = start(() => Promise.reject(new Error("no licence")));
    await expect(session.parallelize([1]).count()).rejects.toThrow("setup failed on the driver: Error: no licence");
  });
});

it("a setup that fails only in an executor fails the job", async () => {
  const driver = threadId;
  const session = Session.builder()
    .master("local[1]")
    .setup(() => process.getBuiltinModule("worker_threads").threadId === driver || JSON.parse("{"))
    .create();
  onTestFinished(() => session.stop());
  await expect(session.parallelize([1]).count()).rejects.toMatchObject({ code: "SETUP_FAILED" });
});
