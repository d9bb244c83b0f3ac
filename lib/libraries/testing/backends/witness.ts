import type { Backend, BackendHost, ExecutorReply, ExecutorRequest } from "../../../index.js";
import type { SharedFolder } from "../../../core/scheduler/shared-folder.js";

/** Stands between the scheduler and a backend, and notes the slips that the scheduler would forgive or hide. */
export class Witness implements Backend {
  readonly announced: string[] = [];
  readonly lost = new Set<string>();
  readonly breaches: string[] = [];
  /** Kills wait for this. */
  beforeKill: Promise<unknown> | undefined;
  killsUnderWay = 0;
  readonly #open = new Set<{ executor: string }>();

  constructor(private readonly backend: Backend) {}

  get parallelism(): number {
    return this.backend.parallelism;
  }

  get shared(): SharedFolder | undefined {
    return this.backend.shared;
  }

  /** The live executors that have yet to answer a request. */
  get busy(): string[] {
    return [...this.#open].map(({ executor }) => executor).filter((executor) => !this.lost.has(executor));
  }

  start(host: BackendHost): void | Promise<void> {
    return this.backend.start({
      ...host,
      executorAdded: (executor) => {
        if (this.announced.includes(executor)) this.breaches.push(`The id "${executor}" was announced twice.`);
        this.announced.push(executor);
        host.executorAdded(executor);
      },
      executorLost: (executor, cause) => {
        this.lost.add(executor);
        host.executorLost(executor, cause);
      },
    });
  }

  async send(executor: string, request: ExecutorRequest): Promise<ExecutorReply> {
    const call = { executor };
    this.#open.add(call);
    try {
      return await this.backend.send(executor, request);
    } finally {
      this.#open.delete(call);
    }
  }

  async kill(executor: string): Promise<void> {
    this.killsUnderWay++;
    await this.beforeKill;
    await this.backend.kill(executor);
    this.killsUnderWay--;
  }

  setBusy(busy: boolean): void {
    this.backend.setBusy?.(busy);
  }

  stop(): void | Promise<void> {
    return this.backend.stop();
  }
}
