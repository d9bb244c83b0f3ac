import type { DataFrame, Session } from "lineal";
import { describe, expect, it } from "vitest";
import { lastJob, MASTERS, ownSession, sorted, upTo } from "../../support/backends";

/** Its size is unknown until it runs. */
const opaque = (session: Session, rows: number[][], partitions: number): DataFrame =>
  session.createDataFrame(session.parallelize(rows, partitions), "k INT, v INT");

const written = (session: Session): number[] =>
  session.status
    .jobs()
    .flatMap(({ stages }) => stages.filter(({ skipped }) => !skipped).map((stage) => stage.shuffleWriteRecords))
    .filter(Boolean);

it("broadcasts a side over the default threshold to a far larger one, unless the threshold is set", () => {
  const session = ownSession("inline");
  const strategy = (small: number, large: number): string =>
    /\w+Join/.exec(session.sql(`SELECT * FROM range(${small}) JOIN range(${large}) USING (id)`).explainString())![0];
  expect(strategy(3e6, 30e6)).toBe("BroadcastHashJoin");
  expect(strategy(3e6, 6e6)).toBe("ShuffledHashJoin");
  expect(strategy(5e6, 50e6)).toBe("ShuffledHashJoin");
  session.conf.set("sql.autoBroadcastJoinThreshold", "10m");
  expect(strategy(3e6, 30e6)).toBe("ShuffledHashJoin");
  session.conf.unset("sql.autoBroadcastJoinThreshold");
  expect(strategy(3e6, 30e6)).toBe("BroadcastHashJoin");
});

describe.each(MASTERS)("on %s", (master) => {
  it.each([600, 60_000])("each map task writes one record a group, from %i rows", async (rows) => {
    const session = ownSession(master);
    const counts = await session
      .sql(`SELECT id % 60 AS k, count(*) AS n FROM range(0, ${rows}, 1, 2) GROUP BY k`)
      .collect();
    expect(counts.map(({ n }) => n)).toEqual(upTo(60).map(() => rows / 60));
    expect(session.status.jobs()[0]!.stages[0]!.tasks.map((task) => task.shuffleWriteRecords)).toEqual([60, 60]);
  });

  it("coalesces small partitions, and honours sql.shuffle.partitions when told not to", async () => {
    const session = ownSession(master, { "sql.shuffle.partitions": 20 });
    const query = () => session.sql("SELECT id % 60 AS k, count(*) FROM range(1000) GROUP BY k");
    const adapted = query();
    expect(await adapted.collect()).toHaveLength(60);
    expect(lastJob(session).stages.at(-1)!.tasks).toHaveLength(1);
    expect(adapted.explainString()).toMatch(/AQEShuffleRead coalesced.*Coalesced 20 shuffle partitions into 1/s);

    session.conf.set("sql.adaptive.enabled", false);
    expect(await query().collect()).toHaveLength(60);
    expect(lastJob(session).stages.at(-1)!.tasks).toHaveLength(20);
  });

  it("keeps a number of partitions that the user gave", async () => {
    const session = ownSession(master);
    expect(await session.sql("SELECT * FROM range(10)").repartition(7, "id").rdd.glom().count()).toBe(7);
  });

  it("broadcasts a side that is known to be small, and shuffles nothing", async () => {
    const session = ownSession(master);
    const joined = opaque(
      session,
      upTo(5000).map((i) => [i % 10, i]),
      4,
    ).join(session.createDataFrame([{ k: 1 }, { k: 2 }]), "k");
    expect(await joined.collect()).toHaveLength(1000);
    expect(joined.explainString()).toMatch(/^(?!.*Exchange).*BroadcastHashJoin/s);
    expect(written(session)).toEqual([]);
  });

  it("switches to a broadcast join when a side turns out small, and never shuffles the other", async () => {
    const session = ownSession(master, { "sql.autoBroadcastJoinThreshold": "4k" });
    const joined = opaque(
      session,
      upTo(5000).map((i) => [i % 10, i]),
      4,
    ).join(
      opaque(
        session,
        [
          [1, 0],
          [2, 0],
        ],
        2,
      ),
      "k",
    );
    expect(joined.explainString()).toMatch(/ShuffledHashJoin/);
    expect(await joined.collect()).toHaveLength(1000);
    expect(joined.explainString()).toMatch(/BroadcastHashJoin.*Switched to a broadcast join/s);
    expect(written(session)).toEqual([2]);
  });

  it.each(["inner", "left", "semi"] as const)("splits the skewed partition of a %s join", async (how) => {
    const session = ownSession(master, {
      "sql.shuffle.partitions": 8,
      "sql.autoBroadcastJoinThreshold": -1,
      "sql.adaptive.advisoryPartitionSizeInBytes": "16k",
      "sql.adaptive.skewJoin.skewedPartitionThresholdInBytes": "16k",
    });
    const skewed = opaque(
      session,
      upTo(20_000).map((i) => [i % 10 === 0 ? i % 500 : 7, i]),
      4,
    );
    const joined = skewed.join(
      opaque(
        session,
        upTo(500).map((i) => [i, 0]),
        2,
      ).select("k"),
      "k",
      how,
    );
    expect((await joined.collect()).map(({ v }) => v).sort((a, b) => a - b)).toEqual(upTo(20_000));
    expect(joined.explainString()).toMatch(/Split skewed partition \d of the left side into 4/);
    const read = lastJob(session)
      .stages.at(-1)!
      .tasks.map((task) => task.shuffleReadRecords);
    expect(Math.max(...read)).toBeLessThan(6000);
  });

  it("does not shuffle again what is already grouped by the join's key", async () => {
    const session = ownSession(master, { "sql.autoBroadcastJoinThreshold": -1 });
    const totals = "SELECT id % 9 AS k, sum(id) AS s FROM range(100) GROUP BY k";
    const joined = session.sql(`SELECT k, max(a.s + b.s) FROM (${totals}) a JOIN (${totals}) b USING (k) GROUP BY k`);
    expect(await joined.collect()).toHaveLength(9);
    expect(joined.explainString().match(/Exchange/g)).toHaveLength(2);
  });

  it("takes rows from as few partitions as it can", async () => {
    const session = ownSession(master);
    expect(await session.sql("SELECT * FROM range(0, 1000, 1, 10)").take(3)).toEqual([{ id: 0 }, { id: 1 }, { id: 2 }]);
    expect(session.status.jobs().flatMap(({ stages }) => stages.flatMap(({ tasks }) => tasks))).toHaveLength(1);
  });
});

it.each(["row_number", "rank", "dense_rank"])("shuffles few rows to find the first by %s", async (rank) => {
  const session = ownSession("inline");
  const ranked = `SELECT id, ${rank}() OVER (PARTITION BY id % 10 ORDER BY hash(id) % 500 DESC) AS place FROM range(0, 20000, 1, 2)`;
  const first = await session.sql(`SELECT * FROM (${ranked}) WHERE place <= 3`).collect();
  expect(written(session)[0]).toBeLessThan(1000);
  const all = await session.sql(ranked).collect();
  expect(sorted(first)).toEqual(sorted(all.filter(({ place }) => place <= 3)));
});

it("sums integers exactly past what a double holds", async () => {
  const total = await ownSession("inline").sql("SELECT sum(2147483647) AS s FROM range(0, 5000001, 1, 1)").first();
  expect(total.s).toBe(2147483647n * 5000001n);
});

it.each(["1m", "1g"])("a mark join that holds its left side marks each row once, in %s of memory", async (memory) => {
  const session = ownSession("inline", { "sql.autoBroadcastJoinThreshold": -1, "executor.memory": memory });
  const left = "SELECT id, nullif(id % 50, 7) AS k FROM range(300)";
  const right = "SELECT id, nullif(id % 40, 3) AS k FROM range(0, 4000, 1, 3)";
  const tests: [string, (k: number, id: number) => boolean][] = [
    ["l.k = r.k", (k) => k < 40 && k !== 3 && k !== 7],
    ["l.k <=> r.k", (k) => k < 40 && k !== 3],
    ["l.k = r.k AND r.id * 9 < l.id", (k, id) => k < 40 && k !== 3 && k !== 7 && k * 9 < id],
  ];
  for (const [test, matches] of tests) {
    const marked = session.sql(`SELECT id, EXISTS (SELECT 1 FROM (${right}) r WHERE ${test}) FROM (${left}) l`);
    expect(sorted(await marked.collectArrays())).toEqual(sorted(upTo(300).map((id) => [id, matches(id % 50, id)])));
    expect(marked.explainString()).toMatch(/Join mark.*build left/);
  }
});
