/** `npm run bench`. docs/performance.md describes the method. */
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { contest, type Options } from "./harness/contest.mts";
import { type EngineName, engines } from "./harness/engines.mts";
import { type Figures, savedResults, saveResults } from "./harness/results.mts";
import { publish } from "./report/publish.mts";
import { verdicts } from "./report/targets.mts";
import { CACHE } from "./workloads/data.mts";
import { workloads } from "./workloads/index.mts";
import type { Workload } from "./workloads/workload.mts";

const namesOf = ({ name, groups, cases }: Workload): string[] => [...groups, name, ...Object.keys(cases)];
const NAMES = [...new Set(workloads.flatMap(namesOf))];

const USAGE = `Usage: npm run bench -- [names...] [options]

  --scale 0.1       a fraction or multiple of the usual input
  --runs 3          timed runs for every engine
  --engines a,b     some of: ${Object.keys(engines).join(", ")}
  --verbose         print the time of every run
  --profile         profile one run of Lineal, on all its threads
  --save            record the figures in results.json and docs/performance.md
  --report          only write docs/performance.md again from results.json

Names: ${NAMES.join(", ")}`;

function fail(problem: string): never {
  console.error(`${problem}\n\n${USAGE}`);
  process.exit(2);
}

function commandLine() {
  const [text, flag] = [{ type: "string" }, { type: "boolean" }] as const;
  try {
    const flags = { verbose: flag, profile: flag, save: flag, report: flag, help: flag };
    return parseArgs({ options: { scale: text, runs: text, engines: text, ...flags }, allowPositionals: true });
  } catch (error) {
    return fail((error as Error).message);
  }
}

const { values, positionals: names } = commandLine();

function optionsGiven(): Options {
  const scale = Number(values.scale ?? 1);
  const runs = values.runs === undefined ? (values.profile ? 1 : undefined) : Number(values.runs);
  const chosen = values.engines?.split(",") ?? (values.profile ? ["lineal"] : Object.keys(engines));
  for (const name of names) if (!NAMES.includes(name)) fail(`There is no benchmark "${name}".`);
  for (const name of chosen) if (!Object.hasOwn(engines, name)) fail(`There is no engine "${name}".`);
  if (!(scale > 0 && scale < Infinity)) fail("--scale takes a number above 0.");
  if (runs !== undefined && !(Number.isInteger(runs) && runs > 0)) fail("--runs takes a whole number above 0.");
  if (values.save && (scale !== 1 || values.profile)) fail("Only full-size runs with no profiler can be saved.");
  return {
    scale,
    runs,
    verbose: values.verbose === true,
    engines: chosen as EngineName[],
    chosen: ({ name, groups }, each) => names.length === 0 || [name, each, ...groups].some((n) => names.includes(n)),
    profiles: values.profile ? join(CACHE, "profiles") : undefined,
  };
}

function print(figures: Figures): void {
  for (const [name, timings] of Object.entries(figures)) {
    for (const [engine, { seconds, cpuSeconds, runs, coldSeconds, peakMegabytes }] of Object.entries(timings)) {
      const details = `cpu ${cpuSeconds.toFixed(2)} s, cold ${coldSeconds.toFixed(2)} s, peak ${peakMegabytes} MB, ${runs} runs`;
      console.log(`${name.padEnd(21)}${engine.padEnd(9)}${seconds.toFixed(3).padStart(8)} s   (${details})`);
    }
  }
}

async function measure(options: Options): Promise<void> {
  if (options.profiles) mkdirSync(options.profiles, { recursive: true });
  const all: Figures = {};
  for (const workload of workloads) {
    try {
      const figures = await contest(workload, options);
      print(figures);
      Object.assign(all, figures);
      if (values.save) saveResults({ figures });
    } catch (error) {
      console.error(`${workload.name} failed: ${(error as Error).message}`);
      process.exitCode = 1;
    }
  }
  for (const { title, ratio, limit, met } of verdicts(all)) {
    console.log(`${met ? "met   " : "MISSED"} ${title}: ${ratio.toFixed(2)} (at most ${limit.toFixed(2)})`);
  }
}

if (values.help) console.log(USAGE);
else if (!values.report) await measure(optionsGiven());
if (values.save || values.report) await publish(savedResults());
