import { readdirSync } from "node:fs";
import { join } from "node:path";
import * as t from "io-ts";
import { codecs } from "lineal";
import { col } from "lineal/functions";
import { describe, expect, test } from "vitest";
import { onEachBackend, ownFolder, sorted, upTo } from "../../../support/backends.js";
import { entries, failure } from "../saved-files.js";

const Numbered = t.type({ n: codecs.int });

onEachBackend("writing files", (session) => {
  const numbers = (...values: number[]) =>
    session.createDataFrame(
      session.parallelize(
        values.map((n) => ({ n })),
        2,
      ),
      Numbered,
    );
  const stored = async (path: string, format = "parquet") =>
    (await (await session.read.format(format).load(path)).orderBy("n").select("n").collectArrays()).flat();

  test.each(["csv", "json", "parquet"])("the save modes, as %s", async (format) => {
    const path = join(ownFolder(), "table");
    await numbers(1, 2).write.format(format).save(path);
    expect(await failure(numbers(3).write.format(format).save(path))).toMatch(/^PATH_EXISTS/);
    await numbers(4).write.format(format).mode("ignore").save(path);
    await numbers(5, 6).write.format(format).mode("append").save(path);
    expect(await stored(path, format)).toEqual([1, 2, 5, 6]);

    const own = await session.read.format(format).load(path);
    await own.withColumn("n", col("n").times(10)).write.format(format).mode("overwrite").save(path);
    expect(await stored(path, format)).toEqual([10, 20, 50, 60]);
  });

  test("a file for each partition that has rows, and maxRecordsPerFile", async () => {
    const folder = ownFolder();
    await numbers(1, 2, 3, 4, 5).write.csv(join(folder, "t"), { maxRecordsPerFile: 2 });
    const parts = ["00000-c00000", "00001-c00000", "00001-c00001"].map((part) => `t/part-${part}.csv`);
    expect(entries(folder)).toEqual(["t", "t/_SUCCESS", ...parts]);
  });

  test("a table with no rows keeps its columns", async () => {
    const path = join(ownFolder(), "t");
    await numbers().write.parquet(path);
    expect((await session.read.parquet(path)).dtypes).toEqual([["n", "int"]]);
  });

  describe("is all or nothing", () => {
    test.each(["overwrite", "append"] as const)("a failed %s leaves the table as it was", async (mode) => {
      const folder = ownFolder();
      const path = join(folder, "t");
      await numbers(1, 2).write.parquet(path);
      const before = entries(folder);
      const failing = numbers(3, 0).selectExpr("6 DIV n AS n");
      expect(await failure(failing.write.mode(mode).parquet(path))).toMatch(/^DIVIDE_BY_ZERO/);
      expect(entries(folder)).toEqual(before);
      expect(await stored(path)).toEqual([1, 2]);
    });

    test("a cancelled write leaves nothing", async () => {
      const [folder, controller] = [ownFolder(), new AbortController()];
      const stop = session.on("taskEnd", () => controller.abort());
      const many = numbers(...upTo(40)).repartition(20);
      expect(await failure(many.write.csv(join(folder, "t"), { signal: controller.signal }))).toMatch(/^JOB_CANCELLED/);
      stop();
      expect(entries(folder)).toEqual([]);
    });

    test("a task that is retried half way duplicates nothing", async () => {
      const path = join(ownFolder(), "t");
      const flaky = session.range(0, 2, 1, 2).mapPartitions(function* (_, task) {
        for (let i = 0; i < 20_000; i++) yield { n: task.partitionId * 20_000 + i };
        if (task.attempt === 0) throw new Error("try again");
      });
      await session.createDataFrame(flaky, Numbered).write.csv(path);
      const read = await session.read.csv(path);
      expect(await read.selectExpr("count(*)", "count(DISTINCT n)").collectArrays()).toEqual([[40_000, 40_000]]);
    });
  });

  describe("partitionBy", () => {
    test("escapes any value, and reads it back", async () => {
      const keys = ["a/b", "..", "x=y", "50%", "", " ", "é:*", "_x", "__HIVE_DEFAULT_PARTITION__", "line\nbreak", null];
      const rows = keys.map((key, n) => ({ n, key }));
      const path = join(ownFolder(), "t");
      await session.createDataFrame(rows).write.partitionBy("key").json(path);
      expect(readdirSync(path)).toEqual(
        expect.arrayContaining(["key=a%2Fb", "key=50%25", "key=__HIVE_DEFAULT_PARTITION__"]),
      );
      expect(await (await session.read.json(path)).orderBy("n").collect()).toEqual(rows);
    });

    test("gives each folder one file a task, however many folders there are", async () => {
      const path = join(ownFolder(), "t");
      const df = numbers(...upTo(400)).selectExpr("n", "n % 100 AS k", "DATE '2024-01-31' AS day");
      await df.write.partitionBy("day", "k").parquet(path);
      expect(entries(path).filter((name) => name.endsWith(".parquet"))).toHaveLength(200);
      expect(sorted(await (await session.read.parquet(path)).select("n", "k", "day").collect())).toEqual(
        sorted(await df.collect()),
      );
    });

    test("appends only in the same layout", async () => {
      const path = join(ownFolder(), "t");
      const df = numbers(1, 2).selectExpr("n", "n AS k");
      await df.write.partitionBy("k").parquet(path);
      await df.write.partitionBy("k").mode("append").parquet(path);
      expect(await failure(df.write.mode("append").parquet(path))).toMatch(
        /^CONFLICTING_PARTITIONS.*partitionBy\("k"\)/,
      );
      expect(await stored(path)).toEqual([1, 1, 2, 2]);
    });
  });
});
