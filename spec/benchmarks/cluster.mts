/**
 * The cost of a stage and of a task on a Spark cluster, and word count against PySpark on that same cluster: two
 * workers on this machine, with one core of each in use. The target is half of PySpark's time, once both have started.
 * An argument says of how many runs to take the median.
 */
import { deepStrictEqual } from "node:assert";
import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { Session } from "lineal";
import { BUCKET, type Servers, startServers, TWO_EXECUTORS } from "../cluster/servers.mts";
import { words } from "./workloads/data.mts";

interface Result {
  readonly answer: number[];
  /** From nothing to the end of the first word count. */
  readonly first: number;
  readonly wordCount: number;
  readonly stages: number;
  readonly tasks: number;
}

/** The lines make 100 MB. Both read it in four splits: asked for two, Hadoop would make three, for two cores. */
const plan = { file: await words(1_435_000), stages: 10, tasks: 40, repeats: Number(process.argv[2] ?? 3) };

async function timed(program: () => Promise<unknown>): Promise<number> {
  const times: number[] = [];
  for (let i = 0; i < plan.repeats; i++) {
    const started = performance.now();
    await program();
    times.push(performance.now() - started);
  }
  return times.sort((a, b) => a - b)[plan.repeats >> 1]!;
}

async function lineal({ master }: Servers, store: string): Promise<Result> {
  const started = performance.now();
  const builder = Session.builder().master(master).config("cluster.store", store);
  for (const [key, value] of Object.entries(TWO_EXECUTORS)) builder.config(key as `spark.${string}`, value);
  const session = builder.create();

  const wordCount = (): Promise<number[]> =>
    session
      .textFile(plan.file, 4)
      .flatMap((line) => line.split(" "))
      .map((word) => [word, 1])
      .reduceByKey((a, b) => a + b, 2)
      .map(([, count]) => [1, count])
      .reduce((a, b) => [a[0] + b[0], a[1] + b[1]]);
  const stages = (): Promise<number> => {
    let rdd = session.range(0, 1, 1, 1);
    for (let i = 1; i < plan.stages; i++) rdd = rdd.repartition(1);
    return rdd.count();
  };
  const tasks = (): Promise<number> => session.range(0, plan.tasks, 1, plan.tasks).count();

  try {
    const answer = await wordCount();
    const first = performance.now() - started;
    return { answer, first, wordCount: await timed(wordCount), stages: await timed(stages), tasks: await timed(tasks) };
  } finally {
    await session.stop();
  }
}

async function pyspark({ master }: Servers): Promise<Result> {
  const settings = Object.entries(TWO_EXECUTORS).flatMap((pair) => ["--conf", pair.join("=")]);
  const script = [join(import.meta.dirname, "peers/cluster.py"), JSON.stringify({ ...plan, started: Date.now() })];
  const { stdout } = await promisify(execFile)("spark-submit", ["--master", master, ...settings, ...script]);
  return JSON.parse(stdout.split("\n").find((line) => line.startsWith("{"))!) as Result;
}

// An exit, unlike a signal, takes the servers with it.
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(1));

const servers = await startServers();
try {
  Object.assign(process.env, servers.env);
  const peer = await pyspark(servers);
  const results = {
    PySpark: peer,
    "Lineal, folder store": await lineal(servers, join(servers.folder, "store")),
    "Lineal, S3 store": await lineal(servers, `s3://${BUCKET}/store`),
  };
  const rows = Object.entries(results).map(([name, { answer, first, wordCount, stages, tasks }]) => {
    deepStrictEqual(answer, peer.answer);
    const row = {
      "ms a stage": Math.round(stages / plan.stages),
      "ms a task, on its core": Math.round((2 * tasks) / plan.tasks),
      "word count, ms": Math.round(wordCount),
      "of PySpark's": Number((wordCount / peer.wordCount).toFixed(2)),
      "with start-up, ms": Math.round(first),
    };
    return [name, row] as const;
  });
  console.table(Object.fromEntries(rows));
} finally {
  await servers.stop();
}
