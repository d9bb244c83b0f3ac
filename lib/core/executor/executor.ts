import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { JobError } from "../../base/errors/lineal-error.js";
import { takeWarnings } from "../../base/errors/warnings.js";
import { BlockCache, type BlockChange } from "../storage/block-cache.js";
import { FrameWriter } from "../storage/frame-file.js";
import { MemoryBudget, Workspace } from "../storage/memory.js";
import type { Reply, Request, RunReply, RunRequest } from "./protocol.js";
import { runTask, withAncestors } from "./run-task.js";
import { SharedVariables } from "./shared-variables.js";
import { Tracer } from "./tracer.js";
import type { Watch } from "./watcher.js";

/** What an executor is built from. It is plain data, to be passed on as it is. */
export interface ExecutorOptions {
  /** The memory budget in bytes: `executor.memory`. */
  readonly memory: number;
  /** Set when Lineal chose that budget, because the program did not. */
  readonly isDefaultMemory?: boolean;
  /** A folder under which each executor keeps its spills and its disk cache. */
  readonly scratch: string;
}

declare const opaque: unique symbol;
/** A message for an executor. A backend only carries it; it survives `structuredClone` and `v8.serialize`. */
export type ExecutorRequest = { readonly [opaque]: "request" };
/** An executor's answer, which travels back the same way. */
export type ExecutorReply = { readonly [opaque]: "reply" };

/** Runs tasks and holds cached partitions, wherever a backend has put it. */
export interface Executor {
  /** Call it as each request arrives, without waiting for earlier ones: a request may cancel the running task. */
  handle(request: ExecutorRequest): Promise<ExecutorReply>;
  /** Aborts the running task and frees the cache. */
  close(): void;
}

export const executorFolder = (options: ExecutorOptions, id: string): string =>
  join(options.scratch, `executor-${encodeURIComponent(id)}`);

/** Makes an executor on this thread. A backend calls it wherever its tasks are to run, and passes it each request. */
export function createExecutor(id: string, options: ExecutorOptions): Executor {
  return createWatchedExecutor(id, options, (_, tracer) => tracer);
}

/** @internal */
export function createWatchedExecutor(id: string, options: ExecutorOptions, watch: Watch): Executor {
  const executor = new LocalExecutor(executorFolder(options, id), new MemoryBudget(options.memory), watch);
  return {
    // Messages are opaque to backends only so that their shape is free to change.
    handle: async (request) => (await executor.handle(request as unknown as Request)) as unknown as ExecutorReply,
    close: () => executor.close(),
  };
}

class LocalExecutor {
  readonly #shared = new SharedVariables();
  readonly #changes: BlockChange[] = [];
  readonly #cache: BlockCache;
  #running: { task: number; abort: AbortController } | undefined;

  constructor(
    private readonly folder: string,
    private readonly budget: MemoryBudget,
    private readonly watch: Watch,
  ) {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    this.#cache = new BlockCache(budget, folder, (change) => this.#changes.push(change));
  }

  async handle(request: Request): Promise<Reply> {
    switch (request.kind) {
      case "run":
        return this.#run(request);
      case "lendBlock":
        return this.#lend(request.block, request.path);
      case "cancel":
        if (this.#running?.task === request.task) this.#abort();
        break;
      case "dropBlock":
        this.#cache.remove(request.block);
        break;
      case "dropBroadcast":
        this.#shared.dropBroadcast(request.broadcast);
    }
    return { kind: "done" };
  }

  close(): void {
    this.#abort();
    this.#cache.close();
    rmSync(this.folder, { recursive: true, force: true });
  }

  #abort(): void {
    this.#running?.abort.abort(new JobError("TASK_CANCELLED", "The task was cancelled."));
  }

  async #run(request: RunRequest): Promise<RunReply> {
    const abort = new AbortController();
    this.#running = { task: request.task, abort };
    const workspace = new Workspace(this.budget, this.folder);
    const meter = { inputBytes: 0 };
    const partitionId = request.pieces.at(-1)!.partition;
    const task = { partitionId, attempt: request.attempt, signal: abort.signal, workspace, meter };
    try {
      const tracer = request.isTraced ? new Tracer() : undefined;
      const result = await runTask(request, task, this.#cache, this.#shared, this.watch(request, tracer));
      this.#cache.verify();
      const changes = this.#changes.splice(0);
      // A failed attempt counts for nothing, except where it cached a block: the retry will not compute that again.
      const stored = changes.filter(({ kind }) => kind === "stored").map(({ block }) => block);
      const kept =
        result.kind === "wrote" || result.kind === "returned" ? undefined : withAncestors(request.pieces, stored);
      const updates = this.#shared.updates((scope) => kept?.has(scope) ?? true);
      const metrics = { ...meter, spilledBytes: workspace.spilledBytes };
      return { kind: "ran", result, changes, updates, warnings: takeWarnings(), metrics, trace: tracer?.trace };
    } finally {
      this.#running = undefined;
      workspace.close();
    }
  }

  #lend(block: string, path: string): Reply {
    const batches = this.#cache.get(block);
    if (!batches) return { kind: "missing" };
    const writer = new FrameWriter(path);
    try {
      for (const batch of batches) writer.write(batch);
    } finally {
      writer.close();
    }
    return { kind: "done" };
  }
}
