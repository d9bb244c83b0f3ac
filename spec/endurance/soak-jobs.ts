/** The kinds of work in the soak. Each checks its own answer, or its own error. */
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import type { Session } from "lineal";
import { amidFaults, faultLists } from "../../property-tests/support/faults";
import { asBag, build, modelOf, pipelines } from "../../property-tests/support/pipelines";

export interface SoakJob {
  readonly weight: number;
  run(session: Session, seed: number): Promise<void>;
}

const sumUpTo = (n: number): number => (n * (n - 1)) / 2;

/** A shuffle whose second map task does something first, at its first attempt. */
async function survives(session: Session, mishap: () => unknown): Promise<void> {
  const total = await session
    .range(0, 300, 1, 3)
    .mapPartitions((items, task) => (task.partitionId === 1 && task.attempt === 0 && mishap(), items))
    .repartition(2)
    .sum();
  assert.equal(total, sumUpTo(300));
}

/** A job that never ends by itself. */
async function isCancelled(session: Session, seed: number, task: () => unknown): Promise<void> {
  const abort = new AbortController();
  const job = session.range(0, 10_000, 1, 50).repartition(3).foreach(task, { signal: abort.signal });
  await Promise.all([assert.rejects(job, { code: "JOB_CANCELLED" }), sleep(seed % 400).then(() => abort.abort())]);
}

export const JOBS: Record<string, SoakJob> = {
  "pipeline under faults": {
    weight: 120,
    async run(session, seed) {
      const [pipeline, faults] = fc.sample(fc.tuple(pipelines, faultLists), { seed, numRuns: 1 })[0]!;
      const rdds = build(session, pipeline);
      const records = await amidFaults(session, rdds, faults, () => rdds.at(-1)!.collect());
      assert.deepEqual(asBag(records), asBag(modelOf(pipeline)));
    },
  },
  "broadcast and accumulator": {
    weight: 20,
    async run(session, seed) {
      const [table, seen] = [session.broadcast(new Float64Array(10_000).fill(seed)), session.counter()];
      const total = await session
        .range(0, 1000, 1, 4)
        .map((i) => (seen.add(), table.value[i]!))
        .sum();
      assert.deepEqual([total, seen.value], [1000 * seed, 1000]);
    },
  },
  query: {
    weight: 20,
    async run(session, seed) {
      const rows = 1000 + (seed % 1000);
      const frame = await session.sql(
        `SELECT sum(s) AS total FROM (SELECT sum(id) AS s FROM range(${rows}) GROUP BY id % 13)`,
      );
      assert.equal(Number((await frame.collect())[0]!["total"]), sumUpTo(rows));
    },
  },
  "sort that spills": {
    weight: 3,
    async run(session) {
      const sorted = await session
        .range(0, 40_000, 1, 2)
        .map((n) => `${n}`.padStart(100, "0"))
        .sortBy((text) => text, false, 1)
        .collect();
      assert(sorted.length === 40_000 && sorted.every((text, i) => Number(text) === 39_999 - i));
    },
  },
  "task that always throws": {
    weight: 15,
    run: (session) =>
      assert.rejects(
        session
          .range(0, 4, 1, 4)
          .repartition(2)
          .foreach(() => JSON.parse("{")),
        { code: "TASK_FAILED" },
      ),
  },
  "task that throws once": { weight: 15, run: (session) => survives(session, () => JSON.parse("{")) },
  "task that exits": { weight: 2, run: (session) => survives(session, () => process.exit(1)) },
  // On a thread this only throws.
  "task that aborts": { weight: 1, run: (session) => survives(session, () => process.abort()) },
  "task that fills memory": {
    weight: 1,
    run: (session) =>
      survives(session, () => {
        for (const hoard = []; ;) hoard.push(Buffer.alloc(2 ** 22, 1));
      }),
  },
  "cancelled while it waits": {
    weight: 15,
    run: (session, seed) => isCancelled(session, seed, () => new Promise((resume) => setTimeout(resume, 20))),
  },
  "cancelled in an endless loop": {
    weight: 1,
    run: (session, seed) =>
      isCancelled(session, seed, () => {
        for (;;);
      }),
  },
  "killed executor": { weight: 3, run: (session, seed) => sleep(seed % 50).then(() => session.faults.killExecutor()) },
};
