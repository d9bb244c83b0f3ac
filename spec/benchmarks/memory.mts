/**
 * A sort, a group-by and a join, as RDDs and as DataFrames, on many times the data that fits in `executor.memory`.
 * Each runs in a process of its own, with two executors.
 *
 *     tsx spec/benchmarks/memory.mts [--memory 64] [--times 100] [--growth] [--save] [NAME ...]
 *
 * `--memory` is the budget in MB, and the input is `--times` as large. A job passes if its process peaks within 1.25
 * times the two budgets plus an idle session. `--growth` also runs it on a tenth of the input, and then the whole may
 * take at most 13 times as long. `--save` puts the figures in docs/memory.md.
 */
import { ok } from "node:assert";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { Session } from "lineal";
import type { Spilling } from "./harness/results.mts";
import { generate, type Input, LINE_BYTES, workloads } from "./memory-workloads.mts";

const MB = 2 ** 20;
const EXECUTORS = 2;
const MAX_PEAK = 1.25;
const MAX_GROWTH = 13;

/** Sizes are in MB. */
type Measurement = Record<"seconds" | "idle" | "peak" | "spilled", number>;

async function measureHere(name: string, input: Input, memory: number): Promise<Measurement> {
  const session = Session.builder().master(`local[${EXECUTORS}]`).config("executor.memory", `${memory}m`).create();
  const peak = (): number => process.resourceUsage().maxRSS / 1024;
  await session.sql("SELECT count(*) FROM range(2)").collect();
  const [idle, start] = [peak(), performance.now()];
  await workloads[name]!(session, input);
  const seconds = (performance.now() - start) / 1000;
  const stages = session.status.jobs().flatMap((job) => job.stages);
  await session.stop();
  return { seconds, idle, peak: peak(), spilled: stages.reduce((sum, stage) => sum + stage.spilledBytes, 0) / MB };
}

function measure(...job: Parameters<typeof measureHere>): Measurement {
  const command = [...process.execArgv, process.argv[1]!, "--measure", JSON.stringify(job)];
  return JSON.parse(execFileSync(process.execPath, command, { encoding: "utf8" })) as Measurement;
}

function report(names: readonly string[], memory: number, times: number, growth: boolean): Record<string, Spilling> {
  const root = mkdtempSync(join(tmpdir(), "lineal-benchmark-"));
  try {
    const lines = 20 * Math.ceil((memory * MB * times) / LINE_BYTES / 20);
    const input = generate(join(root, "whole"), lines);
    const tenth = growth ? generate(join(root, "tenth"), lines / 10) : undefined;
    const entries = names.map((name): [string, Spilling] => {
      const { seconds, idle, peak, spilled } = measure(name, input, memory);
      const allowed = MAX_PEAK * EXECUTORS * memory + idle;
      const slower = tenth && seconds / measure(name, tenth, memory).seconds;
      const isMet = peak <= allowed && (slower ?? 0) <= MAX_GROWTH;
      const figures = {
        budgetMegabytes: memory,
        inputMegabytes: memory * times,
        peakMegabytes: Math.round(peak),
        allowedMegabytes: Math.round(allowed),
        spilledMegabytes: Math.round(spilled),
      };
      console.log(name, isMet ? "passed" : "FAILED", JSON.stringify({ ...figures, seconds, growth: slower }));
      if (!isMet) process.exitCode = 1;
      return [`${name} under ${memory}m`, figures];
    });
    return Object.fromEntries(entries);
  } finally {
    rmSync(root, { recursive: true });
  }
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    memory: { type: "string", default: "64" },
    times: { type: "string", default: "100" },
    growth: { type: "boolean", default: false },
    save: { type: "boolean", default: false },
    measure: { type: "string" },
  },
});
if (values.measure !== undefined) {
  console.log(JSON.stringify(await measureHere(...(JSON.parse(values.measure) as Parameters<typeof measureHere>))));
} else {
  const [memory, times, known] = [Number(values.memory), Number(values.times), Object.keys(workloads)];
  ok(
    memory > 0 && times > 0 && positionals.every((name) => known.includes(name)),
    `Usage: memory.mts [--memory MB] [--times N] [--growth] [--save] [${known.join("|")} ...]`,
  );
  const spilling = report(positionals.length > 0 ? positionals : known, memory, times, values.growth);
  if (values.save) {
    // Loaded late, to keep them out of the processes whose memory is measured.
    const [{ saveResults }, { publish }] = await Promise.all([
      import("./harness/results.mts"),
      import("./report/publish.mts"),
    ]);
    await publish(saveResults({ spilling }));
  }
}
