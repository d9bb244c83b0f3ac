import { once } from "node:events";
import { readdirSync, realpathSync } from "node:fs";
import { Session } from "lineal";
import { afterAll, describe, expect, it, onTestFinished } from "vitest";
import { ownFolder } from "../../../support/backends";
import { startDriver } from "../../../support/driver-script";

const ONE = { settings: { master: "processes[1]", "task.maxFailures": 2 } };

describe("processes[N]", () => {
  const session = Session.builder().master("processes[2]").create();
  afterAll(() => session.stop());
  const inTask = <T>(f: () => T) =>
    session
      .range(0, 1, 1, 1)
      .map(() => [f()])
      .first()
      .then(([value]) => value);

  it("runs tasks in that many other processes", async () => {
    const pids = new Set(
      await session
        .range(0, 8, 1, 8)
        .map(() => process.pid)
        .collect(),
    );
    expect([pids.size, pids.has(process.pid), session.defaultParallelism]).toEqual([2, false, 2]);
  });

  it("shuffles, caches, broadcasts, counts and runs queries", async () => {
    const [names, seen] = [session.broadcast(["even", "odd"]), session.counter()];
    const sums = session
      .range(10)
      .map((n): [string, number] => (seen.add(), [names.value[n % 2]!, n]))
      .reduceByKey((a, b) => a + b)
      .cache();
    expect([await sums.count(), Object.fromEntries(await sums.collect()), seen.value]).toEqual([
      2,
      { even: 20, odd: 25 },
      10,
    ]);
    const query = await session.sql("SELECT id % 2 AS k, sum(id) AS s FROM range(10) GROUP BY 1 ORDER BY 1");
    expect(await query.collect()).toEqual([
      { k: 0, s: 20 },
      { k: 1, s: 25 },
    ]);
  });

  it("follows the driver's environment and working folder, as threads do", async () => {
    const [before, folder] = [process.cwd(), realpathSync(ownFolder())];
    onTestFinished(() => process.chdir(before));
    const look = () => inTask(() => `${process.env["LINEAL_SPEC_WORD"]} ${globalThis.process.cwd()}`);
    process.env["LINEAL_SPEC_WORD"] = "set";
    process.chdir(folder);
    expect(await look()).toBe(`set ${folder}`);
    delete process.env["LINEAL_SPEC_WORD"];
    process.chdir(before);
    expect(await look()).toBe(`undefined ${before}`);
  });

  it("lets a function recurse as deeply as on a thread", async () => {
    const depth = (n: number): number => (n === 0 ? 0 : 1 + depth(n - 1));
    expect(await inTask(() => depth(25_000))).toBe(25_000);
  });
});

describe("a driver of processes", () => {
  it.each([
    ["process.abort()", "process.abort()", /ended by SIGABRT/],
    ["a segmentation fault", "process.kill(process.pid, 'SIGSEGV'); for (;;);", /ended by SIGSEGV/],
    ["an error in a timer", "return new Promise(() => setTimeout(() => JSON.parse('{')))", /SyntaxError/],
  ])("survives %s", async (_, crash, why) => {
    const { folder, ended } = startDriver(
      `const error = await session.range(0, 1, 1, 1).foreach(() => { ${crash} }).catch((error) => error);
       console.log(error.code, error.message, await session.range(3).count());`,
      ONE,
    );
    const { code, stdout } = await ended;
    expect(stdout).toMatch(/^EXECUTOR_LOST The task for partition 0 of stage 0 failed 2 times: .* 3\n$/);
    expect(stdout).toMatch(why);
    expect([code, readdirSync(folder)]).toEqual([0, []]);
  });

  it("exits by itself, after all that its tasks print", async () => {
    const { folder, ended } = startDriver(`await session.range(2000).foreach(() => console.log("x".repeat(99)));`, ONE);
    const { stdout, ...rest } = await ended;
    expect([stdout.length, rest, readdirSync(folder)]).toEqual([200_000, { code: 0, signal: null, stderr: "" }, []]);
  });

  it.each([
    ["is killed", (pid: number) => process.kill(pid, "SIGKILL")],
    ["gets Ctrl-C", (pid: number) => process.kill(-pid, "SIGINT")],
  ])("leaves no process and no file when it %s", async (_, strike) => {
    const { child, folder, ended } = startDriver(
      `await session.range(10).repartition(2).foreach(() => {
         require("child_process").spawn("sleep", ["1000"], { stdio: "inherit" });
         require("fs").writeSync(1, "spinning");
         for (;;);
       });`,
      ONE,
    );
    await once(child.stdout, "data");
    strike(child.pid!);
    await ended;
    expect(readdirSync(folder)).toEqual([]);
  });

  it("fails the job, and does not hang, when no process can start", async () => {
    const { ended } = startDriver(
      `process.execPath = "/no/such/node";
       await session.faults.killExecutor();
       console.log(await session.range(1).count().catch((error) => error.message));
       await session.stop();`,
      ONE,
    );
    expect(await ended).toMatchObject({ code: 0, stdout: expect.stringMatching(/could not start.*ENOENT/) });
  });
});
