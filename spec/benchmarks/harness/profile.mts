/** A CPU profile of this thread and all its workers. `node --cpu-prof` misses executors, which inherit no flags. */
import { writeFileSync } from "node:fs";
import type { Profiler } from "node:inspector";
import { Session } from "node:inspector/promises";

type Post = (method: string) => Promise<unknown>;

const SHOWN = 30;

/** The function that it gives ends the profile, writes a file for each thread and prints where the time went. */
export async function startProfile(prefix: string): Promise<() => Promise<void>> {
  const session = new Session();
  session.connect();
  const awake = setInterval(() => {}, 1000); // Waiting for the inspector does not keep a process alive.
  const threads = [(method: string) => session.post(method), ...(await workersOf(session))];
  for (const method of ["Profiler.enable", "Profiler.start"]) await Promise.all(threads.map((post) => post(method)));
  return async () => {
    const replies = (await Promise.all(threads.map((post) => post("Profiler.stop")))) as Profiler.StopReturnType[];
    session.disconnect();
    clearInterval(awake);
    replies.forEach(({ profile }, thread) => writeFileSync(`${prefix}-${thread}.cpuprofile`, JSON.stringify(profile)));
    console.error(`\n${prefix}-*.cpuprofile\n${summary(replies.map(({ profile }) => profile))}`);
  };
}

async function workersOf(session: Session): Promise<Post[]> {
  const workers: Post[] = [];
  const waiting = new Map<number, (result: unknown) => void>();
  session.on("NodeWorker.receivedMessageFromWorker", ({ params }) => {
    const { id, result } = JSON.parse(params.message) as { id: number; result: unknown };
    waiting.get(id)?.(result);
  });
  session.on("NodeWorker.attachedToWorker", ({ params: { sessionId } }) =>
    workers.push((method) => {
      const id = waiting.size;
      const reply = new Promise((resolve) => waiting.set(id, resolve));
      void session.post("NodeWorker.sendMessageToWorker", { sessionId, message: JSON.stringify({ id, method }) });
      return reply;
    }),
  );
  await session.post("NodeWorker.enable", { waitForDebuggerOnStart: false });
  return workers;
}

/** The functions with the most time of their own, over all threads. */
function summary(profiles: readonly Profiler.Profile[]): string {
  const own = new Map<string, number>();
  for (const { nodes, samples = [], timeDeltas = [] } of profiles) {
    const frames = new Map(nodes.map(({ id, callFrame }) => [id, callFrame]));
    samples.forEach((id, i) => {
      const { functionName, url, lineNumber } = frames.get(id)!;
      const place = url && `${url.split("/").slice(-2).join("/")}:${lineNumber + 1}`;
      const name = `${functionName || "(anonymous)"} ${place}`;
      if (functionName !== "(idle)") own.set(name, (own.get(name) ?? 0) + timeDeltas[i]! / 1000);
    });
  }
  const ranked = [...own].sort((a, b) => b[1] - a[1]);
  const total = ranked.reduce((sum, [, time]) => sum + time, 0);
  const lines = [["in all", total] as const, ...ranked.slice(0, SHOWN)].filter(([, time]) => time > total / 200);
  return lines.map(([name, time]) => `${time.toFixed(0).padStart(6)} ms  ${name}`).join("\n");
}
