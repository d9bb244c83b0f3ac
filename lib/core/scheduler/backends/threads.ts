import type { ExecutorReply, ExecutorRequest } from "../../executor/executor.js";
import type { Backend, BackendHost } from "../backend.js";
import { ExecutorThread } from "./executor-thread.js";

/** This many threads start with the session. The rest start when they get a task, so small jobs stay cheap. */
const EAGER_THREADS = 2;

/** A pool of worker threads, one executor in each. A thread that dies is replaced. */
export class ThreadsBackend implements Backend {
  readonly #threads = new Map<string, ExecutorThread>();
  #host!: BackendHost;
  #serial = 0;
  #stopped = false;

  constructor(readonly parallelism: number) {}

  start(host: BackendHost): void {
    this.#host = host;
    for (let i = 0; i < this.parallelism; i++) {
      const id = this.#announce();
      if (i < EAGER_THREADS) this.#thread(id);
    }
  }

  async send(executor: string, request: ExecutorRequest): Promise<ExecutorReply> {
    return this.#thread(executor).call(request);
  }

  async kill(executor: string): Promise<void> {
    const thread = this.#threads.get(executor);
    this.#replace(executor, undefined);
    await thread?.terminate();
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    await Promise.all([...this.#threads.values()].map((thread) => thread.terminate()));
  }

  #announce(): string {
    const id = String(this.#serial++);
    this.#host.executorAdded(id);
    return id;
  }

  #thread(id: string): ExecutorThread {
    let thread = this.#threads.get(id);
    if (!thread) {
      thread = new ExecutorThread(id, this.#host.options, (cause) => {
        if (this.#threads.has(id)) this.#replace(id, cause);
      });
      this.#threads.set(id, thread);
    }
    return thread;
  }

  #replace(id: string, cause: unknown): void {
    if (this.#stopped) return;
    this.#threads.delete(id);
    this.#host.executorLost(id, cause);
    this.#announce();
  }
}
