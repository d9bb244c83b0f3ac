import type { ExecutorOptions, ExecutorReply, ExecutorRequest } from "../executor/executor.js";
import type { SharedFolder } from "./shared-folder.js";

/**
 * Where tasks run. A backend keeps some executors alive, made with `createExecutor`, and carries messages to them.
 * Everything else (stages, locality, retries, recovery) is the scheduler's. One backend object serves one session.
 */
export interface Backend {
  /** How many tasks can run at once. It is the default number of partitions. */
  readonly parallelism: number;
  /** Called once. Announce each executor to `host`, now or when it is ready. */
  start(host: BackendHost): void | Promise<void>;
  /**
   * Hands a request to an executor's `handle` and gives back the reply. Requests to one executor must arrive in order.
   * If the executor dies, tell the host; the promise may then reject or never settle.
   */
  send(executor: string, request: ExecutorRequest): Promise<ExecutorReply>;
  /** Ends an executor at once, even in an endless loop. Report it lost, and announce a replacement under a new id. */
  kill(executor: string): void | Promise<void>;
  /** Told when the first job starts and the last one ends: the time for which the process must be kept alive. */
  setBusy?(busy: boolean): void;
  /** @internal For executors that share no disk with the driver. */
  readonly shared?: SharedFolder;
  /** @internal Its executors run on the driver's own thread. */
  readonly isInline?: boolean;
  /** @internal Its executors are threads of this process, and its messages can carry shared memory. */
  readonly sharesMemory?: boolean;
  /** Ends every executor. */
  stop(): void | Promise<void>;
}

/** The scheduler, as its backend sees it. */
export interface BackendHost {
  /** To be given to `createExecutor`. */
  readonly options: ExecutorOptions;
  /** The executor will be given one task at a time. Ids are never used twice. */
  executorAdded(executor: string): void;
  /** Reports that an executor has gone, with all that it stored. The scheduler computes that again. */
  executorLost(executor: string, cause?: unknown): void;
  /** The backend cannot go on. Every job, now and later, rejects with this. */
  failed(error: unknown): void;
}
