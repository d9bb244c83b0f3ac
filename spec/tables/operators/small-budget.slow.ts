import { readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { ownFolder, ownSession } from "../../support/backends";

const text = (rows: unknown): string => JSON.stringify(rows);

describe("wide rows that come a few at a time", () => {
  const WIDE = "SELECT id, concat(id % 7, repeat('x', if(id % 50 = 0, 20000, 900))) AS s FROM range(0, 3000, 1, 2)";

  it.each([
    "SELECT md5(a), size(b), r FROM (SELECT concat(s, id) AS a, sequence(id, id * 2) AS b, rand(1) AS r FROM w SORT BY r)",
    "SELECT id, md5(s) FROM (SELECT id, repeat(if(id % 3 = 0, NULL, k), 900) AS s FROM (SELECT id, left(s, 1) AS k FROM w SORT BY id) SORT BY -id)",
    "SELECT id, count(*), sum(x) FROM w LATERAL VIEW OUTER explode(array_repeat(id, id % 400)) AS x GROUP BY id",
    "SELECT md5(s), id FROM (SELECT * FROM w ORDER BY s DESC, id % 9 LIMIT 2500)",
    "SELECT md5(s), id % 2, count(*) FROM w GROUP BY CUBE (s, id % 2)",
    "SELECT id, md5(lag(concat(s, id), 700) OVER (ORDER BY id)), sum(id / 7) OVER (ORDER BY id ROWS 900 PRECEDING) FROM w",
    "SELECT id, size(collect_list(id) OVER (ORDER BY id)), rank() OVER (ORDER BY id) FROM w",
    "SELECT /*+ BROADCAST(b) */ a.id, md5(b.s) FROM range(0, 4000, 1, 3) a LEFT JOIN w b ON a.id = b.id + 5",
  ])("give the same answer under any budget: %s", async (query) => {
    const [cramped, roomy] = await Promise.all(
      ["2m", "1g"].map((memory) => {
        const session = ownSession("inline", { "executor.memory": memory });
        session.sql(WIDE).createOrReplaceTempView("w");
        return session.sql(query).collectArrays();
      }),
    );
    expect(roomy!.length).toBeGreaterThan(10);
    expect(text(cramped) === text(roomy)).toBe(true);
  });

  it("are right across the small pages of a window", async () => {
    const session = ownSession("inline");
    const rows = await session
      .sql(
        `SELECT id, sum(id) OVER (ORDER BY id ROWS 200 PRECEDING), length(lag(s, 150) OVER (ORDER BY id))
         FROM (SELECT id, repeat('x', 60000 + id) AS s FROM range(400))`,
      )
      .collectArrays();
    const sumUpTo = (n: number): number => (n < 0 ? 0 : (n * (n + 1)) / 2);
    expect(rows).toEqual(rows.map((_, id) => [id, sumUpTo(id) - sumUpTo(id - 201), id < 150 ? null : 59_850 + id]));
    expect(rows).toHaveLength(400);
  });
});

describe("a side that was taken for small", () => {
  const SIDE = "(SELECT id * 2 AS k, concat(id, repeat('x', 4000)) AS s FROM range(0, 600, 1, 2))";
  const settings = { "sql.autoBroadcastJoinThreshold": "64k" };

  it.each([
    ["JOIN", 600],
    ["LEFT JOIN", 50_000],
  ])("is shuffled after all in a %s", async (join, count) => {
    const query = ownSession("inline", settings).sql(
      `SELECT count(*), sum(length(s)) FROM range(50000) a ${join} ${SIDE} b ON a.id = b.k`,
    );
    expect(await query.collectArrays()).toEqual([[count, 2_401_690]]);
    expect(query.explainString()).toMatch(/ShuffledHashJoin[^]*Switched to a shuffled join: the right side/);
  });

  it("leaves rows in their partitions where an aggregate above counts on that", async () => {
    const query = ownSession("inline", settings).sql(
      `SELECT g, count(*), max(length(s)) FROM (SELECT id, id % 3 AS g FROM range(50000) DISTRIBUTE BY g) a
       JOIN ${SIDE} b ON a.id = b.k GROUP BY g ORDER BY g`,
    );
    expect(await query.collectArrays()).toEqual([0, 1, 2].map((g) => [g, 200, 4003]));
    expect(query.explainString()).toContain("every task reads it from a shuffle");
  });

  it("stays off the driver with adaptive execution off, or with no keys", async () => {
    const session = ownSession("inline", { ...settings, "driver.maxResultSize": "1m" });
    session.conf.set("sql.adaptive.enabled", false);
    const query = session.sql(`SELECT count(*), max(length(s)) FROM range(5000) a JOIN ${SIDE} b ON a.id + b.k < 1`);
    expect(await query.collectArrays()).toEqual([[1, 4001]]);
  });

  it("is broadcast if it fits, though one partition has it all", async () => {
    const session = ownSession("inline", { "executor.memory": "8m" });
    const query = session.sql(
      `SELECT count(*), sum(length(s)) FROM range(5000000) a
       JOIN (SELECT id AS k, repeat('x', 4000 + id) AS s FROM range(0, 2000, 1, 20) WHERE id < 100) b ON a.id = b.k`,
    );
    expect(await query.collectArrays()).toEqual([[100, 404_950]]);
    expect(query.explainString()).not.toMatch(/too large|Switched/);
  });
});

describe("a query's shuffles and broadcasts", () => {
  const QUERY =
    "SELECT a.id % 1000 AS k, count(*) AS n FROM range(0, 20000, 1, 40) a JOIN range(9000) b USING (id) GROUP BY k";

  function watched() {
    const folder = ownFolder();
    const files = (): string[] =>
      readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => /shuffle-|broadcast-/.test(name));
    return { session: ownSession("inline", { "local.dir": folder }), files };
  }

  it("go when its action ends, though the DataFrame is kept and run again", async () => {
    const { session, files } = watched();
    const counts = session.sql(QUERY);
    expect(await counts.collect()).toHaveLength(1000);
    expect(files()).toEqual([]);
    await counts.write.json(`${ownFolder()}/out`);
    await expect(counts.selectExpr("1 / (n - 9)").collect()).rejects.toMatchObject({ code: "DIVIDE_BY_ZERO" });
    expect(files()).toEqual([]);
  });

  it("last while its rows are being read, and go when the reader leaves", async () => {
    const { session, files } = watched();
    for await (const { n } of session.sql(QUERY)) {
      expect([n, files().length]).toEqual([9, 41]);
      break;
    }
    expect(files()).toEqual([]);
  });

  it("last while it is cached", async () => {
    const { session, files } = watched();
    const counts = session.sql(QUERY).cache();
    await counts.count();
    expect(files()).toHaveLength(41);
    counts.unpersist();
    await expect.poll(files, { timeout: 30_000 }).toEqual([]);
  });
});
