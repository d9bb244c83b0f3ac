/** Files that are not RFC 4180, or whose first rows do not show all their habits. */
import { afterAll, beforeEach, describe, expect, test } from "vitest";
import { builderFor, ownSession, upTo } from "../../../support/backends.js";
import { failure, saved, warningsOf } from "../saved-files.js";

const session = builderFor("inline").create();
afterAll(() => session.stop());

let warnings: string[];
beforeEach(() => void (warnings = warningsOf(session)));

const open = (contents: string | Uint8Array, options = {}) => session.read.csv(saved(contents), options);
const rowsOf = async (...given: Parameters<typeof open>) => (await open(...given)).collectArrays();
const codes = () => warnings.map((warning) => warning.split(":")[0]);

describe.each([0, 60, 12_000])("after %i plain rows", (count) => {
  test.each<[sep: string, cells: string[], values?: string[]]>([
    [",", ['"say \\"hi\\", then go"', '"12\\""', '"two\n\\"lines\\""'], ['say "hi", then go', '12"', 'two\n"lines"']],
    [",", ["a\\,b", "c\\,", "C:\\dir\\", "d\\\\\\,e"], ["a,b", "c,", "C:\\dir\\", "d\\,e"]],
    ["\t", ['"Best of', "Plain", 'Single 12"']],
    ["\t", ['"Best of', "Plain", '5" pipe', '"Best" of', '"open']],
    ["|", ['"Best of', "Plain"]],
    ["\t", ['"two\nlines"', '"a\tb"', '"say ""hi"""'], ["two\nlines", "a\tb", 'say "hi"']],
  ])("with %j between fields, %j", async (sep, cells, values = cells) => {
    const all = [...upTo(count).map(() => "plain"), ...cells];
    const path = saved(`id${sep}x${sep}n\n${all.map((cell, id) => `${id}${sep}${cell}${sep}7\n`).join("")}`);
    const own = ownSession("inline", { "sql.files.maxPartitionBytes": count * 7 + 11 });
    for (const reader of [own.read, own.read.schema("id int, x string, n int")]) {
      const rows = await (await reader.csv(path)).collectArrays();
      expect(rows.slice(count)).toEqual(values.map((value, i) => [count + i, value, 7]));
    }
  });

  test.each([{}, { inferSchema: false }])("a last column without a name is filled, with %j", async (options) => {
    const df = await open(`id,n,,\n${"a,b,,\n".repeat(count * 4)}a,b,late,\n`, options);
    expect(df.columns).toEqual(["id", "n", "_c2"]);
    expect(await df.where("_c2 IS NOT NULL").collectArrays()).toEqual([["a", "b", "late"]]);
  });
});

test.each<[contents: string, options: object, rows: unknown[][], warning?: string]>([
  ["id,x\n1,a\\,b\n", { escape: "\\" }, [[1, "a,b"]]],
  ["id,x\n1,a^,b\n", { escape: "^" }, [[1, "a,b"]]],
  ["id,x,y\n1,a\\,b,\n", {}, [[1, "a,b", null]], "ESCAPE_GUESSED"],
  ["a\\,b,c\n1,2\n", { escape: "\\" }, [[1, 2]]],
  ['id\tx\ty\n"1"\t"Best of\t"b"\n', {}, [[1, '"Best of', "b"]], "LONE_QUOTE"],
  ['id,x,n\n1,"Best of,10\n3,Single 12",30\n', {}, [[1, "Best of,10\n3,Single 12", 30]], "LONE_QUOTE"],
  ['id,x\n1,"Main Street\nSpringfield, IL"\n', {}, [[1, "Main Street\nSpringfield, IL"]]],
  ['"Stock\nreport"\nAll depots\nitem,n\nbolt,5\n', { skipRows: 2 }, [["bolt", 5]]],
  ['Note;"one\ntwo"\n\nitem;n\nbolt;5\n', { skipRows: 2 }, [["bolt", 5]]],
  ['"Stock report\nitem,n\n"bolt",5\n', { skipRows: 1 }, [["bolt", 5]]],
  [`${"a title\n".repeat(20_000)}item,n\nbolt,5\n`, { skipRows: 20_000 }, [["bolt", 5]]],
  ['"height"\t"group"\n"1"\t1.5\t"a"\n', {}, [[1, 1.5, "a"]]],
  ['"height" "group"\n"Mazda RX4" 1.5 "a \\"b\\""\n', {}, [["Mazda RX4", 1.5, 'a "b"']]],
  ['"height"\n"1" 1.5\n', { sep: " " }, [[1, 1.5]]],
  ['"height","group"\n"r1",1.5,"a"\n', {}, [["r1", 1.5, "a"]]],
  ["s1\ts2\nBRCA1\t5\t7\n", {}, [["BRCA1", 5, 7]], "HEADER_GUESSED"],
  ["[id],[name]\n1,a\n", {}, [[1, "a"]]],
  ['{"a":1}\t5\n', { header: false }, [['{"a":1}', 5]]],
  ['{"a":1,"b":2}\n', { header: false, sep: "\t" }, [['{"a":1,"b":2}']]],
])("file %#", async (contents, options, rows, warning) => {
  expect(await rowsOf(contents, options)).toEqual(rows);
  expect(codes()).toEqual(warning ? [warning] : []);
});

test.each([
  ["more details than rows", "Bank;Example\nAccount;0000\nType;Current\nFrom;01.03.2024\n\n"],
  ["no blank line", "Bank;Example\nAccount;0000\nType;Current\nFrom;01.03.2024\n"],
  ["details of three fields", "Statement\nAccount;0000\nPeriod;01.03.2024;31.03.2024\n\n"],
  ["padded details", "Account;0000;;\nPeriod;01.03.2024;31.03.2024;\n;;;\n"],
  ["sixty details", `${"Key;value\n".repeat(60)}\n`],
])("a bank statement with %s", async (_, details) => {
  const df = await open(`${details}Date;Text;Amount;Balance\n14.03.2024;Rent;-500,00;700,00\n`);
  expect(await df.collect()).toEqual([{ Date: new Date("2024-03-14"), Text: "Rent", Amount: -500, Balance: 700 }]);
  expect(codes()).toEqual(["ROWS_ABOVE_HEADER"]);
});

const TAR = Buffer.concat([Buffer.from("a.csv".padEnd(257, "\0")), Buffer.from("ustar\x0000".padEnd(255, "\0"))]);

test.each<[string | Uint8Array, object, RegExp]>([
  ["id,price\n1,3,5\n2,4,5\n", {}, /line 2 .*3 fields instead of 2.*"skipRows"/],
  ["a,b,c\n1,2,3\nw,x,y,z\n3,4,5,6\n", {}, /line 3 .*4 fields instead of 3/],
  ["id,x\n1,a\\,b\n", { escape: '"' }, /3 fields instead of 2/],
  ['id\tx\n1\t"open\n', { quote: '"' }, /UNCLOSED_QUOTE/],
  ['{"id":1,"item":"bolt"}\n{"id":2,"item":"nut"}\n', {}, /NOT_CSV.*JSON/],
  ['\ufeff[\n {\n  "id": 1\n }\n]', {}, /NOT_CSV.*JSON/],
  ["[[1,2],[3,4]]", {}, /NOT_CSV.*JSON/],
  ["<!DOCTYPE html>\n<html>", {}, /NOT_CSV.*web page/],
  ["ARROW1\0\0", {}, /NOT_TEXT.*Arrow/],
  [Buffer.of(255, 255, 255, 255, 8, 1, 0, 0), {}, /NOT_TEXT.*Arrow/],
  ["Obj\x01\x04\x14avro.codec", {}, /NOT_TEXT.*Avro/],
  [TAR, {}, /NOT_TEXT.*tar archive/],
])("refusal %# names its cause, and advises nothing that would lose data", async (contents, options, message) => {
  const said = await failure(rowsOf(contents, options));
  expect(said).toMatch(message);
  expect(said).not.toMatch(/PERMISSIVE|DROPMALFORMED/);
});

test("the error for a comment among the rows names the option that skips it", async () => {
  const path = saved("a,b\n1,2\n# checked\n3,4\n");
  expect(await failure(session.read.csv(path).then((df) => df.collect()))).toMatch(/"comment" to "#"(?!.*PERMISSIVE)/);
  expect(await (await session.read.csv(path, { comment: "#" })).count()).toBe(2);
});
