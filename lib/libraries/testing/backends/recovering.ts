/** The clauses on cancelling, killing and dying. */
import { setTimeout as sleep } from "node:timers/promises";
import type { RDD, TaskContext } from "../../../index.js";
import { type Clause, expectRecords, type Hearing } from "./clause.js";

/** Time for a task to reach its loop. If it has not, the clause is merely easier to pass. */
const HEAD_START_MS = 200;

const oneTask = ({ session }: Hearing, work: (task: TaskContext) => number[] | Promise<number[]>): RDD<number> =>
  session.range(0, 1, 1, 1).mapPartitions((_, task) => work(task));

/** Waits for a loss and a replacement beyond those so far, and then for a job to succeed. */
async function expectReplacement({ session, witness, until }: Hearing, cause: () => Promise<unknown>): Promise<void> {
  const [lost, announced] = [witness.lost.size, witness.announced.length];
  await cause();
  await until(() => witness.lost.size > lost && witness.announced.length > announced);
  expectRecords(await session.range(0, 4, 1, 4).collect(), [0, 1, 2, 3]);
}

export const RECOVERING: readonly Clause[] = [
  {
    duty: "deliver requests in order and at once, even while a task runs, since one may cancel that task",
    async verify(hearing: Hearing): Promise<void> {
      const { witness, until } = hearing;
      const waiting = oneTask(hearing, async ({ signal }) => {
        if (!signal.aborted) await new Promise((resolve) => signal.addEventListener("abort", resolve));
        return [];
      });
      await until(() => witness.busy.length === 0);
      const abort = new AbortController();
      const ended = waiting.count({ signal: abort.signal }).catch((error: { code?: string }) => error.code);
      await until(() => witness.busy.length > 0);
      abort.abort();
      // The scheduler soon kills a task that does not stop, which would hide the breach.
      await (witness.beforeKill = until(() => witness.busy.length === 0));
      await until(() => witness.killsUnderWay === 0);
      expectRecords([await ended], ["JOB_CANCELLED"]);
    },
  },
  {
    duty: "report an executor that it was told to kill as lost, and announce another under a new id",
    async verify(hearing: Hearing): Promise<void> {
      const { session } = hearing;
      const sums = session
        .range(0, 6, 1, 2)
        .map((n) => [n % 2, n])
        .reduceByKey((a, b) => a + b, 2)
        .values()
        .cache();
      const before = await sums.collect();
      await expectReplacement(hearing, () => session.faults.killExecutor());
      expectRecords(await sums.collect(), before);
      sums.unpersist();
    },
  },
  {
    duty: "kill an executor that is in an endless loop",
    needsIsolation: true,
    verify: (hearing) =>
      expectReplacement(hearing, async () => {
        const { session, witness, until } = hearing;
        await until(() => witness.busy.length === 0);
        const looping = oneTask(hearing, ({ attempt }) => {
          while (attempt === 0);
          return [attempt];
        });
        const killing = async (): Promise<void> => {
          await until(() => witness.busy.length > 0);
          await sleep(HEAD_START_MS);
          await session.faults.killExecutor();
        };
        const [attempts] = await Promise.all([looping.collect(), killing()]);
        expectRecords(attempts, [1]);
      }),
  },
  {
    duty: "notice an executor that dies by itself, report it lost, and announce another",
    needsIsolation: true,
    verify: (hearing) =>
      expectReplacement(hearing, async () => {
        const dying = oneTask(hearing, ({ attempt }) => (attempt === 0 ? process.exit(1) : [attempt]));
        expectRecords(await dying.collect(), [1]);
      }),
  },
];
