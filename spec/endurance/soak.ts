/**
 * Keeps a session of threads and one of processes busy with concurrent jobs, cancellations, failures and killed
 * executors. It fails on a wrong answer, on memory that grows, and on a file or a process that is left.
 *
 *     npm run endure:soak -- --minutes 60 --seed 1
 */
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import fc from "fast-check";
import { Session } from "lineal";
import { JOBS } from "./soak-jobs";

const MASTERS = ["local[2]", "processes[2]"];
const JOBS_AT_ONCE = 4;
const SAMPLES = 60;
/** A round that takes longer counts as a hang. */
const HANG_MS = 600_000;
/** How far each figure's median may rise from the second quarter of the run to the last. */
const LEEWAY = { heapMb: 8, processMb: 64, executorHeapMb: 16, files: 0 };
type Sample = typeof LEEWAY;

const kinds = fc.oneof(...Object.entries(JOBS).map(([name, { weight }]) => ({ weight, arbitrary: fc.constant(name) })));
const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1]!;
const megabytes = (bytes: number): number => Math.round(bytes / 2 ** 20);

async function round(session: Session, seed: number, counts: Record<string, number>): Promise<void> {
  const hang = setTimeout(() => assert.fail(`The round with the seed ${seed} hangs.`), HANG_MS);
  const jobs = fc.sample(kinds, { seed, numRuns: JOBS_AT_ONCE, unbiased: true }).map(async (kind, i) => {
    await JOBS[kind]!.run(session, seed * JOBS_AT_ONCE + i).catch((cause: unknown) => {
      throw new Error(`"${kind}" went wrong on ${session.conf.get("master")}, with the seed ${seed}.`, { cause });
    });
    counts[kind] = (counts[kind] ?? 0) + 1;
  });
  await Promise.all(jobs);
  clearTimeout(hang);
}

/** The processes that this one has started, and that still exist. In an hour, an id alone may pass to a stranger. */
function children(): number[] {
  const { stdout, pid: own } = spawnSync("ps", ["-A", "-o", "pid=", "-o", "ppid="], { encoding: "utf8" });
  const pairs = stdout
    .trim()
    .split("\n")
    .map((line) => line.match(/\d+/g)!.map(Number));
  return pairs.filter(([pid, parent]) => parent === process.pid && pid !== own).map(([pid]) => pid!);
}

/** Measures the sessions at rest. */
async function sample(sessions: Session[], folder: string): Promise<Sample> {
  const inside = () => ({ heap: process.memoryUsage().heapUsed });
  const executors = (await Promise.all(sessions.map((each) => each.range(0, 2, 1, 2).map(inside).collect()))).flat();

  for (let i = 0; i < 3; i++) await sleep(50, gc!());
  const { heapUsed, rss } = process.memoryUsage();
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const executorHeapMb = megabytes(median(executors.map(({ heap }) => heap)));
  return { heapMb: megabytes(heapUsed), processMb: megabytes(rss), executorHeapMb, files: files.length };
}

function expectFlat(samples: Sample[]): void {
  const quarter = Math.ceil(samples.length / 4);
  for (const [name, leeway] of Object.entries(LEEWAY) as [keyof Sample, number][]) {
    const values = samples.map((each) => each[name]);
    const [early, late] = [median(values.slice(quarter, 2 * quarter)), median(values.slice(-quarter))];
    console.log(`${name}: ${early} in the second quarter, ${late} in the last`);
    assert(late <= early + leeway, `${name} grows.`);
  }
}

async function main(): Promise<void> {
  const { values } = parseArgs({
    options: {
      minutes: { type: "string", default: "60" },
      seed: { type: "string", default: "1" },
      // The pause after each round, in milliseconds, which leaves the machine free for other work.
      rest: { type: "string", default: "1000" },
    },
  });
  const before = children();
  const folder = mkdtempSync(join(tmpdir(), "lineal-soak-"));
  const sessions = MASTERS.map((master) =>
    Session.builder()
      .master(master)
      .config("local.dir", folder)
      .config("executor.memory", "4m")
      .config("ui.retainedJobs", 100)
      .create(),
  );
  const [counts, samples] = [{} as Record<string, number>, [] as Sample[]];
  let lost = 0;
  for (const session of sessions) session.on("executorLost", () => lost++);

  const start = performance.now();
  for (let seed = Number(values.seed) * 1e6; samples.length < SAMPLES; seed++) {
    await round(sessions[seed % sessions.length]!, seed, counts);
    await sleep(Number(values.rest));
    const minutes = (performance.now() - start) / 60_000;
    if (minutes < (Number(values.minutes) * (samples.length + 1)) / SAMPLES) continue;
    samples.push(await sample(sessions, folder));
    const jobs = Object.values(counts).reduce((a, b) => a + b);
    console.log(`${minutes.toFixed(1)} min, ${jobs} jobs, ${lost} executors lost`, JSON.stringify(samples.at(-1)));
  }

  assert(children().length > before.length, "The executors' processes were not seen.");
  await Promise.all(sessions.map((session) => session.stop()));
  console.log(counts);
  rmdirSync(folder); // It fails unless the folder is empty.
  assert.deepEqual(
    children().filter((pid) => !before.includes(pid)),
    [],
    "Processes are left.",
  );
  expectFlat(samples);
  console.log("The soak passed.");
}

void main();
