/** A column is converted only if that is its one plausible reading. Each case that stays text has one beside it that does not. */
import { join } from "node:path";
import { afterAll, beforeEach, describe, expect, test } from "vitest";
import { builderFor, ownFolder, ownSession, upTo } from "../../../support/backends.js";
import { failure, folderWith, saved, typesOf, warningsOf } from "../saved-files.js";

const session = builderFor("inline").create();
afterAll(() => session.stop());

let warnings: string[];
beforeEach(() => void (warnings = warningsOf(session)));

const open = (contents: string, options = {}, schema?: string) =>
  (schema ? session.read.schema(schema) : session.read).csv(saved(contents, "data.csv"), options);
const xOf = async (...given: Parameters<typeof open>) =>
  (await (await open(...given)).select("x").collectArrays()).flat();
const codes = () => warnings.map((warning) => warning.split(":")[0]);

/** A table whose column x has these cells, and whose column y has that one in every row. */
const table = (sep: string, cells: string[], beside: string) =>
  [["x", "y"], ...cells.map((cell) => [cell, beside])]
    .map((row) => `${row.map((cell) => (cell.includes(sep) ? `"${cell}"` : cell)).join(sep)}\n`)
    .join("");

const [TEXT, NUMBERS, ZONE] = ["text", "AMBIGUOUS_NUMBERS", "AMBIGUOUS_TIME_ZONE"] as const;
const at = (time: string) => new Date(`2024-${time}Z`);

test.each<[sep: string, cells: string[], beside: string, values: unknown[] | typeof TEXT, warning?: string]>([
  [";", ["48.137", "52.520"], "3,50", TEXT, NUMBERS],
  [";", ["48.137", "52"], "1.234,50", TEXT, NUMBERS],
  [";", ["48,137", "52,520"], "3.50", TEXT, NUMBERS],
  ["\t", ["48.137", "52.520"], "3,50", TEXT, NUMBERS],
  ["\t", ["48,137", "52,520"], "3.50", [48137, 52520], NUMBERS],
  [";", ["48.137", "52.52"], "3,50", [48.137, 52.52]],
  [";", ["48,137", "52,520"], "3,50", [48.137, 52.52]],
  [";", ["48.137", "52.520"], "3.50", [48.137, 52.52]],
  [";", ["1.250", "980"], "3,50", [1250, 980], NUMBERS],
  [";", ["48.137", "120"], "3,50", [48137, 120], NUMBERS],
  ["\t", ["48.137", "120"], "3,50", [48137, 120], NUMBERS],
  [";", ["48,137", "120"], "3.50", [48137, 120], NUMBERS],
  [";", ["980", "120"], "3,50", [980, 120]],
  [";", ["1.250", "1.250.000"], "a", [1250, 1250000]],
  [";", ["1.250", "7,5"], "a", [1250, 7.5]],
  ["\t", ["1,250", "980"], "3.50", [1250, 980]],

  [";", ["192.168.100.200", "10.100.200.250"], "3,50", TEXT],
  ["\t", ["192.168.001.010", "10.0.0.1", "192.168.100.200"], "a", TEXT],
  [",", ["192.168.100.200"], "a", TEXT],
  [";", ["192.168.100.200", "1.000.000.000"], "a", [192168100200, 1e9]],
  [";", ["612.345.678", "655.123.456"], "3,50", TEXT, NUMBERS],
  [",", ["101,102", "103,104,105", "106"], "3.5", TEXT, NUMBERS],
  [";", ["103,104,105", "10,20,300"], "a", TEXT, NUMBERS],
  [",", ["101,102", "106"], "3.5", [101102, 106], NUMBERS],
  [",", ["103,104,105", "1,234,567"], "a", [103104105, 1234567]],
  [",", ["120,000", "135,500"], "3.5", [120000, 135500]],
  [",", ["1,23,456"], "a", [123456]],

  [",", ["12E3", "45E1"], "a", TEXT, NUMBERS],
  [",", ["4500", "7e12"], "a", TEXT, NUMBERS],
  [",", ["1e5", "2e-3"], "a", [1e5, 0.002]],
  [",", ["1E5", "2.5"], "a", [1e5, 2.5]],
  [",", ["1E+05"], "a", [1e5]],
  [",", ["1e-999"], "a", TEXT],

  ...["BST", "AST", "IST", "CST", "ART", "NST", "EDT", "CET", "PST"].map(
    (zone): [string, string[], string, typeof TEXT, string] => [
      ",",
      upTo(5).map((hour) => `2024-07-01 1${hour}:00 ${zone}`),
      "a",
      TEXT,
      ZONE,
    ],
  ),
  [";", ["116.407", "121"], "3,50", TEXT, NUMBERS],
  [",", ["2024-01-15 10:00 GMT", "7/15/2024 1:05 PM BST"], "a", TEXT, ZONE],
  [",", ["2024-01-15 10:00 CET", "2024-01-15 10:00 PST"], "a", [at("01-15T09:00"), at("01-15T18:00")]],
  [",", ["2024-07-01 10:00 UTC", "2024-07-01 10:00 Europe/London"], "a", [at("07-01T10:00"), at("07-01T09:00")]],
])("with %j between fields, %j beside %j is %j", async (sep, cells, beside, values, warning) => {
  expect(await xOf(table(sep, cells, beside))).toEqual(values === TEXT ? cells : values);
  expect(codes()).toEqual(warning ? [warning] : []);
});

describe("a schema or an option settles it", () => {
  const POINTS = table(";", ["48.137"], "3,50");
  const WITH_ZONE = "yyyy-MM-dd HH:mm z";
  const LONDON = table(",", ["2024-07-01 10:00 BST"], "a");

  test.each<[string, object, string | undefined, unknown]>([
    [POINTS, { decimalSeparator: "," }, undefined, 48137],
    [POINTS, { decimalSeparator: "." }, "x double", 48.137],
    [POINTS, {}, "x int", 48137],
    [table(",", ["12E3"], "a"), {}, "x double", 12000],
    [table(",", ["103,104,105"], "a"), { decimalSeparator: "." }, undefined, 103104105],
    [table(";", ["192.168.100.200"], "3,50"), { decimalSeparator: "," }, undefined, "192.168.100.200"],
    [LONDON, { timeZone: "Europe/London", timestampFormat: "yyyy-MM-dd HH:mm 'BST'" }, undefined, at("07-01T09:00")],
    [LONDON, {}, "x timestamp_ntz", at("07-01T10:00")],
    [LONDON, { timestampFormat: WITH_ZONE, timestampNTZFormat: WITH_ZONE }, "x timestamp_ntz", at("07-01T10:00")],
    [LONDON.replace("BST", "PDT"), { timestampFormat: WITH_ZONE }, undefined, at("07-01T17:00")],
    [LONDON.replace("BST", "EST"), { timestampFormat: WITH_ZONE }, undefined, at("07-01T15:00")],
    [LONDON.replace("BST", "MST"), { timestampFormat: WITH_ZONE }, "x timestamp", at("07-01T17:00")],
    [table(",", ["2024-01-15 10:00 EDT"], "a"), { timestampFormat: WITH_ZONE }, undefined, at("01-15T14:00")],
    [LONDON.replace("BST", "AEST"), { timestampFormat: WITH_ZONE }, undefined, at("07-01T00:00")],
    [LONDON.replace("BST", "IST"), { timestampFormat: WITH_ZONE }, undefined, at("07-01T04:30")],
  ])("%j with %j and %s", async (contents, options, schema, value) => {
    expect(await xOf(contents, options, schema)).toEqual([value]);
    expect(warnings).toEqual([]);
  });

  test("a schema with fractions does not say that a point stands between thousands", async () => {
    const contents = table(";", ["48.137", "120"], "3,50");
    expect(await xOf(contents, { decimalSeparator: "," }, "x double")).toEqual([48137, 120]);
    expect(warnings).toEqual([]);
    expect(await xOf(contents, {}, "x double")).toEqual([48137, 120]);
    expect(warnings).toEqual([expect.stringMatching(/^AMBIGUOUS_NUMBERS.*"x".*"48.137".*"decimalSeparator"/)]);
  });

  test.each(["BST", "AST"])("a pattern with a place for the zone does not say what %s means", async (zone) => {
    const [contents, options] = [LONDON.replace("BST", zone), { timestampFormat: WITH_ZONE }];
    expect(await xOf(contents, options)).toEqual([`2024-07-01 10:00 ${zone}`]);
    expect(codes()).toEqual([ZONE]);
    expect(await failure(xOf(contents, options, "x timestamp"))).toContain(`${zone} does not tell`);
  });

  test.each([
    [POINTS, "x double, y double", /"48.137".*"decimalSeparator"/],
    [table(";", [...Array<string>(300).fill("7"), "48.137"], "3,50"), "x double", /line 302.*"decimalSeparator"/],
    [LONDON, "x timestamp", /BST does not tell.*"timeZone"/],
    [LONDON.replace("BST", "CEST"), "x timestamp", /CEST.*"timestampFormat" with the letter z/],
  ])("a schema that does not is an error, which advises no mode (%#)", async (contents, schema, message) => {
    const said = await failure(xOf(contents, {}, schema));
    expect(said).toMatch(message);
    expect(said).not.toContain("PERMISSIVE");
  });
});

test.each<[a: string, b: string, values: unknown[], warning?: string]>([
  ["x;y\n1.250;a", "x;y\n3,5;a", ["1.250", "3,5"], NUMBERS],
  ["x;y\n3.5;a", "x;y\n1,250;a", ["3.5", "1,250"], NUMBERS],
  ["x,y\n01/02/2024,a", "x,y\n02/13/2024,a", ["01/02/2024", "02/13/2024"], "AMBIGUOUS_DATES"],
  ["x,y\n1.250,a", "y;x\na;3,5", [1.25, 3.5]],
  ["x;y\n1.250.000;a", "x;y\n7;a", [1250000, 7]],
  ["x,y\n13/02/2024,a", "x,y\n02/14/2024,a", [at("02-13T00:00"), at("02-14T00:00")]],
])("a file %j is judged apart from its neighbour %j", async (a, b, values, warning) => {
  const df = await session.read.csv(folderWith({ "a.csv": a, "b.csv": b, "c.csv": a }));
  expect((await df.select("x").collectArrays()).flat()).toEqual([...values, values[0]]);
  expect(codes()).toEqual(warning ? [warning] : []);
});

describe("errors and fillers among values", () => {
  const ERRORS = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?"];

  test.each([[ERRORS], [["#DIV/0!", "#REF!"]], [["#WERT!", "#NV", "#¡REF!", "Err:502"]], [["-", "?", "n.a.", "TBD"]]])(
    "%j are named, and nullValue takes them as a list",
    async (marks) => {
      const contents = table(",", ["0.5", ...marks], "a");
      expect(await xOf(contents)).toEqual(["0.5", ...marks]);
      expect(warnings).toEqual([expect.stringMatching(/^MIXED_COLUMN.*"nullValue" a list/)]);
      for (const mark of marks) expect(warnings[0]).toContain(mark);
      expect(await xOf(contents, { nullValue: marks })).toEqual([0.5, ...marks.map(() => null)]);
    },
  );

  test("a list may hold numbers, and applies to text too", async () => {
    const df = await open("x,y\n-1,n/a\n999,b\n5,-1\n", { nullValue: ["-1", "999", "n/a"] });
    expect(await df.collectArrays()).toEqual([
      [null, null],
      [null, "b"],
      [5, null],
    ]);
  });

  test("a usual mark that the list leaves out is named", async () => {
    expect(await xOf(table(",", ["1", "NA", "-"], "a"), { nullValue: "-" })).toEqual(["1", "NA", null]);
    expect(warnings).toEqual([expect.stringMatching(/^MIXED_COLUMN.*"NA"/)]);
  });
});

describe("a last row of totals", () => {
  const ROWS = "item;count;amount\ntea;1;4,5\ncoffee;2;8,0\ncocoa;4;3,0\n";

  test.each([
    ["Summe;;15,5", true],
    ["Итого:;7;15,5", true],
    ["合計;7;15,5", true],
    [";7;15,5", true],
    [";;15,5\n;;\n", true],
    ["All drinks;7;15,5", true],
    ["Total 2024;7;5,2", true],
    ["milk;7;2,0", false],
    [";3;2,0", false],
    ["Total Eclipse;3;2,0", false],
  ])("%j: %s", async (last, isTotals) => {
    expect(await (await open(ROWS + last)).count()).toBe(4);
    expect(codes().includes("TOTALS_ROW")).toBe(isTotals);
  });

  test.each([
    ["id,name\n1,a\n2,b\n4,c\n7,d", false],
    ["id,name,note\n10,a,x\n15,b,y\n25,c,", false],
    ["id,name,count\n1,a,1\n2,b,2\n3,c,4\n4,,7", false],
    ["name,rank\na,1\nb,2\n,3", false],
    ["name,count\na,10\nb,20\n,30", true],
    ["name,count\na,10\nb,20\nTotal,30\nSource: the shop,", true],
    ["name,count\na,10\nb,20\n,30\n\n* estimated,\nAs of May,\n", true],
    ["name,count\na,10\nb,20\nc,40\nSource: the shop,", false],
    ["name,count\na,10\nb,20\nTotal,30\nc,5", false],
    ["count,name,amount\n1,a,2.5\n4,b,3\n5,,5.5", true],
    ["name;amount\na;3,50 €\nb;4,00 €\n;7,50 €", true],
  ])("the whole file %j: %s", async (contents, isTotals) => {
    await (await open(contents)).count();
    expect(codes()).toEqual(isTotals ? ["TOTALS_ROW"] : []);
  });

  test.each([3, 1000])("%i row numbers are no sum", async (count) => {
    const rows = upTo(count).map((i) => `${i + 1},${i + 1 < count ? "2024-01-31" : ""}\n`);
    await (await open(`id,day\n${rows.join("")}`.replace(/^1000,/m, "99999,"))).count();
    expect(warnings).toEqual([]);
  });

  test.each([
    [",1000,2500.0", 1],
    [",3,2.5", 0],
  ])("%j below many rows, at any split size", async (last, count) => {
    const contents = `item,count,amount\n${"tea,1,2.5\n".repeat(1000)}${last}\n`;
    for (const bytes of [3000, contents.length - 4]) {
      const own = ownSession("inline", { "sql.files.maxPartitionBytes": bytes });
      const said = warningsOf(own);
      await (await own.read.csv(saved(contents))).count();
      expect(said.filter((warning) => warning.startsWith("TOTALS_ROW"))).toHaveLength(count);
    }
  });
});

describe("a file that Lineal wrote", () => {
  async function readBack(select: string, written = {}, read = {}) {
    const path = join(ownFolder(), "out");
    await session.sql(`SELECT ${select}`).write.csv(path, written);
    return session.read.csv(path, read);
  }

  test.each<[select: string, written: object, read: object, types: string, row: unknown[]]>([
    [
      "'1,234' a, '12' b, 'true' c, 1.5D d",
      {},
      {},
      "a string, b string, c string, d double",
      ["1,234", "12", "true", 1.5],
    ],
    [
      "'1,234' a, 1.250 b, 'Jan 31, 2024' c",
      { sep: ";" },
      {},
      "a string, b double, c string",
      ["1,234", 1.25, "Jan 31, 2024"],
    ],
    ["10 `1`, 20 `2024-01-31`", {}, {}, "1 int, 2024-01-31 int", [10, 20]],
    ["1 a, 2 b", { header: false }, {}, "_c0 int, _c1 int", [1, 2]],
    ["'a;b' a", { header: false }, {}, "_c0 string", ["a;b"]],
    ["1 a, '1,234' b", { quoteAll: true }, {}, "a int, b string", [1, "1,234"]],
    ["'12' a", {}, { inferSchema: true }, "a int", [12]],
    ["'3,5' a", {}, { decimalSeparator: "," }, "a double", [3.5]],
    ["DATE '2024-01-31' a", { dateFormat: "MMM d, yy" }, { dateFormat: "MMM d, yy" }, "a date", [at("01-31T00:00")]],
  ])("%s, written with %j and read with %j", async (select, written, read, types, row) => {
    const df = await readBack(select, written, read);
    expect(typesOf(df)).toBe(types);
    expect(await df.collectArrays()).toEqual([row]);
    expect(warnings).toEqual([]);
  });

  test.each([
    ['id,label\n1,"1,234"\n', [{ id: 1, label: "1,234" }]],
    ["id;label\n1;1,234\n", [{ id: 1, label: "1,234" }]],
    ["1,2\n10,20\n", [{ 1: 10, 2: 20 }]],
    ["7,9\n", [{ _c0: 7, _c1: 9 }]],
  ])("in its first release: %j", async (contents, rows) => {
    const df = await session.read.csv(saved(contents, "part-00000-0123456789abcdef-c00000.csv"));
    expect(await df.collect()).toEqual(rows);
  });
});
