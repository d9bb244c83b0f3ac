import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as t from "io-ts";
import { codecs, type DataFrame } from "lineal";
import * as F from "lineal/functions";
import { col, lit, sum } from "lineal/functions";
import { afterAll, describe, expect, it } from "vitest";
import { refusal, testSession } from "./people.ts";

const session = testSession();
const folder = mkdtempSync(join(tmpdir(), "lineal-values-"));
afterAll(() => rmSync(folder, { recursive: true }));

describe("a t.record", () => {
  const Scores = t.record(t.string, t.number);
  const Player = t.type({
    id: codecs.int,
    scores: Scores,
    deep: t.array(t.type({ by: t.record(t.string, Scores) })),
    plain: codecs.map(t.string, Scores),
  });
  const scores = { a: 1, ["__proto__"]: 2 };
  const rows = [{ id: 1, scores, deep: [{ by: { x: { b: 2 } } }], plain: new Map([["k", { c: 3 }]]) }];
  const players = session.createDataFrame(rows, Player);

  it("arrives as an object by every way out", async () => {
    const ids = session.createDataFrame([{ id: 1 }]);
    const ways = [
      players.collect(),
      players.rdd.collect(),
      players
        .toLocalIterator()
        .next()
        .then(({ value }) => [value]),
      ids.join(players, "id", "outer").repartition(2).collect(),
      players.union(players).limit(1).collect(),
      session.createDataFrame(session.parallelize(rows), Player).cache().collect(),
      players.filter((player) => player.scores.a === 1 && player.deep[0].by.x.b === 2).collect(),
    ];
    for (const way of ways) expect(await way).toEqual(rows);
    const a = F.udf((given: Record<string, number>) => given.a, t.number);
    expect(await players.select(a("scores").as("a")).collect()).toEqual([{ a: 1 }]);
    const gathered = players.groupBy("id").agg(F.collect_list("scores").as("all"), F.first("scores").as("one"));
    expect(await gathered.collect()).toEqual([{ id: 1, all: [scores], one: scores }]);
  });

  it.each(["parquet", "json", "avro", "arrow"])("comes back from %s as the reader's codec says", async (format) => {
    const path = join(folder, format);
    await players.write.format(format).save(path);
    expect(await (await session.read.schema(Player).format(format).load(path)).collect()).toEqual(rows);
    const AsMap = t.type({ scores: codecs.map(t.string, t.number) });
    const [row] = await (await session.read.schema(AsMap).format(format).load(path)).collect();
    expect(row.scores).toEqual(new Map(Object.entries(scores)));
  });

  it("is made by as, cast, from_json and a udf, and undone by codecs.map", async () => {
    const source = session.sql(`SELECT map('a', 1) AS m, '{"a": 1}' AS text`);
    const typed = source.as(t.type({ m: Scores, text: t.string }));
    const made = F.udf(() => ({ a: 1 }), Scores);
    const all = typed.select("m", F.from_json("text", Scores).as("parsed"), made().as("made"));
    expect(await all.collect()).toEqual([{ m: { a: 1 }, parsed: { a: 1 }, made: { a: 1 } }]);
    expect(await source.select(col("m").cast(Scores)).collect()).toEqual([{ m: { a: 1 } }]);
    expect(await typed.filter((row) => row.m.a === 1).count()).toBe(1);
    expect(await typed.as(t.type({ m: codecs.map(t.string, t.number) })).first()).toEqual({ m: new Map([["a", 1]]) });
    expect(typed.schema[0].type).toEqual({ kind: "map", key: { kind: "string" }, value: { kind: "int" } });
  });

  it("has every key that its type lists", () => {
    const Sizes = t.type({ stock: t.record(t.keyof({ S: null, L: null }), t.number) });
    expect(refusal(() => session.createDataFrame([{ stock: { S: 1 } }], Sizes))).toMatch(/an object with S, L/);
  });
});

it("a t.tuple arrives as an array", async () => {
  const Pair = t.type({ pair: t.tuple([t.string, t.number]) });
  const pairs = session.createDataFrame([{ pair: ["a", 1] }], Pair);
  const made = session.sql("SELECT named_struct('_1', 'a', '_2', 1) AS pair").as(Pair);
  expect(await pairs.union(made).collect()).toEqual([{ pair: ["a", 1] }, { pair: ["a", 1] }]);
  expect(await pairs.select("pair._2").collect()).toEqual([{ _2: 1 }]);
});

describe("a whole number beyond 2^53", () => {
  const HALF = 2 ** 52;
  const UNSAFE = { code: "UNSAFE_INTEGER" };
  const halves = session.createDataFrame([{ n: HALF }, { n: HALF + 1 }]);
  const EXACT = 2n ** 53n + 1n;

  it("is an error where the type says number", async () => {
    const total = halves.agg(sum("n").as("n"));
    const same = F.udf((n: number | null) => n, t.number);
    const attempts = [
      () => total.collect(),
      () => total.rdd.collect(),
      () => total.toLocalIterator().next(),
      () => total.select(F.struct(F.array("n").as("list"))).first(),
      () => total.select(same("n")).collect(),
      () => total.filter((row) => row.n !== 0).count(),
      () => halves.select(col("n").times(4)).collect(),
      () => halves.select(lit(String(EXACT)).cast("bigint")).collect(),
      () => session.createDataFrame([{ n: EXACT }], t.type({ n: t.Int })).collect(),
      () =>
        session
          .createDataFrame([{ n: EXACT }])
          .as(t.type({ n: t.Int }))
          .collect(),
    ];
    for (const attempt of attempts) await expect(attempt()).rejects.toMatchObject(UNSAFE);
    await expect(total.first()).rejects.toThrow(/column "n" is typed as a number, but holds 9007199254740993/);
    expect(await total.select(col("n").minus(HALF).as("n")).collect()).toEqual([{ n: HALF + 1 }]);
  });

  it("is a bigint where the type admits one, or is unknown", async () => {
    const Long = t.type({ n: codecs.long });
    const longs = halves.as(Long);
    const frames: DataFrame[] = [
      longs.agg(sum("n").as("n")),
      halves.agg(sum("n").cast(codecs.long).as("n")),
      halves.agg(F.expr("sum(n)").as("n")),
      halves.selectExpr("sum(n) AS n"),
      halves.limit(1).select(col("n").times(2n).plus(1).as("n")),
      halves.limit(0).union(session.createDataFrame([{ n: EXACT }])),
      halves.limit(1).select(F.coalesce(F.nullif("n", "n"), lit(EXACT)).as("n")),
      halves.limit(1).select(F.udf(() => EXACT, "bigint")().as("n")),
      session.createDataFrame([[HALF], [HALF + 1]], "n bigint").agg(sum("n").as("n")),
      session.sql(`SELECT ${EXACT} AS n`).as(Long),
    ];
    for (const frame of frames) expect(await frame.collect()).toEqual([{ n: EXACT }]);
    expect(await halves.agg(sum("n")).collectArrays()).toEqual([[EXACT]]);
    expect(await halves.select(F.factorial(20).as("f")).first()).toEqual({ f: 2432902008176640000n });
    expect(longs.schema[0].type).toEqual({ kind: "long" });
  });
});

describe("arithmetic with a whole JavaScript number", () => {
  const rows = session.sql(
    "SELECT 3 AS n, 2147483647 AS most, DATE'2024-01-01' AS day, 'lineal' AS word, CAST(10 AS decimal(10,2)) AS price",
  );
  const [n, most] = [col("n"), col("most")];

  it("does not overflow at 32 bits, however small the number is", async () => {
    const twice = most.times(2);
    const results = rows.select(
      twice,
      most.plus(1).minus(2),
      lit(-2).minus(most),
      twice.plus(most).mod(10),
      F.abs(twice),
      F.when(n.gt(0), twice).otherwise(0),
      F.array(twice, n),
      twice.times(col("price")),
      twice.gt(most),
    );
    const TWICE = 4294967294;
    expect(await results.collectArrays()).toEqual([
      [TWICE, 2147483646, -2147483649, 1, TWICE, TWICE, [TWICE, 3], "42949672940.00", true],
    ]);
    const totals = rows.select(twice.as("x")).union(rows.select("n")).agg(sum("x"), F.max("x"));
    expect(await totals.collectArrays()).toEqual([[TWICE + 3, TWICE]]);
    expect(totals.dtypes.map(([, type]) => type)).toEqual(["bigint", "int"]);
  });

  it("gives what SQL gives, with the same names and types, wherever SQL does not overflow", async () => {
    const next = n.plus(1);
    const built = rows.select(
      col("day").plus(next),
      F.date_add("day", next),
      F.substring("word", next, n.minus(1)),
      F.hash(next),
      F.xxhash64(F.array(next)),
      F.shiftleft(next, 30),
      F.bit_count(n.minus(4)),
      F.typeof(next),
      col("price").div(next),
      col("price").times(next),
      F.sequence("n", next),
      F.array(1, 2).getItem(n.minus(2)),
      F.coalesce(next, "n"),
      F.aggregate(F.array("n"), 0, (total, x) => total.plus(x).plus(1)).as("folded"),
    );
    const written = rows.selectExpr(
      ...["day + (n + 1)", "date_add(day, n + 1)", "substring(word, n + 1, n - 1)", "hash(n + 1)"],
      ...["xxhash64(array(n + 1))", "shiftleft(n + 1, 30)", "bit_count(n - 4)", "typeof(n + 1)"],
      ...["price / (n + 1)", "price * (n + 1)", "sequence(n, n + 1)", "array(1, 2)[n - 2]", "coalesce(n + 1, n)"],
      "aggregate(array(n), 0, (total, x) -> total + x + 1) AS folded",
    );
    expect(built.dtypes).toEqual(written.dtypes);
    expect(await built.collect()).toEqual(await written.collect());
  });

  it("is stored as its schema says, or not at all", async () => {
    const path = join(folder, "ints");
    const small = rows.select(n.plus(1).as("small"), F.array(n.times(2)).as("list"), n.times(1e9).as("large"));
    await small.write.parquet(path);
    const stored = await session.read.parquet(path);
    expect(stored.dtypes.map(([, type]) => type)).toEqual(["int", "array<int>", "bigint"]);
    expect(stored.dtypes).toEqual(small.dtypes);
    expect(session.createDataFrame(await small.toArrow()).dtypes).toEqual(small.dtypes);
    await expect(rows.select(most.times(2)).write.mode("overwrite").parquet(path)).rejects.toThrow(
      /4294967294 does not fit in INT. To keep it, add .cast\("bigint"\)/,
    );
    expect(await stored.collect()).toEqual([{ small: 4, list: [6], large: 3e9 }]);
    await rows.select(most.times(2).cast("bigint").as("x")).write.mode("overwrite").parquet(path);
    expect(await (await session.read.parquet(path)).collect()).toEqual([{ x: 4294967294 }]);
  });
});
