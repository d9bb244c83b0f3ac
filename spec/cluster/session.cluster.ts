/** One session on the cluster, with its store on S3, from its first job to its end. */
import { spawnSync } from "node:child_process";
import { appendFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { deleteObjects, listObjects } from "#lib/base/files/s3/objects";
import { parse } from "csv-parse/sync";
import { Session } from "lineal";
import { broadcast, col, sum, udf } from "lineal/functions";
import { assertDataFrameEquals } from "lineal/testing";
import { afterAll, beforeAll, expect, it, vi } from "vitest";
import { builderFor, lastJob, ownFolder, partitionsRun, upTo } from "../support/backends.js";
import { cluster, eventually, masterStatus, newPrefix } from "./cluster.js";

const store = newPrefix();
const session = builderFor(cluster.master).appName("one session").config("cluster.store", store).create();
const threads = Session.builder().master("local[2]").create();
beforeAll(() => eventually(() => expect(session.status.executors()).toHaveLength(2)));
afterAll(() => Promise.all([session.stop(), threads.stop()]));

const stored = async () => (await listObjects(`${store}/`)).map(({ path }) => path);

it("runs a closure that imports an npm package, from copies in each worker's own folder", async () => {
  const results = await session
    .parallelize(['a,"b,c"', "d,e"], 2)
    .map((line) => {
      let stack = "";
      const rows = parse(line, { on_record: (record) => ((stack = new Error().stack!), record) });
      return { rows, stack };
    })
    .collect();
  expect(results.map(({ rows }) => rows)).toEqual([[["a", "b,c"]], [["d", "e"]]]);
  const workers = results.map(
    ({ stack }) => new RegExp(`${cluster.folder}/(worker-\\d)/work/.*/csv-parse/`).exec(stack)?.[1],
  );
  expect(workers.sort()).toEqual(["worker-0", "worker-1"]);
});

it("writes one object for each map task, and reruns only the one that goes missing", async () => {
  const before = await stored();
  const sums = session
    .range(0, 300, 1, 3)
    .map((n) => [n % 10, n])
    .reduceByKey((a, b) => a + b, 4);
  const result = await sums.collect();
  const outputs = (await stored()).filter((path) => !before.includes(path));
  expect(outputs).toHaveLength(3);
  await deleteObjects([outputs[0]!]);
  expect(await sums.collect()).toEqual(result);
  expect(partitionsRun(session)[0]).toHaveLength(1);
});

it("keeps a checkpoint in the store", async () => {
  const rdd = session
    .range(0, 4, 1, 2)
    .map(() => Math.random())
    .checkpoint();
  expect(await rdd.collect()).toEqual(await rdd.collect());
  expect(rdd.getCheckpointFile()).toContain(store);
});

it("passes on what a task prints", async () => {
  const write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  await session.range(7, 8, 1, 1).foreach((n) => console.log(`task saw ${n}`));
  const printed = write.mock.calls.map(([bytes]) => Buffer.from(bytes).toString()).join("");
  write.mockRestore();
  expect(printed).toContain("task saw 7");
});

it("gives the same DataFrames and SQL results as threads do", async () => {
  const file = join(ownFolder(), "sales.csv");
  writeFileSync(file, ["shop,amount", ...upTo(2000).map((i) => `s${i % 7},${(i * 37) % 101}`)].join("\n"));
  const queries = async (on: Session) => {
    const sales = (await on.read.csv(file)).repartition(3).cache();
    const shops = on.createDataFrame(upTo(5).map((i) => ({ shop: `s${i}`, city: `c${i % 2}` })));
    const shout = udf((city: string) => city.toUpperCase(), "string");
    sales.createOrReplaceTempView("sales");
    return [
      sales
        .join(broadcast(shops), "shop")
        .groupBy(shout(col("city")).as("city"))
        .agg(sum("amount"))
        .orderBy("city"),
      sales.join(shops.hint("merge"), "shop", "left_anti").distinct().orderBy("amount", "shop").limit(9),
      on.sql(
        "SELECT shop, rank() OVER (ORDER BY sum(amount)) AS place FROM sales WHERE amount > (SELECT avg(amount) FROM sales) GROUP BY shop ORDER BY 2, 1",
      ),
    ];
  };
  const [actual, expected] = [await queries(session), await queries(threads)];
  for (const [i, frame] of actual.entries()) await assertDataFrameEquals(frame, expected[i]!, { ordered: true });
  expect(await expected[2]!.count()).toBe(7);
});

it("shows its jobs in the status and the UI", async () => {
  await session.range(0, 4, 1, 2).repartition(2).count();
  expect(lastJob(session).stages.map(({ shuffleWriteRecords }) => shuffleWriteRecords)).toEqual([4, 0]);
  const ui = await session.ui({ port: 0 });
  const page = await (await fetch(ui.url)).text();
  await ui.close();
  expect(page).toContain("one session");
});

it("finishes a shuffle with the same answer when a worker is killed in the middle of it", async () => {
  const folder = ownFolder();
  const pairs = (on: Session) => on.range(0, 8000, 1, 8).map((n) => [n % 100, n]);
  const input = pairs(session).cache();
  const gated = input.mapPartitions(async (items, { partitionId }) => {
    // Each executor writes one map output, and then waits in its second task.
    const marks = `${folder}/${process.pid}`;
    appendFileSync(marks, String(partitionId));
    while (readFileSync(marks).length > 1 && !existsSync(`${folder}/go`)) await sleep(50);
    return items;
  });
  const result = gated.reduceByKey((a, b) => a + b, 3).collect();
  await eventually(() => {
    const marks = readdirSync(folder).map((name) => readFileSync(join(folder, name)).length);
    expect(marks).toEqual([2, 2]);
  });

  process.kill(-Number(readFileSync(join(cluster.folder, "worker-0", "pid"), "utf8")), "SIGKILL");
  await eventually(() => expect(lastJob(session).stages[0]!.tasks.map(({ state }) => state)).toContain("lost"));
  writeFileSync(join(folder, "go"), "");

  expect(await result).toEqual(
    await pairs(threads)
      .reduceByKey((a, b) => a + b, 3)
      .collect(),
  );
  // What the dead worker had written is still in the store, so each map task succeeds just once.
  expect(partitionsRun(session)).toEqual([upTo(8), upTo(3)]);
  expect(await input.values().sum()).toBe(31_996_000);
  await eventually(async () => expect((await masterStatus()).aliveworkers).toBe(2));
});

it("leaves no application, process or object behind", async () => {
  const hosts = await session
    .range(0, 4, 1, 4)
    .map(() => process.pid)
    .collect();
  expect(await stored()).not.toEqual([]);
  await session.stop();
  expect(await stored()).toEqual([]);
  await eventually(async () => expect((await masterStatus()).activeapps).toEqual([]));
  await eventually(() => expect(hosts.filter(isRunning)).toEqual([]));
});

/** A process that has ended, but that nobody has reaped, is in the state Z. */
function isRunning(pid: number): boolean {
  const { stdout } = spawnSync("ps", ["-o", "stat=", "-p", String(pid)], { encoding: "utf8" });
  return /^[^Z]/.test(stdout.trim());
}
