import { expect, it } from "vitest";
import { lastJob, onEachBackend, upTo } from "../../support/backends";

onEachBackend("narrow operators", (session) => {
  it("cuts sources evenly", async () => {
    expect(await session.parallelize([1, 2, 3, 4, 5], 3).glom().collect()).toEqual([[1], [2, 3], [4, 5]]);
    expect(await session.parallelize(new Set("ab"), 4).collect()).toEqual(["a", "b"]);
    expect(await session.range(10, 0, -3, 2).glom().collect()).toEqual([
      [10, 7],
      [4, 1],
    ]);
    expect(await session.range(3).collect()).toEqual([0, 1, 2]);
    expect(await session.range(5, 5).collect()).toEqual([]);
  });

  it("copies the records of parallelize, and what a function captures, at the call", async () => {
    const records = [{ n: 1 }];
    let factor = 2;
    const doubled = session.parallelize(records).map(({ n }) => n * factor);
    records[0]!.n = factor = 100;
    expect(await doubled.collect()).toEqual([2]);
  });

  it("runs nothing before an action", async () => {
    const before = session.status.jobs().length;
    const rdd = session
      .range(9)
      .map((): number => JSON.parse("{"))
      .sortBy((x) => x)
      .zipWithIndex()
      .cache()
      .checkpoint();
    expect(rdd.toDebugString()).toContain("zipWithIndex");
    await new Promise((resume) => setImmediate(resume));
    expect(session.status.jobs()).toHaveLength(before);
  });

  it("runs a chain of steps as one stage", async () => {
    const rdd = session
      .range(0, 6, 1, 2)
      .filter((x) => x % 2 === 1)
      .flatMap((x) => [x, -x])
      .keyBy((x) => x > 0)
      .mapValues((x) => x * 10)
      .flatMapValues((x) => (x > 20 ? [x, x + 1] : []));
    expect(await rdd.values().collect()).toEqual([30, 31, 50, 51]);
    expect(lastJob(session).stages).toHaveLength(1);
    expect(await rdd.keys().distinct().collect()).toEqual([true]);
  });

  it("passes only the record, so that parseInt is safe", async () => {
    expect(await session.parallelize(["10", "10", "10"], 1).map(parseInt).collect()).toEqual([10, 10, 10]);
  });

  it("streams an endless flatMap", async () => {
    const naturals = session.range(1).flatMap(function* () {
      for (let i = 0; ; i++) yield i;
    });
    expect(await naturals.take(3)).toEqual([0, 1, 2]);
  });

  it("takes iterables, async iterables and promises from mapPartitions", async () => {
    const rdd = session.range(0, 4, 1, 2);
    expect(await rdd.mapPartitions((items, task) => [[task.partitionId, task.attempt, [...items]]]).collect()).toEqual([
      [0, 0, [0, 1]],
      [1, 0, [2, 3]],
    ]);
    expect(await rdd.mapPartitions(async (items) => [...items].reverse()).collect()).toEqual([1, 0, 3, 2]);
    const delayed = rdd.mapPartitions(async function* (items) {
      for (const item of items) yield await Promise.resolve(item + 1);
    });
    expect(await delayed.mapPartitionsWithIndex((i, items) => [`${i}:${[...items]}`]).collect()).toEqual([
      "0:1,2",
      "1:3,4",
    ]);
    await expect(rdd.mapPartitions(() => undefined as never).count()).rejects.toMatchObject({ code: "NOT_ITERABLE" });
  });

  it("gives mapBatches arrays of the size asked for", async () => {
    expect(
      await session
        .range(0, 7, 1, 1)
        .mapBatches(3, async (items) => [items])
        .collect(),
    ).toEqual([[0, 1, 2], [3, 4, 5], [6]]);
  });

  it("keeps the order in mapAsync, and reaches but never passes its concurrency", async () => {
    const calls = { now: 0 };
    const results = await session
      .range(0, 40, 1, 1)
      .mapAsync(
        async (x) => {
          const seen = ++calls.now;
          await new Promise((resume) => setTimeout(resume, (x * 7) % 3));
          calls.now--;
          return [x, seen];
        },
        { concurrency: 4 },
      )
      .collect();
    expect(results.map(([x]) => x)).toEqual(upTo(40));
    expect(Math.max(...results.map(([, seen]) => seen))).toBe(4);
  });

  it("rejects with the cause when mapAsync does", async () => {
    const failing = session.range(50).mapAsync(async (x) => (x % 20 === 19 ? Promise.reject(new RangeError("no")) : x));
    await expect(failing.count()).rejects.toMatchObject({ code: "TASK_FAILED", cause: { name: "RangeError" } });
  });

  it("unites, zips, numbers, crosses and coalesces in order", async () => {
    const [a, b] = [session.range(0, 3, 1, 2), session.parallelize(["x", "y", "z"], 2)];
    expect(await a.union(b).glom().collect()).toEqual([[0], [1, 2], ["x"], ["y", "z"]]);
    expect(await a.zip(b).collect()).toEqual([
      [0, "x"],
      [1, "y"],
      [2, "z"],
    ]);
    expect(await b.zipWithIndex().collect()).toEqual([
      ["x", 0],
      ["y", 1],
      ["z", 2],
    ]);
    expect(
      (await a.cartesian(b).collect())
        .map((pair) => pair.join(""))
        .sort()
        .join(),
    ).toBe("0x,0y,0z,1x,1y,1z,2x,2y,2z");
    expect(await session.range(0, 5, 1, 5).coalesce(2).glom().collect()).toEqual([
      [0, 1],
      [2, 3, 4],
    ]);
    expect(a.coalesce(9).getNumPartitions()).toBe(2);
  });

  it("refuses to zip what does not line up", async () => {
    const a = session.range(0, 4, 1, 2);
    for (const other of [session.range(0, 4, 1, 3), session.range(0, 5, 1, 2), session.range(0, 3, 1, 2)]) {
      await expect(a.zip(other).collect()).rejects.toMatchObject({ code: "ZIP_MISMATCH" });
    }
  });

  it("samples by seed, and keeps a seed of its own", async () => {
    const rdd = session.range(0, 10_000, 1, 3);
    const sample = await rdd.sample(false, 0.1, 7).collect();
    expect(await rdd.sample(false, 0.1, 7).collect()).toEqual(sample);
    expect(await rdd.sample(false, 0.1, 8).collect()).not.toEqual(sample);
    expect(Math.abs(sample.length - 1000)).toBeLessThan(120);
    expect(Math.abs((await rdd.sample(true, 2.5, 1).count()) - 25_000)).toBeLessThan(600);
    const unseeded = rdd.sample(false, 0.5);
    expect(await unseeded.collect()).toEqual(await unseeded.collect());
  });

  it("puts each record in exactly one split", async () => {
    const [train, test] = await Promise.all(
      session
        .range(0, 2000, 1, 3)
        .randomSplit([3, 1], 5)
        .map((rdd) => rdd.collect()),
    );
    expect([...train!, ...test!].sort((a, b) => a - b)).toEqual(upTo(2000));
    expect(Math.abs(test!.length - 500)).toBeLessThan(80);
  });

  it("refuses bad arguments at the call", () => {
    const rdd = session.range(3);
    const mistakes = [
      () => session.parallelize([1], 0),
      () => session.parallelize(5 as never),
      () => session.range(0, 5, 0),
      () => session.range(NaN),
      () => rdd.map("x" as never),
      () => rdd.repartition(1.5),
      () => rdd.sample(false, 2),
      () => rdd.randomSplit([0, 0]),
      () => rdd.mapBatches(0, (x) => x),
      () => rdd.union([1] as never),
      () => rdd.persist("RAM" as never),
    ];
    for (const mistake of mistakes) expect(mistake).toThrow(expect.objectContaining({ code: "INVALID_ARGUMENT" }));
    expect(() => rdd.filter(async () => false)).toThrow(/mapAsync/);
  });

  it("zips whole partitions, and numbers records without counting", async () => {
    const [left, right] = [session.range(0, 5, 1, 2), session.range(7, 9, 1, 2)];
    expect(await left.zipWithUniqueId().values().collect()).toEqual([0, 2, 1, 3, 5]);
    const zipped = left.zipPartitions(right, right, (a, b, c, task) => [[...a, ...b, ...c, task.partitionId].join("")]);
    expect(await zipped.collect()).toEqual(["01770", "234881"]);
    await expect(left.zipPartitions(right.coalesce(1), (a) => a).count()).rejects.toMatchObject({
      code: "ZIP_MISMATCH",
    });
  });

  it.each([false, true])("samples each key at its own rate, with replacement: %s", async (withReplacement) => {
    const pairs = session.range(0, 30_000, 1, 3).map((n) => [[n % 3], n]);
    const fractions = new Map<[number], number>([
      [[0], 0],
      [[1], 0.1],
      [[2], withReplacement ? 2 : 1],
    ]);
    const counts = (await pairs.sampleByKey(withReplacement, fractions, 7).countByKey()).sort();
    expect(counts.map(([[key], count]) => [key, Math.round(count / 1000)])).toEqual([
      [1, 1],
      [2, withReplacement ? 20 : 10],
    ]);
    await expect(pairs.sampleByKey(withReplacement, new Map()).count()).rejects.toThrow("no fraction for the key [ ");
    expect(() => pairs.sampleByKey(withReplacement, {} as never)).toThrow("a Map");
  });

  it("keeps a name through an action", async () => {
    const named = session.range(3).zipWithIndex().setName("numbered");
    await named.count();
    expect([named.name, named.toDebugString()]).toEqual([
      "numbered",
      expect.stringMatching(/^\S+ zipWithIndex #\d+ "numbered" at /),
    ]);
  });
});
