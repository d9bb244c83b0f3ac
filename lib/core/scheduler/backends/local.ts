import type { ExecutorOptions, ExecutorReply, ExecutorRequest } from "../../executor/executor.js";
import type { Backend, BackendHost } from "../backend.js";

/** A thread or a process with one executor in it. It keeps the driver alive only while a call is under way. */
export interface Container {
  /** Never settles if the executor dies. */
  call(request: ExecutorRequest): Promise<ExecutorReply>;
  terminate(): Promise<void>;
}

export interface ContainerKind {
  new (id: string, options: ExecutorOptions, onDeath: (cause: unknown) => void): Container;
  /** Set if one should be running at all times, because it cleans up after a driver that is killed. */
  readonly outlivesDriver?: boolean;
  readonly sharesMemory?: boolean;
}

/** This many start with the session. The rest start when they get a task, so small jobs stay cheap. */
const EAGER = 2;

/** A pool of threads or of processes on this machine. One that dies is replaced. */
export class LocalBackend implements Backend {
  readonly #containers = new Map<string, Container>();
  /** Those that have been given work. One that dies before that is not started again unasked, or it might never end. */
  readonly #used = new Set<string>();
  readonly #dying = new Set<Promise<void>>();
  #host!: BackendHost;
  #serial = 0;
  #stopped = false;

  constructor(
    readonly parallelism: number,
    private readonly kind: ContainerKind,
  ) {}

  get sharesMemory(): boolean {
    return this.kind.sharesMemory === true && typeof SharedArrayBuffer === "function";
  }

  start(host: BackendHost): void {
    this.#host = host;
    for (let i = 0; i < this.parallelism; i++) {
      const id = this.#announce();
      if (i < EAGER) this.#container(id);
    }
  }

  async send(executor: string, request: ExecutorRequest): Promise<ExecutorReply> {
    this.#used.add(executor);
    return this.#container(executor).call(request);
  }

  async kill(executor: string): Promise<void> {
    const dying = this.#containers.get(executor)?.terminate() ?? Promise.resolve();
    this.#dying.add(dying);
    this.#used.add(executor);
    this.#replace(executor, undefined);
    await dying;
    this.#dying.delete(dying);
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    await Promise.all([...this.#dying, ...[...this.#containers.values()].map((container) => container.terminate())]);
  }

  #announce(): string {
    const id = String(this.#serial++);
    this.#host.executorAdded(id);
    return id;
  }

  #container(id: string): Container {
    let container = this.#containers.get(id);
    if (!container) {
      container = new this.kind(id, this.#host.options, (cause) => {
        if (this.#containers.has(id)) this.#replace(id, cause);
      });
      this.#containers.set(id, container);
    }
    return container;
  }

  #replace(id: string, cause: unknown): void {
    if (this.#stopped) return;
    const wasUsed = this.#used.delete(id);
    this.#containers.delete(id);
    this.#host.executorLost(id, cause);
    const next = this.#announce();
    try {
      if (wasUsed && this.kind.outlivesDriver && this.#containers.size === 0) this.#container(next);
    } catch {
      // It is tried again when it gets a task, and that task then has the error.
    }
  }
}
