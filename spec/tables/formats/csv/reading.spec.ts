import { gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import * as t from "io-ts";
import { codecs } from "lineal";
import { afterAll, beforeEach, describe, expect, test } from "vitest";
import { builderFor, ownSession, upTo } from "../../../support/backends.js";
import { failure, folderWith, saved, typesOf, warningsOf } from "../saved-files.js";

const session = builderFor("inline").create();
afterAll(() => session.stop());

let warnings: string[];
beforeEach(() => void (warnings = warningsOf(session)));

type Options = Record<string, string | number | boolean>;
const open = (contents: string | Uint8Array, options: Options = {}, schema?: string) =>
  (schema ? session.read.schema(schema) : session.read).csv(saved(contents, "data.csv"), options);
const rowsOf = async (...given: Parameters<typeof open>) => (await open(...given)).collectArrays();
const codes = () => warnings.map((warning) => warning.split(":")[0]);
const day = (text: string) => new Date(`${text}Z`);

describe("a file as people save it", () => {
  const CLEAN = `id,name,amount,day
1,"Müller, Anna",1234.5,2024-01-31
2,François,-20.25,2024-02-03
3,Bob,1500000,2023-12-15
`;
  const ROWS = [
    [1, "Müller, Anna", 1234.5, day("2024-01-31T00:00")],
    [2, "François", -20.25, day("2024-02-03T00:00")],
    [3, "Bob", 1500000, day("2023-12-15T00:00")],
  ];
  const delimited = (sep: string) => CLEAN.replace(/,(?! )/g, sep);
  const dated = (spelling: string) => CLEAN.replace(/(\d{4})-(\d\d)-(\d\d)/g, spelling);
  const FORMS: [name: string, contents: string | Uint8Array, warning?: string][] = [
    ["clean", CLEAN],
    ["a byte-order mark", `\ufeff${CLEAN}`],
    ["UTF-16 LE", iconv.encode(CLEAN, "utf-16le", { addBOM: true })],
    ["UTF-16 BE with no mark", iconv.encode(CLEAN, "utf-16be")],
    ["Windows-1252", iconv.encode(CLEAN, "windows-1252"), "ENCODING_GUESSED"],
    ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
    ["CR", CLEAN.replaceAll("\n", "\r")],
    ["no last line end", CLEAN.trim()],
    ["DOS's mark at the end", `${CLEAN}\x1a`],
    ["tabs", delimited("\t")],
    ["bars", delimited("|")],
    ["Excel's sep= line", `sep=;\n${delimited(";")}`],
    ["decimal commas", delimited(";").replaceAll(".", ",")],
    ["decimal commas and thousands", delimited(";").replace("1234.5", "1.234,5").replace("20.25", "20,25")],
    ["thousands", CLEAN.replace("1234.5", '"1,234.5"').replace("1500000", '"1,500,000"')],
    ["a negative in brackets", CLEAN.replace("-20.25", "(20.25)")],
    ["a trailing minus", CLEAN.replace("-20.25", "20.25-")],
    ["full-width digits", CLEAN.replace("1234.5", "１２３４．５")],
    ["a title", `Payments in 2024\n\n${CLEAN}`, "ROWS_ABOVE_HEADER"],
    ["a title from a spreadsheet", `Payments,,,\n,,,\n${CLEAN}`, "ROWS_ABOVE_HEADER"],
    ["blank lines", `\n${CLEAN.replaceAll("\n", "\n\n")}`],
    ["empty rows", `${CLEAN},,,\n,,,\n`, "EMPTY_ROWS_SKIPPED"],
    ["a delimiter after each row", CLEAN.replaceAll("\n", ",\n")],
    ["a space after each delimiter", delimited(", ")],
    ["a padded header", CLEAN.replace("id,name", " id ,name  ")],
    ["days first", dated("$3/$2/$1")],
    ["months first", dated("$2/$3/$1")],
    ["dotted dates", dated("$3.$2.$1")],
    ["named months", CLEAN.replace("2024-01-31", "31 Jan 2024").replace("2024-02-03", '"February 3, 2024"')],
  ];

  test.each(FORMS.map(([name, contents, warning]) => ({ name, contents, warning })))(
    "$name",
    async ({ contents, warning }) => {
      const inferred = await open(contents);
      expect(typesOf(inferred)).toBe("id int, name string, amount double, day date");
      expect(await inferred.collectArrays()).toEqual(ROWS);
      expect(codes()).toEqual(warning ? [warning] : []);
      expect(await rowsOf(contents, {}, "id int, name string, amount double, day date")).toEqual(ROWS);
    },
  );

  test("gzip", async () => {
    const df = await session.read.csv(saved(gzipSync(iconv.encode(CLEAN, "utf-16")), "data.csv.gz"));
    expect(await df.collectArrays()).toEqual(ROWS);
  });

  test("another script's code page is named in a warning", async () => {
    const cities = ["Москва", "Нижний Новгород", "Екатеринбург", "Ростов на Дону", "Новосибирск", "Великий Новгород"];
    const lines = cities.map((city, i) => `${i},${city},большой город в европейской части страны`);
    const rows = await rowsOf(iconv.encode(`id,city,note\n${lines.join("\n")}`, "windows-1251"));
    expect(rows.map(([, city]) => city)).toEqual(cities);
    expect(warnings).toEqual([expect.stringMatching(/^ENCODING_GUESSED.*windows-1251/)]);
  });

  test("blank and repeated names", async () => {
    expect((await open("a,,A,b\n1,2,3,4")).columns).toEqual(["a0", "_c1", "A2", "b"]);
  });

  test("a first row of values is data", async () => {
    expect(await (await open("1,2\n3,4")).collect()).toEqual([
      { _c0: 1, _c1: 2 },
      { _c0: 3, _c1: 4 },
    ]);
    expect(codes()).toEqual(["HEADER_GUESSED"]);
  });

  test("a header that may be a title is kept, with a warning", async () => {
    expect(await rowsOf("Authors,\nlname,fname\nAusten,Jane")).toHaveLength(2);
    expect(warnings).toEqual([expect.stringMatching(/^HEADER_GUESSED.*"skipRows"/)]);
  });

  test("a row of totals is kept, with a warning", async () => {
    expect(await rowsOf("item,n\npen,1\nink,2\nTotal,3\n")).toHaveLength(3);
    expect(codes()).toEqual(["TOTALS_ROW"]);
  });

  test.each([
    ["PK\x03\x04....", /CORRUPT_ZIP/],
    [gzipSync(gzipSync("a,b")), /NOT_TEXT.*compressed twice/],
  ])("what is not text is named (%#)", async (contents, message) => {
    expect(await failure(open(contents))).toMatch(message);
  });
});

describe("inference", () => {
  test.each<[cells: string[], type: string, values: unknown[], warning?: string]>([
    [["1", "-2", ""], "int", [1, -2, null]],
    [["2147483647", "-2147483648"], "int", [2147483647, -2147483648]],
    [["1", "2147483648"], "bigint", [1, 2147483648]],
    [["9007199254740993"], "bigint", [9007199254740993n]],
    [["92233720368547758070", "1"], "decimal(20,0)", ["92233720368547758070", "1"]],
    [["9007199254740993", "0.5"], "decimal(17,1)", ["9007199254740993.0", "0.5"]],
    [["1".repeat(40)], "string", ["1".repeat(40)]],
    [["1", "2.5", "1e3", "NaN", "-Inf"], "double", [1, 2.5, 1000, NaN, -Infinity]],
    [["01234", "99999"], "string", ["01234", "99999"]],
    [["+4915112345678"], "string", ["+4915112345678"]],
    [["NA", "US", "null"], "string", ["NA", "US", "null"]],
    [["NA", "NA"], "string", ["NA", "NA"]],
    [["NA", "7"], "int", [null, 7]],
    [["TRUE", "false"], "boolean", [true, false]],
    [['""', "", "a"], "string", ["", null, "a"]],
    [['"(1,2)"', '"(100,200)"'], "string", ["(1,2)", "(100,200)"]],
    [["2024-01-02", "2024-01-02T03:04:05+01:00"], "timestamp", [day("2024-01-02T00:00"), day("2024-01-02T02:04:05")]],
    [["1/31/2024 1:05 PM"], "timestamp", [day("2024-01-31T13:05")]],
    [["2024-01-02 03:04:05.123456789"], "string", ["2024-01-02 03:04:05.123456789"]],
    [["01/02/2024", "03/04/2024"], "string", ["01/02/2024", "03/04/2024"], "AMBIGUOUS_DATES"],
    [["13/02/2024", "02/13/2024"], "string", ["13/02/2024", "02/13/2024"], "MIXED_COLUMN"],
    [['"1,5"', '"2,25"'], "string", ["1,5", "2,25"], "AMBIGUOUS_NUMBERS"],
    [["1", "2", "?"], "string", ["1", "2", "?"], "MIXED_COLUMN"],
    [["1", "2", "(1)"], "string", ["1", "2", "(1)"], "MIXED_COLUMN"],
  ])("%j is %s", async (cells, type, values, warning) => {
    const df = (await open(`id,x\n${cells.map((cell) => `a,${cell}\n`).join("")}`)).select("x");
    expect(typesOf(df)).toBe(`x ${type}`);
    expect((await df.collectArrays()).flat()).toEqual(values);
    expect(codes()).toEqual(warning ? [warning] : []);
  });

  const late = `id,n\n${upTo(40_000)
    .map((i) => `${i},${i}\n`)
    .join("")}40000,0.5\n`;

  test("a late odd value widens its column, in a job with a task for each split", async () => {
    const own = ownSession("local[2]", { "sql.files.maxPartitionBytes": 120_000 });
    const df = await own.read.csv(saved(late));
    expect(typesOf(df)).toBe("id int, n double");
    expect(own.status.jobs().map((job) => job.stages[0]!.tasks.length)).toEqual([4]);
    expect(await df.selectExpr("count(*)", "sum(n)").collectArrays()).toEqual([[40_001, 799_980_000.5]]);
  });

  test("a sample may miss it, and the read then fails at that value", async () => {
    const df = await open(late, { samplingRatio: 0.1 });
    expect(typesOf(df)).toBe("id int, n int");
    expect(await failure(df.select("n").collectArrays())).toMatch(/line 40002 of .*"0.5" in column "n"/);
  });

  test("files are matched by the names in their headers", async () => {
    const df = await session.read.csv(folderWith({ "a.csv": "id,x\n1,2\n", "b.csv": "X;ID;note\n0.5;2;hi\n" }));
    expect(await df.collect()).toEqual([
      { id: 1, x: 2, note: null },
      { id: 2, x: 0.5, note: "hi" },
    ]);
    expect(codes()).toEqual(["COLUMNS_DIFFER"]);
  });
});

describe("a given schema", () => {
  test("runs no job, and is matched to the header by name", async () => {
    const own = ownSession("inline");
    const Author = t.type({ born: codecs.nullable(codecs.int), name: t.string });
    const df = await own.read.schema(Author).csv(saved("NAME,country, Born\nAda,UK,1815\nHomer,GR,\n"));
    expect(own.status.jobs()).toEqual([]);
    expect(await df.collect()).toEqual([
      { born: 1815, name: "Ada" },
      { born: null, name: "Homer" },
    ]);
  });

  test("fails at once for a column that the header lacks", async () => {
    expect(await failure(open("id,name\n1,a", {}, "id int, nmae string"))).toMatch(/HEADER_MISMATCH.*"nmae".*"name"/);
  });

  test("goes by position with enforceSchema, or where there is no header", async () => {
    expect(await rowsOf("x,y\n1,a", { enforceSchema: true }, "id int, name string")).toEqual([[1, "a"]]);
    expect(await rowsOf("1,a", {}, "id int, name string")).toEqual([[1, "a"]]);
  });

  test.each([
    ["x date", "01/02/2024", /day or the month first.*"dateFormat"/],
    ["x int", "1.5", /does not fit the type int/],
    ["x int", "2147483648", /does not fit the type int/],
    ["x decimal(4,1)", "1.25", /does not fit the type decimal\(4,1\)/],
    ["x date", "2023-02-29", /not a valid date/],
    ["x int NOT NULL", "", /cannot be null/],
  ])("%s refuses %j", async (ddl, cell, message) => {
    expect(await failure(rowsOf(`id,x\na,${cell}\n`, {}, ddl))).toMatch(message);
  });
});

describe("options", () => {
  test.each<[Options, string, unknown[][]]>([
    [
      { header: false },
      "a,b\nc,d",
      [
        ["a", "b"],
        ["c", "d"],
      ],
    ],
    [{ header: "true" }, "1,2\n3,4", [[3, 4]]],
    [{ sep: "::" }, "a::b\n1::x:y", [[1, "x:y"]]],
    [{ delimiter: "\\t" }, "a\tb,c\n1\t2,x", [[1, "2,x"]]],
    [{ quote: "'" }, "a,b\n'x,y',\"z\"", [["x,y", '"z"']]],
    [{ quote: "" }, 'a,b\n"x,y', [['"x', "y"]]],
    [{ escape: "\\" }, 'a,b\n"x\\"y\\\\",1', [['x"y\\', 1]]],
    [{ comment: "#" }, '# "about\na,b\n#1,2\n3,4', [[3, 4]]],
    [
      { nullValue: "-1" },
      "a,b\n-1,-1\n2,NA",
      [
        [null, null],
        [2, "NA"],
      ],
    ],
    [{ inferSchema: false }, "a,b\n1,true", [["1", "true"]]],
    [{ dateFormat: "dd/MM/yy" }, "a,b\n01/02/24,1", [[day("2024-02-01T00:00"), 1]]],
    [{ timestampFormat: "yyyyMMdd'T'HHmm" }, "a,b\n20240102T0304,1", [[day("2024-01-02T03:04"), 1]]],
    [{ timeZone: "Europe/Paris" }, "a,b\n2024-07-01 12:00:00,1", [[day("2024-07-01T10:00"), 1]]],
    [{ decimalSeparator: "," }, 'a,b\n"1,5",1.234', [[1.5, 1234]]],
    [{ skipRows: 2 }, "x,y\n1,2\na,b\n3,4", [[3, 4]]],
    [{ ignoreLeadingWhiteSpace: true, ignoreTrailingWhiteSpace: true }, 'a,b\n x ," y "', [["x", " y "]]],
  ])("%j", async (options, contents, rows) => {
    expect(await rowsOf(contents, options)).toEqual(rows);
    expect(warnings).toEqual([]);
  });

  test("encoding", async () => {
    expect(await rowsOf(iconv.encode("a,b\n東京,表", "shift_jis"), { encoding: "Shift_JIS" })).toEqual([
      ["東京", "表"],
    ]);
    const strict = rowsOf(iconv.encode("a,b\né,1", "latin1"), { encoding: "UTF-8" });
    expect(await failure(strict)).toMatch(/line 2 of .*not valid UTF-8/);
  });

  test("a slip in a name or a value is an error", async () => {
    expect(await failure(open("a", { heder: true }))).toMatch(/UNKNOWN_OPTION.*"header"/);
    expect(await failure(open("a", { header: "yes" }))).toMatch(/INVALID_OPTION.*true or false/);
  });
});

describe("bad rows", () => {
  const BAD = 'id,note,n\n1,"two\nlines",10\n2,b,ten\n3,c\n4,d,40\n';
  const SCHEMA = "id int, note string, n int";

  test("fail with the file, line, column and value", async () => {
    const message = await failure(rowsOf(BAD, {}, SCHEMA));
    expect(message).toMatch(/^MALFORMED_RECORD: .*line 4 of .*data\.csv: "ten" in column "n" is not a valid int/);
    expect(await failure(open(BAD))).toMatch(/line 5 of .*"3,c" has 2 fields instead of 3, so column "n" is missing/);
    expect(await failure(open('a,b\n1,2\n"x"y,3\n'))).toMatch(
      /line 3 of .*column "a" has text after its closing quote/,
    );
  });

  test("PERMISSIVE keeps and counts them", async () => {
    expect(await rowsOf(BAD, { mode: "PERMISSIVE" }, `${SCHEMA}, _corrupt_record string`)).toEqual([
      [1, "two\nlines", 10, null],
      [2, "b", null, "2,b,ten"],
      [3, "c", null, "3,c"],
      [4, "d", 40, null],
    ]);
    expect(warnings).toEqual([expect.stringMatching(/^MALFORMED_ROWS_KEPT: Kept 2 malformed rows.*line 4/)]);
  });

  test("DROPMALFORMED drops the same rows whichever columns are used", async () => {
    const df = await open(BAD, { mode: "DROPMALFORMED" }, SCHEMA);
    expect(await df.select("id").collectArrays()).toEqual([[1], [4]]);
    expect(await df.count()).toBe(2);
    expect(warnings).toEqual(Array(2).fill(expect.stringMatching(/^MALFORMED_ROWS_DROPPED: Dropped 2 malformed rows/)));
  });

  test("an unclosed quote fails at the limit on a record's size, or at the end of the file", async () => {
    const contents = `a,b\n1,2\n3,4\n5,"open\n${"6,7\n".repeat(50_000)}`;
    expect(await failure(open(contents, { maxRecordBytes: 1000 }))).toMatch(/RECORD_TOO_LARGE.*line 4 .*1000 bytes/);
    expect(await failure(open(contents, { mode: "PERMISSIVE" }))).toMatch(/UNCLOSED_QUOTE.*line 4 /);
  });
});
