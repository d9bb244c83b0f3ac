// spark-batches.json holds what Spark 4.0.1 wrote in each batch. record_spark.py makes it.
import { readFileSync } from "node:fs";
import type { OutputMode } from "lineal";
import { expect, it } from "vitest";
import { testSession } from "../dataframe/people.ts";

interface Scenario {
  name: string;
  mode: OutputMode;
  sql: string;
  backlog?: boolean;
  distinct?: string[];
  within?: string[];
  input: unknown[][][];
  output: string[][];
}

const scenarios: Scenario[] = JSON.parse(readFileSync(`${__dirname}/spark-batches.json`, "utf8"));
const session = testSession();

it.each(scenarios)(
  "gives Spark's batches for $name",
  async ({ mode, sql, backlog, distinct, within, input, output }) => {
    const reader = session.readStream.schema("side STRING, k STRING, s BIGINT, v INT");
    const source = reader.option("maxRowsPerTrigger", input[0]!.length).memory();
    const timed = source.toDF().selectExpr("*", "timestamp_seconds(s) AS t");
    for (const side of "ab")
      timed.where(`side = '${side}'`).withWatermark("t", "5 seconds").createOrReplaceTempView(side);
    let events = timed.withWatermark("t", "5 seconds");
    if (distinct) events = events.dropDuplicates(distinct);
    if (within) events = events.dropDuplicatesWithinWatermark(within);
    events.createOrReplaceTempView("e");

    const written: unknown[][][] = [];
    const writer = session.sql(sql).writeStream.outputMode(mode);
    const query = await writer.foreachBatch(async (rows) => written.push(await rows.collectArrays())).start();
    for (const rows of backlog ? [input.flat()] : input) {
      source.addData(rows);
      await query.processAllAvailable();
    }
    await query.stop();
    // Python writes a whole double as "4.0".
    const expected = output.map((rows) => rows.map((row) => row.replace(/\.0\b/g, "")).sort());
    expect(written.map((rows) => rows.map((row) => row.map((cell) => cell ?? "-").join(" ")).sort())).toEqual(expected);
  },
);
