import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import * as t from "io-ts";
import {
  codecs,
  type DataFrame,
  type MemoryStream,
  Observation,
  type OutputMode,
  type Session,
  type StreamingQuery,
} from "lineal";
import { col, count, expr, session_window, sum, window } from "lineal/functions";
import { afterAll, describe, expect, expectTypeOf, it } from "vitest";
import { ownSession } from "../../support/backends";
import { refusal, testSession } from "../dataframe/people.ts";

const home = mkdtempSync(path.join(tmpdir(), "lineal-streams-"));
afterAll(() => rmSync(home, { recursive: true }));
const newFolder = () => mkdtempSync(path.join(home, "checkpoint-"));

const Event = t.type({ k: t.string, at: codecs.timestamp, v: codecs.int });
type Event = { k: string; at: Date; v: number };
const second = (seconds: number) => new Date((1_000_000 + seconds) * 1000);
const event = (k: string, seconds: number, v = 1): Event => ({ k, at: second(seconds), v });

const session = testSession();
const memory = (own: Session = session) => own.readStream.schema(Event).memory();

/** Starts a query, and gives a function that adds rows and then gives what was written for them. */
async function started<R>(
  source: MemoryStream<unknown>,
  result: DataFrame<R>,
  mode: OutputMode,
  checkpointLocation?: string,
) {
  const written: R[] = [];
  const query = await result.writeStream
    .outputMode(mode)
    .options({ checkpointLocation })
    .foreachBatch(async (rows) => written.push(...(await rows.collect())))
    .start();
  const feed = async (...rows: unknown[]) => {
    source.addData(rows);
    await query.processAllAvailable();
    return written.splice(0);
  };
  return { query, feed, written };
}

describe("a stream", () => {
  it("has the row types of a batch, and runs steps that keep no state", async () => {
    const source = memory();
    const names = session.createDataFrame([{ k: "a", name: "Ada" }]);
    const result = source
      .toDF()
      .withWatermark("at", "1 second")
      .filter(col("v").gt(1))
      .join(names, "k", "left")
      .select("name", "v");
    expect([result.isStreaming, names.isStreaming]).toEqual([true, false]);
    const { query, feed } = await started(source, result, "append");
    const rows = await feed(event("a", 1, 2), event("a", 2, 1));
    expectTypeOf(rows).toEqualTypeOf<{ name: string | null; v: number }[]>();
    expect(rows).toEqual([{ name: "Ada", v: 2 }]);
    expect(await feed(event("b", -100, 3))).toEqual([{ name: null, v: 3 }]);
    expect(query.recentProgress.map(({ batchId, numInputRows }) => [batchId, numInputRows])).toEqual([
      [0, 2],
      [1, 1],
    ]);
    expect([session.streams.active, await query.awaitTermination(1)]).toEqual([[query], false]);
    await query.stop();
    expect([session.streams.active, query.isActive, await query.awaitTermination()]).toEqual([[], false, true]);
  });

  it("counts late rows, and evicts closed windows", async () => {
    const source = memory();
    const counts = source
      .toDF()
      .withWatermark("at", "5 seconds")
      .groupBy(window("at", "10 seconds"))
      .agg(count("*").as("n"));
    const { query, feed } = await started(source, counts, "append");
    expect(await feed(event("a", 1), event("b", 2), event("a", 14))).toEqual([]);
    expect(await feed(event("a", 15))).toEqual([{ window: { start: second(0), end: second(10) }, n: 2 }]);
    expect(await feed(event("a", 3), event("a", 4), event("a", 11))).toEqual([]);
    expect(query.lastProgress).toMatchObject({
      numLateRows: 2,
      eventTime: { watermark: second(10), max: second(11) },
      stateOperators: [{ operatorName: "aggregate", numRowsTotal: 1, numRowsDroppedByWatermark: 2 }],
    });
    await query.stop();
  });

  it("gives each kind of aggregate the value that a batch gives", async () => {
    const events = Array.from({ length: 30 }, (_, i) => event("abc"[i % 3]!, i, (i * 7) % 11));
    const calls = `count(*), sum(v), sum(cast(v AS decimal(38, 2))), sum(v * 900719925474099L), avg(v), min(at), max(k), first(v), last(at),
      collect_list(v), sort_array(collect_set(v)), round(stddev(v), 9), approx_count_distinct(v), percentile_approx(v, 0.5), median(v), mode(v),
      max_by(at, v * 100 + second(at)), bool_or(v > 9), bit_xor(v), sum(10 DIV v) FILTER (WHERE v > 0), round(corr(v, second(at)), 9), max(array(v))`;
    const summary = (rows: DataFrame<Event>) => {
      rows.createOrReplaceTempView("events");
      return session.sql(`SELECT k, ${calls} FROM events GROUP BY ROLLUP (k) ORDER BY k LIMIT 9`);
    };
    const source = memory();
    const { query, feed } = await started(source, summary(source.toDF()), "complete");
    for (const from of [0, 10]) await feed(...events.slice(from, from + 10));
    expect(await feed(...events.slice(20))).toEqual(
      await summary(session.createDataFrame(events, Event).coalesce(1)).collect(),
    );
    await query.stop();
  });

  it("limits and deduplicates across batches", async () => {
    const source = memory();
    source.toDF().createOrReplaceTempView("events");
    const { query, feed } = await started(source, session.sql("SELECT DISTINCT k FROM events LIMIT 2"), "append");
    expect(await feed(event("a", 1), event("a", 2))).toEqual([{ k: "a" }]);
    expect(await feed(event("a", 3), event("b", 4))).toEqual([{ k: "b" }]);
    expect(await feed(event("c", 5))).toEqual([]);
    await query.stop();
  });

  it("bounds a join's state by a filter after it, and waits for the slower stream", async () => {
    const [left, right] = [memory(), memory()];
    const [a, b] = [left, right].map((side) => side.toDF().withWatermark("at", 0));
    const pairs = a!
      .alias("a")
      .join(b!.alias("b"), "k")
      .where("b.at - a.at BETWEEN INTERVAL 0 SECONDS AND INTERVAL 5 SECONDS");
    const { query, feed } = await started(left, pairs.selectExpr("a.v + b.v AS v"), "append");
    await feed(event("a", 1, 10), event("a", 100, 20));
    right.addData([event("a", 3, 1), event("a", 50, 2)]);
    expect(await feed()).toEqual([{ v: 11 }]);
    expect(query.lastProgress!.stateOperators[0]!.numRowsTotal).toBe(2);
    await query.stop();
  });

  it("ends by itself with availableNow, within the limit for a batch", async () => {
    const source = session.readStream.schema("n INT").option("maxRowsPerTrigger", 2).memory();
    source.addData([1, 2, 3, 4, 5]);
    const query = await source
      .toDF()
      .writeStream.format("memory")
      .queryName("numbers")
      .trigger({ availableNow: true })
      .start();
    source.addData([6]);
    expect(await query.awaitTermination()).toBe(true);
    expect(query.recentProgress.map(({ numInputRows }) => numInputRows)).toEqual([2, 2, 1]);
    expect(await session.table("numbers").collectArrays()).toEqual([[1], [2], [3], [4], [5]]);
  });

  it("waits for its interval, and stops during the wait or with its session", async () => {
    const own = ownSession("inline");
    const source = memory(own);
    source.addData([event("a", 1)]);
    const first = new Promise((resolve) => own.streams.onProgress(resolve));
    const query = await source
      .toDF()
      .writeStream.foreachBatch(() => 0)
      .trigger({ processingTime: "3000 days" })
      .start();
    await first;
    source.addData([event("a", 2)]);
    expect(await query.awaitTermination(30)).toBe(false);
    await own.stop();
    expect([query.isActive, query.exception, query.recentProgress.length]).toEqual([false, undefined, 1]);
  });
});

describe("flatMapGroupsWithState", () => {
  const Visit = t.type({ k: t.string, total: codecs.int, closed: t.boolean });
  const visits = (events: DataFrame<Event>) =>
    events
      .withWatermark("at", 0)
      .groupBy("k")
      .flatMapGroupsWithState(
        { state: t.type({ seen: t.array(codecs.int) }), output: Visit, timeout: "eventTime" },
        ({ k }, rows, state) => {
          const seen = [...(state.getOption()?.seen ?? []), ...rows.map(({ v }) => v)];
          if (state.hasTimedOut) state.remove();
          else {
            state.update({ seen });
            state.setTimeoutTimestamp(Math.max(...rows.map(({ at }) => at.getTime())) + 10_000);
          }
          return [{ k, total: seen.reduce((a, b) => a + b, 0), closed: state.hasTimedOut }];
        },
      );

  it("keeps a state for each key, until the watermark passes its timeout", async () => {
    const [source, folder] = [memory(), newFolder()];
    const before = await started(source, visits(source.toDF()), "update", folder);
    expect(await before.feed(event("a", 1, 2), event("a", 2, 3))).toEqual([{ k: "a", total: 5, closed: false }]);
    await before.query.stop();
    const { query, feed } = await started(source, visits(source.toDF()), "update", folder);
    expect(await feed(event("a", 5, 1), event("a", 0, 100))).toEqual([{ k: "a", total: 6, closed: false }]);
    expect(await feed(event("b", 15))).toEqual([{ k: "b", total: 1, closed: false }]);
    const rows = await feed(event("b", 16));
    expectTypeOf(rows).toEqualTypeOf<{ k: string; total: number; closed: boolean }[]>();
    expect(rows.at(-1)).toEqual({ k: "a", total: 6, closed: true });
    expect(query.lastProgress!.stateOperators[0]!.numRowsTotal).toBe(1);
    await query.stop();
  });

  it("runs once for each key outside a stream", async () => {
    const events = session.createDataFrame([event("a", 1, 2), event("b", 1), event("a", 2, 3)], Event);
    expect(await visits(events).orderBy("k").select("total").collect()).toEqual([{ total: 5 }, { total: 1 }]);
  });

  it("times out by the clock with no new input", async () => {
    const source = memory();
    const options = { state: t.number, output: t.number, timeout: "processingTime" } as const;
    const totals = source
      .toDF()
      .groupBy("k")
      .flatMapGroupsWithState(options, (_, rows, state) => {
        if (state.hasTimedOut) return [state.get()];
        state.update(rows.length);
        state.setTimeoutDuration(10);
        return [];
      });
    source.addData([event("a", 1), event("a", 2)]);
    const second = new Promise((resolve) => session.streams.onProgress(({ batchId }) => batchId === 1 && resolve(0)));
    const { query, written } = await started(source, totals, "append");
    await second;
    await query.stop();
    expect(written).toEqual([{ value: 2 }]);
  });

  it("fails the query for a state that does not fit its codec", async () => {
    const source = memory();
    const halves = source
      .toDF()
      .groupBy("k")
      .flatMapGroupsWithState({ state: codecs.int, output: t.number }, (_, __, state) => (state.update(0.5), []));
    const { query, feed } = await started(source, halves, "append");
    await expect(feed(event("a", 1))).rejects.toThrow(/state\.update/);
    await expect(query.awaitTermination()).rejects.toBe(query.exception);
  });
});

describe("a checkpoint", () => {
  const totals = (source: MemoryStream<Event>, length = "10 seconds") =>
    source.toDF().withWatermark("at", "1 minute").groupBy(window("at", length), "k").agg(sum("v").as("total"));

  it("runs a failed batch again with the same id and the same rows", async () => {
    const [source, folder] = [memory(), newFolder()];
    const seen: unknown[][] = [];
    const run = async (fails: boolean) => {
      const query = await source
        .toDF()
        .dropDuplicates("k")
        .selectExpr("k", "uuid() AS id", "current_timestamp() AS now")
        .writeStream.option("checkpointLocation", folder)
        .trigger({ availableNow: true })
        .foreachBatch(async (rows, id) => {
          seen.push([id, ...(await rows.collectArrays()).flat()]);
          if (fails) throw new Error("The sink is down.");
        })
        .start();
      await query.awaitTermination();
    };
    source.addData([event("a", 1)]);
    await expect(run(true)).rejects.toThrow("The sink is down.");
    source.addData([event("a", 2), event("c", 2)]);
    await run(false);
    expect(seen.map((row) => row.slice(0, 2))).toEqual([
      [0, "a"],
      [0, "a"],
      [1, "c"],
    ]);
    expect(seen[1]).toEqual(seen[0]);
    expect(seen[2]![2]).not.toEqual(seen[0]![2]);
  });

  it("does not commit a batch whose function was told to stop", async () => {
    const [source, folder] = [memory(), newFolder()];
    source.addData([event("a", 1)]);
    const writer = source.toDF().writeStream.option("checkpointLocation", folder);
    const first: StreamingQuery = await writer.foreachBatch(() => void first.stop()).start();
    await first.awaitTermination();
    const { query, feed } = await started(source, source.toDF(), "append", folder);
    expect(await feed()).toEqual([event("a", 1)]);
    await query.stop();
  });

  it("heeds a claim from another machine until it is stale, and stops if its own is taken", async () => {
    const [source, folder] = [memory(), newFolder()];
    const owners = path.join(folder, "owners");
    const claimAt = (time: number) => writeFileSync(path.join(owners, "00000000-1_other"), String(time));
    mkdirSync(owners);
    claimAt(Date.now() + 1e6);
    await expect(started(source, source.toDF(), "append", folder)).rejects.toMatchObject({ code: "CHECKPOINT_IN_USE" });
    claimAt(Date.now() - 31_000);
    const { feed, written } = await started(source, source.toDF(), "append", folder);
    rmSync(owners, { recursive: true });
    await expect(feed(event("a", 1))).rejects.toMatchObject({ code: "CHECKPOINT_IN_USE" });
    expect(written).toEqual([]);
  });

  it("refuses a second query, a changed one, a later format and damaged state", async () => {
    const [source, folder] = [memory(), newFolder()];
    const open = (result: DataFrame<unknown>, mode: OutputMode = "update") => started(source, result, mode, folder);
    const first = await open(totals(source));
    await first.feed(event("a", 1, 2));
    await expect(open(totals(source))).rejects.toMatchObject({ code: "CHECKPOINT_IN_USE" });
    await first.query.stop();
    for (const changed of [totals(source, "20 seconds"), source.toDF(), source.toDF().groupBy("k").count()]) {
      await expect(open(changed)).rejects.toMatchObject({ code: "CHECKPOINT_MISMATCH" });
    }
    await expect(open(totals(source), "complete")).rejects.toMatchObject({ code: "CHECKPOINT_MISMATCH" });

    const second = await open(totals(source).select("total"));
    expect([second.query.id, await second.feed(event("a", 2, 3))]).toEqual([first.query.id, [{ total: 5 }]]);
    await second.query.stop();

    for (const name of readdirSync(path.join(folder, "state"))) truncateSync(path.join(folder, "state", name), 30);
    const other = ownSession("local[1]");
    const copy = memory(other);
    copy.addData([event("a", 1, 2), event("a", 2, 3)]);
    await expect((await started(copy, totals(copy), "update", folder)).feed(event("a", 3))).rejects.toThrow(
      /is missing or cut short/,
    );

    const record = path.join(folder, "query.json");
    writeFileSync(record, readFileSync(record, "utf8").replace('"version":1', '"version":2'));
    await expect(open(totals(source))).rejects.toMatchObject({ code: "UNSUPPORTED_FORMAT" });
  });
});

describe("what cannot be streamed", () => {
  const events = memory().toDF();
  const timed = events.withWatermark("at", "1 minute");
  const table = session.createDataFrame([event("a", 1)], Event);
  const counts = events.groupBy("k").count();

  it.each<[RegExp, DataFrame<unknown>, OutputMode?]>([
    [/Call withWatermark/, counts],
    [/Call withWatermark/, timed.groupBy(window(expr("at + INTERVAL 1 DAY"), "1 hour")).count()],
    [/needs an aggregation/, events, "complete"],
    [/sorted only after/, events.orderBy("v")],
    [/sorted only after/, counts.orderBy("k"), "update"],
    [/Window functions/, events.selectExpr("rank() OVER (ORDER BY v)")],
    [/DISTINCT/, events.selectExpr("count(DISTINCT v)"), "complete"],
    [/Another aggregation cannot follow/, counts.groupBy("count").count(), "update"],
    [/limit cannot follow/, counts.limit(1), "update"],
    [/no offset/, events.offset(1)],
    [/union cannot mix/, events.union(table)],
    [/full join with the stream/, events.join(table, "k", "full")],
    [/left join with the stream on the right/, table.join(events, "k", "left")],
    [/no longer find a match/, timed.join(timed, "k", "left")],
    [/not one of the kind "anti"/, timed.join(timed, "k", "anti")],
    [/equates a column/, events.crossJoin(events)],
    [/subquery cannot read/, table.filter(events.exists())],
    [/only one watermark/, timed.withWatermark("at", 5)],
    [/needs withWatermark/, events.dropDuplicatesWithinWatermark("k")],
    [/Sessions merge/, timed.groupBy("k", session_window("at", "1 minute")).count(), "update"],
    [/same numbers in each batch/, events.selectExpr("monotonically_increasing_id()")],
    [/cannot read a stream/, events.observe(new Observation(), count("*").as("n"))],
    [/needs a DataFrame from session.readStream/, table],
  ])("is refused at the start: %s", async (reason, result, mode = "append") => {
    await expect(
      result.writeStream
        .outputMode(mode)
        .foreachBatch(() => 0)
        .start(),
    ).rejects.toThrow(reason);
  });

  it("has no actions", async () => {
    const target = path.join(home, "saved");
    const actions = [
      () => events.collect(),
      () => timed.count(),
      () => counts.showString(),
      () => events.write.json(target),
      () => events.checkpoint(),
    ];
    for (const action of actions)
      await expect(async () => action()).rejects.toMatchObject({ code: "STREAM_NEEDS_START" });
    expect(timed.groupBy("k").count().explainString()).toContain("withWatermark");
    expect(refusal(() => events.cache())).toMatch(/^STREAM_NEEDS_START/);
    expect(refusal(() => events.withWatermark("v", "1 minute"))).toMatch(/needs a column of timestamps/);
    expect(refusal(() => events.withWatermark("at", "soon"))).toMatch(/^INVALID_ARGUMENT/);
  });
});
