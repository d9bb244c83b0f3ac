import { describe, expect, test } from "vitest";
import { ownSession, upTo } from "../../../support/backends.js";
import { useDatabase } from "./database.js";

const { server, session, column, connect, read, userWith, waitFor, warnings, write } = await useDatabase();

const PLAIN = "CREATE TABLE t (id int)";
const PARTITIONED = `CREATE TABLE t (id int) PARTITION BY RANGE (id);
  CREATE TABLE low PARTITION OF t FOR VALUES FROM (MINVALUE) TO (50); CREATE TABLE high PARTITION OF t FOR VALUES FROM (50) TO (500)`;
const FILL = "INSERT INTO t SELECT generate_series(0, 99); CREATE VIEW v AS TABLE t";
const DIVIDED = { partitionColumn: "id", lowerBound: 0, upperBound: 100, numPartitions: 8 };
const WAITING = "SELECT 1 FROM pg_locks WHERE NOT granted AND locktype = 'relation'";
const HOLDERS = "FROM pg_stat_activity WHERE application_name = 'lineal'";

const ids = (rows: readonly Record<string, unknown>[]) => rows.map(({ id }) => Number(id)).sort((a, b) => a - b);

describe("a read that begins during an overwrite", () => {
  /** Starts the read once the table is truncated, and lets the overwrite go on once the read waits for it. */
  async function readDuringOverwrite(...what: Parameters<typeof read>) {
    await server.query(`CREATE FUNCTION pause() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NULL; END';
      CREATE TRIGGER pause BEFORE INSERT ON t EXECUTE FUNCTION pause(); SELECT pg_advisory_lock(1)`);
    const table = await read(...what);
    const writing = write("SELECT id FROM range(3)", "overwrite");
    await waitFor("SELECT 1 FROM pg_locks WHERE NOT granted");
    const reading = table.collect();
    reading.catch(() => undefined);
    await waitFor(WAITING);
    await server.query("SELECT pg_advisory_unlock(1)");
    await writing;
    return ids(await reading);
  }

  test.each([
    ["a table", PLAIN, "t", {}],
    ["a table, by several tasks", PLAIN, "t", DIVIDED],
    ["a partitioned table", PARTITIONED, "t", {}],
    ["a view, by several tasks", PARTITIONED, "v", DIVIDED],
    ["a query", PLAIN, "(SELECT id FROM v) q", {}],
  ])("sees the new rows of %s", async (_, create, from, options) => {
    await server.query(`${create}; ${FILL}`);
    expect(await readDuringOverwrite(from, options)).toEqual([0, 1, 2]);
  });

  test("sees the new rows, for a user who may not lock the table", async () => {
    await server.query(`${PLAIN}; ${FILL}`);
    expect(await readDuringOverwrite("t", await userWith("SELECT (id) ON t"))).toEqual([0, 1, 2]);
  });

  test("fails if a function comes upon the table too late", async () => {
    await server.query(`${PLAIN}; ${FILL};
      CREATE FUNCTION f() RETURNS SETOF t STABLE LANGUAGE plpgsql AS 'BEGIN RETURN QUERY TABLE t; END'`);
    await expect(readDuringOverwrite("(SELECT * FROM f()) q")).rejects.toMatchObject({ code: "TABLE_CHANGED" });
  });

  test("sees the table that took the place of another", async () => {
    await server.query(`${PLAIN}; INSERT INTO t VALUES (1)`);
    const [table, other] = [await read(), await connect()];
    await other.query("BEGIN; DROP TABLE t; CREATE TABLE t AS SELECT 2 AS id");
    const reading = table.collect();
    await waitFor(WAITING);
    await other.query("COMMIT");
    expect(ids(await reading)).toEqual([2]);
  });
});

describe("a change in the middle of a read", () => {
  async function readAround(rows: AsyncIterable<Record<string, unknown>>, change: string) {
    const seen = [];
    for await (const row of rows) if (seen.push(row) === 1) await server.query(change);
    return ids(seen);
  }
  const rowsOf = async (from = "t") => (await read(from, DIVIDED)).toLocalIterator();

  test.each([
    ["TRUNCATE high", "t"],
    ["TRUNCATE t", "v"],
    ["DROP TABLE high", "t"],
    ["ALTER TABLE t DETACH PARTITION high", "v"],
    ["ALTER TABLE t ATTACH PARTITION other DEFAULT", "t"],
    ["ALTER TABLE t RENAME TO former; ALTER TABLE other RENAME TO t", "t"],
  ])("%s fails the read of %s", async (change, from) => {
    await server.query(`${PARTITIONED}; ${FILL}; CREATE TABLE other AS SELECT 900 AS id`);
    await expect(readAround(await rowsOf(from), change)).rejects.toMatchObject({ code: "TABLE_CHANGED" });
  });

  test.each([
    "UPDATE t SET id = 99 - id / 2",
    "CREATE TABLE later PARTITION OF t DEFAULT; UPDATE t SET id = id + 1000",
    "CREATE INDEX ON t (id); ANALYZE t",
  ])("%s is not seen", async (change) => {
    await server.query(`${PARTITIONED}; ${FILL}`);
    expect(await readAround(await rowsOf(), change)).toEqual(upTo(100));
  });

  test("each action of an RDD has a snapshot of its own, which ends with it", async () => {
    await server.query(`${PLAIN}; ${FILL}`);
    const { rdd } = await read("t", DIVIDED, ownSession("local[2]"));
    expect(await rdd.take(20)).toHaveLength(20);
    await expect.poll(() => column(`SELECT pid ${HOLDERS}`), { timeout: 60_000 }).toEqual([]);
    await server.query("DELETE FROM t WHERE id >= 90");
    expect(await readAround(rdd.toLocalIterator(), "UPDATE t SET id = 99")).toEqual(upTo(90));
  });

  test("a lost snapshot fails the read, and not the next one", async () => {
    await server.query(`${PLAIN}; ${FILL}`);
    const { rdd } = await read("t", DIVIDED);
    const change = `SELECT pg_terminate_backend(pid, 60000) ${HOLDERS}; UPDATE t SET id = 99`;
    await expect(readAround(rdd.toLocalIterator(), change)).rejects.toMatchObject({ code: "SNAPSHOT_LOST" });
    expect(await rdd.count()).toBe(100);
  });

  test("two scans of a small table agree", async () => {
    await server.query(`${PLAIN}; INSERT INTO t VALUES (1)`);
    const table = await read();
    expect(await readAround(table.union(table).toLocalIterator(), "UPDATE t SET id = 2")).toEqual([1, 1]);
  });

  test("a cache holds one version, and then needs no table", async () => {
    await server.query(`${PLAIN}; ${FILL}`);
    const table = (await read("t", DIVIDED)).cache();
    await table.first();
    await server.query("DROP TABLE t CASCADE");
    expect(ids(await table.collect())).toEqual(upTo(100));
    table.unpersist();
  });

  test("stopping the session ends the snapshot of a loop that was left hanging", async () => {
    await server.query(`${PLAIN}; ${FILL}`);
    const own = ownSession("inline");
    await (await read("t", DIVIDED, own)).toLocalIterator().next();
    expect(await column(`SELECT state ${HOLDERS}`)).toContain("idle in transaction");
    await own.stop();
    await expect.poll(() => column(`SELECT pid ${HOLDERS}`), { timeout: 60_000 }).toEqual([]);
  });
});

describe("a numeric with no precision", () => {
  const AVERAGE = "(SELECT avg(n) AS mean, ARRAY[-avg(n)] AS means, 0.5 AS half FROM (VALUES (0), (0), (2)) v (n)) q";

  test("is rounded to 18 decimals, with a warning", async () => {
    const said = warnings();
    expect(await (await read(AVERAGE)).collectArrays()).toEqual([
      ["0.666666666666666667", ["-0.666666666666666667"], "0.500000000000000000"],
    ]);
    expect(said.map((text) => /^NUMERIC_ROUNDED: The column "(\w+)"/.exec(text)?.[1])).toEqual(["mean", "means"]);
    const exact = (await read(AVERAGE, { customSchema: "mean decimal(38,20)" })).select("mean");
    expect([await exact.collectArrays(), said.length]).toEqual([[["0.66666666666666666667"]], 2]);
  });

  test("is filtered by its rounded value", async () => {
    warnings();
    (await read(AVERAGE)).createOrReplaceTempView("averages");
    const count = (test: string) => session.sql(`SELECT * FROM averages WHERE mean ${test}`).count();
    const value = "0.666666666666666667";
    for (const test of [`= ${value}`, `>= ${value}`, `<= ${value}`, `IN (1, ${value})`])
      expect(await count(test)).toBe(1);
    for (const test of [`< ${value}`, `> ${value}`]) expect(await count(test)).toBe(0);
  });
});
