import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { StorageLevel } from "lineal";
import { expect, it, vi } from "vitest";
import { lastJob, onEachBackend, ownFolder, ownSession, upTo } from "../../support/backends";

onEachBackend("persistence", (session, master) => {
  /** Records that tell whether their partition was computed again. */
  const stamped = (partitions: number) =>
    session.range(0, partitions * 2, 1, partitions).map((x) => ({ x, stamp: Math.random() }));
  const cached = (id: number) => session.status.storage().filter(({ rdd }) => rdd === id);

  it.each(Object.values(StorageLevel))("keeps partitions at %s until unpersisted", async (level) => {
    const rdd = stamped(4).persist(level);
    const first = await rdd.collect();
    expect(await rdd.collect()).toEqual(first);
    expect(cached(rdd.id).map(({ where }) => where)).toEqual(Array(4).fill(level === "DISK_ONLY" ? "disk" : "memory"));
    expect(await rdd.unpersist().collect()).not.toEqual(first);
    expect(cached(rdd.id)).toEqual([]);
  });

  it("fills partition by partition, and shows that", async () => {
    const rdd = stamped(4).cache();
    await rdd.take(1);
    expect(rdd.toDebugString()).toMatch(
      /map #\d+ at spec.core.rdd.persistence\.spec\.ts:\d+:\d+ \[MEMORY_ONLY, cached 1\/4\]/,
    );
    expect(() => rdd.persist(StorageLevel.DISK_ONLY)).toThrow(/unpersist/);
  });

  it("runs each task where its partition is cached", async () => {
    const rdd = stamped(8).cache();
    await rdd.count();
    await rdd.count();
    const ranOn = lastJob(session)
      .stages[0]!.tasks.toSorted((a, b) => a.partition - b.partition)
      .map(({ executor }) => executor);
    expect(ranOn).toEqual(cached(rdd.id).map(({ executor }) => executor));
  });

  it("computes a partition once, even for a task that needs those of several executors", async () => {
    const rdd = stamped(6).cache();
    const [a, b] = await Promise.all([rdd.collect(), rdd.collect()]);
    expect(b).toEqual(a);
    expect(await rdd.coalesce(1).collect()).toEqual(a);
  });

  it("notices a function that mutates cached records", async () => {
    const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => undefined);
    const rdd = session
      .range(0, 100, 1, 2)
      .map((x) => ({ x }))
      .cache();
    for (let round = 0; round < 2; round++) expect(await rdd.map((record) => ++record.x).sum()).toBe(5050);
    expect(await rdd.map(({ x }) => x).collect()).toEqual(upTo(100));
    expect(warn).toHaveBeenCalledWith(
      expect.stringContaining("changed the cached records"),
      expect.objectContaining({ code: "CACHED_RECORDS_MUTATED" }),
    );
    warn.mockRestore();
  });

  it.each([StorageLevel.MEMORY_ONLY, StorageLevel.MEMORY_AND_DISK])(
    "stays right when %s outgrows memory",
    async (level) => {
      const small = ownSession(master, { "executor.memory": "2m" });
      const rdd = small
        .range(0, 100_000, 1, 10)
        .map((x) => ({ x, text: `row ${x}` }))
        .persist(level);
      for (let round = 0; round < 2; round++) expect(await rdd.map(({ x }) => x).sum()).toBe(4_999_950_000);
      const places = small.status.storage().map(({ where }) => where);
      if (level === "MEMORY_ONLY") expect(places.length).toBeLessThan(10);
      else expect([places.length, places.includes("disk")]).toEqual([10, true]);
    },
  );

  it("cuts the lineage at a checkpoint, for RDDs made before and after", async () => {
    const rdd = stamped(3)
      .keyBy(({ x }) => x)
      .partitionBy(2)
      .mapValues(() => Math.random());
    const before = rdd.values();
    expect(rdd.checkpoint().isCheckpointed()).toBe(false);
    const first = await before.collect();
    expect([rdd.isCheckpointed(), rdd.partitioner?.numPartitions]).toEqual([true, 2]);
    expect(rdd.values().toDebugString().split("\n")).toHaveLength(2);
    await session.faults.killExecutor();
    expect(await rdd.values().collect()).toEqual(first);
  });

  it("opens a checkpoint in a later session, and says what is wrong with a damaged one", async () => {
    const writer = ownSession(master, { "checkpoint.dir": ownFolder() });
    const rdd = writer
      .range(0, 10, 1, 2)
      .map((x) => [BigInt(x), new Date(x)])
      .checkpoint();
    const records = await rdd.collect();
    await writer.stop();
    const folder = rdd.getCheckpointFile()!;
    expect(await session.checkpointFile(folder).collect()).toEqual(records);

    const manifest = join(folder, "checkpoint.json");
    rmSync(join(folder, "part-00001.frames"));
    await expect(session.checkpointFile(folder).count()).rejects.toThrow(/part-00001.frames is missing/);
    writeFileSync(manifest, readFileSync(manifest, "utf8").replace('"version":1', '"version":99'));
    await expect(session.checkpointFile(folder).count()).rejects.toThrow(/newer Lineal/);
  });

  it("takes a lineage 10,000 operators deep", async () => {
    let rdd = session.range(0, 4, 1, 1);
    for (let i = 0; i < 10_000; i++) {
      rdd =
        i % 2 === 0 ? rdd.map((x) => x + 1) : i % 500 === 1 ? rdd.repartition(1) : rdd.mapPartitions((items) => items);
      if (i === 4000) rdd = rdd.union(session.range(0)).coalesce(1);
    }
    expect(await rdd.collect()).toEqual([5000, 5001, 5002, 5003]);
    expect(rdd.toDebugString().split("\n").length).toBeGreaterThan(10_000);
  });

  it("takes 10,000 operators in one stage", async () => {
    let rdd = session.range(0, 2, 1, 1);
    for (let i = 0; i < 10_000; i++)
      rdd = rdd.mapPartitions(function* (items) {
        for (const x of items) yield x + 1;
      });
    expect(await rdd.take(1)).toEqual([10_000]);
  });

  // Rounds are planned on the driver, the same for every backend, and on a cluster each takes a third of a second.
  const rounds = master.startsWith("spark:") ? 20 : 200;
  it(`does the same work in round ${rounds} as in round 2`, async () => {
    let ranks = session.range(0, 8, 1, 2).map((x) => [x, 0]);
    for (let round = 0; round < rounds; round++) {
      ranks = ranks.map(([key, rank]) => [(key + 1) % 8, rank + 1]).reduceByKey((a, b) => a + b);
      await ranks.count();
      expect(lastJob(session).stages.flatMap(({ tasks }) => tasks)).toHaveLength(4);
    }
    expect(await ranks.values().collect()).toEqual(Array(8).fill(rounds));
  });
});
