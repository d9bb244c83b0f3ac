import { setTimeout as sleep } from "node:timers/promises";
import { threadId } from "node:worker_threads";
import { type Backend, Session } from "../../../index.js";
import { checkOptions } from "../options.js";
import { PropertyError, type RunOptions } from "../property.js";
import { CARRYING } from "./carrying.js";
import type { Clause, Hearing } from "./clause.js";
import { RECOVERING } from "./recovering.js";
import { Witness } from "./witness.js";

export interface SchedulerCheckOptions extends RunOptions {
  /** How many random shuffles to run: 10 by default. */
  readonly numRuns?: number | undefined;
  /** The milliseconds after which a clause counts as hanging: 30,000 by default. */
  readonly timeout?: number | undefined;
}

const STOPPING: Clause = { duty: "stop when it is told to", verify: ({ session }) => session.stop() };
const POLL_MS = 5;

/**
 * Holds a backend to its contract, in a session that it then stops. One whose executors share the driver's thread is
 * excused from the two clauses that would take the driver with them: an endless loop, and a crash.
 *
 * @throws PropertyError with the code `BACKEND_CONTRACT`, naming the first duty that is not met.
 */
export async function checkScheduler(backend: Backend, options: SchedulerCheckOptions = {}): Promise<void> {
  checkOptions("checkScheduler", options, ["timeout"]);
  const { numRuns = 10, seed = Date.now() % 2 ** 31, timeout = 30_000 } = options;
  Session.builder().scheduler(backend); // It refuses what is no backend, which the witness would hide.
  const witness = new Witness(backend);
  const session = Session.builder().scheduler(witness).create();

  const hear = async ({ duty, needsIsolation, verify }: Clause): Promise<void> => {
    const over = new AbortController();
    const { signal } = over;
    const until: Hearing["until"] = async (condition) => {
      while (!condition()) await sleep(POLL_MS, undefined, { signal });
    };
    const verifying = async (): Promise<void> => {
      if (needsIsolation && !(await isIsolated(session))) return;
      await verify({ session, witness, until, options: { numRuns, seed } });
      if (witness.breaches.length > 0) throw new Error(witness.breaches[0]);
    };
    const hanging = async (): Promise<never> => {
      await sleep(timeout, undefined, { signal });
      throw new Error(witness.breaches[0] ?? `Nothing came of it within ${timeout} ms.`);
    };
    try {
      await Promise.race([verifying(), hanging()]);
    } catch (cause) {
      const message = `A backend must ${duty}.\n\n${cause instanceof Error ? cause.message : String(cause)}`;
      const counterexample = cause instanceof PropertyError ? cause.counterexample : undefined;
      throw new PropertyError("BACKEND_CONTRACT", message, counterexample, seed, { cause });
    } finally {
      over.abort();
    }
  };

  try {
    for (const clause of [...CARRYING, ...RECOVERING]) await hear(clause);
  } catch (error) {
    await hear(STOPPING).catch(() => undefined); // The first breach is the one to report.
    throw error;
  }
  await hear(STOPPING);
}

async function isIsolated(session: Session): Promise<boolean> {
  const place = (): string => `${process.pid}/${process.getBuiltinModule("worker_threads").threadId}`;
  return (await session.range(0, 1, 1, 1).map(place).first()) !== `${process.pid}/${threadId}`;
}
