import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import * as t from "io-ts";
import { col, lit } from "lineal/functions";
import { afterAll, beforeEach, describe, expect, test } from "vitest";
import { builderFor, lastJob, ownFolder, ownSession, upTo } from "../../../support/backends.js";
import { failure, folderWith, saved, typesOf, warningsOf } from "../saved-files.js";

const session = builderFor("inline").create();
afterAll(() => session.stop());

let warnings: string[];
beforeEach(() => void (warnings = warningsOf(session)));

const open = (contents: string | Uint8Array, options = {}, schema?: string) =>
  (schema ? session.read.schema(schema) : session.read).json(saved(contents, "data.json"), options);
const rowsOf = async (...given: Parameters<typeof open>) => (await open(...given)).collectArrays();

describe("a file as people save it", () => {
  const RECORDS = [
    { at: { city: "Köln" }, id: 1, tags: ["a", '"]}'] },
    { at: null, id: 2, tags: [] },
  ];
  const LINES = RECORDS.map((record) => `${JSON.stringify(record)}\n`).join("");
  const ARRAY = JSON.stringify(RECORDS, null, 2);

  test.each<[string, string | Uint8Array]>([
    ["lines", LINES],
    ["lines with CRLF and blanks", LINES.replaceAll("\n", "\r\n\r\n")],
    ["an array", ARRAY],
    ["an array on one line", JSON.stringify(RECORDS)],
    ["indented objects in a row", RECORDS.map((record) => JSON.stringify(record, null, 2)).join("\n")],
    ["a byte-order mark", `\ufeff${ARRAY}`],
    ["UTF-16", iconv.encode(LINES, "utf-16")],
    ["Windows-1252", iconv.encode(ARRAY, "windows-1252")],
    ["comments and a last comma", `// people\n${ARRAY.replace(/\n]$/, ", /* no more */ ]")}`],
    ["single quotes", LINES.replaceAll('"id"', "'id'")],
  ])("%s", async (_, contents) => {
    const df = await open(contents);
    expect(typesOf(df)).toBe("at struct<city:string>, id bigint, tags array<string>");
    expect(await df.collect()).toEqual(RECORDS);
  });

  test("one object with an element on each line", async () => {
    expect(await rowsOf(`{"name":"]","all":[${LINES.trim().replace("\n", ",\n")}]}`)).toEqual([[RECORDS, "]"]]);
  });

  test("gzip", async () => {
    expect(await (await session.read.json(saved(gzipSync(ARRAY), "a.json.gz"))).collect()).toEqual(RECORDS);
  });
});

test("an array is streamed: its first row needs little of the file", async () => {
  const text = JSON.stringify(upTo(200_000).map((id) => ({ id, note: "some words" })));
  const df = await open(text, {}, "id int");
  expect(await df.take(1)).toEqual([{ id: 0 }]);
  expect(lastJob(session).stages[0]!.inputBytes).toBeLessThan(text.length / 4);
  expect(await df.count()).toBe(200_000);
});

describe("inference", () => {
  test("merges the schemas of records, splits and files", async () => {
    const own = ownSession("local[2]", { "sql.files.maxPartitionBytes": 20 });
    const df = await own.read.json(
      folderWith({ "a.json": '{"n":1,"s":{"a":[]}}\n{"s":{"a":[{"x":1}]}}', "b.json": '[{"n":0.5,"s":{"b":true}}]' }),
    );
    expect(typesOf(df)).toBe("n double, s struct<a:array<struct<x:bigint>>,b:boolean>");
    expect(await df.collect()).toEqual([
      { n: 1, s: { a: [], b: null } },
      { n: null, s: { a: [{ x: 1 }], b: null } },
      { n: 0.5, s: { a: null, b: true } },
    ]);
  });

  test.each<[values: string[], type: string, read: unknown[], options?: object]>([
    [["9007199254740993", "-1"], "bigint", [9007199254740993n, -1]],
    [["92233720368547758070"], "decimal(20,0)", ["92233720368547758070"]],
    [["9007199254740993", "0.25"], "decimal(18,2)", ["9007199254740993.00", "0.25"]],
    [["1.0", "2"], "double", [1, 2]],
    [["NaN", '"-Infinity"', "1"], "double", [NaN, -Infinity, 1]],
    [["null"], "string", [null]],
    [['"2024-01-02"'], "string", ["2024-01-02"]],
    [['"2024-01-02T03:04:05Z"'], "timestamp", [new Date("2024-01-02T03:04:05Z")], { inferTimestamp: true }],
    [["1.10"], "decimal(3,2)", ["1.10"], { prefersDecimal: true }],
    [["1", "true"], "string", ["1", "true"], { primitivesAsString: true }],
  ])("%j is %s", async (values, type, read, options) => {
    const df = await open(values.map((value) => `{"x":${value}}\n`).join(""), options);
    expect(typesOf(df)).toBe(`x ${type}`);
    expect((await df.collectArrays()).flat()).toEqual(read);
    expect(warnings).toEqual([]);
  });

  test("values of several kinds become their text, with a warning", async () => {
    expect(await rowsOf('{"x":1}\n{"x":{"a":[2]}}\n{"x":"b"}')).toEqual([["1"], ['{"a":[2]}'], ["b"]]);
    expect(warnings).toEqual([expect.stringMatching(/^MIXED_COLUMN: Column "x"/)]);
  });

  test("keys that objects inherit are ordinary keys", async () => {
    expect(await rowsOf('{"__proto__":1,"constructor":2}\n{}')).toEqual([
      [1, 2],
      [null, null],
    ]);
  });
});

describe("keys that differ only in case", () => {
  const FEED = '{"e":"trade","E":17,"k":{"t":1,"T":2}}';

  test("are told apart by every verb, and by SQL", async () => {
    const df = await open(FEED);
    expect(await df.select("e", "E", "K.t", "k.T").collectArrays()).toEqual([["trade", 17, 1, 2]]);
    expect(await df.where("E = 17").groupBy("e").count().collectArrays()).toEqual([["trade", 1]]);
    expect(await df.drop("e", "k").collect()).toEqual([{ E: 17 }]);
    expect(df.withColumnRenamed("E", "time").columns).toEqual(["time", "e", "k"]);
    expect(await df.withColumn("e", lit(0)).drop("k").collect()).toEqual([{ E: 17, e: 0 }]);
    expect(await df.select(col("k").dropFields("t")).collectArrays()).toEqual([[{ T: 2 }]]);
    const both = df.drop("k").unionByName(df.select("e"), { allowMissingColumns: true });
    expect(await both.collect()).toEqual([
      { E: 17, e: "trade" },
      { E: null, e: "trade" },
    ]);
  });

  test.each(["json", "parquet"])("are written as %s", async (format) => {
    const path = join(ownFolder(), "out");
    await (await open(FEED)).write.format(format).save(path);
    expect(await (await session.read.format(format).load(path)).collect()).toEqual([JSON.parse(FEED)]);
    expect(await failure((await open(FEED)).write.partitionBy("e").json(`${path}2`))).toMatch(/^DUPLICATE_COLUMN/);
  });
});

describe("thousands of keys", () => {
  const lines = (count: number, record: (i: number) => object) =>
    upTo(count)
      .map((i) => JSON.stringify(record(i)))
      .join("\n");

  test("those of the records themselves are columns, and every row keeps its own", async () => {
    const df = await open(lines(1100, (i) => ({ id: i, [`key${i}`]: i })));
    const found = df.selectExpr("id", `coalesce(${upTo(1100).map((i) => `KEY${i}`)}) AS own`, "own + 1");
    expect(await found.collectArrays()).toEqual(upTo(1100).map((i) => [i, i, i + 1]));
  });

  test.each([3000, 12_000])("%i that are data make a map, at any split size", async (count) => {
    const own = ownSession("inline", { "sql.files.maxPartitionBytes": count * 27 });
    const said = warningsOf(own);
    const df = await own.read.json(saved(lines(count, (i) => ({ stock: { [`item${i}`]: { n: i } } }))));
    expect(typesOf(df)).toBe("stock map<string,struct<n:bigint>>");
    expect(await df.selectExpr("sum(stock.item7.n)", "count(*)").collectArrays()).toEqual([[7, count]]);
    expect(said).toEqual([expect.stringMatching(/^MAP_INFERRED: Column "stock"/)]);
  });

  test("they stay fields if their values differ in kind", async () => {
    const df = await open(lines(1100, (i) => ({ m: { [`k${i}`]: i % 2 ? "a" : i } })));
    expect(await df.selectExpr("max(m.k1)", "max(m.k2)").collectArrays()).toEqual([["a", 2]]);
  });

  test("those of the records are columns, which a schema finds in any case", async () => {
    const contents = lines(300, (i) => ({ [`k${i}`]: i, ...(i === 7 && { K7: -7 }) }));
    const schema = upTo(300).map((i) => `K${i} int`);
    expect(await (await open(contents)).selectExpr("sum(k7)", "sum(k9)").collectArrays()).toEqual([[7, 9]]);
    expect(await (await open(contents, {}, schema.join())).selectExpr("sum(k7)", "sum(k9)").collectArrays()).toEqual([
      [-7, 9],
    ]);
  });
});

test("a time in an unclear zone stays text, with a warning", async () => {
  expect(await rowsOf('{"t":"2024-07-01 10:00 BST"}', { inferTimestamp: true })).toEqual([["2024-07-01 10:00 BST"]]);
  expect(warnings).toEqual([expect.stringMatching(/^AMBIGUOUS_TIME_ZONE/)]);
});

test.each([
  ["{a:1}", "allowUnquotedFieldNames", 1],
  ['{"a":007}', "allowNumericLeadingZeros", 7],
  ['{"a":"x\ty"}', "allowUnquotedControlChars", "x\ty"],
])("the error for %j names %s, and no mode", async (contents, option, value) => {
  const said = await failure(open(contents));
  expect(said).toContain(option);
  expect(said).not.toContain("PERMISSIVE");
  expect(await rowsOf(contents, { [option]: true })).toEqual([[value]]);
});

test.each([
  ["id,name\n1,a\n", "CSV. Read it with session.read.csv"],
  ['"id";"tags"\r\n1;"{}"\r\n', "CSV. Read it with session.read.csv"],
  ["1\t2\n", "CSV. Read it with session.read.csv"],
  ["name\na\n", "plain text"],
  ["<rows><row/></rows>", "XML"],
])("the error for %j says what it is, and names no mode", async (contents, what) => {
  for (const schema of [undefined, "id int"]) {
    const said = await failure(rowsOf(contents, {}, schema));
    expect(said).toContain(`seems to be ${what}`);
    expect(said).not.toContain("PERMISSIVE");
  }
});

test("a stray line above the records is only a bad record", async () => {
  expect(await failure(open('Started, at last\n{"id":1}\n'))).toMatch(/line 1 of .*PERMISSIVE/);
});

test("a given schema picks and converts fields", async () => {
  const schema = "id bigint, day date, m map<string,int>, x binary";
  expect(await rowsOf('{"ID":"12","day":"2024-01-31","m":{"a":1},"x":"AP8=","other":1}', {}, schema)).toEqual([
    [12, new Date("2024-01-31"), new Map([["a", 1]]), Uint8Array.of(0, 255)],
  ]);
  const typed = await session.read.schema(t.type({ at: t.type({ zip: t.string }) })).json(saved('{"at":{}}'));
  expect(await failure(typed.collect())).toMatch(/line 1 of .*"at.zip" is missing or null/);
});

describe("bad records", () => {
  const BAD = '{"id":1}\n{"id":"two"}\n{"id":3\n{"id":4}\n';

  test("fail with the file, line, column and value", async () => {
    expect(await failure(rowsOf(BAD, {}, "id int"))).toMatch(/line 2 of .*data\.json: "two" in column "id"/);
    expect(await failure(open(BAD))).toMatch(/^MALFORMED_RECORD.*line 3 of .*character 8/);
    expect(await failure(open("[1, 2]"))).toMatch(/is not an object/);
    expect(await failure(open('[{"id":1},\n{"id":2}'))).toMatch(/^UNCLOSED_ARRAY/);
    expect(await failure(open(`{"a":${"[".repeat(5000)}${"]".repeat(5000)}}`))).toMatch(/nested more than 200/);
  });

  test("are kept or dropped on request, and counted", async () => {
    expect(await rowsOf(BAD, { mode: "PERMISSIVE" }, "id int, _corrupt_record string")).toEqual([
      [1, null],
      [null, '{"id":"two"}'],
      [null, '{"id":3'],
      [4, null],
    ]);
    expect(await (await open(BAD, { mode: "DROPMALFORMED" }, "id int")).count()).toBe(2);
    expect(warnings).toEqual([expect.stringMatching(/Kept 2 malformed/), expect.stringMatching(/Dropped 2 malformed/)]);
  });
});

test.each([
  [{}, '{"big":9007199254740993,"nan":"NaN","s":{"a":[1.50],"b":null},"t":"2024-01-02T03:04:05.000006Z"}\n'],
  [
    { ignoreNullFields: true },
    '{"big":9007199254740993,"nan":"NaN","s":{"a":[1.50]},"t":"2024-01-02T03:04:05.000006Z"}\n',
  ],
])("writing with %j", async (options, line) => {
  const path = join(ownFolder(), "out");
  await session
    .sql(
      `SELECT 9007199254740993 AS big, double('NaN') AS nan, named_struct('a', array(1.50), 'b', NULL) AS s,
              TIMESTAMP '2024-01-02 03:04:05.000006' AS t`,
    )
    .write.json(path, options);
  expect(
    readFileSync(
      join(
        path,
        readdirSync(path).find((name) => name.endsWith(".json"))!,
      ),
      "utf8",
    ),
  ).toBe(line);
});
