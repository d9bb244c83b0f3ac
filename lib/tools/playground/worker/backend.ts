import {
  createWatchedExecutor,
  type Executor,
  type ExecutorReply,
  type ExecutorRequest,
} from "../../../core/executor/executor.js";
import type { Request, RunReply, RunRequest } from "../../../core/executor/protocol.js";
import type { Watch } from "../../../core/executor/watcher.js";
import type { Backend, BackendHost } from "../../../core/scheduler/backend.js";

export interface TaskObserver {
  /** The task starts when this has settled. */
  before(executor: string, request: RunRequest): Promise<void>;
  readonly watch: Watch;
  after(reply: RunReply): void;
}

/** Several executors in one worker. They take turns, a task at a time, so that a run tells one story. */
export class WorkerBackend implements Backend {
  readonly isInline = true;
  observer: TaskObserver | undefined;
  readonly #executors = new Map<string, Executor>();
  /** By task. An executor heeds a cancellation only while the task runs, and here a task may still be waiting. */
  readonly #cancellations = new Map<number, ExecutorRequest>();
  #host!: BackendHost;
  #serial = 0;
  #lastTask: Promise<unknown> = Promise.resolve();

  constructor(readonly parallelism: number) {}

  start(host: BackendHost): void {
    this.#host = host;
    for (let i = 0; i < this.parallelism; i++) this.#add();
  }

  async send(executor: string, message: ExecutorRequest): Promise<ExecutorReply> {
    const request = message as unknown as Request; // Opaque only to backends outside Lineal.
    if (request.kind === "cancel") this.#cancellations.set(request.task, message);
    if (request.kind !== "run") return this.#executors.get(executor)!.handle(message);
    const task = this.#lastTask.then(async () => {
      if (this.#executors.has(executor)) await this.observer?.before(executor, request);
      const running = this.#executors.get(executor)?.handle(message);
      const cancellation = this.#cancellations.get(request.task);
      if (cancellation) void this.#executors.get(executor)?.handle(cancellation);
      const reply = await running;
      if (!reply) throw new Error(`Executor ${executor} ended while its task waited for a turn.`);
      this.observer?.after(reply as unknown as RunReply);
      return reply;
    });
    this.#lastTask = task.catch(() => undefined);
    return task;
  }

  kill(executor: string): void {
    this.#executors.get(executor)?.close();
    this.#executors.delete(executor);
    this.#host.executorLost(executor);
    this.#add();
  }

  stop(): void {
    for (const executor of this.#executors.values()) executor.close();
    this.#executors.clear();
  }

  #add(): void {
    const id = String(this.#serial++);
    const watch: Watch = (request, tracer) => this.observer?.watch(request, tracer) ?? tracer;
    this.#executors.set(id, createWatchedExecutor(id, this.#host.options, watch));
    this.#host.executorAdded(id);
  }
}
