import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import * as t from "io-ts";
import { codecs } from "lineal";
import { afterAll, describe, expect, test } from "vitest";
import { listFiles } from "#lib/base/files/listing";
import { builderFor, ownFolder, ownSession } from "../../../support/backends.js";
import { entries, failure, folderWith, typesOf } from "../saved-files.js";

const session = builderFor("inline").create();
afterAll(() => session.stop());

const newPath = () => join(ownFolder(), "t");
/** A row for each SQL expression, which is its `k`. */
const keyed = (keys: string[], first = 0) =>
  session.sql(keys.map((key, n) => `SELECT ${first + n} AS n, ${key} AS k`).join(" UNION ALL "));
const rowsOf = async (path: string | string[], options = {}) =>
  (await session.read.parquet(path, options)).orderBy("n").collectArrays();

describe("a partition column comes back with its type and values", () => {
  test.each([
    [["'1'", "'1.0'", "'01'"]],
    [["'2024-01-01'", "'a_$folder$'"]],
    [["'NULL'", "'7'", "NULL"]],
    [["true", "false", "NULL"]],
    [["1.50", "-0.01"]],
    [["1L", "2L"]],
    [["1Y"]],
    [["float(0.1)", "float('NaN')"]],
    [["1D", "1E300", "double('-inf')"]],
    [["CAST(NULL AS DATE)"]],
    [["NULL"]],
    [["TIMESTAMP_NTZ '2024-01-02 03:04:05.123456'"]],
    [["INTERVAL '1-2' YEAR TO MONTH"]],
    [["INTERVAL '-1 02:03:04.5' DAY TO SECOND"]],
  ])("%j", async (keys) => {
    const [df, path] = [keyed(keys), newPath()];
    await df.write.partitionBy("k").parquet(path);
    expect((await session.read.parquet(path)).dtypes).toEqual(df.dtypes);
    expect(await rowsOf(path)).toEqual(await df.collectArrays());
  });

  test("with the sign of zero", async () => {
    const path = newPath();
    await keyed(["0D", "double('-0.0')"]).coalesce(1).write.partitionBy("k").parquet(path);
    expect((await rowsOf(path)).map(([, k]) => k)).toEqual([0, -0]);
  });

  test.each(["csv", "json", "text"])("in %s", async (format) => {
    const path = newPath();
    await session.sql("SELECT 'a' AS value, '1' AS k").write.partitionBy("k").format(format).save(path);
    expect(await (await session.read.format(format).load(path)).collect()).toEqual([{ value: "a", k: "1" }]);
  });

  test("from a partition, a glob, a file or the folder above", async () => {
    const path = newPath();
    await session.sql("SELECT 0 AS n, 'x' AS j, '1' AS k").write.partitionBy("j", "k").parquet(path);
    const [{ path: file }] = await listFiles(path);
    expect(await rowsOf(join(path, "j=x"))).toEqual([[0, "1"]]);
    expect(await rowsOf(`${path}/j=*`)).toEqual([[0, "1"]]);
    expect(await rowsOf(file, { basePath: path })).toEqual([[0, "x", "1"]]);
    expect(await rowsOf(join(path, ".."))).toEqual([[0, "x", "1"]]);
  });

  test("in any time zone, also in the hour that comes twice", async () => {
    const path = newPath();
    const times = keyed(["00:30", "01:30"].map((time) => `TIMESTAMP '2024-10-27 ${time}:00Z'`));
    await times.write.partitionBy("k").parquet(path, { timeZone: "Europe/Paris" });
    await times.write.mode("append").partitionBy("k").parquet(path, { timeZone: "Asia/Tokyo" });
    expect(await rowsOf(path)).toEqual(await times.union(times).orderBy("n").collectArrays());
  });

  test.each([
    ["1", "2L", "bigint", [1, 2]],
    ["1", "'1.0'", "string", ["1", "1.0"]],
    ["true", "2", "string", ["true", "2"]],
    ["NULL", "1Y", "tinyint", [null, 1]],
    ["10000000L", "0.5D", "double", [1e7, 0.5]],
    ["9007199254740993L", "0.5D", "string", ["9007199254740993", "0.5"]],
  ])("after an append of another type: %s and %s", async (first, second, type, values) => {
    const path = newPath();
    await keyed([first]).write.partitionBy("k").parquet(path);
    for (const n of [1, 2]) await keyed([second], n).write.mode("append").partitionBy("k").parquet(path);
    expect(typesOf(await session.read.parquet(path))).toBe(`n int, k ${type}`);
    expect((await rowsOf(path)).map(([, k]) => k)).toEqual([...values, values[1]]);
    expect(readdirSync(path).filter((name) => name.startsWith("_partitioning"))).toHaveLength(2);
  });
});

describe("the folders of other programs", () => {
  const descriptor = (text: string) => ({ "_partitioning-0-0": text });
  const read = (values: string[], more = {}) =>
    session.read.csv(folderWith({ ...Object.fromEntries(values.map((y, n) => [`y=${y}/a.csv`, `n\n${n}`])), ...more }));

  test.each([
    [["1", "NULL"], "int", [1, null]],
    [["1.5", "null"], "double", [1.5, null]],
    [["2024-01-31", "NULL"], "date", ["2024-01-31", null]],
    [["a", "NULL"], "string", ["a", "NULL"]],
    [["NULL"], "string", ["NULL"]],
    [["1", "1.0"], "string", ["1", "1.0"]],
  ])("%j is %s", async (texts, type, values) => {
    const df = await read(texts);
    expect(typesOf(df)).toBe(`n int, y ${type}`);
    const found = await df.orderBy("n").selectExpr("string(y)").collectArrays();
    expect(found.flat()).toEqual(values.map((value) => value && String(value)));
    expect(await df.where("y IS NULL").count()).toBe(values.includes(null) ? 1 : 0);
  });

  test("overrule a recorded type that does not explain them", async () => {
    const df = await read(["1", "01"], descriptor('{"version":1,"columns":[{"name":"y","type":"int"}]}'));
    expect(typesOf(df)).toBe("n int, y string");
  });

  test("are not read by a descriptor that is damaged or too new", async () => {
    expect(await failure(read(["1"], descriptor("{")))).toMatch(/^UNSUPPORTED_FORMAT.*damaged/);
    expect(await failure(read(["1"], descriptor('{"version":2}')))).toMatch(/^UNSUPPORTED_FORMAT.*newer/);
  });
});

describe("a partitioned table with no rows", () => {
  const none = () => keyed(["1.50"]).where("n < 0");

  test("keeps its columns, until an append gives it rows", async () => {
    const path = newPath();
    await keyed(["'a'"]).write.partitionBy("k").parquet(path);
    await none().write.mode("overwrite").partitionBy("k").parquet(path);
    await none().write.mode("append").partitionBy("k").parquet(path);
    expect([typesOf(await session.read.parquet(path)), await rowsOf(path)]).toEqual(["n int, k decimal(3,2)", []]);
    expect(await (await session.read.schema(t.type({ n: codecs.int, k: t.string })).parquet(path)).collect()).toEqual(
      [],
    );

    const duck = await (await DuckDBInstance.create()).connect();
    const ask = async (sql: string) => (await duck.runAndReadAll(sql, [`${path}/**/*.parquet`])).getRowsJS();
    expect(await ask("SELECT typeof(min(k)), count(*) FROM read_parquet(?)")).toEqual([["DECIMAL(3,2)", 0n]]);
    for (const rows of [keyed(["7"]), none()]) await rows.write.mode("append").partitionBy("k").parquet(path);
    expect([typesOf(await session.read.parquet(path)), await rowsOf(path)]).toEqual(["n int, k int", [[0, 7]]]);
    expect(await ask("SELECT n, k FROM read_parquet(?, hive_partitioning = true)")).toEqual([[0, 7n]]);
    duck.closeSync();
  });

  test.each(["csv", "json"])("reads as no rows in %s", async (format) => {
    const path = newPath();
    await none().write.partitionBy("k").format(format).save(path);
    const df = await session.read.schema("k decimal(3,2), n int").format(format).load(path);
    expect([df.columns, await df.count()]).toEqual([["k", "n"], 0]);
  });
});

describe("a dynamic overwrite", () => {
  const dynamic = { partitionOverwriteMode: "dynamic" };
  const overwrite = (df, path: string) => df.write.mode("overwrite").partitionBy("k").parquet(path, dynamic);

  test("replaces only the partitions that it writes", async () => {
    const path = newPath();
    await overwrite(keyed(["'a'", "'a/b'", "'ab'", "NULL"]), path);
    await overwrite(keyed(["'a'", "NULL", "'c'"], 10), path);
    await overwrite(keyed(["'ab'"]).where("n < 0"), path);
    expect((await rowsOf(path)).map(String)).toEqual(["1,a/b", "2,ab", "10,a", "11,", "12,c"]);
  });

  test("may read the table, and be chosen by a setting", async () => {
    const [path, other] = [newPath(), ownSession("inline", { "sql.sources.partitionOverwriteMode": "dynamic" })];
    await keyed(["1", "2"]).write.partitionBy("k").parquet(path);
    const changed = (await other.read.parquet(path)).where("k = 2").selectExpr("n + 10 AS n", "k");
    await changed.write.mode("overwrite").partitionBy("k").parquet(path);
    expect((await rowsOf(path)).map(String)).toEqual(["0,1", "11,2"]);
  });

  test("finds partitions that another program spelled in its own way", async () => {
    const path = folderWith({ "K=a%20b/y=NULL/0.csv": "n\n1", "K=a%20b/y=1/0.csv": "n\n2" });
    const df = session.sql("SELECT 3 AS n, 'a b' AS k, CAST(NULL AS INT) AS y");
    await df.write.mode("overwrite").partitionBy("k", "y").csv(path, dynamic);
    const rows = await (await session.read.csv(path)).orderBy("n").collectArrays();
    expect(rows.map(String)).toEqual(["2,a b,1", "3,a b,"]);
  });

  test.each([
    [["1", "10"], "1D", [1, 9]],
    [["1.5", "15.0"], "1.500", [1, 9]],
    [["1E7", "1E-7"], "10000000", [1, 9]],
    [["0", "1"], "0.00", [1, 9]],
    [["9007199254740993L", "9007199254740992L"], "9007199254740993.0", [1, 9]],
    [["'1.0'", "'1'", "'01'"], "1", [0, 2, 9]],
  ])("among %j, replaces what equals %s in another type", async (keys, key, left) => {
    const path = newPath();
    await overwrite(keyed(keys), path);
    await overwrite(keyed([key], 9), path);
    expect((await rowsOf(path)).map(([n]) => n)).toEqual(left);
  });

  test("changes nothing if it fails, or if the table is partitioned in another way", async () => {
    const path = newPath();
    await keyed(["1", "2"]).write.partitionBy("k").parquet(path);
    const before = entries(join(path, ".."));
    expect(await failure(overwrite(keyed(["1", "2"]).selectExpr("1 DIV (n - 1) AS n", "k"), path))).toMatch(/^DIVIDE/);
    const other = keyed(["1"]).write.mode("overwrite").partitionBy("n").parquet(path, dynamic);
    expect(await failure(other)).toMatch(/^CONFLICTING_PARTITIONS/);
    expect(entries(join(path, ".."))).toEqual(before);
  });

  test("without partitionBy replaces the whole table", async () => {
    const path = newPath();
    await keyed(["1", "2"]).write.partitionBy("k").parquet(path);
    await keyed(["3"]).write.mode("overwrite").parquet(path, dynamic);
    expect(await rowsOf(path)).toEqual([[0, 3]]);
  });
});

test("an append is refused if the table's layout changes while its job runs", async () => {
  const path = folderWith({});
  const stop = session.on("taskEnd", () => writeFileSync(join(path, "other.csv"), "n,k\n1,1"));
  const outcome = await failure(keyed(["1"]).write.mode("append").partitionBy("k").csv(path));
  stop();
  expect([outcome, entries(path)]).toEqual([expect.stringMatching(/^CONFLICTING_PARTITIONS/), ["other.csv"]]);
});
