/**
 * A windowed count from a folder of Parquet files to another, with a checkpoint, on Lineal and on Spark.
 *
 *     npx tsx spec/benchmarks/streaming.mts [--rows 20000000] [--small-batches 200] [--long-batches 10000] [--no-spark]
 *
 * Throughput is that of a backlog in ten batches, after one such run to warm up. Latency is the median time of a batch of
 * 100 rows, over the later half of the small batches. Memory is Lineal's alone, at each tenth of a long run.
 */
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, utimesSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { type DataFrame, Session } from "lineal";
import { window } from "lineal/functions";
import { pythonTools } from "../cluster/python.mts";
import { THREADS } from "./harness/protocol.mts";

const { values } = parseArgs({
  options: {
    rows: { type: "string", default: "20000000" },
    "small-batches": { type: "string", default: "200" },
    "long-batches": { type: "string", default: "10000" },
    "no-spark": { type: "boolean", default: false },
  },
});
const [rows, smallBatches, longBatches] = [values.rows, values["small-batches"], values["long-batches"]].map(
  Number,
) as [number, number, number];
const [LARGE_BATCHES, SMALL_ROWS, KEYS] = [10, 100, 1000];
assert(
  [rows, longBatches].every((n) => n > 0 && n % 10 === 0) && smallBatches >= 2,
  "--rows and --long-batches take multiples of 10, and --small-batches a number from 2 on.",
);

const folder = mkdtempSync(join(tmpdir(), "lineal-streaming-"));
const session = Session.builder().master(`local[${THREADS}]`).config("sql.shuffle.partitions", THREADS).create();

const counted = (events: DataFrame) =>
  events.withWatermark("at", "10 seconds").groupBy(window("at", "1 minute"), "key").count().writeStream;

/** Each batch holds one minute, in a file for each thread. */
async function writeInput(name: string, batches: number, rowsEach: number): Promise<void> {
  const at = `timestamp_micros(CAST(1700000040000000 + id * 60000000 / ${rowsEach} AS BIGINT))`;
  const range = `range(0, ${batches * rowsEach}, 1, ${batches * THREADS})`;
  await session
    .sql(`SELECT ${at} AS at, CAST(id * 7919 % ${KEYS} AS INT) AS key FROM ${range}`)
    .write.parquet(join(folder, name));
  const files = readdirSync(join(folder, name)).filter((file) => file.startsWith("part-"));
  assert.equal(files.length, batches * THREADS);
  for (const [index, file] of files.sort().entries()) utimesSync(join(folder, name, file), 1e9 + index, 1e9 + index);
}

/** The milliseconds of a whole run, and of each batch that had input. peers/streaming.py gives the same. */
interface Timing {
  readonly total: number;
  readonly batches: readonly number[];
}

async function onLineal(input: string, output: string): Promise<Timing> {
  const batches: number[] = [];
  const stop = session.streams.onProgress((batch) => batch.numInputRows > 0 && batches.push(batch.batchDuration));
  const began = performance.now();
  const reader = session.readStream.schema("at TIMESTAMP, key INT").option("maxFilesPerTrigger", THREADS);
  const query = await counted(await reader.parquet(join(folder, input)))
    .trigger({ availableNow: true })
    .option("checkpointLocation", join(folder, `lineal-${output}-checkpoint`))
    .start(join(folder, `lineal-${output}`));
  await query.awaitTermination();
  stop();
  return { total: performance.now() - began, batches };
}

function onSpark(): Record<"large" | "small", Timing> {
  const python = join(pythonTools(), "python");
  const script = fileURLToPath(new URL("peers/streaming.py", import.meta.url));
  const env = { ...process.env, SPARK_LOCAL_IP: "127.0.0.1" };
  return JSON.parse(execFileSync(python, [script, folder, `${THREADS}`], { env, encoding: "utf8" }));
}

function figures({ large, small }: Record<"large" | "small", Timing>): Record<string, number> {
  const warm = small.batches.slice(small.batches.length >> 1).sort((a, b) => a - b);
  return {
    "rows a second": Math.round((rows * 1000) / large.total),
    "small batch, ms": Number(warm[warm.length >> 1]!.toFixed(1)),
  };
}

async function resultIn(name: string): Promise<unknown[]> {
  const table = await session.read.parquet(join(folder, name));
  return table.selectExpr("unix_seconds(window.start) AS start", "key", "count").orderBy("start", "key").collect();
}

/** It reads the rate source, since a folder's reader must remember each file's name. Each row is a second later. */
async function memoryOverTime(): Promise<Record<string, number>[]> {
  const ticks = await session.readStream
    .format("rate")
    .options({ rowsPerSecond: 1e9, maxRowsPerTrigger: SMALL_ROWS })
    .load();
  const query = await counted(ticks.selectExpr("timestamp_seconds(1700000040 + value) AS at", `value % ${KEYS} AS key`))
    .option("checkpointLocation", join(folder, "long-checkpoint"))
    .foreachBatch((batch) => batch.count())
    .start();
  const samples: Record<string, number>[] = [];
  session.streams.onProgress(({ batchId, stateOperators }) => {
    if ((batchId + 1) % (longBatches / 10) !== 0) return;
    const [resident, state] = [Math.round(process.memoryUsage.rss() / 2 ** 20), stateOperators[0]!.numRowsTotal];
    samples.push({ batches: batchId + 1, "process, MiB": resident, "rows of state": state });
    if (samples.length === 10) void query.stop();
  });
  await query.awaitTermination();
  return samples;
}

try {
  console.table(await memoryOverTime());
  await writeInput("large", LARGE_BATCHES, rows / LARGE_BATCHES);
  await writeInput("small", smallBatches, SMALL_ROWS);
  await onLineal("large", "warm");
  const lineal = figures({ large: await onLineal("large", "large"), small: await onLineal("small", "small") });
  const spark = values["no-spark"] ? undefined : figures(onSpark());
  for (const name of spark ? ["large", "small"] : []) {
    assert.deepEqual(await resultIn(`lineal-${name}`), await resultIn(`spark-${name}`));
  }
  console.table({ Lineal: lineal, ...(spark && { Spark: spark }) });
} finally {
  await session.stop();
  rmSync(folder, { recursive: true, force: true });
}
