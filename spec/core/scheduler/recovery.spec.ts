import { existsSync, readdirSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Session, StorageLevel, TaskError } from "lineal";
import { describe, expect, it, vi } from "vitest";
import { lastJob, onEachBackend, ownFolder, ownSession, partitionsRun, upTo } from "../../support/backends";

const sums = (session: Session) =>
  session
    .range(0, 400, 1, 4)
    .map((x) => [x % 10, x])
    .reduceByKey((a, b) => a + b, 2);
const states = (session: Session) =>
  lastJob(session)
    .stages.at(-1)!
    .tasks.map(({ state }) => state);

onEachBackend("recovery", (session, master) => {
  it("recomputes only the lost one of 16 cached partitions", async () => {
    const rdd = session
      .range(0, 16, 1, 16)
      .map(() => Math.random())
      .cache();
    const before = await rdd.collect();
    expect(await session.faults.dropPartition(rdd, 5)).toBe(true);
    const after = await rdd.collect();
    expect(upTo(16).filter((i) => before[i] !== after[i])).toEqual([5]);
  });

  it("starts from the nearest surviving ancestor", async () => {
    const ancestor = sums(session)
      .mapValues(() => Math.random())
      .cache();
    const child = ancestor.values().cache();
    const before = await child.collect();
    await session.faults.dropShuffle(ancestor);
    await session.faults.dropPartition(child, 1);
    expect(await child.collect()).toEqual(before);
    expect(partitionsRun(session)).toEqual([[], [0, 1]]);
  });

  it("reruns only the map task whose output was lost", async () => {
    const rdd = sums(session);
    const before = await rdd.collect();
    expect(await session.faults.dropShuffle(rdd, 2)).toBe(1);
    expect(await rdd.collect()).toEqual(before);
    expect(partitionsRun(session)).toEqual([[2], [0, 1]]);
  });

  it("finds a corrupt map output by its checksum", async () => {
    const rdd = sums(session);
    const before = await rdd.collect();
    expect(await session.faults.corruptShuffle(rdd, 1)).toBe(1);
    expect(await rdd.collect()).toEqual(before);
    expect(partitionsRun(session)).toEqual([[1], [0, 1]]);
    expect(states(session)).toContain("lost");
  });

  it("recomputes a partition whose file on disk is corrupt", async () => {
    const rdd = session.range(0, 1000, 1, 2).persist(StorageLevel.DISK_ONLY);
    await rdd.count();
    expect(await session.faults.corruptSpills()).toBe(2);
    expect(await rdd.collect()).toEqual(upTo(1000));
    expect(await rdd.coalesce(1).collect()).toEqual(upTo(1000));
  });

  it("replaces a killed executor, in the middle of a job too", async () => {
    const rdd = sums(session).cache();
    const before = await rdd.collect();
    await session.faults.killExecutor();
    const off = session.on("taskStart", ({ task }) => {
      off();
      void session.faults.killExecutor(task.executor);
    });
    expect(await rdd.collect()).toEqual(before);
    expect(states(session)).toContain("lost");
    await vi.waitFor(() => expect(session.status.executors()).toHaveLength(session.defaultParallelism), 30_000);
  });

  it("retries a failing task, and counts its partition once", async () => {
    const [early, late] = [session.counter(), session.counter()];
    const rdd = session
      .range(0, 10, 1, 2)
      .map((x) => (early.add(), x))
      .cache()
      .mapPartitions((items, task) => {
        const all = [...items];
        late.add(all.length);
        if (task.attempt < 3) throw new Error("flaky");
        return all;
      });
    expect(await rdd.collect()).toEqual(upTo(10));
    expect(states(session).filter((state) => state === "failed")).toHaveLength(6);
    await session.faults.killExecutor();
    await rdd.collect();
    expect([early.value, late.value]).toEqual([10, 10]);
  });

  it("does not let a partial read spoil an accumulator", async () => {
    const seen = session.counter();
    const rdd = session.range(0, 5000, 1, 2).map((x) => (seen.add(), x));
    await rdd.take(1);
    expect(seen.value).toBe(1);
    await rdd.count();
    await rdd.take(1);
    expect(seen.value).toBe(5000);
  });

  it("gives up with the cause, the partition and the user's line, and stays usable", async () => {
    class Refusal extends Error {
      readonly code = "E_REFUSED";
    }
    const rdd = session
      .range(0, 4, 1, 4)
      .map((x) => x)
      .filter((x) => {
        if (x === 2) throw new Refusal("no twos", { cause: new TypeError("deeper") });
        return true;
      });
    const error = await rdd
      .keyBy((x) => x)
      .groupByKey()
      .count()
      .catch((thrown) => thrown);
    expect(error).toBeInstanceOf(TaskError);
    expect(error).toMatchObject({
      code: "TASK_FAILED",
      partition: 2,
      cause: { code: "E_REFUSED", cause: { message: "deeper" } },
    });
    expect(error.cause).toBeInstanceOf(Refusal);
    expect(error.message).toMatch(/partition 2 .* 4 times, in filter at .*recovery\.spec\.ts:\d+:\d+: Error: no twos/);
    expect(lastJob(session).state).toBe("failed");
    expect(await session.range(3).count()).toBe(3);
  });

  it("carries a thrown value that is no error, or that cannot travel whole", async () => {
    await expect(session.range(1).foreach(() => Promise.reject("plain"))).rejects.toMatchObject({ cause: "plain" });
    const clingy = session
      .range(1)
      .foreach(() => Promise.reject(Object.assign(new Error("held"), { retry: () => 1, status: 503 })));
    await expect(clingy).rejects.toMatchObject({ cause: { message: "held", status: 503 } });
  });

  it("honours task.maxFailures", async () => {
    const strict = ownSession(master, { "task.maxFailures": 1 });
    await expect(strict.range(0, 1, 1, 1).foreach(() => JSON.parse("{"))).rejects.toMatchObject({
      code: "TASK_FAILED",
    });
    expect(states(strict)).toEqual(["failed"]);
  });

  it("never mixes two versions of a random shuffle", async () => {
    const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => undefined);
    const scattered = session
      .range(0, 300, 1, 3)
      .map((x) => [Math.random(), x])
      .partitionBy(4)
      .values()
      .cache();
    await scattered.count();
    await session.faults.dropShuffle(scattered, 0);
    await session.faults.dropPartition(scattered, 3);
    await expect(scattered.collect()).rejects.toMatchObject({ code: "NONDETERMINISTIC_STAGE" });
    expect((await scattered.collect()).sort((a, b) => a - b)).toEqual(upTo(300));

    // With a shuffle after it, nothing has reached the driver yet, so the job is rolled back and goes on.
    await session.faults.dropShuffle(scattered, 1);
    await session.faults.dropPartition(scattered, 3);
    expect((await scattered.repartition(2).collect()).sort((a, b) => a - b)).toEqual(upTo(300));
    expect(warn).toHaveBeenCalledTimes(2);
    warn.mockRestore();
  });

  it("cancels a job that is waiting on a promise", async () => {
    const abort = new AbortController();
    const off = session.on("taskStart", () => setTimeout(() => abort.abort("enough"), 20));
    const stuck = session.range(0, 1, 1, 1).foreach(() => new Promise(() => undefined), { signal: abort.signal });
    await expect(stuck).rejects.toMatchObject({ code: "JOB_CANCELLED", cause: "enough" });
    off();
    expect(lastJob(session).state).toBe("cancelled");
    await expect(session.range(3).count({ signal: abort.signal })).rejects.toMatchObject({ code: "JOB_CANCELLED" });
    expect(await session.range(3).count()).toBe(3);
  });

  it("refuses a result beyond driver.maxResultSize, which for await can still read", async () => {
    const tight = ownSession(master, { "driver.maxResultSize": "100k" });
    for (const partitions of [1, 50]) {
      await expect(tight.range(0, 100_000, 1, partitions).collect()).rejects.toThrow(/driver.maxResultSize/);
    }
    let sum = 0;
    for await (const x of tight.range(0, 100_000, 1, 2)) sum += x;
    expect(sum).toBe(4_999_950_000);
  });

  it("counts a result by the room that it takes once unpacked", async () => {
    const tight = ownSession(master, { "driver.maxResultSize": "100k" });
    const pairs = (count: number) => tight.range(0, count, 1, 2).map((x) => [x % 2, 1]);
    await expect(pairs(10_000).collect()).rejects.toMatchObject({ code: "RESULT_TOO_LARGE" });
    expect(await pairs(1000).collect()).toHaveLength(1000);
  });

  it("spills, with the same answer", async () => {
    const run = (on: Session) => {
      const pairs = on.range(0, 60_000, 1, 3).map((x) => [`key ${(x * 7919) % 25_000}`, x / 7]);
      return Promise.all(
        [
          pairs.reduceByKey((a, b) => a + b, 2),
          pairs.groupByKey(2),
          pairs.sortByKey(true, 2),
          pairs.join(pairs, 2).keys(),
        ].map((rdd) => rdd.collect()),
      );
    };
    const small = ownSession(master, { "executor.memory": "1m" });
    expect(JSON.stringify(await run(small)) === JSON.stringify(await run(session))).toBe(true);
    const spilled = small.status.jobs().filter(({ stages }) => stages.some(({ spilledBytes }) => spilledBytes > 0));
    expect(spilled).toHaveLength(4);
  });
});

describe("threads", () => {
  it("runs a task again when a file that it spilled is damaged", async () => {
    const folder = ownFolder();
    const session = ownSession("local[1]", { "executor.memory": "1m", "local.dir": folder });
    const sorted = session.range(0, 40_000, 1, 1).sortBy((x) => -x, true, 1);
    const damaging = sorted.mapPartitions((items, task) => {
      // The sorter has spilled by now, and has yet to merge.
      const spills = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => /spill-/.test(name));
      if (task.attempt === 0) truncateSync(join(folder, spills[0]!), 100);
      return items;
    });
    expect((await damaging.collect()).join()).toBe(upTo(40_000).reverse().join());
    expect(states(session)).toEqual(["failed", "succeeded"]);
  });

  it.each([
    ["exits", () => process.exit(3)],
    ["throws in a timer", () => new Promise(() => setTimeout(() => JSON.parse("{")))],
    [
      "runs out of heap",
      () => {
        for (const hoard = []; ;) hoard.push(new Array(100_000).fill(0.5));
      },
    ],
  ])("replaces one that %s", async (_, die: () => unknown) => {
    const session = ownSession("local[2]", { "executor.memory": "16m" });
    const rdd = session.range(0, 4, 1, 4).mapPartitions(async (items, task) => {
      if (task.partitionId === 1 && task.attempt === 0) await die();
      return items;
    });
    expect(await rdd.collect()).toEqual(upTo(4));
    expect(states(session)).toContain("lost");
    expect(session.status.executors()).toHaveLength(2);
  });

  it("gives up on a task that kills every thread", async () => {
    const session = ownSession("local[1]", { "task.maxFailures": 2 });
    await expect(session.range(1).foreach(() => process.exit(7))).rejects.toMatchObject({
      code: "EXECUTOR_LOST",
      message: expect.stringContaining("code 7"),
    });
    expect(await session.range(3).count()).toBe(3);
  });

  it("cancels an endless loop", async () => {
    const session = ownSession("local[1]");
    const [started, abort] = [join(ownFolder(), "started"), new AbortController()];
    const spinning = session.range(1).foreach(
      () => {
        writeFileSync(started, "");
        for (;;);
      },
      { signal: abort.signal },
    );
    await vi.waitFor(() => expect(existsSync(started)).toBe(true), 30_000);
    abort.abort();
    await expect(spinning).rejects.toMatchObject({ code: "JOB_CANCELLED" });
    expect(await session.range(3).count()).toBe(3);
  });

  it("times a task out", async () => {
    const session = ownSession("local[1]", { "task.timeout": "200ms", "task.maxFailures": 2 });
    await expect(
      session.range(1).foreach(() => {
        for (;;);
      }),
    ).rejects.toMatchObject({ code: "TASK_TIMEOUT" });
    expect(states(session)).toEqual(["failed", "failed"]);
  });

  it("lets a short job pass a long one", async () => {
    const session = ownSession("local[2]");
    const abort = new AbortController();
    const long = session
      .range(0, 5000, 1, 5000)
      .foreach(() => new Promise((resume) => setTimeout(resume, 20)), { signal: abort.signal });
    expect(await session.range(0, 4, 1, 4).count()).toBe(4);
    expect(session.status.jobs()[0]!.state).toBe("running");
    abort.abort();
    await expect(long).rejects.toMatchObject({ code: "JOB_CANCELLED" });
  });
});
