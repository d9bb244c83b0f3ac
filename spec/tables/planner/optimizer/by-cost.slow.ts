import type { Session } from "lineal";
import { beforeAll, afterAll, describe, expect, it } from "vitest";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { builderFor, ownSession, sorted } from "../../../support/backends";

const session = builderFor("inline")
  .config("default.parallelism", 2)
  .config("sql.optimizer.largeInputRows", 100)
  .create();
const folder = mkdtempSync(join(tmpdir(), "lineal-spec-"));

/** Sales on 100 of a calendar's 3,000 days, in the order of the days, by 40 customers of 50. */
const TABLES = {
  sales: `SELECT int(id) AS id, int(1000 + id DIV 120) AS day, nullif(int(id % 41), 40) AS customer, int(id % 7) - 3 AS amount,
    if(id % 41 = 3, 9223372036854775807, 1) AS big, int(id % 4) AS shop FROM range(0, 12000, 1, 1)`,
  days: "SELECT int(id) AS day, int(id DIV 10) AS week FROM range(0, 3000, 1, 1)",
  customers: "SELECT int(id) AS customer, concat('name ', id % 5) AS name FROM range(0, 50, 1, 1) WHERE id <> 3",
};

beforeAll(async () => {
  for (const [name, query] of Object.entries(TABLES)) {
    await session.sql(query).write.option("rowGroupRows", 1200).parquet(join(folder, name));
    (await session.read.parquet(join(folder, name))).createOrReplaceTempView(name);
  }
  await session.table("sales").write.partitionBy("shop").csv(join(folder, "shops"));
  (
    await session.read
      .schema("id INT, day INT, customer INT, amount INT, big BIGINT, shop INT")
      .csv(join(folder, "shops"))
  ).createOrReplaceTempView("shops");
});

afterAll(async () => {
  await session.stop();
  rmSync(folder, { recursive: true });
});

/** The plan that ran, once its rows have proved to be those of the query with no optimizer. */
async function checkedPlan(query: string): Promise<string> {
  session.conf.set("sql.optimizer.enabled", false);
  const plain = await session
    .sql(query)
    .collectArrays()
    .finally(() => session.conf.set("sql.optimizer.enabled", true));
  const optimized = session.sql(query);
  expect(sorted(await optimized.collectArrays())).toEqual(sorted(plain));
  return optimized.explainString().replace(/#\d+/g, "");
}

const figure = (plan: string, operator: RegExp, name = "rows"): number =>
  Number(new RegExp(`${operator.source}.*[( ]${name}: ([\\d.]+)`).exec(plan)![1]);

const count = (plan: string, text: string): number => plan.split(text).length - 1;

describe("statistics", () => {
  it.each([
    ["day BETWEEN 1010 AND 1019", 1200],
    ["customer IN (1, 2)", 586],
    ["customer IS NULL", 292],
    ["day IN (SELECT day FROM days WHERE week = 104)", 1200],
  ])("estimate the rows where %s", async (test, rows) => {
    const plan = await session.sql(`SELECT id FROM sales WHERE ${test}`).explainString("analyze");
    expect(figure(plan, /\n\w+/)).toBe(rows);
    expect(figure(plan, /\n\w+/, "estimated") / rows).toBeCloseTo(1, 0);
  });

  it("outlast caching", async () => {
    const cached = session.table("sales").select("day", "shop").cache();
    await cached.count();
    expect(figure(await cached.filter("day < 1005").explainString("analyze"), /Filter/, "estimated")).toBe(600);
    cached.unpersist();
  });

  it("put the join that drops most rows first, even a semi join or one with a subquery's value", async () => {
    const from = "SELECT id FROM sales s JOIN customers c USING (customer) JOIN days d USING (day) WHERE";
    for (const test of [
      "week = 104",
      "week IN (SELECT 104)",
      "week = (SELECT DISTINCT week FROM days WHERE day = 1041)",
    ])
      expect(figure(await checkedPlan(`${from} ${test}`), /Join inner \[customer = customer\]/)).toBeLessThan(1201);
  });
});

it("a key that can fail stays above the join that guards it", async () => {
  await checkedPlan(`SELECT id FROM sales s JOIN customers c USING (customer)
    JOIN (SELECT * FROM days WHERE day = 4) d ON 12 DIV (s.customer - 3) = d.day`);
});

describe("a runtime filter", () => {
  it("skips row groups, through a union and an aggregate", async () => {
    const plan = await checkedPlan(`SELECT * FROM days JOIN
      (SELECT day, sum(amount) FROM (SELECT * FROM sales UNION ALL SELECT * FROM sales WHERE amount > 0) GROUP BY day) USING (day)
      WHERE week = 104`);
    expect([...plan.matchAll(/day keys\] \(rows: (\d+)/g)].map(([, rows]) => Number(rows))).toEqual([1200, 1200]);
  });

  it("skips partition folders", async () => {
    const plan = await checkedPlan(
      "SELECT id FROM shops JOIN (SELECT week + 0 AS shop FROM days WHERE day = 21) USING (shop)",
    );
    expect(figure(plan, /shop keys/)).toBe(3000);
  });

  it.each([
    "amount < (SELECT avg(amount) FROM sales o WHERE o.day = s.day)",
    "NOT EXISTS (SELECT 1 FROM sales o WHERE o.day = s.day AND o.id < s.id)",
  ])("keeps a subquery to the keys that are asked about, in %s", async (test) => {
    expect(
      figure(await checkedPlan(`SELECT id FROM sales s WHERE id IN (240, 241) AND ${test}`), /day keys/),
    ).toBeLessThanOrEqual(1200);
  });

  it("reads nothing for a side with no rows", async () => {
    expect(figure(await checkedPlan("SELECT id FROM sales JOIN days USING (day) WHERE week = -1"), /day keys/)).toBe(0);
  });

  it.each([
    ["a limit", "SELECT day FROM sales ORDER BY id LIMIT 5000"],
    ["a window over other keys", "SELECT day, rank() OVER (PARTITION BY shop ORDER BY id) FROM sales"],
    ["random numbers", "SELECT day, rand(1) FROM sales"],
    ["a sample", "SELECT day FROM sales TABLESAMPLE (50 PERCENT) REPEATABLE (1)"],
    ["a rollup", "SELECT day, count(*) FROM sales GROUP BY ROLLUP (day)"],
    ["a total that is divided by", "SELECT day, 1 / sum(id) FROM sales GROUP BY day"],
  ])("does not pass %s", async (_, side) => {
    expect(await checkedPlan(`SELECT * FROM (${side}) JOIN days USING (day) WHERE week = 104`)).not.toMatch(
      /sales.*day keys/,
    );
  });

  it("does not pass to the optional side of a join", async () => {
    const padded = "customers LEFT JOIN sales s USING (customer) JOIN days d ON s.day <=> d.day";
    expect(await checkedPlan(`SELECT id FROM ${padded} WHERE week = 104`)).not.toMatch(/sales.*day keys/);
  });

  it("keeps the nulls that a null-safe key matches", async () => {
    const keys = (values: string) => `SELECT id FROM sales JOIN VALUES ${values} AS t(c) ON customer <=> c`;
    expect(await checkedPlan(keys("(1), (NULL)"))).not.toContain("keys");
    expect(await checkedPlan(keys("(1), (2)"))).toContain("customer keys");
  });
});

describe("a subplan that a query repeats", () => {
  const totals =
    "WITH t AS (SELECT day, shop, sum(amount) AS total, max(id) AS last, min(big) FROM sales GROUP BY day, shop)";

  it("runs once, for the columns and the rows that its readers want", async () => {
    const plan = await checkedPlan(
      `${totals} SELECT a.total, b.last FROM t a JOIN t b ON a.day = b.day WHERE a.shop = 1 AND b.shop = 2`,
    );
    expect([count(plan, "Scan "), count(plan, "ReusedExchange")]).toEqual([1, 1]);
    expect(figure(plan, /Exchange shared/)).toBe(200);
    expect(plan).not.toContain("big");
  });

  it("serves subqueries that differ only in what they compute", async () => {
    const of = (total: string) => `(SELECT ${total} FROM sales WHERE amount > 0)`;
    expect(count(await checkedPlan(`SELECT ${of("count(*)")}, ${of("avg(id)")}, ${of("max(day)")}`), "Scan ")).toBe(1);
  });

  it("is not shared if it draws random numbers, or is larger than its sources", async () => {
    for (const part of [
      "SELECT shop, sum(rand(1)) FROM sales GROUP BY shop",
      "SELECT a.shop FROM sales a, customers c WHERE a.shop < c.customer",
    ])
      expect(
        session.sql(`WITH t AS (${part}) SELECT * FROM t UNION ALL SELECT * FROM t`).explainString(),
      ).not.toContain("shared");
  });

  it("does not compute for one reader's rows what can fail for them, and only the other wants", async () => {
    const parts = "SELECT shop, sum(12 DIV shop) AS parts, count(*) AS n FROM sales GROUP BY shop";
    const both = `WITH t AS (${parts}) SELECT parts FROM t WHERE shop > 0 UNION ALL SELECT n FROM t`;
    expect((await session.sql(both).collectArrays()).flat().sort((a, b) => a - b)).toEqual([
      3000, 3000, 3000, 3000, 12_000, 18_000, 36_000,
    ]);
  });

  it("loses the branches of a union that a reader rules out", async () => {
    const both =
      "SELECT 'a' AS side, day FROM sales JOIN customers USING (customer) UNION ALL SELECT 'b', day FROM days";
    expect(await checkedPlan(`SELECT count(*) FROM (${both}) WHERE side = 'b'`)).not.toMatch(/sales|customers/);
  });
});

describe("an aggregate", () => {
  const by = (totals: string, type = "") =>
    checkedPlan(`SELECT name, ${totals} FROM customers ${type} JOIN sales USING (customer) GROUP BY name`);

  it.each(["", "LEFT"])("totals the large side before a %s join", async (type) => {
    const plan = await by(
      "sum(amount), count(id), avg(amount), min(big), sum(amount * 0.5) FILTER (WHERE shop = 1)",
      type,
    );
    expect(figure(plan, /Join/)).toBeLessThan(50);
  });

  it("waits for the join if the rows that it drops could fail, or its nulls would count", async () => {
    for (const plan of [
      await by("sum(big)"),
      await by("sum(1 DIV (sales.customer - 3))"),
      await by("count(*)", "LEFT"),
    ])
      expect(figure(plan, /Join/)).toBeGreaterThan(11_000);
  });

  it("shares its shuffle with the windows that go by some of its keys", async () => {
    const plan = await checkedPlan(`SELECT day, shop, amount, sum(sum(id)) OVER (PARTITION BY day, shop),
      rank() OVER (PARTITION BY day ORDER BY shop, amount) FROM sales GROUP BY day, shop, amount`);
    expect(plan.match(/Exchange \S+/g)).toEqual(["Exchange hashpartitioning(day,"]);
  });

  it("rolls up from its finest groups", async () => {
    const plan = await checkedPlan(
      "SELECT shop, amount, grouping_id(), count(*), avg(decimal(id)), sum(amount) FROM sales GROUP BY CUBE (shop, amount)",
    );
    expect(figure(plan, /Expand/)).toBeLessThan(300);
  });
});

describe("EXPLAIN ANALYZE", () => {
  const QUERY = `SELECT a.id % 10 AS k, count(*) FROM range(0, 30000, 1, 3) a JOIN range(0, 900, 3) b ON a.id = b.id GROUP BY k`;
  const withoutTimes = (plan: string): string => plan.replace(/#\d+|[\d.]+ ms/g, "");
  const analyze = async (on: Session): Promise<string> => (await on.sql(`EXPLAIN ANALYZE ${QUERY}`).first()).plan;

  it("gives each operator's rows, estimate and time, and only on request", async () => {
    const plan = await analyze(session);
    expect(plan).toMatch(/BroadcastHashJoin.*\(rows: 300, estimated: \d+, time: [\d.]+ ms\)/);
    const times = [...plan.matchAll(/time: ([\d.]+) ms\)/g)].map(([, time]) => Number(time));
    expect(Math.max(...times)).toBeGreaterThan(0);
    const query = session.sql(QUERY);
    await query.collect();
    expect(query.explainString() + query.toDebugString()).not.toMatch(/estimated|time:|Timing/);
  });

  it("counts a partition once, however often it ran", async () => {
    const faulty = ownSession("local[2]", { "default.parallelism": 2 });
    const usual = await analyze(faulty);
    let [tasks, lost] = [0, 0];
    faulty.on("taskStart", () => void (++tasks === 5 && faulty.faults.killExecutor()));
    faulty.on("executorLost", () => lost++);
    expect(withoutTimes(await analyze(faulty))).toBe(withoutTimes(usual));
    expect(lost).toBe(1);
  });

  it("fails as the query does", async () => {
    const query = session.sql("SELECT 1 DIV (id - 5) FROM range(9)");
    await expect(query.explainString("analyze")).rejects.toMatchObject({ code: "DIVIDE_BY_ZERO" });
  });
});

it("runs a few of a query's jobs at a time, and starts no more after one has failed", async () => {
  const parts = Array.from({ length: 20 }, (_, i) => `(SELECT max(1 DIV (id + ${i})) FROM range(3))`);
  const before = session.status.jobs().length;
  await expect(session.sql(`SELECT ${parts.toReversed().join()}`).collect()).rejects.toMatchObject({
    code: "DIVIDE_BY_ZERO",
  });
  const jobs = session.status.jobs().slice(before);
  expect(jobs.filter(({ state }) => state === "running")).toEqual([]);
  let [running, most] = [0, 0];
  const stops = [
    session.on("jobStart", () => (most = Math.max(most, ++running))),
    session.on("jobEnd", () => running--),
  ];
  await session.sql(`SELECT ${parts.slice(1).join()}`).collect();
  for (const stop of stops) stop();
  expect(most).toBe(8);
});

it("refuses to exclude a rule that it does not have", () => {
  expect(() => session.conf.set("sql.optimizer.excludedRules", "rollUp, joins")).toThrow(/some of .*reorderJoins/);
});
