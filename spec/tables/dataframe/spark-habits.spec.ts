/** What Spark users write without thinking. The expected values are those of Spark 4.0.1, unless a test says otherwise. */
import { avg, col, count, grouping, lit, max, min, sum } from "lineal/functions";
import { afterAll, describe, expect, test } from "vitest";
import { builderFor, ownSession, sorted } from "../../support/backends.js";

const session = builderFor("inline").create();
afterAll(() => session.stop());

const pairs = session.sql("SELECT * FROM VALUES (1, 10), (1, 20), (2, 5), (NULL, 1) t (k, v)");

describe("unionByName with structs", () => {
  async function union(left: string, right: string, allowMissing = false) {
    const both = session.sql(`SELECT ${left} AS v`).unionByName(session.sql(`SELECT ${right} AS v`), allowMissing);
    return (await both.selectExpr("CAST(to_json(struct(v)) AS STRING)").collectArrays()).map(
      ([json]) => JSON.parse(json).v,
    );
  }

  test("matches fields by name", async () => {
    expect(await union("named_struct('a', 1, 'b', 'x')", "named_struct('B', 'y', 'a', 2.5)")).toEqual([
      { a: 1, b: "x" },
      { a: 2.5, b: "y" },
    ]);
    expect(await union("array(named_struct('a', 1, 'b', 2))", "array(named_struct('b', 3, 'a', 4), NULL)")).toEqual([
      [{ a: 1, b: 2 }],
      [{ a: 4, b: 3 }, null],
    ]);
  });

  test("does so inside maps too, where Spark mixes the fields up", async () => {
    expect(await union("map('k', named_struct('a', 1, 'b', 2))", "map('k', named_struct('b', 3, 'a', 4))")).toEqual([
      { k: { a: 1, b: 2 } },
      { k: { a: 4, b: 3 } },
    ]);
  });

  test.each([
    ["named_struct('a', 1)", "named_struct('b', 2)", [{ a: 1 }, { b: 2 }]],
    ["named_struct('a', 1)", "named_struct('b', 2, 'a', 3)", [{ a: 1 }, { a: 3, b: 2 }]],
    ["array(array(named_struct('a', 1)))", "array(array(named_struct('b', 3)))", [[[{ a: 1 }]], [[{ b: 3 }]]]],
    [
      "named_struct('s', named_struct('a', 1))",
      "if(false, named_struct('s', named_struct('b', 1)), NULL)",
      [{ s: { a: 1 } }, undefined],
    ],
  ])("%s and %s need missing columns to be allowed", async (left, right, expected) => {
    await expect(union(left, right)).rejects.toThrow("has no field");
    expect(await union(left, right, true)).toEqual(expected);
  });
});

test("a struct as a group key has 0 for -0", async () => {
  const rows = session.sql("SELECT named_struct('a', array(z)) AS k FROM VALUES (-0.0D), (0.0D) t (z)");
  expect(await rows.groupBy("k").count().collect()).toEqual([{ k: { a: [0] }, count: 2 }]);
});

test("a DataFrame keeps the zone in which it was made, and so does its cache", async () => {
  const own = ownSession("inline", { "sql.session.timeZone": "UTC" });
  const hours = () => own.sql("SELECT hour(timestamp_seconds(id)) AS h, from_unixtime(id, 'H') AS text FROM range(1)");
  const [before, cached] = [hours().where("h >= 0"), hours().cache()];
  await cached.count();
  own.sql("CREATE TEMPORARY VIEW base AS SELECT 0 AS n");
  own.sql("CREATE TEMPORARY VIEW above AS SELECT hour(timestamp_seconds(n)) FROM base");
  own.sql("SET TIME ZONE 'Asia/Tokyo'");
  own.sql("CREATE OR REPLACE TEMPORARY VIEW base AS SELECT 3600 AS n");
  const results = [before, cached, hours(), own.table("above")].map((frame) => frame.collectArrays());
  expect(await Promise.all(results)).toEqual([[[0, "0"]], [[0, "0"]], [[9, "9"]], [[1]]]);
});

test("arithmetic with a large JavaScript number has 64 bits, and with a small one stays an int", async () => {
  const n = col("n");
  const rows = session.sql("SELECT 3 AS n, 2147483647 AS most, DATE'2024-01-01' AS day");
  const wide = rows.select(
    n.times(1e9),
    lit(-1e9).times(n),
    col("most").plus(2e9),
    n.minus(2e9).minus(2e9),
    col("most").times(1000),
  );
  expect(await wide.collectArrays()).toEqual([[3e9, -3e9, 4147483647, -3999999997, 2147483647000]]);
  expect(wide.columns[0]).toBe("(n * 1000000000)");
  expect(rows.select(n.times(7), n.plus(1900), col("day").plus(1e6)).schema.map(({ type }) => type.kind)).toEqual([
    "int",
    "int",
    "date",
  ]);
});

describe("a filter that calls an aggregate", () => {
  const totals = pairs.groupBy("k").agg(sum("v").as("s"));

  test("is the HAVING of the aggregation before it", async () => {
    expect(await totals.filter(count("*").gt(1)).collect()).toEqual([{ k: 1, s: 30 }]);
    expect(await totals.filter("max(v) > 5 AND s > 1").collect()).toEqual([{ k: 1, s: 30 }]);
    expect(await pairs.agg(sum("v")).filter(count("*").gt(1)).collectArrays()).toEqual([[36]]);
    const rolled = pairs.rollup("k").count();
    expect(sorted(await rolled.filter(min("v").lt(10)).collectArrays())).toEqual([
      [2, 1],
      [null, 1],
      [null, 4],
    ]);
    expect(await rolled.filter(grouping("k").eq(1)).collectArrays()).toEqual([[null, 4]]);
  });

  test("may have its aggregate before IN, in a lambda or in an index", async () => {
    for (const condition of [
      "count(*) IN (SELECT 2)",
      "exists(array(1), x -> max(v) > 5)",
      "array(0, 0, 1)[int(count(*))] = 1",
    ]) {
      expect(await totals.filter(condition).collect()).toEqual([{ k: 1, s: 30 }]);
    }
  });

  test("keeps the frame's own columns within reach", async () => {
    const kept = totals.filter(avg(pairs.col("v")).gt(4).and(totals.col("s").lt(10)));
    expect(await kept.select(totals.col("s"), pairs.col("k")).collectArrays()).toEqual([[5, 2]]);
  });

  test("is refused anywhere else", () => {
    for (const frame of [pairs, pairs.select("v"), totals.select("k")]) {
      expect(() => frame.filter(max(lit(1)).gt(1))).toThrow("not allowed in WHERE");
    }
  });
});

test("a self-join on the same column compares the two sides", async () => {
  const [k, v] = [pairs.col("k"), pairs.col("v")];
  expect(await pairs.join(pairs, k.eq(pairs.col("k"))).count()).toBe(5);
  expect(await pairs.join(pairs, k.eqNullSafe(k), "left").count()).toBe(6);
  expect(await pairs.join(pairs, k.eq(k).and(v.eq(v))).count()).toBe(3);
  expect(await pairs.filter("v > 5").join(pairs.filter("v < 15"), k.eq(k)).count()).toBe(2);
  expect(await pairs.join(pairs.filter("v < 15"), k.eq(k)).count()).toBe(3);
  for (const unclear of [k.lt(k), k.eq(v)]) expect(() => pairs.join(pairs, unclear)).toThrow("aliases");
});
