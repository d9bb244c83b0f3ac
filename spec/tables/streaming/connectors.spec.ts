import { appendFileSync, mkdirSync, readdirSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import * as t from "io-ts";
import type { DataStreamWriter, Row } from "lineal";
import { afterAll, describe, expect, it, vi } from "vitest";
import { z } from "zod";
import { limited } from "#lib/tables/streaming/sources/kafka-offsets";
import { FileLog } from "#lib/tables/streaming/sources/file-log";
import { builderFor, ownFolder, sorted, upTo } from "../../support/backends.js";
import { withWarnings } from "../../support/warnings.js";
import { batchesOf, drain, forgettingLastCommit } from "./connecting.js";

const session = builderFor("inline").create();
afterAll(() => session.stop());

let clock = 1_700_000_000;
/** Each file is newer than the one before. */
function put(folder: string, name: string, text: string): string {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
  utimesSync(path, ++clock, clock);
  return path;
}

type Options = Record<string, string | number | boolean>;
const lines = (...values: unknown[]) => values.map((n) => `${JSON.stringify({ n })}\n`).join("");
const numbers = (folder: string, options?: Options) => session.readStream.schema("n INT").json(folder, options);
const read = async (folder: string, options?: Options, checkpoint?: string) =>
  (await batchesOf(await numbers(folder, options), checkpoint)).map((rows) => rows.map(({ n }) => n).sort());
const failure = (code: string, text = "") => ({ code, message: expect.stringContaining(text) });

function memory(schema: string, rows: Row[], maxRowsPerTrigger = 1000) {
  const stream = session.readStream.schema(schema).options({ maxRowsPerTrigger }).memory();
  stream.addData(rows);
  return stream.toDF();
}

describe("the file source", () => {
  it("reads the oldest first within its limits, and resumes with what is new, however old its time", async () => {
    const [folder, checkpoint] = [ownFolder(), ownFolder()];
    for (const [n, name] of ["c", "a", "b"].entries()) put(folder, name, lines(n));
    put(folder, ".draft", lines(9));
    expect(await read(folder, { maxBytesPerTrigger: 1 })).toEqual([[0], [1], [2]]);
    expect(await read(folder, { maxFilesPerTrigger: 2 }, checkpoint)).toEqual([[0, 1], [2]]);
    utimesSync(put(folder, "deep/old", lines(3)), 1, 1);
    rmSync(join(folder, "a"));
    expect(await read(folder, {}, checkpoint)).toEqual([[3]]);
    expect(await read(folder, {}, checkpoint)).toEqual([]);
  });

  it("follows a glob that matches nothing yet, and waits for an empty file to be filled", async () => {
    const folder = ownFolder();
    const seen: unknown[] = [];
    const query = await (
      await numbers(join(folder, "*.json"))
    ).writeStream
      .foreachBatch(async (rows) => seen.push(...(await rows.collect())))
      .start();
    put(folder, "a.json", "");
    put(folder, "b.txt", "other");
    await query.processAllAvailable();
    put(folder, "a.json", lines(1));
    await query.processAllAvailable();
    await query.stop();
    expect(seen).toEqual([{ n: 1 }]);
  });

  it("leaves files that come during an availableNow run to the next", async () => {
    const folder = ownFolder();
    put(folder, "a", lines(1));
    const ids: number[] = [];
    await drain((await numbers(folder)).writeStream.foreachBatch((_, id) => put(folder, `${ids.push(id)}`, lines(2))));
    expect(ids).toEqual([0]);
  });

  it("gives partition folders as columns, and refuses one that it has no column for", async () => {
    const [folder, empty] = [ownFolder(), ownFolder()];
    put(folder, "day=1/a", lines(1));
    put(folder, "day=2/a", lines(2));
    expect(await batchesOf(await numbers(folder, { maxFilesPerTrigger: 1 }))).toEqual([
      [{ n: 1, day: 1 }],
      [{ n: 2, day: 2 }],
    ]);
    const Typed = z.object({
      day: z.string(),
      n: z
        .number()
        .transform((n) => n * 2)
        .pipe(z.number()),
    });
    expect(await batchesOf(await session.readStream.schema(Typed).json(folder))).toEqual([
      [
        { day: "1", n: 2 },
        { day: "2", n: 4 },
      ],
    ]);
    const early = await numbers(empty);
    put(empty, "day=1/a", lines(1));
    await expect(batchesOf(early)).rejects.toMatchObject(failure("CONFLICTING_PARTITIONS", '"day"'));
  });

  it("stops at a bad record with its file, and goes on once that is corrected", async () => {
    const [folder, checkpoint] = [ownFolder(), ownFolder()];
    put(folder, "good", lines(1));
    const bad = put(folder, "bad", lines(2, "three"));
    await expect(read(folder, {}, checkpoint)).rejects.toThrow(bad);
    await expect(read(folder, {}, checkpoint)).rejects.toThrow(bad);
    expect((await withWarnings(session, () => read(folder, { mode: "DROPMALFORMED" })))[0]).toEqual([[1, 2]]);
    put(folder, "bad", lines(2, 3));
    put(folder, "later", lines(4));
    expect(await withWarnings(session, () => read(folder, {}, checkpoint))).toEqual([[[1, 2, 3], [4]], []]);
  });

  it("goes on without a file of an unfinished batch only when it is told to", async () => {
    const [folder, checkpoint] = [ownFolder(), ownFolder()];
    put(folder, "good", lines(1));
    const bad = put(folder, "bad", "{");
    await expect(read(folder, {}, checkpoint)).rejects.toThrow(bad);
    rmSync(bad);
    await expect(read(folder, {}, checkpoint)).rejects.toMatchObject(failure("PATH_NOT_FOUND", "ignoreMissingFiles"));
    expect(await read(folder, { ignoreMissingFiles: true }, checkpoint)).toEqual([[1]]);
    put(folder, "bad", lines(2));
    expect(await read(folder, {}, checkpoint)).toEqual([[2]]);
  });

  it("names a batch's files when a later step fails on one of its rows", async () => {
    const folder = ownFolder();
    const path = put(folder, "a", lines(0));
    await expect(batchesOf((await numbers(folder)).selectExpr("1 / n"))).rejects.toMatchObject(
      failure("DIVIDE_BY_ZERO", `Batch 0 read ${path}.`),
    );
  });

  it("checks rows against a codec", async () => {
    const folder = ownFolder();
    const bad = put(folder, "a", lines(null));
    await expect(batchesOf(await session.readStream.schema(t.type({ n: t.number })).json(folder))).rejects.toThrow(bad);
  });

  it("warns when a file changes after it was read", async () => {
    const [folder, checkpoint] = [ownFolder(), ownFolder()];
    const path = put(folder, "a", lines(1));
    await read(folder, {}, checkpoint);
    appendFileSync(path, lines(2));
    expect(await withWarnings(session, () => read(folder, {}, checkpoint))).toEqual([
      [],
      [expect.stringContaining(`STREAMED_FILE_CHANGED: ${path}`)],
    ]);
  });

  it("says what is wrong before it starts", async () => {
    const folder = ownFolder();
    await expect(session.readStream.json(folder)).rejects.toMatchObject({ code: "CANNOT_INFER_SCHEMA" });
    await expect(numbers(join(folder, "missing"))).rejects.toMatchObject({ code: "PATH_NOT_FOUND" });
    await expect(numbers(put(folder, "a", "{}"))).rejects.toMatchObject({ code: "INVALID_PATH" });
    await expect(numbers(folder, { maxFilesPerTrigger: 0 })).rejects.toMatchObject({ code: "INVALID_OPTION" });
    await expect(numbers(folder, { maxFilePerTrigger: 1 })).rejects.toMatchObject(
      failure("UNKNOWN_OPTION", "maxFilesPerTrigger"),
    );
  });

  it("writes each file's name at most twice, and knows them all after a restart", async () => {
    const texts = new Map<string, string>();
    let written = "";
    const store = {
      read: async (name: string) => texts.get(name),
      write: async (name: string, text: string) => void (texts.set(name, text), (written += text)),
      list: async () => [...texts.keys()],
      remove: async (name: string) => void texts.delete(name),
    };
    const file = (n: number) => ({ path: `/in/${n}.json`, size: 1, modified: 1 });
    const log = await FileLog.open(store, 0);
    for (let batch = 1; batch <= 1005; batch++) {
      await log.finish(batch - 1);
      await log.record(batch, [file(batch)]);
    }
    expect([written.split("/in/1.json").length - 1, texts.size]).toEqual([2, 15]);
    const resumed = await FileLog.open(store, 1004);
    expect([1, 1000, 1004, 1005].map((n) => resumed.statusOf(file(n)))).toEqual(["seen", "seen", "seen", "new"]);
    texts.set("batch-1004", '{"version":2}');
    await expect(FileLog.open(store, 1004)).rejects.toMatchObject({ code: "UNSUPPORTED_FORMAT" });
    texts.delete("merged-300");
    await expect(FileLog.open(store, 1004)).rejects.toMatchObject({ code: "INVALID_CHECKPOINT" });
  });
});

describe("the file sink", () => {
  it.each(["parquet", "csv", "json", "arrow", "avro", "text"])("writes %s that a stream reads back", async (format) => {
    const folder = join(ownFolder(), "out");
    const rows = upTo(3).map((n) => ({ value: `row ${n}`, side: `${n % 2}` }));
    const writer = memory("value STRING, side STRING", rows, 2).writeStream.format(format).partitionBy("side");
    await drain(writer, undefined, folder);
    const reader = format === "text" ? session.readStream : session.readStream.schema("value STRING");
    expect(sorted((await batchesOf(await reader.format(format).load(folder))).flat())).toEqual(rows);
  });

  it.each([[[]], [["side"]]])("writes a batch once, although it runs twice (partitioned by %j)", async (columns) => {
    const [input, checkpoint, output] = [ownFolder(), ownFolder(), ownFolder()];
    const run = async () => {
      const rows = (await numbers(input)).selectExpr("n", "n % 2 AS side").where("n > 0");
      await drain(rows.writeStream.partitionBy(...columns), checkpoint, output);
    };
    const written = async () => (await (await session.read.parquet(output)).collect()).map(({ n }) => n).sort();
    put(input, "a", lines(0));
    await forgettingLastCommit(checkpoint, run);
    await run();
    expect(await written()).toEqual([]);
    put(input, "b", lines(1, 2));
    await forgettingLastCommit(checkpoint, run);
    put(input, "c", lines(3));
    await run();
    expect(await written()).toEqual([1, 2, 3]);
    expect(readdirSync(output).filter((name) => name.startsWith("_part"))).toHaveLength(columns.length);
  });

  it("shares a folder with other queries and with batch writes", async () => {
    const folder = ownFolder();
    await session.sql("SELECT 0 AS n").write.mode("append").parquet(folder);
    await Promise.all([1, 2].map((n) => drain(memory("n INT", [{ n }]).writeStream, undefined, folder)));
    expect(sorted(await (await session.read.parquet(folder)).collect())).toEqual(upTo(3).map((n) => ({ n })));
  });

  it("refuses at the start what it cannot do", async () => {
    const folder = ownFolder();
    put(folder, "day=1/a.parquet", "x");
    const rows = memory("n INT, day INT", []);
    const refusals: [DataStreamWriter<Row>, string | undefined, string][] = [
      [rows.writeStream, undefined, "MISSING_PATH"],
      [rows.writeStream, folder, "CONFLICTING_PARTITIONS"],
      [rows.writeStream.outputMode("update"), folder, "UNSUPPORTED_OUTPUT_MODE"],
      [rows.writeStream.option("compresion", "gzip"), folder, "UNKNOWN_OPTION"],
      [rows.writeStream.upsertBy("n"), folder, "INVALID_ARGUMENT"],
      [rows.writeStream, join(folder, "day=1/a.parquet"), "NOT_A_FOLDER"],
      [rows.writeStream.format("console"), folder, "INVALID_ARGUMENT"],
      [rows.writeStream.foreachBatch(String).option("checkpointLocaton", "a"), undefined, "UNKNOWN_OPTION"],
    ];
    for (const [writer, path, code] of refusals) await expect(writer.start(path)).rejects.toMatchObject({ code });
  });
});

it("a checkpoint can lie in a folder of data only under a hidden name", async () => {
  const folder = ownFolder();
  put(folder, "a", lines(1));
  expect(await read(folder, {}, join(folder, "_state"))).toEqual([[1]]);
  const refusal = failure("INVALID_PATH", "read as data");
  await expect(read(folder, {}, join(folder, "state"))).rejects.toMatchObject(refusal);
  await expect(drain(memory("n INT", []).writeStream, join(folder, "other"), folder)).rejects.toMatchObject(refusal);
});

it("the rate source counts from the query's first start", async () => {
  const checkpoint = ownFolder();
  const run = async (now: number) => {
    vi.useFakeTimers({ toFake: ["Date"], now });
    const rate = session.readStream.format("rate").options({ rowsPerSecond: 2, maxRowsPerTrigger: 3 });
    const batches = await batchesOf(await rate.load(), checkpoint).finally(() => vi.useRealTimers());
    return batches.map((rows) => rows.map(({ value, timestamp }) => [value, timestamp.getTime() - start]));
  };
  const start = Date.now();
  expect(await run(start)).toEqual([]);
  expect(await run(start + 2900)).toEqual([upTo(3).map((n) => [n, n * 500]), [[3, 1500]]]);
  expect(await run(start + 3000)).toEqual([[4, 5].map((n) => [n, n * 500])]);
  await expect(session.readStream.schema("n INT").format("rate").load()).rejects.toThrow("takes no schema");
});

it("the console sink prints each batch", async () => {
  const printed: string[] = [];
  const log = vi.spyOn(console, "log").mockImplementation((text) => void printed.push(text));
  const writer = memory("n INT", [{ n: 1 }, { n: 2 }, { n: 3 }], 2)
    .writeStream.format("console")
    .option("numRows", 1);
  await drain(writer).finally(() => log.mockRestore());
  expect(printed).toEqual([
    expect.stringMatching(/Batch: 0\n-+\n[^]*\| +1\|[^]*only showing top 1 row/),
    expect.stringMatching(/Batch: 1\n-+\n[^]*\| +3\|/),
  ]);
});

describe("a loop over a stream", () => {
  const counting = () =>
    memory(
      "n INT",
      upTo(6).map((n) => ({ n })),
      2,
    ).writeStream;

  it("holds the query back, and gets an unfinished batch again after a restart", async () => {
    const [checkpoint, seen]: [string, unknown[]] = [ownFolder(), []];
    for await (const { n } of counting().option("checkpointLocation", checkpoint)) {
      await new Promise(setImmediate);
      seen.push([n, session.streams.active[0]!.recentProgress.length]);
      if (n === 2) break;
    }
    expect(session.streams.active).toEqual([]);
    for await (const { n } of counting().option("checkpointLocation", checkpoint).trigger({ availableNow: true }))
      seen.push(n);
    expect(seen).toEqual([[0, 0], [1, 0], [2, 1], 2, 3, 4, 5]);
  });

  it("ends when the query is stopped, and throws when it fails", async () => {
    const seen: number[] = [];
    for await (const { n } of counting()) if (seen.push(n) === 2) await session.streams.active[0]!.stop();
    expect(seen).toEqual([0, 1]);
    const failing = memory("n INT", [{ n: 0 }])
      .selectExpr("1 / n")
      .writeStream[Symbol.asyncIterator]();
    await expect(failing.next()).rejects.toMatchObject({ code: "DIVIDE_BY_ZERO" });
    expect(session.streams.active).toEqual([]);
  });
});

it("a limit on Kafka's offsets is shared in proportion, and never passed", () => {
  const lengths = (sizes: number[], limit: number) =>
    limited(
      sizes.map((size, partition) => ({ topic: "t", id: "", partition, from: 5, until: 5 + size })),
      limit,
    ).map(({ from, until }) => until - from);
  expect(lengths([60, 0, 30, 10], 10)).toEqual([6, 0, 3, 1]);
  expect(lengths([1, 1, 1], 2)).toEqual([1, 1, 0]);
  expect(lengths([1, 2], 5)).toEqual([1, 2]);
});
