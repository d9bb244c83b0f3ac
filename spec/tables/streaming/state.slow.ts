import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import * as t from "io-ts";
import { codecs, type DataFrame, type OutputMode, Session } from "lineal";
import { count, expr, session_window, sum, window } from "lineal/functions";
import { afterAll, expect, it } from "vitest";

const home = mkdtempSync(path.join(tmpdir(), "lineal-state-"));
const session = Session.builder().master("local[2]").config("executor.memory", "1m").create();
afterAll(() => session.stop().then(() => rmSync(home, { recursive: true })));

const Event = t.type({ k: codecs.nullable(t.string), at: codecs.timestamp, v: codecs.int });
type Events = DataFrame<{ k: string | null; at: Date; v: number }>;

const [BATCHES, ROWS] = [9, 700];
let seed = 1;
const draw = (below: number) => (seed = (seed * 48271) % 2147483647) % below;

/** Out of order, but never late. The keys have the characters that the state's own keys are made with. */
const events = Array.from({ length: BATCHES * ROWS }, (_, i) => ({
  k: draw(50) === 0 ? null : `${["", "\n", ",", "\uffff"][draw(4)]}${draw(700)}`,
  at: new Date((1e6 + Math.floor(i / 10) - draw(100)) * 1000),
  v: draw(5),
}));

const join = (how: "inner" | "full" | "semi") => (rows: Events) =>
  rows
    .where("v < 2")
    .alias("a")
    .join(rows.where("v > 1").alias("b"), expr("a.k = b.k AND b.at BETWEEN a.at AND a.at + INTERVAL 4 MINUTES"), how);

const QUERIES: [string, OutputMode, (rows: Events) => DataFrame<unknown>][] = [
  ["windows", "append", (rows) => rows.groupBy(window("at", "7 minutes", "7 minutes", "5 seconds"), "k").agg(sum("v"))],
  ["totals", "update", (rows) => rows.groupBy("k", "v").agg(count("*").as("n"))],
  ["sessions", "append", (rows) => rows.groupBy("k", session_window("at", "3 minutes")).agg(sum("v"), count("*"))],
  ["duplicates", "append", (rows) => rows.dropDuplicates("k", "v").select("k", "v")],
  ["an inner join", "append", join("inner")],
  ["a full join", "append", join("full")],
  ["a semi join", "append", join("semi")],
];

it.each(QUERIES)(
  "gives the batch result of %s with little memory, lost executors and restarts",
  async (_, mode, build) => {
    const checkpointLocation = mkdtempSync(path.join(home, "checkpoint-"));
    const source = session.readStream.schema(Event).memory();
    const written = new Map<string | number, string>();
    const start = () =>
      build(source.toDF().withWatermark("at", "100 seconds"))
        .writeStream.outputMode(mode)
        .options({ checkpointLocation })
        .foreachBatch(async (rows, id) => {
          // The rows that the state has given are lost with it, and are computed again from the state before.
          if (id === 5) await session.faults.killExecutor();
          const all = await rows.collectArrays();
          const keys = all.map((row, i) => (mode === "update" ? JSON.stringify(row.slice(0, -1)) : written.size + i));
          expect(new Set(keys).size).toBe(all.length);
          all.forEach((row, i) => written.set(keys[i]!, JSON.stringify(row)));
        })
        .start();

    let query = await start();
    for (let batch = 0; batch < BATCHES; batch++) {
      source.addData(events.slice(batch * ROWS, (batch + 1) * ROWS));
      await query.processAllAvailable();
      if (batch === 3) query = await query.stop().then(start);
    }
    source.addData([-1, 9].map((v) => ({ k: "last", at: new Date(2e9), v })));
    await query.processAllAvailable();
    await query.stop();

    const expected = await build(session.createDataFrame(events, Event)).collectArrays();
    const actual = [...written.values()].filter((row) => !row.includes("last"));
    expect(actual.sort()).toEqual(expected.map((row) => JSON.stringify(row)).sort());
    expect(readdirSync(path.join(checkpointLocation, "state")).length).toBeLessThan(60);
  },
  120_000,
);
