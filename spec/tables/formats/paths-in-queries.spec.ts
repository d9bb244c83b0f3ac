import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";
import * as t from "io-ts";
import type { DataFrame } from "lineal";
import { input_file_name } from "lineal/functions";
import { afterAll, describe, expect, test } from "vitest";
import { builderFor, ownFolder, sorted } from "../../support/backends.js";
import { failure, folderWith, saved } from "./saved-files.js";

const session = builderFor("inline").create();
afterAll(() => session.stop());

describe("FROM 'path'", () => {
  const rows = (path: string) => session.sql(`SELECT * FROM '${path}'`).collectArrays();

  test.each<[string, string | Buffer]>([
    ["a.CSV", "n\n1\n"],
    ["a.jsonl.gz", gzipSync('{"n": 1}')],
    ["no-extension", ' [{"n": 1}]'],
    ["a.gz", gzipSync("n\n1\n")],
  ])("finds the format of %s", async (name, contents) => expect(await rows(saved(contents, name))).toEqual([[1]]));

  test.each(["parquet", "arrow", "avro"])("reads a folder of %s", async (format) => {
    const folder = join(ownFolder(), "table");
    await session.sql("SELECT 1 AS n").write.format(format).save(folder);
    expect(await rows(folder)).toEqual([[1]]);
    expect(await session.sql(`SELECT t.n FROM ${format}.\`${folder}\` t`).collectArrays()).toEqual([[1]]);
  });

  test("does not guess at an unknown extension, and takes no path from a parameter", async () => {
    expect(await failure(rows(saved("n\n1\n", "a.log")))).toMatch(/^UNKNOWN_FORMAT.*csv\.`/);
    const path = saved("n\n1\n", "a.csv");
    expect(() => session.sql("SELECT * FROM :path", { path })).toThrow(expect.objectContaining({ name: "ParseError" }));
    expect(() => session.sql("SELECT * FROM IDENTIFIER(:path)", { path: `'${path}'` })).toThrow();
  });
});

describe("input_file_name", () => {
  async function files(): Promise<DataFrame> {
    const df = await session.read.csv(folderWith({ "k=1/a.csv": "n\n1\n2\n", "k=2/b.csv": "n\n3\n" }));
    df.createOrReplaceTempView("t");
    return df;
  }
  const named = async (df: DataFrame<unknown>) =>
    sorted(
      (await df.collectArrays()).map((row) =>
        row.map((cell) => (typeof cell === "string" ? basename(cell) : cell)).join(),
      ),
    );

  test.each([
    ["SELECT *, input_file_name() FROM t", "1,1,a.csv 2,1,a.csv 3,2,b.csv"],
    ["SELECT * FROM t WHERE input_file_name() LIKE '%b.csv'", "3,2"],
    ["SELECT input_file_name(), sum(n) FROM t GROUP BY ALL", "a.csv,3 b.csv,3"],
    ["SELECT upper(input_file_name()) FROM t GROUP BY input_file_name()", "A.CSV B.CSV"],
    ["SELECT count(*) OVER (PARTITION BY input_file_name()) FROM t", "1 2 2"],
    ["SELECT (SELECT max(input_file_name()) FROM t)", "b.csv"],
    ["SELECT id, input_file_name() FROM range(3, 5) LEFT JOIN t ON id = n", "3,b.csv 4,"],
    ["SELECT n, input_file_name() FROM (SELECT n FROM t WHERE n > 2 UNION ALL SELECT 9)", "3,b.csv 9,"],
    ["SELECT input_file_name() FROM t a SEMI JOIN t b ON a.n = b.n + 2", "b.csv"],
  ])("%s", async (query, rows) => {
    await files();
    expect((await named(session.sql(query))).join(" ")).toBe(rows);
  });

  test("stays true through a projection, a shuffle and a cache", async () => {
    const df = (await files()).select("n").repartition(2).cache();
    await df.count();
    expect(await named(df.withColumn("file", input_file_name()))).toEqual(["1,a.csv", "2,a.csv", "3,b.csv"]);
  });

  test("is refused where a row has no one file", async () => {
    const df = await files();
    expect(() => session.sql("SELECT input_file_name() FROM t a JOIN t b USING (n)")).toThrow(/join of two/);
    expect(() => df.distinct().select(input_file_name())).toThrow(/grouped/);
    const checked = df.as(t.type({ n: t.refinement(t.number, (n) => n > 0) }));
    expect(() => checked.select(input_file_name())).toThrow(/right after reading/);
  });
});
