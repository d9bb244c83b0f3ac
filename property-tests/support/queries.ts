/**
 * Random SQL that Spark and DuckDB read alike. Every step takes and gives the columns (k, s, v, d), so steps nest
 * freely, and none leaves a choice: limits follow a total order, and doubles are halves, which add up exactly.
 */
import fc from "fast-check";

export type TableRow = [k: number | null, s: string | null, v: number | null, d: number | null];

export const COLUMNS = "k INT, s STRING, v BIGINT, d DOUBLE";
export const TABLES = ["t0", "t1", "t2"];

const orNull = <T>(values: fc.Arbitrary<T>) => fc.option(values, { freq: 6 });

export const tableRows: fc.Arbitrary<TableRow[]> = fc.array(
  fc.tuple(
    orNull(fc.integer({ min: -2, max: 4 })),
    orNull(fc.constantFrom("", "a", "b", "ab", "é", "😀", "\uffee")),
    orNull(fc.oneof(fc.integer({ min: -5, max: 5 }), fc.constantFrom(2 ** 32, -(2 ** 33)))),
    orNull(fc.integer({ min: -8, max: 8 }).map((n) => n / 2)),
  ),
  { maxLength: 14, size: "max" },
);

const pick = fc.constantFrom;
const sql = (parts: TemplateStringsArray, ...holes: fc.Arbitrary<string | number>[]): fc.Arbitrary<string> =>
  fc.tuple(...holes).map((values) => parts.reduce((text, part, i) => `${text}${values[i - 1]}${part}`));

const column = pick("k", "s", "v", "d");
const direction = pick("ASC NULLS FIRST", "ASC NULLS LAST", "DESC NULLS FIRST", "DESC NULLS LAST");
const totalOrder = fc
  .tuple(fc.shuffledSubarray(["k", "s", "v", "d"], { minLength: 4 }), fc.array(direction, { minLength: 4 }))
  .map(([names, directions]) => names.map((name, i) => `${name} ${directions[i]}`).join(", "));

const test = pick(
  "k > 0",
  "k IS NULL",
  "s <> 'a'",
  "v < 3",
  "d >= k",
  "k IN (1, 2, NULL)",
  "s LIKE 'a%'",
  "v IS NOT NULL",
  "1 = 1",
  "s < 'é'",
);
const condition = fc.oneof(test, sql`(${test} ${pick("AND", "OR")} ${test})`, sql`NOT (${test})`);

const match = pick(
  "a.k = b.k",
  "a.k = b.k",
  "a.s = b.s",
  "a.k = b.v",
  "a.d = b.d",
  "a.k = b.k AND a.s = b.s",
  "a.k IS NOT DISTINCT FROM b.k",
  "a.k + 1 = b.k",
  "a.k = b.k AND a.v < b.v",
  "a.k = b.k AND b.d > 0",
  "a.s = b.s AND a.v > 0",
  "a.k < b.k AND a.s = 'a'",
);

const total = pick(
  "count(*)",
  "count(s)",
  "sum(v)",
  "min(v)",
  "max(k)",
  "count(DISTINCT s)",
  "sum(DISTINCT v)",
  "count(DISTINCT k) + count(DISTINCT d)",
  "sum(v) FILTER (WHERE d > 0)",
  "count(DISTINCT v) FILTER (WHERE k > 0) + count(*) FILTER (WHERE s = 'a')",
);
const measure = pick("sum(d)", "max(d)", "min(d)", "sum(DISTINCT d)");
const frame = pick(
  "",
  "ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING",
  "ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING",
  "ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING",
);
const partition = pick("", "PARTITION BY k", "PARTITION BY s", "PARTITION BY k, s", "PARTITION BY k % 2");
const windowed = fc.oneof(
  sql`${pick("row_number()", "rank()", "dense_rank()", "lag(v)", "lead(k, 2, 7)", "ntile(3)")} OVER (${partition} ORDER BY ${totalOrder})`,
  sql`${pick("sum(v)", "count(s)", "min(v)")} OVER (${partition} ORDER BY ${totalOrder} ${frame})`,
  sql`${pick("rank()", "sum(v)")} OVER (${partition} ORDER BY d ${direction})`,
  sql`sum(v) OVER (${partition} ORDER BY k ${direction} RANGE BETWEEN 1 PRECEDING AND CURRENT ROW)`,
  sql`count(*) OVER (${partition})`,
);

function queryOf(depth: number): fc.Arbitrary<string> {
  const table = sql`SELECT * FROM ${pick(...TABLES)}`;
  if (depth === 0) return table;
  const from = sql`(${queryOf(depth - 1)})`;
  const joinType = pick("INNER", "INNER", "LEFT", "RIGHT", "FULL");
  const joined = pick("a.k, a.s, b.v, b.d", "b.k, a.s, a.v, b.d", "coalesce(a.k, b.k) AS k, b.s, a.v, a.d");
  const not = pick("", "NOT ");
  const member = fc.oneof(
    sql`${not}EXISTS (SELECT 1 FROM ${from} b WHERE ${match})`,
    sql`a.k ${not}IN (SELECT b.k FROM ${from} b)`,
    sql`a.v ${not}IN (SELECT b.v FROM ${from} b WHERE ${match})`,
  );
  return fc.oneof(
    table,
    sql`SELECT * FROM ${from} a WHERE ${condition}`,
    sql`SELECT ${pick("k % 2", "-k", "1")} AS k, ${pick("s", "upper(s)", "replace(s, 'a', 'b')")} AS s, ${pick("v", "v + k")} AS v, d FROM ${from} a`,
    sql`SELECT DISTINCT * FROM ${from} a`,
    sql`SELECT k, max(s) AS s, CAST(${total} AS BIGINT) AS v, ${measure} AS d FROM ${from} a GROUP BY k`,
    sql`SELECT k, s, CAST(${total} AS BIGINT) AS v, ${measure} AS d FROM ${from} a GROUP BY ${pick("k, s", "ROLLUP (k, s)")} HAVING count(*) > 0`,
    sql`SELECT min(k) AS k, min(s) AS s, CAST(${total} AS BIGINT) AS v, ${measure} AS d FROM ${from} a`,
    { weight: 4, arbitrary: sql`SELECT ${joined} FROM ${from} a ${joinType} JOIN ${from} b ON ${match}` },
    { weight: 2, arbitrary: sql`SELECT * FROM ${from} a WHERE ${member}${pick("", "", " OR a.d > 1")}` },
    sql`SELECT k, s, (SELECT CAST(${pick("count(*)", "sum(b.v)")} AS BIGINT) FROM ${from} b WHERE ${match}) AS v, d FROM ${from} a`,
    { weight: 2, arbitrary: sql`SELECT k, s, CAST(${windowed} AS BIGINT) AS v, d FROM ${from} a` },
    sql`SELECT k, s, v, d FROM (SELECT *, ${pick("row_number()", "rank()", "dense_rank()")} OVER (${partition} ORDER BY ${totalOrder}) AS n FROM ${from} a) a WHERE n ${pick("<= 2", "= 1", "< 4")}`,
    sql`SELECT * FROM ${from} a ORDER BY ${totalOrder} LIMIT ${fc.nat(9)}${pick("", " OFFSET 2")}`,
    sql`${from} ${pick("UNION ALL", "UNION", "INTERSECT", "EXCEPT", "INTERSECT ALL", "EXCEPT ALL")} ${from}`,
    sql`SELECT * FROM ${from} a WHERE ${column} IS NOT NULL`,
  );
}

/** Ordered in full, so that results can be compared row by row. */
export const queries = (depth: number): fc.Arbitrary<string> =>
  sql`SELECT * FROM (${queryOf(depth)}) q ORDER BY ${totalOrder}`;

/**
 * Reports of the kind that the cost-based rules are for: several joins, subqueries and a WITH table that is used more
 * than once, with an aggregate on top.
 */
export function reports(): fc.Arbitrary<string> {
  const repeated = fc.oneof(
    queryOf(1),
    sql`SELECT k, s, CAST(${total} AS BIGINT) AS v, ${measure} AS d FROM ${pick(...TABLES)} GROUP BY k, s`,
    sql`SELECT a.k, b.s, CAST(sum(a.k) AS BIGINT) AS v, max(a.d) AS d FROM t0 a, t1 b WHERE ${match} GROUP BY a.k, b.s`,
    sql`SELECT k, 'a' AS s, min(v) AS v, sum(d) AS d FROM t0 GROUP BY k UNION ALL SELECT k, 'b', max(v), min(d) FROM t1 GROUP BY k`,
  );
  const name = pick(...TABLES, "w", "w");
  const input = fc.oneof(name, sql`(SELECT * FROM ${name} WHERE ${fc.oneof(condition, pick("k = 1", "s = 'b'"))})`);
  const link = fc.oneof({ weight: 2, arbitrary: pick("a.k = b.k", "a.s = b.s", "a.v = b.k") }, match);
  const between = (a: fc.Arbitrary<string>, b: string) =>
    fc.tuple(link, a).map(([text, alias]) => text.replaceAll("a.", `${alias}.`).replaceAll("b.", `${b}.`));
  const joined = (earlier: string[], alias: string) =>
    sql`${pick("JOIN", "JOIN", "JOIN", "JOIN", "LEFT JOIN", "LEFT JOIN", "RIGHT JOIN", "FULL JOIN")} ${input} ${pick(alias)} ON ${between(pick(...earlier), alias)}`;
  const from = sql`${input} p ${joined(["p"], "q")} ${joined(["p", "q"], "r")} ${fc.oneof(pick(""), joined(["p", "q", "r"], "x"))}`;
  const any = pick("p", "q", "r");
  const filter = fc.oneof(
    pick("TRUE"),
    between(pick("p", "q"), "r"),
    sql`${any}.k ${pick("IS NULL", "> 0", "IN (1, 3)")}`,
    sql`${pick("", "NOT ")}EXISTS (SELECT 1 FROM ${input} y WHERE ${between(any, "y")})${pick("", "", " OR p.d > 1")}`,
    sql`${any}.k ${pick("", "", "NOT ")}IN (SELECT k FROM ${input} y)`,
    sql`${any}.k ${pick("=", ">=")} (SELECT ${pick("min(k)", "max(k)", "count(*) % 3")} FROM ${input} y)`,
    sql`${any}.v <= (SELECT ${pick("max(y.v)", "count(*)")} FROM ${input} y WHERE ${between(any, "y")})`,
  );
  const where = sql`(${filter}) AND (${filter})`;
  const totals = any
    .chain((t) =>
      fc.tuple(
        pick(
          "count(*)",
          `count(${t}.s)`,
          `sum(${t}.k)`,
          `max(${t}.v)`,
          `sum(${t}.v)`,
          `count(*) FILTER (WHERE ${t}.d > 0)`,
        ),
        pick(`sum(${t}.d)`, `min(${t}.d)`, `avg(${t}.d)`, `avg(${t}.k)`, `sum(${t}.d * 2)`),
      ),
    )
    .map(([v, d]) => `CAST(${v} AS BIGINT) AS v, ${d} AS d`);
  const report = fc.oneof(
    sql`SELECT ${any}.k, ${any}.s, ${any}.v, ${any}.d FROM ${from} WHERE ${where}`,
    sql`SELECT DISTINCT ${any}.k, ${any}.s, 0 AS v, 0 AS d FROM ${from} WHERE ${where}`,
    sql`SELECT 0 AS k, '' AS s, ${totals} FROM ${from} WHERE ${where}`,
    {
      weight: 3,
      arbitrary: fc
        .tuple(any, any)
        .map(([a, b]) => `${a}.k, ${b}.s`)
        .chain(
          (keys) =>
            sql`SELECT ${pick(keys)}, ${totals} FROM ${from} WHERE ${where} GROUP BY ${pick(keys, keys, `ROLLUP (${keys})`, `CUBE (${keys})`)} HAVING count(*) > 0`,
        ),
    },
  );
  return sql`WITH w AS (${repeated}) SELECT * FROM (${report}) z ORDER BY ${totalOrder}`;
}
