// What the recorded answers of Spark cannot show: the borders with JavaScript and files, and deliberate departures.
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { make_interval, product } from "lineal/functions";
import { expect, it, onTestFinished } from "vitest";
import { testSession } from "../dataframe/people.ts";

const session = testSession();
const valueOf = async (expression: string): Promise<unknown> =>
  (await session.sql(`SELECT ${expression}`).collectArrays())[0]![0];

it("carries the largest mixed intervals and variants through a shuffle and the cache", async () => {
  const extremes =
    "make_interval(0, -2147483648, 0, -2147483648, -2147483648), parse_json('[12345678901234567890, 1e0]')";
  const frame = session.sql(`SELECT ${extremes} FROM range(3)`).toDF("i", "v").repartition(2).cache().distinct();
  expect(await frame.collect()).toEqual([
    { i: "-178956970 years -8 months -2147483648 days -2147483648 hours", v: "[12345678901234567890,1.0]" },
  ]);
});

it("takes a mixed interval from JavaScript as the text that it gives", async () => {
  const rows = await session
    .sql("SELECT 1")
    .select(make_interval(1, 2, 0, -3, 0, 0, 4.5).as("i"))
    .collect();
  expect(await session.createDataFrame(rows, "i INTERVAL").selectExpr("i * 2 AS i").collect()).toEqual([
    { i: "2 years 4 months -6 days 9 seconds" },
  ]);
});

it.each(["make_interval(1)", "array(parse_json('1'))"])(
  "refuses to store %s, and writes nothing",
  async (expression) => {
    const folder = mkdtempSync(join(tmpdir(), "lineal-values-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const frame = session.sql(`SELECT ${expression} AS x`);
    const refusal = { code: "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE" };
    await expect(frame.write.parquet(join(folder, "out"))).rejects.toMatchObject(refusal);
    await expect(frame.toArrow()).rejects.toMatchObject(refusal);
    expect(readdirSync(folder)).toEqual([]);
  },
);

it("multiplies across partitions, and gives null for no rows", async () => {
  const numbers = session.sql("SELECT id FROM range(1, 6)").repartition(3);
  expect(await numbers.agg(product("id")).collectArrays()).toEqual([[120]]);
  expect(await numbers.limit(0).agg(product("id")).collectArrays()).toEqual([[null]]);
});

it.each([
  ["2024-07-15 10:00 IST", "2024-07-15T04:30Z"],
  ["2024-07-15 10:00 ACST", "2024-07-15T00:30Z"],
  ["2024-07-15 10:00 British Summer Time", "2024-07-15T09:00Z"],
  ["2024-11-03 01:30 EDT", "2024-11-03T05:30Z"],
  ["2024-11-03 01:30 EST", "2024-11-03T06:30Z"],
])("reads %s as its writer meant it", async (text, instant) => {
  expect(await valueOf(`to_timestamp('${text}', 'yyyy-MM-dd HH:mm zzzz')`)).toEqual(new Date(instant));
});

it.each([
  ["to_timestamp('2024-07-15 BST', 'yyyy-MM-dd z')", /does not fit the pattern/],
  ["regexp_extract('abcd', '(?:(a)|(ab)|c)+d', 2)", /which round captured it last/],
  ["INTERVAL 1 MONTH 2 DAYS", /cannot mix years or months with days/],
  ["CAST('1 moon' AS INTERVAL)", /cannot be cast to INTERVAL/],
  ["make_interval(0, 0, 0, 0, 24) * 1e18", /too long/],
  ["xpath_short('<a>70000</a>', 'a')", /does not fit in SMALLINT/],
  [`xpath_string('<!DOCTYPE a [<!ENTITY e "v">]><a>&e;</a>', 'a')`, /not well-formed XML/],
  ["xpath_string(repeat('<a>', 5000) || repeat('</a>', 5000), 'a')", /not well-formed XML/],
  [String.raw`'aA' RLIKE r'(a)(?i)\1'`, /back reference that ignores case/],
])("refuses %s", async (expression, message) => {
  await expect(valueOf(expression)).rejects.toThrow(message);
});
