import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { afterAll, expect, test } from "vitest";
import { builderFor, ownFolder } from "../../../support/backends.js";
import { failure } from "../saved-files.js";

const session = builderFor("inline").create();
afterAll(() => session.stop());

async function written(select: string, options = {}): Promise<Buffer> {
  const path = join(ownFolder(), "out");
  await session.sql(`SELECT ${select}`).write.csv(path, options);
  return readFileSync(
    join(
      path,
      readdirSync(path).find((name) => name.startsWith("part-"))!,
    ),
  );
}

test.each([
  [`'a,b' AS x, 'say "hi"' AS y, '' AS z, NULL AS n`, {}, 'x,y,z,n\n"a,b","say ""hi""","",\n'],
  ["1.50 AS d, 1e21 AS f, DATE '2024-01-31' AS day", { header: false }, "1.50,1.0E21,2024-01-31\n"],
  ["TIMESTAMP '2024-01-31 12:00:00.000001' AS t", { timeZone: "+01:00" }, "t\n2024-01-31T13:00:00.000001+01:00\n"],
  ["DATE '2024-01-31' AS day", { dateFormat: "dd.MM.yyyy", lineSep: "\r\n" }, "day\r\n31.01.2024\r\n"],
  ["'NA' AS a, NULL AS b", { nullValue: "NA", sep: ";" }, 'a;b\n"NA";NA\n'],
  [`'"' AS a, 1 AS b`, { quoteAll: true, escape: "\\" }, '"a","b"\n"\\"","1"\n'],
  ["'=1+1' AS `@a`, -1 AS b", {}, "@a,b\n=1+1,-1\n"],
  ["'=1+1' AS `@a`, -1 AS b", { escapeFormulas: true }, "'@a,b\n'=1+1,-1\n"],
  ["1 AS a WHERE false", {}, "a\n"],
])("%s with %j", async (select, options, text) => {
  expect(String(await written(select, options))).toBe(text);
});

test("gzip and other encodings", async () => {
  expect(String(gunzipSync(await written("1 AS a", { compression: "gzip" })))).toBe("a\n1\n");
  expect([...(await written("'€' AS a", { encoding: "windows-1252" }))]).toEqual([0x61, 10, 0x80, 10]);
});

test.each([
  ["'東' AS a", { encoding: "latin1" }, /UNENCODABLE_TEXT.*"東"/],
  ["'a,b' AS a", { quote: "" }, /UNQUOTABLE_VALUE/],
  ["array(1) AS a", {}, /UNSUPPORTED_COLUMN_TYPE.*"a"/],
  ["1 AS a, 2 AS a", {}, /DUPLICATE_COLUMN/],
])("%s with %j is refused", async (select, options, message) => {
  expect(await failure(written(select, options))).toMatch(message);
});
