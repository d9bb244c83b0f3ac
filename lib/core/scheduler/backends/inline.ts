import { createExecutor, type Executor, type ExecutorReply, type ExecutorRequest } from "../../executor/executor.js";
import type { Backend, BackendHost } from "../backend.js";

/** One executor on the calling thread: quick to start and easy to debug. It cannot stop a task that never yields. */
export class InlineBackend implements Backend {
  readonly parallelism = 1;
  readonly isInline = true;
  #host!: BackendHost;
  #executor!: Executor;
  #serial = 0;

  start(host: BackendHost): void {
    const id = String(this.#serial++);
    this.#host = host;
    this.#executor = createExecutor(id, host.options);
    host.executorAdded(id);
  }

  send(_executor: string, request: ExecutorRequest): Promise<ExecutorReply> {
    return this.#executor.handle(request);
  }

  kill(executor: string): void {
    this.#executor.close();
    this.#host.executorLost(executor);
    this.start(this.#host);
  }

  stop(): void {
    this.#executor.close();
  }
}
