import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { builderFor, ownFolder } from "../../../support/backends.js";
import { duckdb } from "../duckdb-values.js";
import { failure } from "../saved-files.js";

const session = builderFor("inline").create();
afterAll(() => session.stop());

async function fromDuckDB(value: string, reader = session.read): Promise<unknown[]> {
  const path = join(ownFolder(), "duck.parquet");
  await duckdb.run(`COPY (SELECT unnest([${value}, NULL]) AS took) TO '${path}'`);
  const df = await reader.parquet(path);
  return (await df.selectExpr(df.dtypes[0]![1] === "binary" ? "hex(took)" : "string(took)").collectArrays()).flat();
}

test("DuckDB's days and times are an interval, also in a list", async () => {
  expect(await fromDuckDB("INTERVAL '3 days 25 hours 1 millisecond'")).toEqual([
    "INTERVAL '4 01:00:00.001' DAY TO SECOND",
    null,
  ]);
  expect(await fromDuckDB("[INTERVAL '90 seconds']")).toEqual(["[INTERVAL '0 00:01:30' DAY TO SECOND]", null]);
});

test("a month is never taken for some number of days", async () => {
  const [months, mixed] = ["INTERVAL '14 months'", "INTERVAL '1 month 2 days'"];
  const expected = ["INTERVAL '1-2' YEAR TO MONTH", null];
  expect(await failure(fromDuckDB(months))).toMatch(/^UNSUPPORTED_INTERVAL.*"took".*"intervals"/);
  expect(await fromDuckDB(months, session.read.option("intervals", "yearMonth"))).toEqual(expected);
  expect(await fromDuckDB(months, session.read.schema("took interval year to month"))).toEqual(expected);
  expect(await failure(fromDuckDB(mixed, session.read.option("intervals", "yearMonth")))).toMatch(
    /^UNSUPPORTED_INTERVAL/,
  );
  expect(await fromDuckDB(mixed, session.read.option("intervals", "text"))).toEqual([
    "1 months 2 days 0 seconds",
    null,
  ]);
  expect(await fromDuckDB(mixed, session.read.schema("took binary"))).toEqual(["010000000200000000000000", null]);
});
