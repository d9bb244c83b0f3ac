import { expect, it } from "vitest";
import { testSession } from "../dataframe/people.js";

const session = testSession();
session.sql("CREATE TEMP VIEW t AS VALUES (1, 10), (1, 20), (2, 30) AS t(k, v)");

// Spark refuses these, so there is no answer to record. Each has the one that the SQL standard gives it.
it.each([
  ["SELECT count(*) FROM t GROUP BY ()", [[3]]],
  ["SELECT DISTINCT k + 1 FROM t ORDER BY k + 1 DESC", [[3], [2]]],
  ["SELECT v FROM t ORDER BY row_number() OVER (ORDER BY v DESC) LIMIT 1", [[30]]],
  ["SELECT count(*) FILTER (WHERE v > 10) OVER (PARTITION BY k) FROM t ORDER BY v", [[1], [1], [1]]],
  [
    "SELECT k, (SELECT max(v) FROM t WHERE k = o.k) FROM t o GROUP BY k ORDER BY k",
    [
      [1, 20],
      [2, 30],
    ],
  ],
  ["SELECT x FROM t, LATERAL (VALUES (v), (-v)) l(x) WHERE k = 2 ORDER BY x", [[-30], [30]]],
  ["SELECT (SELECT count(*) + o.v FROM t WHERE k = o.k) FROM t o ORDER BY v", [[12], [22], [31]]],
  [
    "SELECT v FROM t a WHERE EXISTS (SELECT 1 FROM t b WHERE EXISTS (SELECT 1 FROM t c WHERE c.v = a.v + b.v)) ORDER BY v",
    [[10], [20]],
  ],
  ["SELECT a.v, b.v FROM t a JOIN t b ON a.v < b.v AND EXISTS (SELECT 1 FROM t WHERE v = a.v + b.v)", [[10, 20]]],
])("%s", async (sql, rows) => expect(await session.sql(sql).collectArrays()).toEqual(rows));

it("takes parameters of every kind, wherever a constant may stand", async () => {
  const values = [
    null,
    true,
    7,
    2n ** 60n,
    0.5,
    "it's",
    new Date("2024-02-29T01:02:03.004Z"),
    Uint8Array.of(1),
    [1, 2],
  ];
  expect(await session.sql(`SELECT ${values.map(() => "?").join()}`, values).collectArrays()).toEqual([values]);
  const sql =
    "SELECT round(v / :by, :by) FROM t WHERE array_contains(:keys, k) AND v > (SELECT :by) ORDER BY v LIMIT :n OFFSET :n";
  expect(await session.sql(sql, { by: 3, keys: [1], n: "1" }).collectArrays()).toEqual([[6.667]]);
});

it("does not take a parameter for a position", async () => {
  expect(await session.sql("SELECT count(*) FROM t GROUP BY ? ORDER BY ?", [5, 5]).collectArrays()).toEqual([[3]]);
});
