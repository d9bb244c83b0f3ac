/** The harness's side of the protocol. */
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import type { Command } from "./engines.mts";
import { type Job, MARK, type Reply } from "./protocol.mts";
import { type Usage, usageOf } from "./usage.mts";

/** Extra certificates can triple the time that Node takes to start, which would flatter any ratio to an empty script. */
const ENVIRONMENT = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

export interface Contestant {
  run(name: string): Promise<Reply>;
  usage(): Usage;
  stop(): Promise<void>;
}

/** A process that stays, and times its own runs. It is ready when the promise resolves. */
export async function resident({ argv, env, input = "" }: Command, job: Job, profiles?: string): Promise<Contestant> {
  const child = spawn(argv[0], argv.slice(1), {
    env: { ...ENVIRONMENT, ...env, BENCHMARK_JOB: JSON.stringify(job), BENCHMARK_PROFILES: profiles },
  });
  const closed = once(child, "close");
  let log = "";
  const note = (text: string): void => void (log = (log + text).slice(-4000));
  child.stderr.on("data", (bytes: Buffer) => (profiles ? process.stderr.write(bytes) : note(String(bytes))));
  child.stdin.on("error", (error) => note(error.message));
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();

  async function reply(): Promise<Reply> {
    for (let line = await lines.next(); !line.done; line = await lines.next()) {
      const [, json] = line.value.split(MARK);
      if (json !== undefined) return JSON.parse(json) as Reply;
      note(`${line.value}\n`);
    }
    await closed;
    throw new Error(`${argv.join(" ")} ended early:\n${log}`);
  }

  child.stdin.write(input);
  await reply();
  return {
    run: (name) => (child.stdin.write(`${name}\n`), reply()),
    usage: () => usageOf(child.pid!),
    stop: async () => void (child.stdin.end(), await closed),
  };
}

/** A script that is timed from start to exit. What it prints is its answer. */
export function script({ argv, env }: Command): Contestant {
  return {
    async run() {
      const start = performance.now();
      const ended = spawnSync(argv[0], argv.slice(1), { env: { ...ENVIRONMENT, ...env }, encoding: "utf8" });
      const seconds = (performance.now() - start) / 1000;
      if (ended.status !== 0) throw new Error(`${argv.join(" ")} failed:\n${ended.stderr}`, { cause: ended.error });
      return { seconds, answer: JSON.parse(ended.stdout || "[]") as number[] };
    },
    usage: () => ({ cpuSeconds: 0, peakBytes: 0 }),
    stop: async () => {},
  };
}
