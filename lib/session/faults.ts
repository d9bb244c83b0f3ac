import { closeSync, fstatSync, openSync, readdirSync, readSync, writeSync } from "node:fs";
import { join } from "node:path";
import { UsageError } from "../base/errors/lineal-error.js";
import type { Shuffle } from "../core/lineage/node.js";
import { postOrder } from "../core/lineage/post-order.js";
import { invalid } from "../core/rdd/arguments.js";
import type { Context } from "../core/rdd/context.js";
import type { RDD } from "../core/rdd/rdd.js";
import { indices } from "../core/rdd/run.js";

/** Destroys things on purpose, for teaching and tests. None of it changes an answer: the next action repairs the loss. */
export class Faults {
  readonly #context: Context;

  /** @internal */
  constructor(context: Context) {
    this.#context = context;
  }

  /** Loses one cached partition of a persisted RDD. Resolves to whether it was cached. */
  async dropPartition(rdd: RDD<unknown>, index: number): Promise<boolean> {
    const partitions = rdd.getNumPartitions();
    if (!(Number.isInteger(index) && index >= 0 && index < partitions)) {
      throw invalid("dropPartition", `a partition from 0 to ${partitions - 1}`, index);
    }
    const { scheduler } = this.#context;
    const cached = scheduler.state.blocks.get(rdd.id)?.has(index) ?? false;
    scheduler.tell({ kind: "blockLost", node: rdd.id, partition: index });
    return cached;
  }

  /** Loses the shuffles that an RDD reads: every map output, or that of one map task. Resolves to how many it lost. */
  async dropShuffle(rdd: RDD<unknown>, mapTask?: number): Promise<number> {
    const outputs = this.#outputs(rdd, mapTask);
    for (const { shuffle, map } of outputs) this.#context.scheduler.tell({ kind: "outputsLost", shuffle, maps: [map] });
    return outputs.length;
  }

  /** Damages the same outputs without telling the scheduler, which finds out from their checksums. */
  async corruptShuffle(rdd: RDD<unknown>, mapTask?: number): Promise<number> {
    return this.#outputs(rdd, mapTask).filter(({ path }) => damage(path)).length;
  }

  /** Damages every spill file, and every partition cached on disk, on this machine. Resolves to the number of files. */
  async corruptSpills(): Promise<number> {
    const { pool } = this.#context.scheduler;
    return pool.executors.flatMap((executor) => filesIn(pool.folderOf(executor))).filter(damage).length;
  }

  /** Ends an executor, with its cache and its task. By default: one that is busy, else one with a cache, else any. */
  async killExecutor(id?: string | number): Promise<void> {
    await undefined; // A listener may ask for this in the middle of a scheduler step.
    const { pool, state } = this.#context.scheduler;
    const holder = (): string | undefined =>
      state.blocks
        .valueSeq()
        .flatMap((holders) => holders.valueSeq())
        .first();
    const victim = String(
      id ?? state.executors.findKey((attempt) => attempt !== undefined) ?? holder() ?? pool.executors[0],
    );
    if (!pool.executors.includes(victim)) {
      throw new UsageError(
        "UNKNOWN_EXECUTOR",
        `There is no executor "${victim}". The live ones are: ${pool.executors.join(", ")}.`,
      );
    }
    await pool.kill(victim);
  }

  #outputs(rdd: RDD<unknown>, mapTask: number | undefined): { shuffle: number; map: number; path: string }[] {
    const { shuffles } = this.#context.scheduler.state;
    return nearestShuffles(rdd).flatMap(({ id, parent }) =>
      (mapTask === undefined ? indices(parent.partitions) : [mapTask]).flatMap((map) => {
        const output = shuffles.get(id)?.outputs.get(map);
        return output ? [{ shuffle: id, map, path: output.path }] : [];
      }),
    );
  }
}

function nearestShuffles(rdd: RDD<unknown>): Shuffle[] {
  const stage = postOrder(rdd.draft.node, (node) =>
    node.dependencies.flatMap((d) => (d.kind === "narrow" ? d.parent : [])),
  );
  return [...new Set(stage.flatMap((node) => node.dependencies.flatMap((d) => (d.kind === "wide" ? d.shuffle : []))))];
}

/** Runs a step on a file that a running task may remove at any moment. */
function unlessGone<R>(step: () => R, otherwise: R): R {
  try {
    return step();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return otherwise;
    throw error;
  }
}

const filesIn = (folder: string): string[] =>
  unlessGone(() => readdirSync(folder).map((name) => join(folder, name)), []);

/** Changes the byte in the middle of a file. False if there is none. */
const damage = (path: string): boolean =>
  unlessGone(() => {
    const file = openSync(path, "r+");
    try {
      const [byte, middle] = [new Uint8Array(1), Math.floor(fstatSync(file).size / 2)];
      return (
        readSync(file, byte, 0, 1, middle) === 1 && writeSync(file, Uint8Array.of(byte[0]! + 1), 0, 1, middle) === 1
      );
    } finally {
      closeSync(file);
    }
  }, false);
