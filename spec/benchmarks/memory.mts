/**
 * Sort, reduceByKey and join on far more data than fits in `executor.memory`, each in a process of its own.
 *
 *     tsx spec/benchmarks/memory.mts [--save] [scale] [sort|reduceByKey|join ...]
 *
 * At scale 1 the input is 2 GB (20 M lines, each with a key of its own) and an executor has 256 MB. Peak RSS must stay
 * under 1.2 GB. Growth is measured on that input and a tenth of it with an eighth of the memory, so that both spill:
 * ten times the input may take at most 13 times as long. A smaller scale shrinks the input and the memory alike.
 */
import { deepStrictEqual, ok } from "node:assert";
import { execFileSync } from "node:child_process";
import { appendFileSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type RDD, Session } from "lineal";
import type { Spilling } from "./harness/results.mts";

const FULL_LINES = 20_000_000;
const FULL_MEMORY = 256 * 2 ** 20;
const MAX_RSS = 1.2e9;
const MAX_GROWTH = 13;
/** Few enough that the partitions of every size spill. */
const PARTITIONS = 4;

interface Input {
  readonly folder: string;
  readonly lines: number;
}
interface Measurement {
  readonly seconds: number;
  readonly rss: number;
  readonly spilled: number;
}

const pairsOf = (session: Session, path: string): RDD<[string, string]> =>
  session.textFile(path).map((line) => [line.slice(0, 10), line.slice(10)]);

/** Each checks its own answer. */
const workloads: Record<string, (session: Session, input: Input) => Promise<void>> = {
  async sort(session, { folder, lines }) {
    const ranges = await pairsOf(session, folder)
      .sortByKey(true, PARTITIONS)
      .mapPartitions((pairs) => {
        const range = { first: "", last: "", count: 0, sorted: true };
        for (const [key] of pairs) {
          if (range.count++ === 0) range.first = key;
          range.sorted &&= range.last < key;
          range.last = key;
        }
        return [range];
      })
      .collect();
    ok(ranges.every(({ sorted, first }, i) => sorted && (i === 0 || ranges[i - 1]!.last < first)));
    deepStrictEqual(
      ranges.reduce((total, { count }) => total + count, 0),
      lines,
    );
  },

  async reduceByKey(session, { folder, lines }) {
    const greatest = pairsOf(session, folder).reduceByKey((a, b) => (a > b ? a : b), PARTITIONS);
    deepStrictEqual(await greatest.count(), lines);
  },

  async join(session, { folder, lines }) {
    // Without its first character, which names the file, each key is on both sides once.
    const side = (name: string): RDD<[string, string]> =>
      pairsOf(session, join(folder, name)).map(([key, value]) => [key.slice(1), value]);
    deepStrictEqual(await side("a").join(side("b"), PARTITIONS).count(), lines / 2);
  },
};

/** Two files of 100-byte lines: a key of 10 characters, in scrambled order, and random text. */
function generate(folder: string, lines: number): Input {
  mkdirSync(folder);
  let state = 1;
  for (const name of ["a", "b"]) {
    for (let start = 0; start < lines / 2; start += 100_000) {
      const count = Math.min(100_000, lines / 2 - start);
      const block = Buffer.allocUnsafe(count * 100);
      for (let at = 0; at < block.length; at++)
        block[at] = 48 + ((state = (Math.imul(state, 1664525) + 1013904223) | 0) >>> 26);
      for (let i = 0; i < count; i++) {
        const number = name === "a" ? start + i : lines / 2 - 1 - start - i;
        block.write(name + (Math.imul(number, 0x9e3779b1) >>> 0).toString(16).padStart(9, "0"), i * 100);
        block[i * 100 + 99] = 10;
      }
      appendFileSync(join(folder, name), block);
    }
  }
  return { folder, lines };
}

async function measureHere(name: string, input: Input, memory: number): Promise<Measurement> {
  const session = Session.builder().master("local[2]").config("executor.memory", Math.round(memory)).create();
  await session.range(0, 2, 1, 2).count();
  const start = performance.now();
  await workloads[name]!(session, input);
  const seconds = (performance.now() - start) / 1000;
  const spilled = session.status
    .jobs()
    .flatMap((job) => job.stages)
    .reduce((sum, stage) => sum + stage.spilledBytes, 0);
  await session.stop();
  return { seconds, rss: process.resourceUsage().maxRSS * 1024, spilled };
}

function measure(...job: Parameters<typeof measureHere>): Measurement {
  const command = [...process.execArgv, process.argv[1]!, "--measure", JSON.stringify(job)];
  return JSON.parse(execFileSync(process.execPath, command, { encoding: "utf8" })) as Measurement;
}

function report(scale: number, names: readonly string[]): Record<string, Spilling> {
  const root = mkdtempSync(join(tmpdir(), "lineal-benchmark-"));
  try {
    const lines = 20 * Math.ceil((FULL_LINES * scale) / 20);
    const [large, small] = [generate(join(root, "large"), lines), generate(join(root, "small"), lines / 10)];
    const memory = FULL_MEMORY * scale;
    const rows = names.map((name) => {
      const full = measure(name, large, memory);
      const [tenth, whole] = [measure(name, small, memory / 8), measure(name, large, memory / 8)];
      const growth = whole.seconds / tenth.seconds;
      return {
        name,
        seconds: Number(full.seconds.toFixed(1)),
        peakMegabytes: Math.round(full.rss / 1e6),
        spilledMegabytes: Math.round(full.spilled / 1e6),
        growth: Number(growth.toFixed(1)),
        met: full.rss < MAX_RSS && growth <= MAX_GROWTH && tenth.spilled > 0,
      };
    });
    console.log(`${(lines * 100) / 1e6} MB of input, executor.memory=${Math.round(memory / 2 ** 20)}m, local[2]`);
    console.table(rows);
    if (rows.some(({ met }) => !met)) process.exitCode = 1;
    return Object.fromEntries(rows.map(({ name, met, ...figures }) => [name, figures]));
  } finally {
    rmSync(root, { recursive: true });
  }
}

const save = process.argv.includes("--save");
const [first = "1", ...rest] = process.argv.slice(2).filter((word) => word !== "--save");
if (first === "--measure") {
  console.log(JSON.stringify(await measureHere(...(JSON.parse(rest[0]!) as Parameters<typeof measureHere>))));
} else {
  ok(
    Number(first) > 0 && rest.every((name) => name in workloads) && (!save || first === "1"),
    "Usage: memory.mts [--save] [scale] [sort|reduceByKey|join ...]. Only scale 1 can be saved.",
  );
  const spilling = report(Number(first), rest.length > 0 ? rest : Object.keys(workloads));
  if (save) {
    // Loaded late, to keep them out of the processes whose memory is measured.
    const [{ saveResults }, { publish }] = await Promise.all([
      import("./harness/results.mts"),
      import("./report/publish.mts"),
    ]);
    await publish(saveResults({ spilling }));
  }
}
