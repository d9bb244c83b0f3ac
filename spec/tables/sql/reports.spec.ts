import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { afterAll, expect, it } from "vitest";
import { testSession } from "../dataframe/people.js";
import { TABLES } from "./reports/tables.js";

const session = testSession();
const duck = await (await DuckDBInstance.create(":memory:", { threads: "1" })).connect();
afterAll(() => duck.closeSync());

for (const [name, [rows, columns]] of Object.entries(TABLES)) {
  const query = `SELECT ${columns} FROM range(${rows}) AS t(id)`;
  await duck.run(`CREATE TABLE ${name} AS ${query}`);
  session.sql(query).cache().createTempView(name);
}

const reports = readFileSync(join(import.meta.dirname, "reports/queries.sql"), "utf8")
  .split("\n\n")
  .map((sql) => ({ sql, title: /^-- (.*)/.exec(sql)![1] }));

/** The two engines give averages and ratios at different scales. */
const comparable = (value: unknown): unknown =>
  value instanceof Date || Number.isNaN(Number(value)) ? value : Number(value);
const nearly = (value: unknown): unknown => (typeof value === "number" ? expect.closeTo(value, 4) : value);

// The first 22 have the shapes of the queries of TPC-H.
it.each(reports)("reports $title as DuckDB does, with no cross product", async ({ sql }) => {
  const frame = session.sql(sql);
  const plan = frame.explainString();
  // Only the lone row of an uncorrelated scalar subquery may be joined without a key.
  const keyless = plan.split("\n").filter((line) => /Join|Cartesian/.test(line) && !/\[.* <?=>? .*\] build/.test(line));
  expect(
    keyless.filter((line) => !line.includes(" single ")),
    plan,
  ).toEqual([]);

  const expected = (await duck.runAndReadAll(sql)).getRowsJS();
  expect(expected[0]).not.toContain(null);
  const rows = await frame.collectArrays();
  expect(rows.map((row) => row.map(comparable))).toEqual(expected.map((row) => row.map(comparable).map(nearly)));
});
