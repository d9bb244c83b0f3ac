import { none, some } from "fp-ts/lib/Option.js";
import { HashPartitioner, RangePartitioner } from "lineal";
import { expect, it } from "vitest";
import { lastJob, onEachBackend, sorted, upTo } from "../../support/backends";

onEachBackend("wide operators", (session) => {
  const left = session.parallelize(
    [
      ["a", 1],
      ["b", 2],
      ["a", 3],
    ],
    2,
  );
  const right = session.parallelize(
    [
      ["a", "x"],
      ["c", "y"],
    ],
    3,
  );
  const stagesRun = () => lastJob(session).stages.filter(({ skipped }) => !skipped).length;

  it("combines by key in every form", async () => {
    const sums = [
      ["a", 4],
      ["b", 2],
    ];
    expect(sorted(await left.reduceByKey((a, b) => a + b).collect())).toEqual(sums);
    expect(sorted(await left.foldByKey(0, (a, b) => a + b, 5).collect())).toEqual(sums);
    const lists = [
      ["a", [1, 3]],
      ["b", [2]],
    ];
    expect(sorted(await left.groupByKey().collect())).toEqual(lists);
    expect(
      sorted(
        await left
          .combineByKey(
            (v): number[] => [v],
            (c, v) => [...c, v],
            (a, b) => [...a, ...b],
          )
          .collect(),
      ),
    ).toEqual(lists);
    expect(
      sorted(
        await session
          .range(5)
          .groupBy((x) => x % 2)
          .collect(),
      ),
    ).toEqual([
      [0, [0, 2, 4]],
      [1, [1, 3]],
    ]);
  });

  it("never shares a zero value", async () => {
    const zeros = [[] as number[], { list: [] as number[] }, new Map([["list", [] as number[]]])];
    for (const zero of zeros) {
      const listOf = (z: typeof zero) => (Array.isArray(z) ? z : z instanceof Map ? z.get("list")! : z.list);
      const lists = left.aggregateByKey(
        zero,
        (z, v) => (listOf(z).push(v), z),
        (a, b) => (listOf(a).push(...listOf(b)), a),
      );
      expect(sorted(await lists.mapValues(listOf).collect())).toEqual([
        ["a", [1, 3]],
        ["b", [2]],
      ]);
      expect(listOf(zero)).toEqual([]);
    }
  });

  it("combines on the map side", async () => {
    await session
      .range(0, 10_000, 1, 4)
      .map((x) => [x % 5, 1])
      .reduceByKey((a, b) => a + b)
      .count();
    expect(lastJob(session).stages.map((stage) => [stage.shuffleWriteRecords, stage.shuffleReadRecords])).toEqual([
      [20, 0],
      [0, 20],
    ]);
  });

  it("compares keys by value", async () => {
    const keys = [
      1,
      "1",
      1n,
      NaN,
      NaN,
      0,
      -0,
      [1, "a"],
      [1, "a"],
      { a: 1, b: 2 },
      { b: 2, a: 1 },
      new Date(5),
      new Date(5),
      null,
      undefined,
    ];
    const counts = await session.parallelize<unknown>(keys, 4).countByValue();
    expect(counts.map(([, n]) => n).sort()).toEqual([1, 1, 1, 1, 1, 2, 2, 2, 2, 2]);
  });

  it("joins in all four ways", async () => {
    expect(sorted(await left.join(right).collect())).toEqual([
      ["a", [1, "x"]],
      ["a", [3, "x"]],
    ]);
    expect(sorted(await left.leftOuterJoin(right).collect())).toEqual([
      ["a", [1, some("x")]],
      ["a", [3, some("x")]],
      ["b", [2, none]],
    ]);
    expect(sorted(await left.rightOuterJoin(right).collect())).toEqual([
      ["a", [some(1), "x"]],
      ["a", [some(3), "x"]],
      ["c", [none, "y"]],
    ]);
    expect(sorted(await left.fullOuterJoin(right).collect()).slice(2)).toEqual([
      ["b", [some(2), none]],
      ["c", [none, some("y")]],
    ]);
    expect(sorted(await left.cogroup(right, left).collect())).toEqual([
      ["a", [[1, 3], ["x"], [1, 3]]],
      ["b", [[2], [], [2]]],
      ["c", [[], ["y"], []]],
    ]);
  });

  it("has the set operators", async () => {
    const [a, b] = [session.parallelize([1, 1, 2, 3, 3], 2), session.parallelize([3, 3, 4], 3)];
    expect(sorted(await a.subtract(b).collect())).toEqual([1, 1, 2]);
    expect(await a.intersection(b).collect()).toEqual([3]);
    expect(sorted(await a.distinct().collect())).toEqual([1, 2, 3]);
    expect(await left.subtractByKey(right).collect()).toEqual([["b", 2]]);
  });

  it("sorts stably, into partitions of like size", async () => {
    const rdd = session.range(0, 6000, 1, 4);
    const key = (x: number) => (x * 7919) % 1000;
    const parts = await rdd.sortBy(key, true, 3).glom().collect();
    expect(parts.flat()).toEqual(upTo(6000).sort((a, b) => key(a) - key(b)));
    for (const part of parts) expect(Math.abs(part.length - 2000)).toBeLessThan(500);
    expect(await rdd.sortBy(key, false).collect()).toEqual(upTo(6000).sort((a, b) => key(b) - key(a)));
    expect(
      await session
        .parallelize(["bb", "a", "ccc"], 2)
        .sortWith((a, b) => b.length - a.length)
        .collect(),
    ).toEqual(["ccc", "bb", "a"]);
    expect(await session.parallelize<[number, 0]>([], 3).sortByKey().collect()).toEqual([]);
  });

  it("repartitions evenly", async () => {
    const parts = await session.range(0, 100, 1, 1).repartition(4).glom().collect();
    expect(parts.map((part) => part.length)).toEqual([25, 25, 25, 25]);
  });

  it("follows a partitioner of one's own, and checks what it returns", async () => {
    const pairs = session.range(0, 6, 1, 2).keyBy((x) => x);
    const placed = pairs.partitionBy({ numPartitions: 3, getPartition: (key) => key % 3 });
    expect(await placed.keys().glom().collect()).toEqual([
      [0, 3],
      [1, 4],
      [2, 5],
    ]);
    await expect(pairs.partitionBy({ numPartitions: 2, getPartition: (key) => key }).count()).rejects.toMatchObject({
      code: "INVALID_PARTITION",
    });
  });

  it.each([
    ["hash", () => new HashPartitioner(3)],
    ["range", () => new RangePartitioner(3, left)],
    ["custom", () => ({ numPartitions: 2, getPartition: (key: string) => key.charCodeAt(0) % 2 })],
  ])("joins with no shuffle under one %s partitioner", async (_, make) => {
    const a = left.partitionBy(make());
    const b = right.partitionBy(a.partitioner!);
    await Promise.all([a.count(), b.count()]);
    const joined = a
      .mapValues((v) => v * 2)
      .filter(() => true)
      .join(b)
      .reduceByKey((x) => x);
    expect(await joined.collect()).toEqual([["a", [2, "x"]]]);
    expect(stagesRun()).toBe(1);
    expect(await a.lookup("a")).toEqual([1, 3]);
    expect(lastJob(session).stages.at(-1)!.tasks).toHaveLength(1);
  });

  it("forgets the partitioner when keys may change", () => {
    const placed = left.partitionBy(3);
    expect(placed.partitioner).toEqual(new HashPartitioner(3));
    expect(placed.union(placed).getNumPartitions()).toBe(3);
    expect(placed.map((pair) => pair).partitioner).toBeUndefined();
    expect(placed.mapPartitions((items) => items, { preservesPartitioning: true }).partitioner).toBeDefined();
  });

  it("reuses a finished shuffle", async () => {
    const sums = left.reduceByKey((a, b) => a + b);
    await sums.count();
    await sums.map(([key]) => key).collect();
    expect(lastJob(session).stages.map(({ skipped }) => skipped)).toEqual([true, false]);
  });

  it("names a record that is not a pair", async () => {
    const words = session.parallelize(["ab", "cd"]) as never as typeof left;
    for (const rdd of [
      words.reduceByKey((a) => a),
      words.groupByKey(),
      words.sortByKey(),
      words.keys(),
      words.mapValues((v) => v),
    ]) {
      await expect(rdd.count()).rejects.toMatchObject({ code: "NOT_A_PAIR" });
    }
  });

  it("sorts within the partitions that a partitioner chooses", async () => {
    const byParity = { numPartitions: 2, getPartition: (key: number) => key % 2 };
    const pairs = session.parallelize(
      [
        [3, "a"],
        [10, "b"],
        [1, "c"],
        [2, "d"],
        [3, "e"],
      ],
      2,
    );
    const placed = pairs.repartitionAndSortWithinPartitions(byParity);
    expect([await placed.values().glom().collect(), stagesRun()]).toEqual([
      [
        ["d", "b"],
        ["c", "a", "e"],
      ],
      2,
    ]);
    expect(placed.partitioner).toBe(byParity);
  });
});
