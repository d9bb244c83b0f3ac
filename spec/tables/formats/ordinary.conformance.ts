/** Small files of the kinds that people have. The folder's README gives the right result for each. */
import { join } from "node:path";
import type { DataFrame } from "lineal";
import { afterAll, beforeEach, expect, test } from "vitest";
import { builderFor, ownFolder, upTo } from "../../support/backends.js";
import { inCorpus } from "../../support/corpus.js";
import { failure, warningsOf } from "./saved-files.js";

const session = builderFor("local[2]").create();
afterAll(() => session.stop());

let warnings: string[];
beforeEach(() => void (warnings = warningsOf(session)));

const open = (name: string, format: string, options = {}) =>
  session.read
    .format(format)
    .options(options)
    .load(inCorpus(`ordinary/${name}`));
const day = (text: string) => new Date(text);

async function columnsOf(df: DataFrame): Promise<Record<string, unknown[]>> {
  const rows = await df.collectArrays();
  return Object.fromEntries(df.columns.map((name, i) => [name, rows.map((row) => row[i])]));
}

const ADDRESSES = { address: ["192.168.100.200", "192.168.100.201"] };
const NOTES = { note: ["plain", "a,b", "last"] };
const R_TABLE = { _c0: [1, 2], height: [1.5, 2.25], group: ["a", "b"] };
const ERRORS = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?"];
const PARTS = {
  id: [1, 2, 3],
  item: ["bolt", "nut", "washer"],
  price: [0.25, null, 1.5],
  day: [day("2024-01-31"), day("2024-02-29"), null],
};
const TOOK = { took: ["INTERVAL '0 00:01:30' DAY TO SECOND", "INTERVAL '1 02:00:00' DAY TO SECOND"] };
const CURRENT = { id: [1, 3], item: ["bolt", "washer"] };

type Case = [name: string, format: string, options: object, columns: Record<string, unknown[]>, warning?: RegExp];

test.each<Case>([
  ["point-beside-comma.csv", "csv", {}, { lat: ["48.137", "52.520", "50.938"], price: [3.5, 4.2, 12] }, /"lat"/],
  ["neighbours", "csv", {}, { weight: ["1.250", "2.375", "3,5", "4,25"] }, /a\.csv.*decimalSeparator/],
  ["ip-addresses.csv", "csv", {}, ADDRESSES],
  ["ip-addresses.tsv", "csv", {}, ADDRESSES],
  ["id-lists.csv", "csv", {}, { items: ["101,102", "103,104,105", "106"] }, /"items"/],
  ["product-codes.csv", "csv", {}, { code: ["12E3", "45E1"] }, /"code"/],
  ["own-text", "csv", {}, { label: ["1,234", "5,678,901"] }],
  ["own-number-names", "csv", {}, { 1: [10, 30], 2: [20, 40] }, /was read as the header/],
  [
    "zone-abbreviations.csv",
    "csv",
    {},
    {
      london: ["2024-07-01 10:00 BST", "2024-07-01 18:00 BST"],
      halifax: ["2024-01-15 10:00 AST", "2024-01-15 18:00 AST"],
    },
    /"london".*\n.*"halifax"/,
  ],
  ["lone-quote.tsv", "csv", {}, { title: ['"Best of', "Plain", 'Single 12"', "Other"] }, /LONE_QUOTE/],
  ["unclosed-quote.tsv", "csv", {}, { title: ['"Best of', "Plain", '5" pipe', "Other"] }, /LONE_QUOTE/],
  ["total-summe.csv", "csv", {}, { Betrag: [4.5, 8, 12.5] }, /looks like totals/],
  ["total-unlabelled.csv", "csv", {}, { amount: [4.5, 8, 3, 15.5] }, /looks like totals/],
  ["spreadsheet-errors.csv", "csv", {}, { id: upTo(11).map((i) => i + 1) }, /nullValue/],
  [
    "spreadsheet-errors.csv",
    "csv",
    { nullValue: ERRORS },
    { ratio: [0.5, null, 1.25, null, 2.5, null, 4.75, null, 3.5, null, 0.25] },
  ],
  ["title-with-line-break.csv", "csv", { skipRows: 2 }, { item: ["bolt", "nut"], stock: [5, 7] }],
  ["late-backslash-quote.csv", "csv", {}, { note: [...upTo(60).map(() => "a"), 'say "hi", then go'] }],
  ["escaped-delimiter.csv", "csv", {}, NOTES, /ESCAPE_GUESSED/],
  ["escaped-delimiter.csv", "csv", { escape: "\\" }, NOTES],
  ["late-unnamed-column.csv", "csv", {}, { _c2: [...upTo(210).map(() => null), "late"] }],
  [
    "bank-statement.csv",
    "csv",
    {},
    {
      Date: [day("2024-03-14"), day("2024-03-28")],
      Text: ["Rent", "Refund"],
      Amount: [-500, 20.5],
      Balance: [700, 720.5],
    },
    /6 rows above the header/,
  ],
  ["r-write-table.tsv", "csv", {}, R_TABLE],
  ["r-write-table.txt", "csv", { sep: " " }, R_TABLE],
  ["duration-pandas.parquet", "parquet", {}, TOOK],
  ["duration-polars.parquet", "parquet", {}, TOOK],
  ["interval-duckdb.parquet", "parquet", {}, TOOK],
  ["range-index-pandas.parquet", "parquet", {}, { item: PARTS.item, ticket: [100, 102, 104] }],
  ["hive-null", "parquet", {}, { id: [1, 2, 3], y: [2023, 2024, null] }],
  ["delta-table", "parquet", {}, CURRENT],
  ["delta-table", "delta", {}, CURRENT],
  ["delta-table", "delta", { versionAsOf: 0 }, { id: PARTS.id, item: PARTS.item }],
  ["parts.arrow", "arrow", {}, PARTS],
  ["parts.arrows", "arrow", {}, PARTS],
  ["parts.avro", "avro", {}, PARTS],
  ["parts.xlsx", "excel", {}, PARTS, /^ROWS_ABOVE_HEADER.*$/],
  ["parts.xlsx", "excel", { sheet: "Depots" }, { depot: ["north", "south"], bins: [12, 8] }],
  ["parts.xlsx", "excel", { range: "A3:B5" }, { id: [1, 2], item: ["bolt", "nut"] }],
  ["parts.csv.zst", "csv", {}, PARTS],
  ["parts.csv.bz2", "csv", {}, PARTS],
  ["parts.zip", "csv", {}, PARTS],
])("%s as %s with %j", async (name, format, options, columns, warning = /^$/) => {
  expect(await columnsOf(await open(name, format, options))).toMatchObject(columns);
  expect(warnings.join("\n")).toMatch(warning);
});

test("a schema does not make thousands of coordinates", async () => {
  const df = await session.read
    .schema("id int, lat double, price double")
    .csv(inCorpus("ordinary/point-beside-comma.csv"));
  expect(await failure(df.collect())).toMatch(/decimalSeparator/);
});

test.each([
  ["parts.arrow", "Arrow"],
  ["parts.arrows", "Arrow"],
  ["parts.avro", "Avro"],
  ["parts.json", "JSON"],
  ["parts.jsonl", "JSON"],
  ["parts.tar", "tar archive"],
])("%s is not taken for CSV", async (name, what) => {
  const said = await failure(open(name, "csv"));
  expect(said).toContain(what);
  expect(said).not.toContain("PERMISSIVE");
});

test.each(["json", "parquet", "csv"])("keys that differ in case are selected, and written as %s", async (format) => {
  const df = await open("keys-differ-in-case.jsonl", "json");
  const path = join(ownFolder(), "out");
  await df.select("e", "E").write.format(format).save(path);
  const rows = await (await session.read.format(format).load(path)).collectArrays();
  expect(rows.map((row) => new Set(row))).toEqual([
    new Set(["trade", 1700000000000]),
    new Set(["quote", 1700000000001]),
  ]);
});
