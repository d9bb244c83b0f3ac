import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import type { DataFrame, SourceOptions } from "lineal";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { pythonTools } from "../../../cluster/python.mts";
import { builderFor, ownFolder, sorted } from "../../../support/backends.js";
import { failure, typesOf, warningsOf } from "../saved-files.js";

const root = mkdtempSync(join(tmpdir(), "lineal-makers-"));
const session = builderFor("inline")
  .config("sql.files.maxPartitionBytes", 40_000)
  .config("sql.session.timeZone", "UTC")
  .create();
const python = (script: string, folder: string) =>
  promisify(execFile)(`${pythonTools()}/python`, ["-B", join(__dirname, script), folder]);
beforeAll(() => python("make_files.py", root));
afterAll(async () => {
  await session.stop();
  rmSync(root, { recursive: true });
});

const read = (format: string, name: string, options: SourceOptions = {}) =>
  session.read.format(format).options(options).load(join(root, name));

const asText = (df: DataFrame) =>
  df
    .selectExpr(...df.dtypes.map(([name, type]) => `${type === "binary" ? "hex" : "string"}(\`${name}\`)`))
    .collectArrays();

const span = (text: string) => `INTERVAL '${text}' DAY TO SECOND`;
const clock = (text: string) => `INTERVAL '${text}' HOUR TO SECOND`;
const [SPAN, CLOCK, LONG_TEXT] = [
  "interval day to second",
  "interval hour to second",
  "é😀 is longer than twelve bytes",
];

/** The type of each sample column, and its two values as text. */
const COLUMNS: Record<string, [type: string, first: string | null, second: string | null]> = {
  flag: ["boolean", "true", "false"],
  tiny: ["tinyint", "-128", "127"],
  small: ["smallint", "-32768", "1"],
  big: ["bigint", "9007199254740993", "-9223372036854775808"],
  single: ["float", "0.5", "-Infinity"],
  real: ["double", "NaN", "0.1"],
  huge: ["decimal(38,8)", `-${"9".repeat(30)}.00000001`, "1.50000000"],
  text: ["string", LONG_TEXT, ""],
  bytes: ["binary", "00FF", ""],
  day: ["date", "2024-02-29", "0001-01-01"],
  at: ["timestamp", "2024-03-31 01:02:03.456789", "1969-12-31 23:59:59.999999"],
  wall: ["timestamp_ntz", "2024-03-31 01:02:03.456789", "9999-12-31 23:59:59.999999"],
  lists: ["array<array<int>>", "[[1, null], null]", "[]"],
  scores: ["map<string,int>", "{a -> 1}", "{b -> null}"],
  point: ["struct<x:int,y:string>", "{1, a}", "{null, b}"],
  paris: ["timestamp", "2024-03-31 01:02:03.456789", "1969-12-31 23:59:59.999999"],
  seconds: [SPAN, span("0 00:01:30"), span("-1 00:00:00")],
  millis: [SPAN, span("0 00:00:00.001"), span("-0 00:00:00.001")],
  nanos: [SPAN, span("0 00:00:00.000001"), span("-11574 01:46:40")],
  waits: [`array<struct<for:${SPAN}>>`, `[{${span("0 00:00:01.5")}}]`, "[]"],
  clock: [CLOCK, clock("23:59:59.999999"), clock("00:00:00")],
  byte: ["smallint", "255", "0"],
  unsigned: ["decimal(20,0)", "18446744073709551615", "0"],
  level: ["string", "low", "high"],
  half: ["float", "1.5", "-0.25"],
  wide: ["string", `-${"7".repeat(48)}.05`, "0.00"],
  narrow: ["decimal(5,2)", "-123.45", "0.01"],
  hundreds: ["decimal(5,0)", "-12300", "0"],
  late: ["date", "2024-02-29", "1969-12-31"],
  coarse: ["timestamp_ntz", "1970-01-01 00:00:01", "1969-12-31 23:59:59"],
  noon: [CLOCK, clock("12:00:00"), clock("00:00:01")],
  span: [SPAN, span("0 23:59:59.999999"), span("0 00:00:00")],
  view: ["string", LONG_TEXT, "short"],
  pair: ["array<tinyint>", "[1, 2]", "[null, 3]"],
  window: ["array<string>", "[a, b]", "[]"],
  id: ["string", "00000000-0000-0000-0000-000000000001", "ffffffff-ffff-ffff-ffff-ffffffffffff"],
  runs: ["string", "x", "y"],
  nothing: ["void", null, null],
  first: ["struct<x:int>", "{1}", "{null}"],
  again: ["struct<x:int>", "{2}", "{3}"],
  either: ["struct<member0:bigint,member1:string>", "{1, null}", "{null, a}"],
};

test.each<[format: string, name: string, columns: number, rows: number]>([
  ["arrow", "lz4.arrow", 38, 21_000],
  ["arrow", "zstd.arrows", 38, 21_000],
  ["arrow", "polars.arrow", 23, 21_000],
  ["arrow", "polars-sink.arrow", 23, 21_000],
  ["arrow", "polars.arrows", 23, 21_000],
  ["parquet", "pyarrow.parquet", 24, 21_000],
  ["parquet", "polars.parquet", 23, 21_000],
  ["delta", "types", 15, 21_000],
  ...["null", "deflate", "snappy", "zstandard", "bzip2"].map((codec): [string, string, number, number] => [
    "avro",
    `${codec}.avro`,
    18,
    600,
  ]),
])("every type keeps its values: %s, %s", async (format, name, columns, count) => {
  const df = await read(format, name);
  const known = df.columns.map((column) => COLUMNS[column]!);
  expect(df.dtypes.map(([, type]) => type)).toEqual(known.map(([type]) => type));
  const rows = await asText(df);
  expect([known.length, rows.length]).toEqual([columns, count]);
  expect(rows.slice(0, 3)).toEqual([1, 2, 3].map((row) => known.map((column) => column[row] ?? null)));
  expect(rows.findIndex((row, i) => row.some((cell, column) => cell !== rows[i % 3]![column]))).toBe(-1);
});

test("pyarrow, Polars and fastavro find the same values in what Lineal writes", async () => {
  const [df, folder] = [(await read("delta", "types")).coalesce(1), ownFolder()];
  await df.write.arrow(join(folder, "arrow"));
  await df.write.arrow(join(folder, "stream"), { stream: true });
  for (const compression of ["deflate", "none", "snappy"])
    await df.write.avro(join(folder, `avro-${compression}`), { compression });
  const intervals = "INTERVAL '90' SECOND AS took, array(INTERVAL '-1' DAY) AS waits, INTERVAL '14' MONTH AS months";
  await session.sql(`SELECT ${intervals}`).write.parquet(join(folder, "intervals"));
  expect((await python("check_files.py", folder)).stdout.trim().split("\n")).toEqual([
    ...["pyarrow file", "pyarrow stream", "polars file", "polars stream"],
    ...["avro-deflate", "avro-none", "avro-snappy"],
    ...["pyarrow intervals", "polars intervals"],
  ]);
});

test("an Arrow stream may extend and replace its dictionaries", async () => {
  expect(await asText(await read("arrow", "deltas.arrows"))).toEqual([["a"], ["b"], ["c"]]);
});

test("what has no column type is refused by name, and a schema gets past it", async () => {
  expect(await failure(read("arrow", "odd.arrow"))).toMatch(/^UNSUPPORTED_ARROW: .*"either".*Union/);
  expect(await failure(read("arrow", "int128.arrow"))).toMatch(/^UNSUPPORTED_ARROW: .*Int128/);
  const fine = (options: SourceOptions) =>
    session.read.schema("fine timestamp_ntz, n int").arrow(join(root, "odd.arrow"), options);
  expect(await failure(asText(await fine({})))).toMatch(/^NANOSECONDS_LOST: .*"fine"/);
  expect(await asText(await fine({ nanoseconds: "truncate" }))).toEqual([["1970-01-01 00:00:00.000001", "7"]]);
  expect(await failure((await read("avro", "xz.avro")).count())).toMatch(/^UNSUPPORTED_AVRO: .*"xz"/);
});

describe("a named range index of pandas", () => {
  test.each([
    ["parquet", "index.parquet"],
    ["arrow", "index.arrow"],
  ])("is a column, in %s", async (format, name) => {
    const df = await read(format, name);
    expect(await asText(df.select("ticket", "took"))).toEqual([
      ["10", span("0 00:01:30")],
      ["8", null],
      ["6", span("1 00:00:00")],
      ["4", span("-0 00:00:00.000001")],
      ["2", span("0 00:00:00")],
    ]);
    expect(await df.where("ticket = 4 AND `group` = 'b'").select("ticket").collectArrays()).toEqual([[4]]);
  });

  test("is not made up where the files do not tell it", async () => {
    const warnings = warningsOf(session);
    expect((await read("parquet", "no-index.parquet")).columns).toEqual(["group", "took"]);
    expect((await read("parquet", "index-in-parts")).columns).toEqual(["took", "group"]);
    expect(warnings).toEqual([expect.stringMatching(/^INDEX_NOT_STORED: .*"ticket"/)]);
  });
});

test("periods of pandas are numbers, with a warning", async () => {
  const warnings = warningsOf(session);
  expect(await asText(await read("parquet", "periods.parquet"))).toEqual([["648"]]);
  expect(warnings).toEqual([expect.stringMatching(/^PERIODS_AS_NUMBERS: .*"month"/)]);
});

test("a schema still gets the stored integers of a duration", async () => {
  const df = await session.read.schema("seconds bigint").parquet(join(root, "pyarrow.parquet"));
  expect(await df.limit(3).collectArrays()).toEqual([[90], [-86400], [null]]);
});

describe("Delta", () => {
  test("partition values keep their types", async () => {
    const df = await read("delta", "by-all");
    const known = df.columns.map((column) => COLUMNS[column]!);
    expect(df.dtypes.map(([, type]) => type)).toEqual(known.map(([type]) => type));
    const expected = [1, 2, 3].map((row) => known.map((column) => column[row] || null));
    expect(sorted(await asText(df))).toEqual(sorted(expected));
  });

  test("deletes, updates, a checkpoint, a new column and compaction", async () => {
    const at = async (format: string, options = {}) =>
      (await read(format, "history", options)).orderBy("id").collectArrays();
    const latest = [
      [1, "a/b", null],
      [4, "007", null],
      [5, "a/b", "new"],
      [30, "é +:", null],
    ];
    expect(await at("delta")).toEqual(latest);
    expect(await at("parquet")).toEqual(latest);
    expect(await at("delta", { versionAsOf: 0 })).toEqual([
      [1, "a/b"],
      [2, "50% = half"],
      [3, "é +:"],
      [4, "007"],
    ]);
    expect(await at("delta", { versionAsOf: 2 })).toEqual([
      [1, "a/b"],
      [4, "007"],
      [30, "é +:"],
    ]);
    expect(await failure(at("delta", { versionAsOf: 1 }))).toMatch(/^VERSION_NOT_FOUND: .*commit 1/);
    const ids = await (await read("parquet", "history/*/*.parquet")).select("id").orderBy("id").collectArrays();
    expect(ids.flat()).toEqual([1, 4, 5, 30]);
  });
});

test.each(["1900", "1904", "iso"])("a workbook of openpyxl with %s dates", async (name) => {
  const warnings = warningsOf(session);
  const df = await read("excel", `${name}.xlsx`);
  expect(typesOf(df)).toBe(
    `day date, at timestamp_ntz, clock ${CLOCK}, took ${SPAN}, code string, ok boolean, count bigint, ratio string, text string, twice int`,
  );
  expect(await asText(df)).toEqual([
    [
      "2024-02-29",
      "2024-03-31 01:02:03.456",
      clock("08:30:00"),
      span("1 02:00:00"),
      "007",
      "true",
      "1099511627776",
      "0.1",
      " é😀 & <b>\n",
      null,
    ],
    [
      "1904-01-02",
      "1999-12-31 00:00:00",
      clock("00:00:00"),
      span("0 00:00:01"),
      "12",
      "false",
      "-1",
      "#DIV/0!",
      "1,5",
      "4",
    ],
  ]);
  expect(warnings.map((warning) => warning.split(":")[0])).toEqual([
    "ROWS_ABOVE_HEADER",
    "FORMULA_WITHOUT_VALUE",
    "MIXED_CELLS",
  ]);
});

test.each(["two-frames", "two-streams", "zip64"])("compressed text under any name: %s", async (name) => {
  const totals = (await read("csv", name)).selectExpr("count(*)", "count_if(square = bigint(n) * n)", "sum(n)");
  expect(await totals.collectArrays()).toEqual([[100_000, 100_000, 4_999_950_000]]);
});
