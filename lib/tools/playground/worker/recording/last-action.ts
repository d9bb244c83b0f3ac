import { isDeepStrictEqual } from "node:util";
import { Scope } from "../../../../core/lineage/scope.js";
import type { Context } from "../../../../core/rdd/context.js";
import { runNode } from "../../../../core/rdd/run.js";
import type { JobRequest, JobWatch } from "../../../../core/scheduler/scheduler.js";
import { decodeFrame } from "../../../../core/storage/frames.js";

/** Their tasks write into a folder that is gone once the action has ended. */
const WRITES = /^(save|write|checkpoint|toLocalIterator)/;

interface Job {
  readonly request: JobRequest;
  readonly results: Map<number, readonly Uint8Array[]>;
}

/** Groups jobs into actions, and keeps those of the latest so that it can be run again. */
export class LastAction {
  #number = 0;
  #scope: Scope | undefined;
  #jobs: Job[] = [];
  /** Lineal frees a cache or a shuffle once nothing refers to it, which would be a surprise in the picture. */
  readonly #held: JobRequest[] = [];

  /** The action's name, if it can be run again. */
  get name(): string | undefined {
    const last = this.#jobs.at(-1)?.request;
    return last && !last.stage.shuffle && !WRITES.test(last.name) ? last.name : undefined;
  }

  add(request: JobRequest): { action: number; isFirst: boolean; watch: JobWatch } {
    const isFirst = request.scope !== this.#scope;
    if (isFirst) [this.#scope, this.#jobs, this.#number] = [request.scope, [], this.#number + 1];
    const results: Job["results"] = new Map();
    this.#jobs.push({ request, results });
    this.#held.push(request);
    return {
      action: this.#number,
      isFirst,
      watch: { delivered: (partition, frames) => results.set(partition, frames) },
    };
  }

  /** Runs the jobs that gave the result, and not those that only prepared for them. Says whether the result is the same. */
  async repeat(context: Context): Promise<boolean> {
    const [{ name }, scope] = [this, new Scope()];
    const jobs = this.#jobs.filter(({ request }) => request.name === name && !request.stage.shuffle);
    let isSame = true;
    for (const { request, results } of jobs) {
      const { stage, callSite, partitions } = request;
      const again = await runNode(
        context,
        stage.node,
        { name: request.name, callSite, signal: undefined, scope },
        partitions,
      );
      const before = partitions.map((partition) => results.get(partition)?.flatMap((frame) => decodeFrame(frame)));
      isSame &&= isDeepStrictEqual(again, before);
    }
    return isSame;
  }
}
