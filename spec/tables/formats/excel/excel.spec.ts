import type { SourceOptions } from "lineal";
import { afterAll, beforeEach, expect, test } from "vitest";
import { styleOf } from "#lib/tables/formats/excel/cells";
import { builderFor, upTo } from "../../../support/backends.js";
import { zipOf } from "../../../support/zip.js";
import { failure, folderWith, saved, typesOf, warningsOf } from "../saved-files.js";

const session = builderFor("inline")
  .config("sql.files.maxPartitionBytes", 1000)
  .config("sql.session.timeZone", "UTC")
  .create();
afterAll(() => session.stop());
let warnings: string[];
beforeEach(() => void (warnings = warningsOf(session)));
const codes = () => warnings.map((warning) => warning.split(":")[0]);

/** Text that begins with `<` is a cell's own XML. */
type Grid = (string | number | null)[][];

const cellXml = (cell: Grid[number][number]): string =>
  cell === null
    ? "<c/>"
    : typeof cell === "number"
      ? `<c><v>${cell}</v></c>`
      : cell.startsWith("<")
        ? cell
        : `<c t="inlineStr"><is><t>${cell}</t></is></c>`;

const links = (...pairs: string[][]) =>
  `<Relationships>${pairs.map(([type, to], i) => `<Relationship Id="r${i}" Type="a/${type}" Target="${to}"/>`).join("")}</Relationships>`;

function workbook(sheets: Record<string, Grid>, strings = ""): Buffer {
  const names = Object.keys(sheets);
  const entry = (name: string, i: number) =>
    `<x:sheet name="${name}" r:id="r${i}" state="${name === "Secret" ? "hidden" : "visible"}"/>`;
  const sheetXml = (grid: Grid) =>
    `<worksheet><sheetData>${grid.map((row) => `<row>${row.map(cellXml).join("")}</row>`).join("")}</sheetData></worksheet>`;
  return zipOf({
    "_rels/.rels": links(["officeDocument", "xl/workbook.xml"]),
    "xl/workbook.xml": `\ufeff<?xml version="1.0"?>\r\n<x:workbook><x:sheets>${names.map(entry).join("")}</x:sheets></x:workbook>`,
    "xl/_rels/workbook.xml.rels": links(
      ...names.map((_, i) => ["worksheet", `/xl/s${i}.xml`]),
      ["styles", "styles.xml"],
      ["sharedStrings", "text.xml"],
    ),
    "xl/styles.xml":
      '<styleSheet><cellStyleXfs><xf numFmtId="22"/></cellStyleXfs><cellXfs><xf/><xf numFmtId="14"/></cellXfs></styleSheet>',
    "xl/text.xml": `<sst>${strings}</sst>`,
    ...Object.fromEntries(names.map((name, i) => [`xl/s${i}.xml`, sheetXml(sheets[name]!)])),
  });
}

const open = (grid: Grid, options?: SourceOptions) => session.read.excel(saved(workbook({ Sheet: grid })), options);
const objects = async (grid: Grid, options?: SourceOptions) => (await open(grid, options)).collect();
const dated = (serial: number) => `<c s="1"><v>${serial}</v></c>`;
const error = (name: string) => `<c t="e"><f>1/0</f><v>${name}</v></c>`;

test("text comes whole: in runs, escaped, beyond the first plane, and without its reading guide", async () => {
  const strings =
    "<si><r><t>a </t></r><r><t>&#x1F600;&amp;lt;</t></r><rPh><t>no</t></rPh></si><si><t/></si><si><t>x_x000D_\r\n_x005F_x0041_</t></si>";
  const grid = [
    ["text", "n"],
    ...upTo(3).map((i) => [`<c t="s"><v>${i}</v></c>`, 5]),
    ['<c t="str"><f>A2</f><v>00</v></c>', 5],
  ];
  const df = await session.read.excel(saved(workbook({ Sheet: grid }, strings)));
  expect((await df.select("text").collectArrays()).flat()).toEqual(["a 😀&lt;", null, "x\r\n_x0041_", "00"]);
  expect(warnings).toEqual([]);
});

test("dates follow Excel's calendar, and keep a time that the format hides", async () => {
  const text = async (...serials: number[]) =>
    (
      await (await open([["at"], ...serials.map((serial) => [dated(serial)])])).selectExpr("string(at)").collectArrays()
    ).flat();
  expect(await text(1, 59, 61, 45351, 2958465)).toEqual([
    "1900-01-01",
    "1900-02-28",
    "1900-03-01",
    "2024-02-29",
    "9999-12-31",
  ]);
  expect(await text(45351, 45351.6)).toEqual(["2024-02-29 00:00:00", "2024-02-29 14:24:00"]);
  expect(warnings).toEqual([]);
  expect(await text(59, 60)).toEqual(["1900-02-28", "1900-02-29"]);
  expect(codes()).toEqual(["MIXED_CELLS"]);
});

test.each([
  ["dd.mm.yyyy", "date"],
  ["[$-409]mmm\\-yy;@", "date"],
  ["m/d/yy h:mm AM/PM", "timestamp"],
  ["mm:ss.0", "time"],
  ["[h]:mm", "duration"],
  ['0.0 "days"', "number"],
  ["#,##0\\ \\k\\m;[Red]-0", "number"],
  ["[$USD] 0.00E+00", "number"],
  ["General", "number"],
])("the format %s shows a %s", (code, style) => expect(styleOf(164, code)).toBe(style));

test("a column's type holds all its cells, also past the first rows", async () => {
  const body = upTo(300).map((i) => [1, i === 299 ? 0.5 : 7, i === 299 ? "n/a" : 7, i === 0 ? 2 ** 40 : 7, null]);
  const df = await open([["a", "b", "c", "d", "e"], ...body]);
  expect([typesOf(df), await df.count()]).toEqual(["a int, b double, c string, d bigint, e string", 300]);
  expect(warnings).toEqual([expect.stringMatching(/^MIXED_CELLS: Column "c".*"n\/a" in C301.*nullValue/)]);
});

test("errors stay as text until nullValue lists them", async () => {
  const grid = [["ratio"], [0.5], [error("#DIV/0!")], [error("#N/A")]];
  expect(await objects(grid)).toEqual([{ ratio: "0.5" }, { ratio: "#DIV/0!" }, { ratio: "#N/A" }]);
  expect(await objects(grid, { nullValue: ["#DIV/0!", "#N/A"] })).toEqual([
    { ratio: 0.5 },
    { ratio: null },
    { ratio: null },
  ]);
  expect(codes()).toEqual(["MIXED_CELLS"]);
});

const REPORT: Grid = [
  [null, null, "Stock"],
  [],
  [null, "item", "n"],
  [null, "bolt", 5],
  [],
  [null, "nut", 7],
  [null, "Total", 12],
];
const [BOLT, NUT, TOTAL] = [
  { item: "bolt", n: 5 },
  { item: "nut", n: 7 },
  { item: "Total", n: 12 },
];

test.each<[SourceOptions, object[], string[]]>([
  [{}, [BOLT, NUT, TOTAL], ["ROWS_ABOVE_HEADER", "TOTALS_ROW"]],
  [{ range: "B:C" }, [BOLT, NUT, TOTAL], ["ROWS_ABOVE_HEADER", "TOTALS_ROW"]],
  [{ skipRows: 2 }, [BOLT, NUT, TOTAL], ["TOTALS_ROW"]],
  [{ range: "$B$3:$C$6" }, [BOLT, NUT], []],
  [{ range: "c3:c4" }, [{ n: 5 }], []],
  [{ range: "B4:C4", header: false }, [{ _c0: "bolt", _c1: 5 }], []],
])("a report read with %j", async (options, rows, warned) => {
  expect(await objects(REPORT, options)).toEqual(rows);
  expect(codes()).toEqual(warned);
});

test("a first row of values is data, with a warning", async () => {
  expect(
    await objects([
      [1, 5],
      [4, 2],
    ]),
  ).toEqual([
    { _c0: 1, _c1: 5 },
    { _c0: 4, _c1: 2 },
  ]);
  expect(codes()).toEqual(["HEADER_GUESSED"]);
});

test("sheets go by name or position, and a hidden one is not the default", async () => {
  const path = saved(workbook({ Secret: [["a"], [1]], Stock: [["a"], [2]], Empty: [] }));
  const first = async (sheet?: string | number) => (await session.read.excel(path, { sheet })).collectArrays();
  expect([await first(), await first("secret"), await first(1), await first("Empty")]).toEqual([
    [[2]],
    [[1]],
    [[2]],
    [],
  ]);
  expect(await failure(first("Stok"))).toMatch(/^SHEET_NOT_FOUND.*Stock/);
});

test("workbooks in a folder are matched by their columns' names", async () => {
  const [a, b] = [
    workbook({
      S: [
        ["x", "y"],
        [1, "p"],
      ],
    }),
    workbook({
      S: [
        ["Y", "X", "z"],
        ["q", 2.5, 3],
      ],
    }),
  ];
  const df = await session.read.excel(folderWith({ "a.xlsx": a, "b.xlsx": b, "~$a.xlsx": "lock" }));
  expect(await df.collect()).toEqual([
    { x: 1, y: "p", z: null },
    { x: 2.5, y: "q", z: 3 },
  ]);
  expect(codes()).toEqual(["COLUMNS_DIFFER"]);
});

test("a schema converts only what stays the same value", async () => {
  const path = saved(
    workbook({
      S: [
        ["n", "price", "at"],
        ["12", 0.1 + 0.2, dated(45351.5)],
      ],
    }),
  );
  const text = async (ddl: string) =>
    (await session.read.schema(ddl).excel(path)).selectExpr("string(struct(*))").collectArrays();
  expect(await text("at timestamp, price decimal(4,2), n int")).toEqual([["{2024-02-29 12:00:00, 0.30, 12}"]]);
  expect(await text("a string, b float, c string")).toEqual([["{12, 0.3, 2024-02-29 12:00:00}"]]);
  expect(await failure(text("price int"))).toMatch(/^SCHEMA_MISMATCH.*B2/);
  expect(await failure(text("at date"))).toMatch(/^SCHEMA_MISMATCH.*C2/);
  expect(await failure(text("price double, m int, at date"))).toMatch(/^SCHEMA_MISMATCH.*"m"/);
});

test.each<[string | Buffer, RegExp]>([
  ["a,b\n1,2\n", /^NOT_EXCEL.*read\.csv/],
  [Buffer.from("d0cf11e0a1b11ae1", "hex"), /^NOT_EXCEL.*\.xls /],
  [zipOf({ "content.xml": "" }), /^NOT_EXCEL.*\.ods/],
  [zipOf({ "_rels/.rels": links(["officeDocument", "xl/workbook.bin"]) }), /^NOT_EXCEL.*\.xlsb/],
  [workbook({ S: [["a"]] }).subarray(0, 500), /^CORRUPT_EXCEL/],
  [workbook({ S: [["<c><v>1</c>"]] }), /^CORRUPT_EXCEL/],
  [workbook({ S: [['<c t="s"><v>4</v></c>']] }), /^CORRUPT_EXCEL/],
])("what is not a sound workbook is named (%#)", async (contents, message) => {
  expect(await failure(session.read.excel(saved(contents)))).toMatch(message);
});

test("totals are noticed above a footnote", async () => {
  await objects([...REPORT, [], [null, "Source: the depot"]]);
  expect(codes()).toEqual(["ROWS_ABOVE_HEADER", "TOTALS_ROW"]);
});
