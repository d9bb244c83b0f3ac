import { readdirSync } from "node:fs";
import type { Session } from "lineal";
import { afterAll, describe, expect, it } from "vitest";
import { builderFor, ownFolder, ownSession } from "../../support/backends";

const TABLE = `SELECT id, (id * 7919) % 30011 AS k, concat('name ', (id * 31) % 9973) AS s, id / 7 AS d,
  if(id % 11 = 0, NULL, id % 5) AS few FROM range(0, 60000, 1, 3)`;

const QUERIES = {
  "group-by": "SELECT k, s, sum(d), count(few), collect_list(id) FROM t GROUP BY k, s",
  distinct: "SELECT few, count(DISTINCT s), count(DISTINCT k), avg(d) FROM t GROUP BY few",
  sort: "SELECT * FROM t ORDER BY few DESC, s",
  "hash join": "SELECT /*+ SHUFFLE_HASH(b) */ a.id, b.id, b.s FROM t a FULL JOIN t b ON a.k = b.id",
  "merge join": "SELECT /*+ MERGE(b) */ a.id, b.id, b.s FROM t a LEFT JOIN t b ON a.k = b.k AND a.id < b.id",
  "join on one hot key":
    "SELECT /*+ SHUFFLE_HASH(b) */ b.* FROM (SELECT id % 1 AS z FROM range(2)) a JOIN t b ON a.z = b.id % 1",
  "NOT IN": "SELECT id FROM t WHERE few + id NOT IN (SELECT k + few FROM t WHERE few IS NOT NULL)",
  window: "SELECT id, s, sum(d) OVER (PARTITION BY few % 2 ORDER BY k ROWS 300 PRECEDING) FROM t",
};

function withTable(session: Session): Session {
  session.conf.set("sql.shuffle.partitions", 2).set("default.parallelism", 2).set("sql.autoBroadcastJoinThreshold", -1);
  session.sql(TABLE).createOrReplaceTempView("t");
  return session;
}

const text = async (session: Session, query: string) => JSON.stringify(await session.sql(query).collectArrays());

describe("a query gives the same rows in the same order", () => {
  const [roomy, cramped] = ["512m", "1m"].map((memory) =>
    withTable(builderFor("inline").config("executor.memory", memory).create()),
  );
  afterAll(() => Promise.all([roomy!.stop(), cramped!.stop()]));

  it.each(Object.entries(QUERIES))("when a %s spills", async (_, query) => {
    const before = cramped!.status.jobs().length;
    expect((await text(cramped!, query)) === (await text(roomy!, query))).toBe(true);
    const last = cramped!.status
      .jobs()
      .slice(before)
      .flatMap(({ stages }) => stages.filter((stage) => stage.shuffleReadRecords > 0));
    expect(last.some(({ spilledBytes }) => spilledBytes > 0)).toBe(true);
  });

  it("when an executor dies, with its part of a cached table", async () => {
    const session = withTable(ownSession("local[2]"));
    await session.table("t").cache().count();
    let tasks = 0;
    session.on("taskStart", () => void (++tasks === 5 && session.faults.killExecutor()));
    let lost = 0;
    session.on("executorLost", () => lost++);
    expect((await text(session, QUERIES["hash join"])) === (await text(roomy!, QUERIES["hash join"]))).toBe(true);
    expect(lost).toBe(1);
  });
});

it("shares broadcasts and small shuffles between threads, within the budget and through the loss of one", async () => {
  const folder = ownFolder();
  const threads = ownSession("local[2]", { "local.dir": folder, "executor.memory": "16m", "default.parallelism": 2 });
  const alone = ownSession("inline", { "default.parallelism": 2 });
  let files = 0;
  threads.on("taskEnd", () => {
    const names = readdirSync(folder, { recursive: true, encoding: "utf8" });
    files = Math.max(files, names.filter((name) => /shuffle-|broadcast-/.test(name)).length);
  });
  const query = (groups: number): string =>
    `SELECT /*+ BROADCAST(b) */ a.id % ${groups} AS g, sum(sqrt(a.id)), max(s), max(big), min(list), count(flag)
     FROM range(0, 60000, 1, 4) a LEFT JOIN
     (SELECT nullif(id * 70, 140) AS k, concat('é😀', id) AS s, id + 9007199254740990 AS big, array(id, NULL) AS list,
        nullif(id % 3, 0) = 1 AS flag FROM range(900)) b ON a.id = b.k GROUP BY g`;
  const expected = await alone.sql(query(3000)).collectArrays();
  const isRight = async (): Promise<boolean> =>
    (await threads.sql(query(3000)).collectArrays()).join() === expected.join();
  // Together these pass the budget, so each must give its room back.
  for (let run = 0; run < 8; run++) expect([await isRight(), files]).toEqual([true, 0]);

  let tasks = 0;
  threads.on("taskStart", () => void (++tasks === 6 && threads.faults.killExecutor()));
  expect([await isRight(), tasks > 6]).toEqual([true, true]);
  const large = threads.sql("SELECT sum(x) FROM (SELECT /*+ REPARTITION(3) */ sqrt(id) AS x FROM range(200000))");
  expect([Math.round((await large.collectArrays())[0]![0] as number), files > 0]).toEqual([59_628_256, true]);
});

it("cancels a query that is still reading its input", async () => {
  const session = ownSession("inline");
  const endless = session.sql("SELECT sum(id % 3) FROM range(1000000000000)");
  await expect(endless.collect({ signal: AbortSignal.timeout(100) })).rejects.toMatchObject({ code: "JOB_CANCELLED" });
  expect(await session.sql("SELECT 1 AS one").collect()).toEqual([{ one: 1 }]);
});

it("holds rows to driver.maxResultSize, though their batches are far smaller", async () => {
  const flags = ownSession("inline", { "driver.maxResultSize": "1m" }).sql("SELECT id > 5 AS flag FROM range(100000)");
  await expect(flags.collect()).rejects.toMatchObject({ code: "RESULT_TOO_LARGE" });
  expect(await flags.take(1000)).toHaveLength(1000);
});
