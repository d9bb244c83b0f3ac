import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { lastJob, onEachBackend, ownFolder, sorted, upTo } from "../../support/backends";

onEachBackend("actions", (session) => {
  const numbers = session.parallelize([5, 1, 4, 2, 3], 7);
  const nothing = session.parallelize<number>([], 2);
  const tasksOf = async (action: () => Promise<unknown>) => {
    const before = lastJob(session)?.id ?? -1;
    await action();
    return session.status
      .jobs()
      .filter(({ id }) => id > before)
      .flatMap(({ stages }) => stages.at(-1)!.tasks.map(({ partition }) => partition));
  };

  it("counts, folds and picks", async () => {
    const add = (a: number, b: number) => a + b;
    expect([
      await numbers.count(),
      await numbers.first(),
      await numbers.isEmpty(),
      await numbers.sum(),
      await numbers.mean(),
    ]).toEqual([5, 5, false, 15, 3]);
    expect([await numbers.reduce(add), await numbers.fold(0, add), await numbers.min(), await numbers.max()]).toEqual([
      15, 15, 1, 5,
    ]);
    expect([await numbers.top(2), await numbers.takeOrdered(2), await numbers.takeOrdered(2, (a, b) => b - a)]).toEqual(
      [
        [5, 4],
        [1, 2],
        [5, 4],
      ],
    );
    expect(await numbers.max((a, b) => (a % 3) - (b % 3))).toBe(5);
    expect(sorted(await numbers.keyBy((x) => x % 2).countByKey())).toEqual([
      [0, 2],
      [1, 3],
    ]);
  });

  it("has an answer, or a clear error, for an empty RDD", async () => {
    expect([
      await nothing.isEmpty(),
      await nothing.sum(),
      await nothing.take(3),
      await nothing.top(1),
      await nothing.takeSample(true, 2),
    ]).toEqual([true, 0, [], [], []]);
    expect(await nothing.stats()).toMatchObject({ count: 0, sum: 0, mean: NaN, min: NaN, stdev: NaN });
    for (const action of [() => nothing.first(), () => nothing.min(), () => nothing.reduce((a) => a)])
      await expect(action()).rejects.toMatchObject({ code: "EMPTY_RDD" });
    expect(await session.parallelize([undefined]).first()).toBeUndefined();
  });

  it("aggregates in partition order from fresh zeros, flat or as a tree", async () => {
    const zero: number[] = [];
    const add = (list: number[], x: number) => (list.push(x), list);
    const merge = (a: number[], b: number[]) => (a.push(...b), a);
    const rdd = session.range(0, 60, 1, 30);
    expect(await rdd.aggregate(zero, add, merge)).toEqual(upTo(60));
    expect(lastJob(session).stages).toHaveLength(1);
    expect(await rdd.treeAggregate(zero, add, merge)).toEqual(upTo(60));
    expect(lastJob(session).stages.map(({ partitions }) => partitions)).toEqual([30, 5]);
    expect(zero).toEqual([]);
  });

  it("keeps the variance of large, close numbers", async () => {
    const stats = await numbers.map((x) => x + 1e9).stats();
    expect(stats).toMatchObject({ count: 5, min: 1e9 + 1, max: 1e9 + 5, mean: 1e9 + 3 });
    expect(stats.variance).toBeCloseTo(2, 5);
    expect(stats.sampleVariance).toBeCloseTo(2.5, 5);
    await expect(numbers.map((x) => String(x) as never as number).sum()).rejects.toMatchObject({
      code: "NOT_A_NUMBER",
    });
  });

  it("takes from only the partitions needed", async () => {
    const rdd = session.range(0, 80, 1, 8);
    expect(await tasksOf(() => rdd.take(10))).toEqual([0]);
    expect(await tasksOf(() => rdd.take(15))).toEqual([0, 1]);
    expect(await tasksOf(() => rdd.take(0))).toEqual([]);
    expect(await rdd.filter((x) => x > 76).take(5)).toEqual([77, 78, 79]);
  });

  it("samples an exact number", async () => {
    const rdd = session.range(0, 100, 1, 4);
    const sample = await rdd.takeSample(false, 30, 1);
    expect(new Set(sample).size).toBe(30);
    expect(await rdd.takeSample(false, 30, 1)).toEqual(sample);
    expect((await rdd.takeSample(false, 500, 2)).sort((a, b) => a - b)).toEqual(upTo(100));
    expect(await rdd.takeSample(true, 500, 3)).toHaveLength(500);
  });

  it("runs foreach again for each action", async () => {
    const [records, partitions] = [session.counter(), session.counter()];
    await numbers.foreach((x) => records.add(x));
    await numbers.foreach(async (x) => records.add(await Promise.resolve(x)));
    await numbers.foreachPartition(() => partitions.add());
    expect([records.value, partitions.value]).toEqual([30, 7]);
  });

  it("iterates in order, and stops computing when the loop is left", async () => {
    const rdd = session.range(0, 10_000, 1, 20);
    const seen: number[] = [];
    for await (const x of rdd) seen.push(x);
    expect(seen).toEqual(upTo(10_000));
    expect(
      await tasksOf(async () => {
        for await (const x of rdd) if (x === 3) break;
      }),
    ).toEqual([0]);
  });

  it("returns records as they left", async () => {
    class Point {
      constructor(readonly x: number) {}
      twice() {
        return this.x * 2;
      }
    }
    const odd = [
      -0,
      NaN,
      undefined,
      2n ** 70n,
      new Date(1),
      new Map([[1, new Set([2])]]),
      Float32Array.of(1.5),
      "\ud800",
      new Point(4),
    ];
    const back = await session.parallelize<unknown>(odd, 1).repartition(1).collect();
    expect(back).toStrictEqual(odd);
    expect(
      await session
        .range(2, 3)
        .map((x) => new Point(x))
        .repartition(2)
        .map((point) => point.twice())
        .collect(),
    ).toEqual([4]);
    await expect(
      session
        .range(1)
        .map(() => ({ f: () => 1 }))
        .collect(),
    ).rejects.toMatchObject({ code: "UNSUPPORTED_RECORD" });
  });

  it("reads files, folders, globs and gzip, as they are at the first action", async () => {
    const folder = ownFolder();
    const lines = session.textFile(join(folder, "*.txt*"), 5);
    await expect(lines.count()).rejects.toMatchObject({ code: "PATH_NOT_FOUND" });
    writeFileSync(join(folder, "a.txt"), "\ufeffone\r\ntwo\r\n");
    writeFileSync(join(folder, "b.txt.gz"), gzipSync("three\nfour"));
    expect(await lines.collect()).toEqual(["one", "two", "three", "four"]);
    expect(lastJob(session).stages[0]!.inputBytes).toBeGreaterThan(0);
    expect(await session.wholeTextFiles(folder).values().collect()).toEqual(["one\r\ntwo\r\n", "three\nfour"]);
  });

  it("saves text, all or nothing", async () => {
    const out = join(ownFolder(), "out");
    await session.parallelize<unknown>(["a", ["b", 1], { c: 2 }], 2).saveAsTextFile(out);
    expect(readdirSync(out).sort()).toEqual(["_SUCCESS", "part-00000", "part-00001"]);
    const saved = ["a", "b,1", "{ c: 2 }"];
    await expect(numbers.saveAsTextFile(out)).rejects.toMatchObject({ name: "IOError" });
    const failing = session.range(0, 4, 1, 4).map((x) => (x === 3 ? JSON.parse("{") : x));
    await expect(failing.saveAsTextFile(out, { mode: "overwrite" })).rejects.toMatchObject({ code: "TASK_FAILED" });
    expect(await session.textFile(out).collect()).toEqual(saved);
    expect(readdirSync(join(out, ".."))).toEqual(["out"]);

    await session
      .textFile(out)
      .map((line) => line.toUpperCase())
      .coalesce(1)
      .saveAsTextFile(out, { mode: "overwrite", compression: "gzip" });
    expect(gunzipSync(readFileSync(join(out, "part-00000.gz"))).toString()).toBe("A\nB,1\n{ C: 2 }\n");
  });

  it("reads an empty folder as no records", async () => {
    const folder = join(ownFolder(), "empty");
    mkdirSync(folder);
    const words = session.textFile(folder).map((word) => [word, 1]);
    expect([
      await words.reduceByKey((a, b) => a + b).collect(),
      await words.sortByKey().collect(),
      await words.take(1),
    ]).toEqual([[], [], []]);
  });
});
