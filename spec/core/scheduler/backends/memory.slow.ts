/** Each case runs in a process of its own, which it would end if the watchdog failed. */
import { describe, expect, it } from "vitest";
import { startDriver } from "../../../support/driver-script";
import { node24 } from "../../../support/node24.mts";

const FILLS = {
  Map: "const all = new Map(); for (let i = 0; ; i++) all.set(i, new Array(20));",
  Set: "const all = new Set(); for (let i = 0; ; i++) all.add([i, i, i, i, i, i, i, i, i, i, i, i, i, i, i, i]);",
  array: "const all = []; for (let i = 0; ; i++) all.push(i);",
  string: "let all = ''; for (let i = 0; ; i++) all += 'x';",
  buffers: "const all = []; for (;;) all.push(Buffer.alloc(1e6, 1));",
};
const SMALL = { master: "local[1]", "executor.memory": "64m", "task.maxFailures": 1 };
const OUT_OF_MEMORY =
  /^EXECUTOR_LOST EXECUTOR_OUT_OF_MEMORY The task for partition 0 of stage \d.*executor\.memory.*\n3\n$/;

const attempt = (fill: string, meanwhile = "") => `
  await session.range(1).count();
  const failure = session.range(0, 1, 1, 1).foreach(() => { ${fill} }).catch((error) => error);
  ${meanwhile}
  const error = await failure;
  console.log(error.code, error.cause.code, error.message);
  console.log(await session.range(3).count());`;

const survived = (stdout: RegExp) => ({ code: 0, signal: null, stderr: "", stdout: expect.stringMatching(stdout) });

describe.each([
  ["this Node", () => process.execPath],
  ["Node 24", node24],
])("on %s", (_, binary) => {
  const run = (body: string, settings: Record<string, string | number> = SMALL, flags: string[] = []) =>
    startDriver(body, { settings, node: [binary(), ...flags] }).ended;

  it.each(Object.entries(FILLS))("a task that fills %s fails, and the session goes on", async (_, fill) => {
    expect(await run(attempt(fill))).toEqual(survived(OUT_OF_MEMORY));
  });

  it("an array that outgrows V8 before it outgrows the budget fails too", async () => {
    const ended = await run(attempt(FILLS.array), { ...SMALL, "executor.memory": "4g" });
    expect(ended).toEqual(survived(/The task for partition 0 .*executor\.memory.*\n3\n$/));
  });

  it("a process is watched as a thread is", async () => {
    expect(await run(attempt(FILLS.buffers), { ...SMALL, master: "processes[1]" })).toEqual(survived(OUT_OF_MEMORY));
  });
});

describe("the watchdog", () => {
  const run = (body: string, flags: string[] = []) =>
    startDriver(body, { settings: SMALL, node: [process.execPath, ...flags] }).ended;

  it("acts while the driver is busy", async () => {
    const spinUntilFreed = `
      await new Promise((resume) => (session.on("taskStart", resume), setTimeout(resume, 100)));
      await new Promise(setImmediate);
      while (process.resourceUsage().maxRSS < 400_000 || process.memoryUsage.rss() > 300e6) {
        if (process.memoryUsage.rss() > 4e9) process.abort();
      }`;
    expect(await run(attempt(FILLS.buffers, spinUntilFreed))).toEqual(survived(OUT_OF_MEMORY));
  });

  it("keeps clear of a cap that --max-old-space-size has lowered", async () => {
    expect(await run(attempt(FILLS.array), ["--max-old-space-size=400"])).toEqual(survived(OUT_OF_MEMORY));
  });

  it("does not count garbage, a large result or a large broadcast", async () => {
    const body = `
      const churn = () => { for (let i = 0, held; i < 6; i++) held = Buffer.alloc(150e6, 1); };
      await session.range(0, 1, 1, 1).foreach(churn);
      const blocks = await session.range(0, 420, 1, 1).map(() => new Uint8Array(2 ** 20).fill(1)).collect();
      const table = session.broadcast(blocks);
      console.log(await session.range(0, 1, 1, 1).map(() => table.value.length).first());`;
    expect(await run(body)).toEqual(survived(/^420\n$/));
  });

  it("does not keep a thread paused that it has probed", async () => {
    const task = `
      const load = process.getBuiltinModule("module").createRequire(process.cwd() + "/");
      const { evaluateInside } = load("#lib/core/closure/reflection/debugger");
      const held = [];
      for (let round = 0; round < 12; round++) {
        held.push(Buffer.alloc(20e6, 1));
        await new Promise((resume) => setTimeout(resume, 100));
        if (evaluateInside(() => round, "round").value !== round) throw new Error("It did not pause.");
      }
      return [held.length];`;
    const body = `console.log(await session.range(0, 1, 1, 1).mapPartitions(async () => { ${task} }).first());`;
    expect(await run(body)).toEqual(survived(/^12\n$/));
  });

  it("lets the process exit in silence while it is probing", async () => {
    const body = `
      setInterval(() => process.memoryUsage.rss() > 300e6 && process.exit(0), 1);
      await session.range(0, 1, 1, 1).foreach(() => { ${FILLS.string} }).catch(() => process.exit(0));`;
    expect(await run(body)).toEqual(survived(/^$/));
  });

  it("serves a driver that is itself in a thread, and any number of sessions", async () => {
    const inThread = `(async () => {
      const builder = require("lineal").Session.builder().master("local[1]").config("executor.memory", "64m");
      for (let i = 0; i < 20; i++) await builder.create().stop();
      const session = builder.config("task.maxFailures", 1).create();
      ${attempt(FILLS.buffers)}
    })()`;
    const body = `await session.stop(); new (require("worker_threads").Worker)(${JSON.stringify(inThread)}, { eval: true });`;
    expect(await run(body)).toEqual(survived(OUT_OF_MEMORY));
  });

  it("ends a process in the middle of a call that cannot be interrupted", async () => {
    const settings = { ...SMALL, master: "processes[1]" };
    const ended = await startDriver(attempt("Buffer.alloc(4e9, 1);"), { settings }).ended;
    expect(ended).toEqual(survived(OUT_OF_MEMORY));
    expect(ended.stdout).toMatch(/a single call/);
  });

  it("leaves a limit of JavaScript's own to the task, with advice", async () => {
    const ended = await run(attempt("for (let all = 'x'; ; ) all += all;"));
    expect(ended).toEqual(survived(/^TASK_FAILED .*partition 0 .*Invalid string length.*executor\.memory.*\n3\n$/));
  });
});

describe("with no executor.memory set", () => {
  /** So many executors that each gets the least budget, whatever the machine. Only two of them start. */
  const settings = { master: "local[2000]", "task.maxFailures": 1 };
  /** `pretence` runs first in the task, which then holds 480 MB for long enough to be probed. */
  const hold = (block: string, flags: string[] = [], pretence = "") => {
    const task = `
      ${pretence}
      const held = [];
      while (held.length < 60) held.push(${block});
      for (const start = process.cpuUsage(); process.cpuUsage(start).user < 2.5e6; );
      return held.length;`;
    const body = `console.log(await session.range(0, 1, 1, 1).map(() => { ${task} }).first().catch((error) => error.cause.code));`;
    return startDriver(body, { settings, node: [process.execPath, ...flags] }).ended;
  };

  it("a task may hold buffers far past its share", async () => {
    expect(await hold("Buffer.alloc(8e6, 1)")).toEqual(survived(/^60\n$/));
  });

  it("it is stopped before they fill the machine", async () => {
    const ended = await hold("Buffer.alloc(8e6, 1)", [], "process.constrainedMemory = () => 600e6;");
    expect(ended).toEqual(survived(/^EXECUTOR_OUT_OF_MEMORY\n$/));
  });

  it("a large --max-old-space-size gives its objects room", async () => {
    expect(await hold("new Array(1e6).fill(0.5)", ["--max-old-space-size=4096"])).toEqual(survived(/^60\n$/));
  });
});
