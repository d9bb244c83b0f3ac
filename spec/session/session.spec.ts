import { deserialize, serialize } from "node:v8";
import { type Backend, createExecutor, type Executor, Session } from "lineal";
import { describe, expect, it, vi } from "vitest";
import { lastJob, onEachBackend, ownSession } from "../support/backends";

const coded = (code: string) => expect.objectContaining({ code });

describe("the builder", () => {
  it("shares the active session until it stops", async () => {
    const first = Session.builder().master("inline").getOrCreate();
    expect(Session.builder().config("task.maxFailures", 2).getOrCreate()).toBe(first);
    expect(first.conf.get("spark.task.maxFailures")).toBe(2);
    expect(ownSession("inline")).not.toBe(first);
    expect(() => Session.builder().master("local[3]").getOrCreate()).toThrow(coded("FIXED_CONFIG_KEY"));
    await first.stop();
    await expect(first.range(1).count()).rejects.toMatchObject({ code: "SESSION_STOPPED" });
    const second = Session.builder().master("inline").getOrCreate();
    expect(second).not.toBe(first);
    await second.stop();
  });

  it("checks settings at once", () => {
    expect(() => Session.builder().config("executor.memroy" as never, "1g" as never)).toThrow(
      /Did you mean "executor.memory"/,
    );
    expect(() => Session.builder().config("executor.memory", "lots")).toThrow(coded("INVALID_CONFIG_VALUE"));
    expect(() => Session.builder().master("local[0]").create()).toThrow(coded("INVALID_MASTER"));
    const { conf } = ownSession("inline", { "spark.executor.memory": "1.5g", "task.timeout": "2min" });
    expect([
      conf.get("executor.memory"),
      conf.get("task.timeout"),
      conf.unset("task.timeout").get("task.timeout"),
    ]).toEqual([1.5 * 2 ** 30, 120_000, undefined]);
  });

  it("runs on a backend of one's own, whose messages survive serialization", async () => {
    const executors = new Map<string, Executor>();
    const copy = <T>(message: T): T => deserialize(serialize(message));
    const backend: Backend = {
      parallelism: 3,
      start(host) {
        for (const id of "abc") {
          executors.set(id, createExecutor(id, host.options));
          host.executorAdded(id);
        }
      },
      send: async (id, request) => copy(await executors.get(id)!.handle(copy(request))),
      kill: (id) => executors.get(id)!.close(),
      stop: () => executors.forEach((executor) => executor.close()),
    };
    const session = Session.builder().scheduler(backend).create();
    expect(
      await session
        .range(9)
        .map((x) => [x % 2, x])
        .reduceByKey((a, b) => a + b)
        .sortByKey()
        .collect(),
    ).toEqual([
      [0, 20],
      [1, 16],
    ]);
    expect(new Set(session.status.jobs()[0]!.stages[0]!.tasks.map(({ executor }) => executor)).size).toBe(3);
    await session.stop();
  });

  it("fails jobs when the backend cannot start", async () => {
    const refuse = () => Promise.reject(new Error("no cluster"));
    const session = Session.builder()
      .scheduler({ parallelism: 1, start: refuse, send: refuse, kill: refuse, stop: () => undefined })
      .create();
    await expect(session.range(1).count()).rejects.toMatchObject({
      code: "BACKEND_FAILED",
      cause: { message: "no cluster" },
    });
    await session.stop();
  });
});

onEachBackend("a session", (session, master) => {
  it("reports jobs as plain data, and as events in order", async () => {
    const kinds: string[] = [];
    const offs = (["jobStart", "stageStart", "taskStart", "taskEnd", "stageEnd", "jobEnd"] as const).map((kind) =>
      session.on(kind, () => kinds.push(kind)),
    );
    await session.range(0, 10, 1, 1).repartition(1).count();
    offs.forEach((off) => off());
    const stage = "stageStart taskStart taskEnd stageEnd";
    expect(kinds.join(" ")).toBe(`jobStart ${stage} ${stage} jobEnd`);
    const job = lastJob(session);
    expect(structuredClone(job)).toEqual(job);
    expect(job).toMatchObject({
      name: "count",
      state: "succeeded",
      stages: [
        { name: "repartition", shuffleWriteRecords: 10 },
        { name: "count", shuffleReadRecords: 10 },
      ],
    });
    expect(job.stages[1]!.shuffleReadBytes).toBe(job.stages[0]!.shuffleWriteBytes);
    expect(() => session.on("jobend" as never, () => undefined)).toThrow(/Did you mean "jobEnd"/);
  });

  it("survives a listener that throws", async () => {
    const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => undefined);
    const off = session.on("jobEnd", () => JSON.parse("{"));
    expect(await session.range(2).count()).toBe(2);
    expect(warn).toHaveBeenCalledOnce();
    off();
    warn.mockRestore();
  });

  it("loads a broadcast once in each executor, with those inside it", async () => {
    const inner = session.broadcast(new Map([[1, "one"]]));
    const outer = session.broadcast({ inner, loads: [] as number[] });
    const seen = await session
      .range(0, 12, 1, 12)
      .map((x) => [outer.value.inner.value.get(1), outer.value.loads.push(x)])
      .collect();
    expect(new Set(seen.map(([word]) => word))).toEqual(new Set(["one"]));
    expect(seen.filter(([, loads]) => loads === 1).length).toBeLessThanOrEqual(session.defaultParallelism);
    expect(outer.value.loads).toEqual([]);
  });

  it("combines an accumulator in partition order, and lets only the driver read it", async () => {
    const text = session.accumulator({ empty: "", concat: (a: string, b: string) => a + b });
    await session.parallelize("abcdefghijkl", 12).foreach((letter) => text.add(letter));
    text.add("!");
    expect(text.value).toBe("abcdefghijkl!");
    await expect(
      session
        .range(1)
        .map(() => text.value)
        .count(),
    ).rejects.toMatchObject({ code: "ACCUMULATOR_READ_IN_TASK" });
  });

  it("refuses to ship an RDD or a session, and to mix sessions", () => {
    const other = session.range(3);
    expect(() => other.map(() => other.count())).toThrow(/other.*driver/s);
    expect(() => other.map(() => session.defaultParallelism)).toThrow(/session.*driver/s);
    expect(() => other.union(ownSession("inline").range(1))).toThrow(coded("DIFFERENT_SESSIONS"));
  });

  it("bounds its history", async () => {
    const brief = ownSession(master, { "ui.retainedJobs": 2 });
    for (let i = 0; i < 4; i++) await brief.range(1).count();
    expect(brief.status.jobs().map(({ id }) => id)).toEqual([2, 3]);
  });

  it("rejects running jobs when it stops", async () => {
    const brief = ownSession(master);
    const stuck = brief
      .range(1)
      .foreach(() => new Promise(() => undefined))
      .catch((error) => error);
    await new Promise((started) => brief.on("taskStart", started));
    await brief.stop();
    expect(await stuck).toMatchObject({ code: "SESSION_STOPPED" });
  });
});
