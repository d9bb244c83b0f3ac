import { LinealError } from "lineal";
import { describe, expect, it } from "vitest";
import { testSession } from "../dataframe/people.js";

const session = testSession();
session.sql("CREATE TEMP VIEW trips AS VALUES ('Soho', 12.5), ('Bow', 7.0) AS t(zone, fare)");

function failureOf(sql: string, parameters?: Record<string, string> | string[]): LinealError {
  try {
    session.sql(sql, parameters).explainString();
  } catch (error) {
    if (error instanceof LinealError) return error;
    throw error;
  }
  throw new Error(`${sql} did not fail`);
}

describe("an error in SQL", () => {
  it("gives the line and the column, points at the place, and suggests a name", () => {
    expect(failureOf("SELECT zone,\n  sum(fair)\nFROM trips GROUP BY zone").message).toBe(
      'There is no column "fair". Did you mean "fare"? (line 2, column 7)\n\n  sum(fair)\n      ^^^^',
    );
  });

  it.each([
    ["SELECT * FROM trip", "TABLE_OR_VIEW_NOT_FOUND", 'Did you mean "trips"?', "trip"],
    ["SELECT uper(zone) FROM trips", "UNRESOLVED_ROUTINE", 'Did you mean "upper"?', "uper(zone)"],
    ["SELECT t.zon FROM trips t", "UNRESOLVED_COLUMN", 'Did you mean "t.zone"?', "t.zon"],
    ["SELECT * FORM trips", "INVALID_USAGE_OF_STAR", "", "FORM"],
    ["SELECT zone FROM trips WHER fare > 1", "PARSE_SYNTAX_ERROR", "Did you mean WHERE", "fare"],
    ["SELECT 'open FROM trips", "PARSE_SYNTAX_ERROR", "never closed", "'"],
    ["SELECT zone, max(fare) FROM trips", "MISSING_GROUP_BY", "any_value(zone)", "zone"],
    ["SELECT 1 FROM trips WHERE sum(fare) > 1", "MISPLACED_AGGREGATE", "Use HAVING", "sum(fare)"],
    ["SELECT 1 + array(1)", "DATATYPE_MISMATCH", "cannot take (int, array<int>)", "1 + array(1)"],
    ["SELECT CAST(1 AS INTEGR)", "INVALID_DATA_TYPE", 'Did you mean "integer"?', "INTEGR"],
    ["SELECT mask('a', lowerchar => 'x')", "UNRECOGNIZED_PARAMETER_NAME", 'Did you mean "lowerChar"?', "lowerchar"],
    ["SELECT :missing", "UNBOUND_SQL_PARAMETER", ":missing", ":missing"],
  ])("%s is %s", (sql, code, advice, place) => {
    const { code: found, message } = failureOf(sql);
    const [line, carets] = message.split("\n").slice(-2) as [string, string];
    expect(found).toBe(code);
    expect(message).toContain(advice);
    expect(line.slice(carets.indexOf("^"), carets.length)).toBe(place);
  });

  it.each([
    ["INSERT INTO trips VALUES ('a', 1)", "INSERT"],
    ["CREATE DATABASE d", "CREATE DATABASE"],
    ["SELECT * FROM trips |> WHERE fare > 1", "|>"],
    ["SELECT zone COLLATE utf8_lcase FROM trips", "COLLATE"],
    ["SELECT 1 = ANY (SELECT 1)", "ANY with a subquery"],
    ["SELECT TIME '10:00:00'", "TIME"],
    ["SELECT CAST(1 AS TIME)", "TIME"],
    ["SET spark.sql.ansi.enabled = false", "ANSI"],
    ["SELECT hll_sketch_agg(1)", "hll_sketch_agg"],
    ["SELECT count(*) FROM trips GROUP BY ROLLUP (session_window(now(), '1 hour'))", "session_window"],
    ["SELECT (SELECT zone FROM trips WHERE t.fare > 9 ORDER BY fare LIMIT 1) FROM trips t", "ORDER BY with LIMIT"],
  ])("%s names what is unsupported", (sql, name) => {
    const { code, message } = failureOf(sql);
    expect(code).toMatch(/^UNSUPPORTED_/);
    expect(message.split("\n")[0]).toContain(name);
  });
});

describe("limits", () => {
  const nest = (open: string, close: string, depth: number) => `SELECT ${open.repeat(depth)}1${close.repeat(depth)}`;

  it.each([
    ["text", `SELECT '${"a".repeat(1_000_000)}'`, "SQL_TOO_LONG"],
    ["parentheses", nest("(", ")", 20_000), "SQL_TOO_DEEP"],
    ["calls", nest("abs(", ")", 200), "SQL_TOO_DEEP"],
    ["subqueries", nest("(SELECT ", ")", 200), "SQL_TOO_DEEP"],
    ["signs", nest("- ", "", 20_000), "SQL_TOO_DEEP"],
    ["a sum", nest("1 + ", "", 600), "SQL_TOO_DEEP"],
    ["unions", nest("1 UNION SELECT ", "", 600), "SQL_TOO_DEEP"],
    ["a type", `SELECT CAST(NULL AS ${"ARRAY<".repeat(5000)}INT${">".repeat(5000)})`, "SQL_TOO_DEEP"],
    [
      "a schema in a string",
      `SELECT from_json('1', '${"ARRAY<".repeat(50_000)}INT${">".repeat(50_000)}')`,
      "PLAN_TOO_DEEP",
    ],
    ["operands that CASE repeats", nest("CASE ", " WHEN 1 THEN 1 WHEN 2 THEN 2 END", 40), "SQL_TOO_LONG"],
    ["grouping sets", `SELECT 1 FROM trips GROUP BY CUBE (${"zone, ".repeat(40)}fare)`, "GROUPING_SIZE_LIMIT_EXCEEDED"],
    [
      "tables that double",
      `WITH t0 AS (SELECT 1), ${Array.from({ length: 40 }, (_, i) => `t${i + 1} AS (TABLE t${i} UNION ALL TABLE t${i})`).join()} TABLE t40`,
      "PLAN_TOO_LARGE",
    ],
  ])("refuse too much of %s", (_, sql, code) => expect(failureOf(sql).code).toBe(code));

  it("let through what generators of SQL write", async () => {
    const many = (count: number, item: (i: number) => string, between: string) =>
      Array.from({ length: count }, (_, i) => item(i)).join(between);
    const sql = `SELECT count(*), max(CASE ${many(300, (i) => `WHEN id = ${i} THEN ${i}`, " ")} END), max(${"(".repeat(100)}id${")".repeat(100)})
      FROM range(1000) WHERE id IN (${many(5000, (i) => `${2 * i}`, ",")}) AND (${many(600, (i) => `id = ${i}`, " OR ")})`;
    expect(await session.sql(sql).collectArrays()).toEqual([[300, 298, 598]]);
  });
});

describe("IDENTIFIER", () => {
  it("takes names from parameters", async () => {
    const sql = "SELECT IDENTIFIER(:f)(IDENTIFIER('t.' || :column)) AS IDENTIFIER(:as) FROM IDENTIFIER(:table) t";
    expect(await session.sql(sql, { f: "min", column: "zone", as: "a b", table: "trips" }).collect()).toEqual([
      { "a b": "Bow" },
    ]);
  });

  it("never reads them as SQL", () => {
    expect(failureOf("SELECT * FROM IDENTIFIER(:t)", { t: "trips WHERE false" }).code).toBe("TABLE_OR_VIEW_NOT_FOUND");
    expect(failureOf("SELECT IDENTIFIER(:c) FROM trips", { c: "*" }).code).toBe("INVALID_IDENTIFIER");
    expect(failureOf("SELECT IDENTIFIER(zone) FROM trips").code).toBe("INVALID_IDENTIFIER");
    expect(failureOf("SELECT IDENTIFIER(:").code).toBe("INVALID_IDENTIFIER");
  });

  it("does not let a name open a file", () => {
    expect(failureOf("SELECT * FROM IDENTIFIER(:t)", { t: "csv.`trips.csv`" }).code).toBe("TABLE_OR_VIEW_NOT_FOUND");
  });
});
