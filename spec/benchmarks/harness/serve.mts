/** The engine's side of the protocol, for engines that run on Node. */
import { createInterface } from "node:readline";
import { startProfile } from "./profile.mts";
import { type Answer, type Job, MARK, type Reply } from "./protocol.mts";

export const job = JSON.parse(process.env["BENCHMARK_JOB"]!) as Job;

/** Runs some work with the clock on. Whatever a case does outside it is not counted. */
export type Timed = <T>(work: () => T | Promise<T>) => Promise<T>;
export type Case = (timed: Timed) => Promise<Answer>;

export async function serve(run: (name: string, timed: Timed) => Promise<Reply["answer"]>): Promise<void> {
  const seen = new Set<string>();
  console.log(`${MARK}{}`);
  for await (const name of createInterface({ input: process.stdin })) {
    const profiles = seen.has(name) ? process.env["BENCHMARK_PROFILES"] : undefined;
    seen.add(name);
    let seconds = 0;
    const answer = await run(name, async (work) => {
      const endProfile = profiles === undefined ? undefined : await startProfile(`${profiles}/${name}`);
      const start = performance.now();
      const result = await work();
      seconds += (performance.now() - start) / 1000;
      await endProfile?.();
      return result;
    });
    console.log(MARK + JSON.stringify({ seconds, answer }));
  }
}
