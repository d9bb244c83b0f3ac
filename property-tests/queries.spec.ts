import { DuckDBInstance } from "@duckdb/node-api";
import fc from "fast-check";
import type { Session } from "lineal";
import { expect, it, onTestFinished } from "vitest";
import { ownSession } from "../spec/support/backends";
import { runs } from "./support/pipelines";
import { COLUMNS, queries, type TableRow, tableRows, TABLES } from "./support/queries";

const tables = fc.array(fc.record({ rows: tableRows, partitions: fc.nat(3) }), { minLength: 3, maxLength: 3 });

/** With 0 partitions the rows stand in the plan, and their size is known. From an RDD it is not. */
function load(session: Session, given: { rows: TableRow[]; partitions: number }[]) {
  given.forEach(({ rows, partitions }, i) =>
    session
      .createDataFrame(partitions > 0 ? session.parallelize(rows, partitions) : rows, COLUMNS)
      .createOrReplaceTempView(TABLES[i]!),
  );
}

const plain = (rows: unknown[][]) =>
  rows.map((row) => row.map((value) => (typeof value === "bigint" || value === 0 ? Number(value) + 0 : value)));

it("random queries give DuckDB's answer", { timeout: 0 }, async () => {
  const session = ownSession("inline", { "default.parallelism": 2 });
  const instance = await DuckDBInstance.create(":memory:", { threads: "1" });
  const duck = await instance.connect();
  onTestFinished(() => instance.closeSync());
  await fc.assert(
    fc.asyncProperty(tables, queries(2), async (given, query) => {
      load(session, given);
      for (const [i, { rows }] of given.entries()) {
        await duck.run(`CREATE OR REPLACE TABLE ${TABLES[i]} (${COLUMNS})`);
        if (rows.length > 0)
          await duck.run(
            `INSERT INTO ${TABLES[i]} VALUES ${rows.map(() => "(?, ?, ?::DOUBLE, ?)").join()}`,
            rows.flat(),
          );
      }
      expect(plain(await session.sql(query).collectArrays())).toEqual(
        plain((await duck.runAndReadAll(query)).getRows()),
      );
    }),
    runs(100),
  );
});

const settings = fc.record({
  "sql.optimizer.enabled": fc.boolean(),
  "sql.adaptive.enabled": fc.boolean(),
  "sql.shuffle.partitions": fc.integer({ min: 1, max: 4 }),
  // Never broadcast, broadcast only what turns out tiny, or broadcast all that is known to be small.
  "sql.autoBroadcastJoinThreshold": fc.constantFrom(-1, 400, 10_000_000),
  "sql.join.preferSortMergeJoin": fc.boolean(),
  "sql.adaptive.coalescePartitions.minPartitionSize": fc.constantFrom(1, 1_000_000),
  "sql.adaptive.advisoryPartitionSizeInBytes": fc.constantFrom(100, 1_000_000),
  "sql.adaptive.skewJoin.skewedPartitionFactor": fc.constant(1),
  "sql.adaptive.skewJoin.skewedPartitionThresholdInBytes": fc.constantFrom(1, 1_000_000),
});

it.each(["inline", "local[2]"])(
  "no optimizer, adaptive or join setting changes an answer on %s",
  { timeout: 0 },
  async (master) => {
    const [usual, varied] = [ownSession("inline"), ownSession(master)];
    await fc.assert(
      fc.asyncProperty(tables, queries(2), settings, fc.boolean(), async (given, query, chosen, asRdd) => {
        for (const session of [usual, varied]) load(session, given);
        for (const [key, value] of Object.entries(chosen)) varied.conf.set(key as never, value as never);
        const result = varied.sql(query);
        const rows = asRdd ? (await result.rdd.collect()).map(Object.values) : await result.collectArrays();
        expect(plain(rows)).toEqual(plain(await usual.sql(query).collectArrays()));
      }),
      runs(master === "inline" ? 100 : 50),
    );
  },
);
