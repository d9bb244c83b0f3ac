// checkpoint-v1.json has the files of a checkpoint in format 1, after the rows BEFORE. It must never be made again: if this
// test fails, then users' checkpoints no longer resume, and the change needs a new format and a reader for the old one.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import * as t from "io-ts";
import { expect, it } from "vitest";
import { ownFolder } from "../../support/backends";
import { testSession } from "../dataframe/people.ts";

const session = testSession();
const BEFORE = [
  ["x", 101, 1],
  ["y", 103, 2],
  ["x", 104, 3],
  [null, 108, 4],
];
const AFTER = [
  ["x", 105, 5],
  ["y", 103, 6],
  [null, 109, 7],
  ["z", 1000, 8],
];

/** Runs a query that has every kind of state, and gives what it wrote for the last of the batches. */
async function run(checkpointLocation: string, stored: unknown[][], batches: unknown[][][]): Promise<unknown[]> {
  const source = session.readStream.schema("k STRING, s BIGINT, v INT").memory();
  const events = source.toDF().selectExpr("k", "timestamp_seconds(s) AS t", "v").withWatermark("t", "30 seconds");
  events.createOrReplaceTempView("e");
  events.dropDuplicates("k", "t").limit(6).createOrReplaceTempView("firsts");
  events
    .groupBy("k")
    .flatMapGroupsWithState({ state: t.number, output: t.number }, (_, rows, state) => {
      state.update((state.getOption() ?? 0) + rows.length);
      return [state.get()];
    })
    .createOrReplaceTempView("seen");
  const result = session.sql(`
    SELECT to_json(struct(k, count(*), sum(v), avg(v), min(t), first(v), collect_list(v), stddev(v), approx_count_distinct(k)))
    FROM e GROUP BY window(t, '10 seconds'), k
    UNION ALL SELECT to_json(struct(k, sum(v))) FROM e GROUP BY session_window(t, '2 seconds'), k
    UNION ALL SELECT to_json(array(a.v, b.v)) FROM e a LEFT JOIN e b ON a.k = b.k AND b.t > a.t AND b.t < a.t + INTERVAL 3 SECONDS
    UNION ALL SELECT concat('first ', v) FROM firsts
    UNION ALL SELECT concat('seen ', value) FROM seen`);
  source.addData(stored);
  const written: unknown[] = [];
  const writer = result.writeStream.options({ checkpointLocation });
  const query = await writer.foreachBatch(async (rows) => written.push(...(await rows.collectArrays()).flat())).start();
  for (const rows of batches) {
    written.length = 0;
    source.addData(rows);
    await query.processAllAvailable();
  }
  await query.stop();
  return written.sort();
}

it("resumes from a checkpoint in format 1", async () => {
  const folder = ownFolder();
  const files: Record<string, string> = JSON.parse(readFileSync(`${__dirname}/checkpoint-v1.json`, "utf8"));
  mkdirSync(path.join(folder, "state"));
  for (const [name, content] of Object.entries(files)) {
    writeFileSync(path.join(folder, name), content, name.endsWith(".json") ? "utf8" : "base64");
  }
  const resumed = await run(folder, BEFORE, [AFTER]);
  expect(resumed).toEqual(expect.arrayContaining(["[3,5]", "[1,null]", "first 5", "seen 3.0"]));
  expect(resumed).toEqual(await run(ownFolder(), [], [BEFORE, AFTER]));
});
