// Where PySpark 4.0.1 has one right answer, that is the expected value. docs/from-spark.md lists the exceptions.
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { Observation } from "lineal";
import {
  avg,
  col,
  collect_set,
  count,
  count_distinct,
  lit,
  max,
  rand,
  session_window,
  spark_partition_id,
  sum,
  udf,
  when,
} from "lineal/functions";
import { afterAll, describe, expect, it } from "vitest";
import { refusal, testSession } from "./people.ts";

const session = testSession();
const folder = mkdtempSync(path.join(tmpdir(), "lineal-everyday-"));
afterAll(() => rmSync(folder, { recursive: true }));

const df = session.sql(`FROM VALUES (1, 'a', 1.5D, 2.5), (2, 'b', NULL, 1.0), (2, NULL, double('nan'), NULL),
  (NULL, 'a', 4D, 3.0), (10, 'a.b', 2D, 7.0) t(i, s, d, m)`);
const none = df.limit(0);
const numbers = session.sql("FROM range(0, 1000, 1, 7)");
const sorted = async (frame) => (await frame.collectArrays()).sort();

describe("session_window", () => {
  session.sql(`CREATE TEMP VIEW clicks AS SELECT k, v, TIMESTAMP '2024-01-01' + make_dt_interval(0, 0, m) AS at
    FROM VALUES ('a', 11, 3), ('a', 5, 2), ('a', 0, 1), ('b', 1, 4), ('b', NULL, 5), (NULL, 1, 6) t(k, m, v)`);
  const spans = (rest: string, key = "k") =>
    sorted(
      session.sql(
        `SELECT ${key}, minute(session_window.start), minute(session_window.end), count(*) FROM clicks GROUP BY ${rest}`,
      ),
    );

  it("merges the rows of a group whose gaps touch", async () => {
    expect(await spans("k, session_window(at, '5 minutes')")).toEqual([
      [null, 1, 6, 1],
      ["a", 0, 10, 2],
      ["a", 11, 16, 1],
      ["b", 1, 6, 1],
    ]);
    expect(await spans("session_window(at, '5 minutes')", "0")).toEqual([
      [0, 0, 10, 4],
      [0, 11, 16, 1],
    ]);
    expect(await spans("1, session_window(at, '0 minutes')")).toEqual([]);
    const all = session.sql("SELECT k, session_window(at, '1 month'), count(*) FROM clicks WHERE k = 'a' GROUP BY ALL");
    expect(await all.collectArrays()).toEqual([
      ["a", { start: new Date("2024-01-01Z"), end: new Date("2024-02-01T00:11Z") }, 3],
    ]);
  });

  it("takes a gap for each row", async () => {
    const gap = when(col("v").eq(1), "20 minutes").when(col("v").eq(4), "-1 minutes").when(col("v").lt(6), "1 minute");
    const visits = session.table("clicks").groupBy(session_window("at", gap).as("visit"), "k").agg(sum("v").as("v"));
    expect(await visits.collect()).toEqual([
      { visit: { start: new Date("2024-01-01Z"), end: new Date("2024-01-01T00:20Z") }, k: "a", v: 6 },
    ]);
    expect(await spans("k, session_window(at, make_interval(0, 0, 0, 0, 0, v))")).toHaveLength(5);
  });

  it("gives each row its own outside GROUP BY", async () => {
    const own = session.sql("SELECT *, minute(window_time(session_window(at, '5 minutes'))) FROM clicks WHERE k = 'b'");
    expect(await own.collectArrays()).toEqual([["b", 4, new Date("2024-01-01T00:01Z"), 5]]);
  });

  it("refuses a gap that it cannot read, where Spark drops the rows", async () => {
    await expect(spans("k, session_window(at, '5 minuts')")).rejects.toThrow("not: 5 minuts");
  });
});

describe("stat", () => {
  it("gives quantiles, correlations and covariances", async () => {
    expect(await df.stat.approxQuantile(["i", "d", "m"], [0, 0.5, 1], 0)).toEqual([
      [1, 2, 10],
      [1.5, 2, 4],
      [1, 2.5, 7],
    ]);
    expect(await none.stat.approxQuantile("i", [0.5], 0.1)).toEqual([]);
    expect(await df.stat.corr("i", "m")).toBeCloseTo(0.7919407420311755, 14);
    expect(await df.stat.cov("i", "m")).toBeCloseTo(8.5, 14);
    expect([
      await df.stat.corr("i", "d"),
      await none.stat.corr("i", "m"),
      await df.limit(1).stat.cov("i", "m"),
    ]).toEqual([NaN, NaN, 0]);
    await expect(df.stat.corr("i", "s")).rejects.toThrow('"s" is STRING');
    await expect(df.stat.approxQuantile("i", [50], 0)).rejects.toThrow("probabilities from 0 to 1");
  });

  it("counts pairs and finds frequent values", async () => {
    const table = await df.stat.crosstab("s", "i").ready();
    expect(table.dtypes).toEqual([["s_i", "string"], ...["1", "10", "2", "null"].map((name) => [name, "bigint"])]);
    expect(await sorted(table)).toEqual([
      ["a", 1, 0, 0, 1],
      ["a.b", 0, 1, 0, 0],
      ["b", 0, 0, 1, 0],
      ["null", 0, 0, 1, 0],
    ]);
    expect((await none.stat.crosstab("s", "i").ready()).columns).toEqual(["s_i"]);
    expect(await df.stat.freqItems(["i", "s"], 0.4).collect()).toEqual([{ i_freqItems: [2], s_freqItems: ["a"] }]);
    expect(await df.stat.freqItems(["i"]).collectArrays()).toEqual([[[2, null, 1, 10]]]);
    expect(await none.stat.freqItems(["i"]).collectArrays()).toEqual([[[]]]);
  });

  it("samples each group at its own rate", async () => {
    const kept = df.stat.sampleBy(
      "s",
      new Map([
        ["a", 1],
        [null, 1],
        ["b", 0],
      ]),
    );
    expect(await kept.select("i").collectArrays()).toEqual([[1], [2], [null]]);
    const half = numbers.stat
      .sampleBy(col("id").mod(2), { 1: 0.5 }, 7)
      .select(count("*"), max(col("id").plus(1).mod(2)));
    const [[rows, evens]] = await half.collectArrays();
    expect([Math.abs(rows - 250) < 50, evens]).toEqual([true, 0]);
  });
});

describe("a DataFrame", () => {
  it("gives its last rows", async () => {
    const ids = async (frame, n) => (await frame.tail(n)).map(({ id }) => id);
    expect(await ids(numbers, 3)).toEqual([997, 998, 999]);
    expect(await ids(numbers.filter("id < 5"), 9)).toEqual([0, 1, 2, 3, 4]);
    expect(await ids(numbers.orderBy(col("id").desc()), 2)).toEqual([1, 0]);
    expect([await ids(numbers.limit(10), 1), await ids(numbers, 0), (await ids(numbers, 800))[0]]).toEqual([
      [9],
      [],
      200,
    ]);
  });

  it("gives JSON", async () => {
    expect(await df.toJSON().take(3)).toEqual([
      '{"i":1,"s":"a","d":1.5,"m":2.5}',
      '{"i":2,"s":"b","m":1.0}',
      '{"i":2,"d":"NaN"}',
    ]);
    expect(await df.select("i", "i").toJSON().first()).toBe('{"i":1,"i":1}');
    expect(JSON.stringify({ numbers })).toBe('{"numbers":"DataFrame[id: bigint]"}');
  });

  it("is cut into ranges", async () => {
    const parts = numbers.repartitionByRange(4, col("id").desc()).select(spark_partition_id().as("part"), "id");
    const ranges = await parts.groupBy("part").agg(max("id"), count("*")).orderBy("part").collectArrays();
    expect(ranges).toHaveLength(4);
    expect(ranges.map(([, top]) => top)).toEqual(
      ranges.map((_, i) => 999 - ranges.slice(0, i).reduce((n, [, , rows]) => n + rows, 0)),
    );
  });

  it.each(["checkpoint", "localCheckpoint"] as const)("keeps its rows and its columns through %s", async (method) => {
    const calls = session.counter();
    const counted = udf((id: number) => (calls.add(), id), "bigint");
    const drawn = numbers.select(counted("id").as("id"), rand().as("r")).alias("x");
    const lazy = drawn[method](false);
    expect(calls.value).toBe(0);
    const kept = await drawn[method]();
    expect(await kept.select(drawn.col("r"), "x.id").collect()).toEqual(await kept.collect());
    expect([await kept.join(kept, "id").count(), calls.value, await lazy.count()]).toEqual([1000, 1000, 1000]);
    expect(kept.explainString()).not.toContain("Range");
  });

  it("stands in another as a value, a test or a lateral table", async () => {
    const same = df.filter(col("s").eq(col("s").outer()));
    expect(await df.select(same.agg(sum("m")).scalar()).collectArrays()).toEqual([
      ["5.5"],
      ["1.0"],
      [null],
      ["5.5"],
      ["7.0"],
    ]);
    expect(await df.filter(same.exists().not()).count()).toBe(1);
    const top = same.orderBy(col("m").desc()).limit(1).select(col("m").as("top"));
    expect(await sorted(df.lateralJoin(top, undefined, "left").select("top"))).toEqual([
      [null],
      ["1.0"],
      ["3.0"],
      ["3.0"],
      ["7.0"],
    ]);
    await expect(same.count()).rejects.toMatchObject({ code: "UNRESOLVED_OUTER_REFERENCE" });
    expect(refusal(() => numbers.filter(same.exists()))).toContain('There is no column "s"');
  });

  it("is grouped by sets, transposed, and fitted to a schema", async () => {
    const sets = df.groupingSets([["s"], [col("i")], []], "i", "s").count();
    expect([sets.columns, await sets.count()]).toEqual([["i", "s", "count"], 9]);
    const turned = await df.select("i", "s").transpose().ready();
    expect([turned.columns, await turned.collectArrays()]).toEqual([
      ["key", "1", "2", "2", "10"],
      [["s", "a", "b", null, "a.b"]],
    ]);
    expect(refusal(() => df.transpose())).toContain("TRANSPOSE_NO_LEAST_COMMON_TYPE");
    const nested = session.sql("SELECT 1 AS n, array(named_struct('a', 1, 'b', 2), NULL) AS list");
    expect(await nested.to("list ARRAY<STRUCT<b: STRING, c: INT>>, N DOUBLE").collect()).toEqual([
      { list: [{ b: "2", c: null }, null], N: 1 },
    ]);
    expect(refusal(() => df.to("s INT"))).toContain("cannot safely take STRING");
  });

  it("picks columns by pattern, and tells of its plan", async () => {
    const picked = (pattern) => df.select(df.colRegex(pattern)).columns;
    expect([picked("`(I|s)`"), picked("`(i)?+.+`"), picked(/[dm]/g), picked("i")]).toEqual([
      ["i", "s"],
      ["s", "d", "m"],
      ["d", "m"],
      ["i"],
    ]);
    const [a, b, c] = [df.filter("i > 1"), df.filter(col("i").gt(1)), df.filter("i > 2")];
    expect([a.sameSemantics(b), a.sameSemantics(c), a.semanticHash() === b.semanticHash()]).toEqual([
      true,
      false,
      true,
    ]);
    const file = path.join(folder, "one.csv");
    writeFileSync(file, "i\n1\n");
    expect(await df.filter((await session.read.csv(file)).exists()).inputFiles()).toEqual([file]);
  });
});

describe("observe", () => {
  const observed = (frame = numbers) => {
    const seen = new Observation();
    return [frame.observe(seen, count("*").as("n"), sum("id").div(count("*")).as("mean")), seen] as const;
  };
  const ALL = { n: 1000, mean: 499.5 };

  it("counts each row once, whatever the query does next", async () => {
    for (const act of [
      (rows) => rows.filter("id < 3").count(),
      (rows) => rows.orderBy(col("id").desc()).collect(),
      (rows) => rows.union(rows).join(rows, "id").count(),
      (rows) => rows.take(2),
      (rows) => rows.rdd.count().then(() => rows.count()),
      (rows) =>
        rows
          .cache()
          .count()
          .then(() => rows.unpersist()),
    ]) {
      const [rows, seen] = observed();
      await act(rows);
      expect(await seen.get()).toEqual(ALL);
    }
  });

  it("does not read the rows again, and is not misled by a task that failed half-way", async () => {
    const marker = path.join(folder, "failed");
    const calls = session.counter();
    const flaky = udf((id: number) => {
      if (id === 500 && !existsSync(marker)) throw (writeFileSync(marker, ""), new Error("once"));
      return id;
    }, "bigint");
    const [rows, seen] = observed(numbers.select(udf((id: number) => (calls.add(), id), "bigint")("id").as("id")));
    session.conf.set("task.maxFailures", 2);
    await rows.select(flaky("id")).collect();
    expect([await seen.get(), calls.value, existsSync(marker)]).toEqual([ALL, 1000, true]);
  });

  it("takes any plain aggregate, of no rows too", async () => {
    const [full, empty] = [new Observation(), new Observation()];
    await df.observe(full, collect_set("s").as("s"), avg("m").as("m"), lit(1).as("one")).count();
    await none.observe(empty, max("s").as("s"), count("*").as("n")).collect();
    expect([await full.get(), await empty.get()]).toEqual([
      { s: ["a", "b", "a.b"], m: "3.37500", one: 1 },
      { s: null, n: 0 },
    ]);
    expect(refusal(() => df.observe(full, count("*")))).toContain("REUSE_OBSERVATION");
    expect(refusal(() => df.observe(new Observation(), count_distinct("s")))).toContain("INVALID_OBSERVED_METRICS");
    await expect(new Observation().get()).rejects.toMatchObject({ code: "NO_OBSERVE_BEFORE_GET" });
  });
});

it("ORDER BY ALL means a column of that name only while the column is there", async () => {
  const first = (select: string) =>
    session.sql(`${select} x FROM VALUES (9, 1), (3, 2) t(x, all) ORDER BY ALL`).first();
  expect([await first("SELECT"), await first("SELECT DISTINCT")]).toEqual([{ x: 9 }, { x: 3 }]);
});
