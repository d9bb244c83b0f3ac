import { expect, test } from "vitest";
import { parseType } from "#lib/tables/columns/ddl";
import { fromJavaScript, Mismatch } from "#lib/tables/columns/from-javascript";
import { timeZoneNamed } from "#lib/tables/columns/time-zone";
import { toJavaScript } from "#lib/tables/columns/to-javascript";
import type { Value } from "#lib/tables/columns/value";

const zone = timeZoneNamed("Asia/Tokyo");

test.each<[string, unknown, Value]>([
  ["bigint", 2n ** 53n, 2n ** 53n],
  ["bigint", 7, 7],
  ["decimal(6,2)", "-12.30", -1230],
  ["date", new Date("1970-01-02T15:00Z"), 2],
  ["timestamp", new Date(-1), -1000],
  ["timestamp_ntz", new Date(0), 9 * 3600e6],
  ["map<string, array<int>>", new Map([["k", [1, null]]]), [["k", [1, null]]]],
  ["struct<__proto__: int>", JSON.parse('{"__proto__": 1}'), [1]],
])("%s converts both ways", (ddl, outside, inside) => {
  expect(fromJavaScript(parseType(ddl), zone)(outside)).toEqual(inside);
  expect(toJavaScript(parseType(ddl), zone)(inside)).toEqual(outside);
});

test("an absent field is null, even if objects inherit its name", () => {
  expect(fromJavaScript(parseType("struct<constructor: string>"), zone)({})).toEqual([null]);
});

test.each<[string, unknown, string]>([
  ["int", 1.5, "x should be an integer that fits int, but is 1.5"],
  ["bigint", 2 ** 53, "x should be a safe integer or a 64-bit bigint"],
  ["decimal(6,2)", "1.005", "without rounding"],
  ["date", new Date(0), "a Date at midnight in Asia/Tokyo"],
  ["timestamp", new Date(NaN), "a valid Date"],
  ["struct<tags: array<string>>", { tags: ["a", 7] }, "x.tags[1] should be a string, but is 7"],
  ["struct<id: int NOT NULL>", {}, "x.id should be an integer that fits int, but is undefined"],
])("%s refuses %o", (ddl, input, message) => {
  const result = fromJavaScript(parseType(ddl), zone)(input);
  expect(result instanceof Mismatch && result.describe("x")).toContain(message);
});
