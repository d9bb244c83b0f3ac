import { removeLeftover } from "../../base/files/scratch.js";
import { executorFolder, type ExecutorOptions, type ExecutorRequest } from "../executor/executor.js";
import type { Reply, Request } from "../executor/protocol.js";
import type { Backend } from "./backend.js";
import type { ExecutorId } from "./machine/state.js";

export interface PoolListener {
  added(executor: ExecutorId): void;
  /** There is no `cause` when the scheduler itself asked for the kill. */
  lost(executor: ExecutorId, cause: unknown): void;
  /** The backend cannot go on. */
  broken(error: unknown): void;
}

/** Holds a backend to its contract: every request is answered, and the dead are not heard from again. */
export class ExecutorPool {
  /** The live executors, each with the requests that it has yet to answer. */
  readonly #live = new Map<ExecutorId, Set<(reply: undefined) => void>>();
  readonly #condemned = new Set<ExecutorId>();
  #stopped = false;

  constructor(
    private readonly backend: Backend,
    private readonly options: ExecutorOptions,
    private readonly listener: PoolListener,
  ) {}

  async start(): Promise<void> {
    try {
      await this.backend.start({
        options: this.options,
        executorAdded: (executor) => {
          if (this.#stopped || this.#live.has(executor)) return;
          this.#live.set(executor, new Set());
          this.listener.added(executor);
        },
        executorLost: (executor, cause) => this.#lost(executor, cause),
        failed: (error) => this.listener.broken(error),
      });
    } catch (error) {
      this.listener.broken(error);
    }
  }

  get executors(): ExecutorId[] {
    return [...this.#live.keys()];
  }

  folderOf(executor: ExecutorId): string {
    return executorFolder(this.options, executor);
  }

  readonly send = (executor: ExecutorId, request: Request): Promise<Reply | undefined> =>
    new Promise((resolve, reject) => {
      const waiting = this.#live.get(executor);
      if (!waiting) return resolve(undefined);
      const sent = this.backend.send(executor, request as unknown as ExecutorRequest) as Promise<unknown>;
      waiting.add(resolve);
      (sent as Promise<Reply>)
        .then(resolve, reject)
        .finally(() => waiting.delete(resolve))
        .catch(reject);
    });

  /** For requests that only free something. If one fails, the executor is in trouble, and that is reported by itself. */
  async notify(executor: ExecutorId, request: Request): Promise<void> {
    await this.send(executor, request).catch(() => undefined);
  }

  async kill(executor: ExecutorId): Promise<void> {
    if (!this.#live.has(executor) || this.#condemned.has(executor)) return;
    this.#condemned.add(executor);
    try {
      await this.backend.kill(executor);
      this.#lost(executor, undefined);
      this.#removeFolder(executor);
    } catch (error) {
      this.listener.broken(error);
    }
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    this.#live.clear();
    await this.backend.stop();
  }

  #lost(executor: ExecutorId, cause: unknown): void {
    const waiting = this.#live.get(executor);
    if (!waiting) return;
    this.#live.delete(executor);
    const killed = this.#condemned.delete(executor);
    if (!killed) this.#removeFolder(executor);
    for (const resolve of waiting) resolve(undefined);
    this.listener.lost(executor, killed ? undefined : (cause ?? "it was lost"));
  }

  #removeFolder(executor: ExecutorId): void {
    removeLeftover(this.folderOf(executor));
  }
}
