import { describe, expect, test } from "vitest";
import { compileFormatter } from "#lib/tables/columns/datetime-formatter";
import { compileParser } from "#lib/tables/columns/datetime-parser";
import { formatTimestamp, instantOf, parseTimestamp } from "#lib/tables/columns/datetime-text";
import { parseSchema, parseType } from "#lib/tables/columns/ddl";
import { timeZoneNamed, UTC } from "#lib/tables/columns/time-zone";
import { formatterFor, parserFor } from "#lib/tables/columns/value-text";

const LOS_ANGELES = timeZoneNamed("America/Los_Angeles");

describe("casting text to a type and back", () => {
  test.each([
    ["double", "1e7", "1.0E7"],
    ["double", " 0.00012d ", "1.2E-4"],
    ["double", "5e-324", "4.9E-324"],
    ["double", "-inf", "-Infinity"],
    ["double", "0x10", undefined],
    ["double", "", undefined],
    ["float", "0.1", "0.1"],
    ["float", "16777217", "1.6777216E7"],
    ["tinyint", "128", undefined],
    ["int", "1.0", undefined],
    ["bigint", "-9223372036854775808", "-9223372036854775808"],
    ["bigint", "9223372036854775808", undefined],
    ["decimal(5,2)", "-1.005", "-1.01"],
    ["decimal(5,2)", ".5e1", "5.00"],
    ["decimal(5,2)", "999.995", undefined],
    ["decimal(5,2)", ".", undefined],
    ["boolean", " YES", "true"],
    ["date", "2020-2", "2020-02-01"],
    ["date", "1582-10-10T12:00", "1582-10-10"],
    ["date", "2021-02-29", undefined],
    ["date", "12345-01-01", "+12345-01-01"],
    ["timestamp", "2020-01-01T00:00:00.1234567Z", "2019-12-31 16:00:00.123456"],
    ["timestamp", "2020-01-01 09:00:00 Asia/Tokyo", "2019-12-31 16:00:00"],
    ["timestamp", "2021-03-14 02:30:00", "2021-03-14 03:30:00"],
    ["timestamp", "2020-01-01 24:00:00", undefined],
    ["timestamp", "2020-01-01 00:00:00 Mars/Olympus", undefined],
    ["timestamp_ntz", "2021-03-14 02:30:00+05:00", "2021-03-14 02:30:00"],
    ["interval year to month", "-1-2", "INTERVAL '-1-2' YEAR TO MONTH"],
    ["interval year to month", "1-12", undefined],
    ["interval day to second", "interval -'-1 2:3:4.50' day to second", "INTERVAL '1 02:03:04.5' DAY TO SECOND"],
    ["interval hour", "INTERVAL '1' DAY", undefined],
  ])("%s %j gives %j", (ddl, text, expected) => {
    const type = parseType(ddl);
    const value = parserFor(type, LOS_ANGELES)(text);
    expect(value === undefined ? undefined : formatterFor(type, LOS_ANGELES)(value)).toBe(expected);
  });

  test("a time that occurs twice means the earlier one", () => {
    expect(formatTimestamp(parseTimestamp("2021-11-07 01:30:00", LOS_ANGELES)!)).toBe("2021-11-07 08:30:00");
  });

  test("nested values", () => {
    const type = parseType("struct<a: array<int>, m: map<string, binary>>");
    const value = [[1, null], [["k", Uint8Array.of(65, 10)]]];
    expect(formatterFor(type, UTC)(value)).toBe("{[1, null], {k -> A\n}}");
    expect(formatterFor(type, UTC, "display")(value)).toBe("{[1, NULL], {k -> [41 0A]}}");
  });
});

describe("datetime patterns", () => {
  const instant = parseTimestamp("2021-07-04 00:05:09.012345", LOS_ANGELES)!;

  test.each([
    ["yyyy-MM-dd'T'HH:mm:ss.SSSXXX", "2021-07-04T00:05:09.012-07:00"],
    ["EEE, d MMM yy h:mm a z", "Sun, 4 Jul 21 12:05 AM PDT"],
    ["EEEE MMMM G D k K SSSSSSSSS", "Sunday July AD 185 24 0 012345000"],
    ["Q QQQ QQQQ F", "3 Q3 3rd quarter 4"],
    ["X xx Z ZZZZ O VV", "-07 -0700 -0700 GMT-07:00 GMT-7 America/Los_Angeles"],
    ["h 'o''clock' ''[yy]", "12 o'clock '21"],
  ])("formats %s", (pattern, expected) => expect(compileFormatter(pattern)(instant, LOS_ANGELES)).toBe(expected));

  test.each([
    ["yyyyMMddHHmm", "202107041530", "2021-07-04 15:30:00"],
    ["M/d/yy h:mm a", "7/4/21 12:05 am", "2021-07-04 00:05:00"],
    ["dd MMMM yyyy", "04 JULY 2021", "2021-07-04 00:00:00"],
    ["yyyy-MM-dd[ HH:mm:ss[.SSSSSS]][XXX]", "2021-07-04 01:02:03.5+02:00", "2021-07-03 23:02:03.5"],
    ["yyyy-MM-dd[ HH:mm:ss]", "2021-07-04", "2021-07-04 00:00:00"],
    ["yyyy-DDD", "2020-366", "2020-12-31 00:00:00"],
    ["yyyy-DDD", "2021-366", undefined],
    ["MM/dd/yyyy", "7/4/2021", undefined],
    ["MM/dd/yyyy", "02/30/2021", undefined],
    ["yyyy.MM", "2021x07", undefined],
    ["EEE yyyy-MM-dd", "Mon 2021-07-04", undefined],
    ["HH a", "13 AM", undefined],
  ])("parses %s from %j", (pattern, text, expected) => {
    const parsed = compileParser(pattern)(text);
    expect(parsed && formatTimestamp(instantOf(parsed, UTC)!)).toBe(expected);
  });

  test.each([
    ["YYYY-MM-dd", 'Use "y" for the year'],
    ["yyyy-MM-ddTHH", "plain text in 'quotes'"],
    ["MMMMM", "M, MM, MMM, MMMM"],
    ["'open", "never closed"],
  ])("refuses %s", (pattern, advice) => expect(() => compileFormatter(pattern)).toThrow(advice));
});

test("DDL errors say where, and suggest a type", () => {
  expect(() => parseSchema("id INT, name strng")).toThrow(/"strng" at position 14.*Did you mean "string"/);
  expect(() => parseType("decimal(40, 2)")).toThrow("precision from 1 to 38");
  expect(parseSchema("`a b` varchar(3) NOT NULL COMMENT 'x'")).toEqual([
    { name: "a b", type: { kind: "string" }, nullable: false },
  ]);
});
