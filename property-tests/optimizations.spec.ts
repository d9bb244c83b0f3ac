import { DuckDBInstance } from "@duckdb/node-api";
import fc from "fast-check";
import { expect, it, onTestFinished } from "vitest";
import { ownFolder, ownSession } from "../spec/support/backends";
import { runs } from "./support/pipelines";
import { COLUMNS, reports, TABLES } from "./support/queries";

const RULES = ["removeEmpty", "shareSubplans", "reorderJoins", "aggregateEarly", "rollUp", "runtimeFilters"];

/** A table that repeats few keys, and two smaller ones that lack some of them. All have nulls. */
const ROWS = [
  "SELECT nullif(i % 5, 4), ['a', 'b', NULL][i % 3 + 1], nullif(i % 7, 0) - 2, nullif(i % 4, 3) / 2 FROM range(60) t(i)",
  "SELECT nullif(i % 6, 3), ['a', 'é', NULL, 'ab'][i % 4 + 1], nullif(i % 5, 2), i / 2 - 2 FROM range(11) t(i)",
  "VALUES (1, 'a', 1, 0.5), (2, 'b', 4294967296, NULL), (NULL, '', 3, -1), (1, 'b', NULL, 1), (-2, NULL, 0, 2)",
];

const plain = (rows: unknown[][]) =>
  rows.map((row) => row.map((value) => (typeof value === "bigint" || value === 0 ? Number(value) + 0 : value)));

const settings = fc.record({
  "sql.optimizer.excludedRules": fc.oneof(fc.constant([]), fc.subarray(RULES)).map(String),
  "sql.autoBroadcastJoinThreshold": fc.constantFrom(-1, 300, 10_000_000),
  "sql.shuffle.partitions": fc.integer({ min: 1, max: 3 }),
  "sql.adaptive.coalescePartitions.minPartitionSize": fc.constantFrom(1, 1_000_000),
});

it("reports on Parquet files give DuckDB's answer with each optimization on and off", { timeout: 0 }, async () => {
  const session = ownSession("inline", { "default.parallelism": 2, "sql.optimizer.largeInputRows": 1 });
  const instance = await DuckDBInstance.create(":memory:", { threads: "1" });
  onTestFinished(() => instance.closeSync());
  const [duck, folder] = [await instance.connect(), ownFolder()];
  for (const [i, name] of TABLES.entries()) {
    await duck.run(`CREATE TABLE ${name} (${COLUMNS}); INSERT INTO ${name} ${ROWS[i]}`);
    await duck.run(`COPY ${name} TO '${folder}/${name}.parquet'`);
    const table = await session.read.parquet(`${folder}/${name}.parquet`);
    // A cached table is filtered by an operator rather than by its scan.
    (i === 1 ? table.cache() : table).createOrReplaceTempView(name);
  }

  const plans: string[] = [];
  await fc.assert(
    fc.asyncProperty(reports(), settings, async (query, chosen) => {
      for (const [key, value] of Object.entries(chosen)) session.conf.set(key as never, value as never);
      const result = session.sql(query);
      expect(plain(await result.collectArrays())).toEqual(plain((await duck.runAndReadAll(query)).getRows()));
      plans.push(result.explainString());
    }),
    runs(70),
  );
  for (const sign of ["ReusedExchange", "HashAggregate merge", "RuntimeFilter", " keys]", "sum(sum#"])
    expect(plans.join(), "a sign that the rule was tried").toContain(sign);
});
