/** Runs one workload on its engines, in turn, and checks that they agree. */
import type { Workload } from "../workloads/workload.mts";
import { difference } from "./answers.mts";
import { type Contestant, resident, script } from "./contestant.mts";
import { type EngineName, engines } from "./engines.mts";
import type { Answer, Reply } from "./protocol.mts";
import type { Figures, Timing } from "./results.mts";

/** An engine that has spent this long on the timed runs of a case gets no more, unless `runs` says so. */
const PATIENCE_SECONDS = 6;
const DEFAULT_RUNS = 5;
/** An engine warms up until it has run for this long, or this many times. */
const WARM_UP = { seconds: 5, runs: 3 };

export interface Options {
  readonly scale: number;
  readonly runs: number | undefined;
  readonly engines: readonly EngineName[];
  /** Which of a workload's cases to run. */
  readonly chosen: (workload: Workload, name: string) => boolean;
  /** Whether to print the time of every run. */
  readonly verbose?: boolean;
  /** A folder for profiles of the engines that run on Node. */
  readonly profiles: string | undefined;
}

interface Entry {
  readonly engine: EngineName;
  readonly contestant: Contestant;
  readonly samples: Map<string, { seconds: number; cpuSeconds: number }[]>;
  coldSeconds: number;
}

const answers = new Map<string, { from: string; answer: Reply["answer"] }>();

export async function contest(workload: Workload, options: Options): Promise<Figures> {
  const casesOf = (engine: EngineName): string[] =>
    (workload.only?.[engine] ?? Object.keys(workload.cases)).filter((name) => options.chosen(workload, name));
  const entrants = workload.engines.filter((engine) => options.engines.includes(engine) && casesOf(engine).length > 0);
  if (entrants.length === 0) return {};
  const { job, expected, close } = await workload.prepare(options.scale);
  const patience = workload.patienceSeconds ?? PATIENCE_SECONDS;
  const entries: Entry[] = [];

  async function run({ engine, contestant }: Entry, name: string): Promise<{ seconds: number; cpuSeconds: number }> {
    const before = contestant.usage().cpuSeconds;
    const { seconds, answer } = await contestant.run(name);
    if (options.verbose) console.error(`  ${name} on ${engine}: ${seconds.toFixed(3)} s`);
    const from = `${name} on ${engine}`;
    if (expected) agree(from, "the input", difference((answer as Answer).slice(0, expected.length), expected));
    if (workload.silent !== engine)
      check(workload.sameAnswerAs ?? name, from, answer, workload.slack?.[name]?.[engine]);
    return { seconds, cpuSeconds: contestant.usage().cpuSeconds - before };
  }

  async function enter(engine: EngineName): Promise<void> {
    const command = workload.scripts?.[engine]?.() ?? engines[engine].command();
    const start = performance.now();
    const elapsed = (): number => (performance.now() - start) / 1000;
    const contestant = workload.scripts ? script(command) : await resident(command, job, options.profiles);
    const samples = new Map(casesOf(engine).map((name) => [name, []]));
    const entry: Entry = { engine, contestant, samples, coldSeconds: 0 };
    entries.push(entry);
    const warmUps = workload.isTimedCold ? 0 : options.profiles ? 1 : WARM_UP.runs;
    for (let round = 0, warmed = 0; round < warmUps && warmed < WARM_UP.seconds; round++) {
      for (const name of samples.keys()) {
        const { seconds } = await run(entry, name);
        entry.coldSeconds ||= elapsed();
        warmed += seconds;
      }
    }
  }

  try {
    for (const engine of entrants) await enter(engine);
    for (let round = 0; round < (options.runs ?? (workload.isTimedCold ? 1 : DEFAULT_RUNS)); round++) {
      for (const name of Object.keys(workload.cases)) {
        for (const entry of entries) {
          const samples = entry.samples.get(name);
          const spent = samples?.reduce((sum, { seconds }) => sum + seconds, 0) ?? 0;
          if (samples && (options.runs !== undefined || spent < patience)) samples.push(await run(entry, name));
        }
      }
    }
    return figuresOf(entries);
  } finally {
    await Promise.all(entries.map(({ contestant }) => contestant.stop()));
    await close?.();
  }
}

function figuresOf(entries: readonly Entry[]): Figures {
  const figures: Figures = {};
  for (const { engine, contestant, samples, coldSeconds } of entries) {
    for (const [name, runs] of samples) {
      const timing: Timing = {
        seconds: rounded(median(runs.map(({ seconds }) => seconds))),
        cpuSeconds: rounded(median(runs.map(({ cpuSeconds }) => cpuSeconds))),
        runs: runs.length,
        coldSeconds: rounded(coldSeconds),
        peakMegabytes: Math.round(contestant.usage().peakBytes / 1e6),
      };
      figures[name] = { ...figures[name], [engine]: timing };
    }
  }
  return figures;
}

function check(question: string, from: string, answer: Reply["answer"], slack: number | undefined): void {
  if (!answers.has(question)) answers.set(question, { from, answer });
  const first = answers.get(question)!;
  agree(from, first.from, difference(answer, first.answer, slack));
}

function agree(from: string, source: string, how: string | undefined): void {
  if (how !== undefined) throw new Error(`${from} disagrees with ${source}: it gives ${how}.`);
}

function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2;
}

const rounded = (value: number): number => Number(value.toPrecision(4));
