// Spark 4.0 has neither WITH RECURSIVE nor QUALIFY, so DuckDB says what their answers are.
import { DuckDBInstance } from "@duckdb/node-api";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { refusal, testSession } from "../dataframe/people.ts";

const session = testSession("local[2]");
const instance = await DuckDBInstance.create(":memory:");
const duck = await instance.connect();
afterAll(() => (duck.closeSync(), instance.closeSync()));

const VIEWS = {
  staff: `(VALUES (1, NULL, 'Ada', 'a', 90), (2, 1, 'Bo', 'a', 70), (3, 1, 'Cy', 'b', 70), (4, 2, 'Di', 'b', NULL),
    (5, 4, 'Ed', 'b', 70), (6, NULL, 'Flo', NULL, 10)) t(id, boss, name, team, pay)`,
  edges: "(VALUES (1, 2), (2, 3), (3, 1), (3, 4), (4, NULL), (1, 2), (7, 8)) t(a, b)",
};

beforeAll(async () => {
  for (const [name, rows] of Object.entries(VIEWS)) {
    session.sql(`CREATE TEMP VIEW ${name} AS SELECT * FROM ${rows}`);
    await duck.run(`CREATE TEMP VIEW ${name} AS SELECT * FROM ${rows}`);
  }
});

const lines = (rows: readonly (readonly unknown[])[]): string[] => rows.map((row) => row.map(String).join("|")).sort();

async function agree(sql: string): Promise<void> {
  expect(lines(await session.sql(sql).collectArrays())).toEqual(lines((await duck.runAndReadAll(sql)).getRows()));
}

describe("WITH RECURSIVE", () => {
  it.each([
    "t(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM t WHERE n < 150) SELECT sum(n), count(*) FROM t",
    "t(a, b) AS (VALUES (0, 1) UNION ALL SELECT b, a + b FROM t WHERE b < 100) SELECT a FROM t",
    `t AS (SELECT id, name AS path, 0 AS depth FROM staff WHERE boss IS NULL
      UNION ALL SELECT s.id, path || '/' || name, depth + 1 FROM staff s JOIN t ON s.boss = t.id) SELECT * FROM t`,
    "t(n) AS (SELECT a FROM edges WHERE a = 1 UNION SELECT b FROM edges, t WHERE a = n) SELECT * FROM t",
    "t(a, b) AS (SELECT * FROM edges UNION SELECT x.a, y.b FROM t x JOIN t y ON x.b = y.a) SELECT * FROM t",
    "t(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM t) SELECT n FROM t LIMIT 7",
    "t(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM t) SELECT n * 2 FROM t LIMIT 3 OFFSET 4",
    "t(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM t WHERE n < 9) SELECT n FROM t ORDER BY n DESC LIMIT 2",
    "t(n) AS (SELECT 1 WHERE false UNION ALL SELECT n + 1 FROM t) SELECT count(*) FROM t",
    "t(n) AS (SELECT 1 UNION ALL SELECT 5 UNION ALL SELECT n + 1 FROM t WHERE n < 6) SELECT * FROM t x, t y WHERE x.n = y.n",
    "t(n) AS (SELECT 1 UNION ALL SELECT 2), u AS (SELECT n + 1 AS m FROM t) SELECT * FROM u",
    "t(n) AS (SELECT 6 UNION ALL SELECT CASE WHEN n % 2 = 0 THEN n / 2 ELSE 3 * n + 1 END FROM t WHERE n > 1) FROM t",
    "t(n) AS (SELECT 1 UNION SELECT max(b) FROM edges WHERE a IN (SELECT n FROM t)) SELECT * FROM t",
    "t(n, m) AS (SELECT 1, NULL UNION ALL SELECT n + 1, n FROM t WHERE n < 3) SELECT * FROM t",
    "t(n) AS (WITH one AS (SELECT 1 AS k) SELECT k FROM one UNION ALL SELECT n + k FROM t, one WHERE n < 4) FROM t",
    "t(v) AS (SELECT CAST(100 AS DECIMAL(10, 2)) UNION ALL SELECT v * 1.055 FROM t WHERE v < 130) SELECT * FROM t",
    "t(n) AS (SELECT 0 UNION ALL SELECT n * 9 + k FROM t, range(1, 10) r(k) WHERE n < 3000) SELECT count(*), sum(n) FROM t",
    "t(n) AS (SELECT k FROM range(3000) r(k) UNION SELECT (n + 2500) % 9000 FROM t) SELECT count(*), sum(n) FROM t",
    `t(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM t WHERE n < 3), u(m) AS (SELECT n FROM t UNION ALL SELECT m * 10 FROM u WHERE m < 99)
      SELECT id FROM staff WHERE id * 10 IN (SELECT m FROM u)`,
    "staff(id) AS (SELECT max(id) FROM staff UNION ALL SELECT id - 2 FROM staff WHERE id > 2) SELECT * FROM staff",
  ])("%s", (rest) => agree(`WITH RECURSIVE ${rest}`));

  it.each([
    ["t(n) AS (SELECT n FROM t) FROM t", "INVALID_RECURSIVE_REFERENCE"],
    ["t(n) AS (SELECT n FROM t UNION ALL SELECT 1) FROM t", "INVALID_RECURSIVE_REFERENCE"],
    ["t(n) AS (SELECT 1 UNION ALL SELECT n FROM t LIMIT 3) FROM t", "INVALID_RECURSIVE_REFERENCE"],
    ["t AS (SELECT 1 AS n UNION ALL SELECT n, n FROM t) FROM t", "NUM_COLUMNS_MISMATCH"],
    ["t(n) AS (SELECT 1 UNION ALL SELECT array(n) FROM t) FROM t", "INCOMPATIBLE_COLUMN_TYPE"],
  ])("refuses %s", (rest, code) => {
    expect(refusal(() => session.sql(`WITH RECURSIVE ${rest}`))).toContain(code);
  });

  it("does not cut a fraction to fit the first rows' type", async () => {
    const halved = session.sql("WITH RECURSIVE t(n) AS (SELECT 6 UNION ALL SELECT n / 2 FROM t WHERE n > 1) FROM t");
    await expect(halved.collect()).rejects.toThrow("a later row has a fraction");
  });

  it("stops a recursion that does not end", async () => {
    session.conf.set("sql.cteRecursionLevelLimit", 20);
    session.conf.set("sql.cteRecursionRowLimit", 5000);
    const count = (step: string) => session.sql(`WITH RECURSIVE t(n) AS (SELECT 0 UNION ALL ${step}) FROM t`).count();
    expect(await count("SELECT n + 1 FROM t WHERE n < 20")).toBe(21);
    await expect(count("SELECT n FROM t")).rejects.toMatchObject({ code: "RECURSION_LEVEL_LIMIT_EXCEEDED" });
    await expect(count("SELECT n FROM t, range(9)")).rejects.toMatchObject({ code: "RECURSION_ROW_LIMIT_EXCEEDED" });
    session.sql("RESET");
  });
});

describe("QUALIFY", () => {
  it.each([
    "SELECT name FROM staff QUALIFY row_number() OVER (PARTITION BY team ORDER BY pay DESC, id) = 1",
    "SELECT *, rank() OVER (ORDER BY pay DESC) AS r FROM staff WHERE id > 1 QUALIFY r = 1 AND name <> 'Bo'",
    "SELECT team, sum(pay) AS total FROM staff GROUP BY team QUALIFY rank() OVER (ORDER BY total DESC) <= 2",
    "SELECT team FROM staff GROUP BY team HAVING count(*) > 1 QUALIFY sum(pay) = max(sum(pay)) OVER ()",
    "SELECT team, max(pay) AS pay, count(*) OVER () FROM staff GROUP BY team QUALIFY max(staff.pay) > 20",
    "SELECT DISTINCT team FROM staff QUALIFY count(*) OVER (PARTITION BY pay) > 1",
    "SELECT name, count(*) OVER w FROM staff WINDOW w AS (PARTITION BY team) QUALIFY pay = max(pay) OVER w",
    "SELECT -id AS id, count(*) OVER () FROM staff QUALIFY id > 4",
    "SELECT name FROM staff QUALIFY lag(pay) OVER (ORDER BY id) = 70 ORDER BY id DESC LIMIT 1",
    "SELECT 6 / (id - 1) AS x FROM staff QUALIFY row_number() OVER (ORDER BY id) = 3",
    "SELECT name FROM staff QUALIFY row_number() OVER (ORDER BY id) IN (SELECT b FROM edges)",
    "SELECT id, (SELECT name FROM staff s WHERE s.boss = o.id QUALIFY rank() OVER (ORDER BY id) = 1) FROM staff o",
  ])("%s", agree);

  it("needs a window function, and draws a random column only once", () => {
    expect(refusal(() => session.sql("SELECT id FROM staff QUALIFY id > 1"))).toContain("QUALIFY_REQUIRES_WINDOW");
    const drawn = "SELECT rand() AS r FROM staff QUALIFY rank() OVER (ORDER BY r) = 1";
    expect(refusal(() => session.sql(drawn))).toContain("Compute that column in a subquery");
  });
});
