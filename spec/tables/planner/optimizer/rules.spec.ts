import { describe, expect, it } from "vitest";
import { testSession } from "../../dataframe/people.js";

const session = testSession();
session.sql("CREATE TEMP VIEW a AS VALUES (1, 10, 'p'), (2, NULL, 'q'), (NULL, 30, 'r') AS t(k, x, s)");
session.sql("CREATE TEMP VIEW b AS VALUES (1, 5), (NULL, NULL) AS t(j, y)");
session.udf.register("slow", (x: number) => x, "int");

/** The optimized plan, without the ids of its columns. */
const plan = (sql: string): string =>
  `\n${/Optimized Logical Plan ==\n(.*?)\n\n/s.exec(session.sql(sql).explainString(true))![1]!.replace(/#\d+/g, "")}\n`;

describe("the optimizer", () => {
  it("folds constants, merges projections and prunes columns", () => {
    expect(plan("SELECT n * 2 AS m FROM (SELECT x + (1 + 2) AS n, upper(s) FROM a) WHERE 1 < 2"))
      .toMatchInlineSnapshot(`
      "
      Project [((col2 + 3) * 2) AS m]
      +- Rows 3 [col2]
      "
    `);
  });

  it("does not compute a user's function twice", () => {
    expect(plan("SELECT n + n AS m FROM (SELECT slow(x) AS n FROM a) WHERE n > 1")).toMatchInlineSnapshot(`
      "
      Project [(n + n) AS m]
      +- Filter (n > 1)
         +- Project [slow(col2) AS n]
            +- Rows 3 [col2]
      "
    `);
  });

  it("leaves a constant that fails for the rows to decide", () => {
    expect(plan("SELECT if(x > 99, 1 DIV 0, 0) AS m FROM a")).toMatchInlineSnapshot(`
      "
      Project [(IF((col2 > 99), (1 div 0), 0)) AS m]
      +- Rows 3 [col2]
      "
    `);
  });

  it("pushes a filter on a key below an aggregate and into each side of a union", () => {
    expect(
      plan(
        "SELECT k, count(*) AS n FROM (SELECT k FROM a UNION ALL SELECT j FROM b) GROUP BY k HAVING k > 1 AND n > 1",
      ),
    ).toMatchInlineSnapshot(`
      "
      Project [k, count(1) AS n]
      +- Filter (count(1) > 1)
         +- Aggregate [k] [count(1) AS count(1)]
            +- Union [k]
               :- Project [col1 AS k]
               :  +- Filter (col1 > 1)
               :     +- Rows 3 [col1]
               +- Project [col1 AS j]
                  +- Filter (col1 > 1)
                     +- Rows 2 [col1]
      "
    `);
  });

  it("makes an outer join inner when its nulls are filtered out, and carries a filter across its key", () => {
    expect(plan("SELECT s FROM a LEFT JOIN b ON k = j WHERE y > 0 AND k < 9")).toMatchInlineSnapshot(`
      "
      Project [s]
      +- Join inner ON (k = j)
         :- Project [col1 AS k, col3 AS s]
         :  +- Filter (col1 < 9)
         :     +- Rows 3 [col1, col3]
         +- Project [col1 AS j]
            +- Filter ((col2 > 0) AND (col1 < 9))
               +- Rows 2 [col1, col2]
      "
    `);
  });

  it("makes an outer join inner when a later join needs its optional side", () => {
    const later = (test: string) => plan(`SELECT s FROM a LEFT JOIN b ON k = j JOIN range(9) ON ${test}`);
    expect(later("y = id")).not.toContain("Join left");
    for (const test of ["y <=> id", "coalesce(y, 0) = id", "x = id"]) expect(later(test)).toContain("Join left");
  });

  it("removes the repeats of a chain of unions once", () => {
    expect(plan("SELECT k FROM a UNION SELECT j FROM b UNION SELECT x FROM a").match(/Aggregate|Union/g)).toEqual([
      "Aggregate",
      "Union",
    ]);
  });

  it("keeps a test that can fail behind the test that guards it", () => {
    expect(plan("SELECT s FROM a JOIN b ON k = j WHERE x <> y AND 1 / x > 0")).toMatchInlineSnapshot(`
      "
      Project [s]
      +- Join inner ON (((k = j) AND (NOT (x = y))) AND ((1.0 / CAST(x AS DOUBLE)) > 0.0))
         :- Project [col1 AS k, col2 AS x, col3 AS s]
         :  +- Rows 3 [col1, col2, col3]
         +- Project [col1 AS j, col2 AS y]
            +- Rows 2 [col1, col2]
      "
    `);
  });

  it("narrows a constant rather than widen a column, if the constant fits", () => {
    const tests = "k IN (1L, 2L) AND x < 3000000000 AND d BETWEEN 1 AND 2 AND d <> 1000 AND d > 0.001";
    expect(plan(`SELECT k FROM VALUES (1, 2, 1.50) AS t(k, x, d) WHERE ${tests}`)).toMatchInlineSnapshot(`
      "
      Project [col1 AS k]
      +- Filter ((((col1 IN (1, 2)) AND (CAST(col2 AS BIGINT) < 3000000000)) AND (col3 >= 1.00)) AND (((col3 <= 2.00) AND (NOT (CAST(col3 AS DECIMAL(12,2)) = 1000.00))) AND (CAST(col3 AS DECIMAL(4,3)) > 0.001)))
         +- Rows 1 [col1, col2, col3]
      "
    `);
  });

  it("orders a comma join so that every pair has a key", () => {
    expect(plan("SELECT s FROM a, b, range(100) WHERE k = id AND y = id")).toMatchInlineSnapshot(`
      "
      Project [s]
      +- Join inner ON (CAST(k AS BIGINT) = id)
         :- Project [col1 AS k, col3 AS s]
         :  +- Rows 3 [col1, col3]
         +- Project [id]
            +- Join inner ON (CAST(y AS BIGINT) = id)
               :- Project [col2 AS y]
               :  +- Rows 2 [col2]
               +- Range (0, 100, step 1) [id]
      "
    `);
  });

  it("turns a sort with a limit into a top-k, and drops a sort that nothing sees", () => {
    expect(plan("SELECT upper(s) AS u FROM a ORDER BY x LIMIT 2")).toMatchInlineSnapshot(`
      "
      Project [u]
      +- Sort [x ASC] top 2
         +- Project [upper(col3) AS u, col2 AS x]
            +- Rows 3 [col2, col3]
      "
    `);
    expect(plan("SELECT count(*) AS n FROM (SELECT * FROM a ORDER BY x)")).toMatchInlineSnapshot(`
      "
      Project [count(1) AS n]
      +- Aggregate [] [count(1) AS count(1)]
         +- Rows 3 []
      "
    `);
  });
});

describe("a subquery", () => {
  it("with EXISTS is a semi join", () => {
    expect(plan("SELECT s FROM a WHERE EXISTS (SELECT 1 FROM b WHERE j = k AND y > 1)")).toMatchInlineSnapshot(`
      "
      Project [s]
      +- Join semi ON (j = k)
         :- Project [col1 AS k, col3 AS s]
         :  +- Rows 3 [col1, col3]
         +- Project [col1 AS j]
            +- Filter (col2 > 1)
               +- Rows 2 [col1, col2]
      "
    `);
  });

  it("with NOT IN is an anti join that minds nulls", () => {
    expect(plan("SELECT s FROM a WHERE k NOT IN (SELECT j FROM b)")).toMatchInlineSnapshot(`
      "
      Project [s]
      +- Join anti ON ((k = j) OR ((k = j) IS NULL))
         :- Project [col1 AS k, col3 AS s]
         :  +- Rows 3 [col1, col3]
         +- Project [col1 AS j]
            +- Rows 2 [col1]
      "
    `);
  });

  it("under OR is a mark join", () => {
    expect(plan("SELECT s FROM a WHERE x > 1 OR k IN (SELECT j FROM b)")).toMatchInlineSnapshot(`
      "
      Project [s]
      +- Filter ((x > 1) OR exists)
         +- Join mark ON (k = j) AS exists
            :- Project [col1 AS k, col2 AS x, col3 AS s]
            :  +- Rows 3 [col1, col2, col3]
            +- Project [col1 AS j]
               +- Rows 2 [col1]
      "
    `);
  });

  it("that aggregates is grouped by its key, and counts 0 where it finds no group", () => {
    expect(plan("SELECT (SELECT count(*) FROM b WHERE j = k) AS n FROM a")).toMatchInlineSnapshot(`
      "
      Project [coalesce(count(1), 0) AS n]
      +- Join left ON (k = k)
         :- Project [col1 AS k]
         :  +- Rows 3 [col1]
         +- Aggregate [k] [count(1) AS count(1)]
            +- Project [col1 AS k]
               +- Filter (col1 IS NOT NULL)
                  +- Rows 2 [col1]
      "
    `);
  });

  it("with a limit numbers the rows of each key", () => {
    expect(plan("SELECT (SELECT y FROM b WHERE j = k ORDER BY y LIMIT 1) AS n FROM a")).toMatchInlineSnapshot(`
      "
      Project [y AS n]
      +- Join single ON (k = k)
         :- Project [col1 AS k]
         :  +- Rows 3 [col1]
         +- Project [y, k]
            +- Filter (row_number <= 1)
               +- Window [row_number() rows unbounded to current AS row_number] partition by [k] order by [y ASC]
                  +- Project [col2 AS y, col1 AS k]
                     +- Filter (col1 IS NOT NULL)
                        +- Rows 2 [col1, col2]
      "
    `);
  });
});
