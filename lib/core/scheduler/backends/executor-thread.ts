/** The driver's half of the adapter around the `threads` package. The other half is thread-main.ts. */
import { dirname, join } from "node:path";
import { SHARE_ENV, Worker } from "node:worker_threads";
import { JobError } from "../../../base/errors/lineal-error.js";
import { onDemand } from "../../../base/on-demand.js";
import type { ExecutorOptions, ExecutorReply, ExecutorRequest } from "../../executor/executor.js";
import { type PackedError, unpackError } from "../../executor/packed-error.js";
import { clearStatusLine } from "../status-line.js";
import { outOfMemory } from "./memory/guard.js";
import { withHeadStart } from "./memory/head-start.js";
import { heapSizes } from "./memory/limits.js";
import { THREAD_NAME } from "./memory/probe.js";
import { watchThread } from "./memory/watchdog.js";

type Call = (request: ExecutorRequest) => PromiseLike<ExecutorReply>;
type Listener = (event: { data: unknown }) => void;

/**
 * The package's entry point installs SIGINT and SIGTERM handlers and rewrites worker paths, and its types do not
 * resolve under `nodenext`. Its `spawn` alone does none of that, so that is all we load, from a pinned version.
 */
const threads = onDemand<{ spawn(worker: object, options: { timeout: number }): Promise<Call> }>(
  module,
  join(dirname(require.resolve("threads")), "master", "spawn.js"),
);

// Taken from the module, so that a test's fake timers do not stop them.
const { setInterval, clearInterval } = process.getBuiltinModule("timers");

const NO_TIMEOUT = 2 ** 31 - 1;
const TERMINATE_AGAIN_MS = 50;

/** What differs for a thread that is not on the driver's machine. */
export interface RemoteHost {
  /** The folder below which the driver's packages have been unpacked. */
  readonly packages: string;
  capture(stream: "stdout" | "stderr", bytes: Uint8Array): void;
}

/** One worker thread. It keeps the process alive only while a call is under way. */
export class ExecutorThread {
  static readonly sharesMemory = true;
  readonly #worker: Worker;
  readonly #remote: Promise<Call>;
  #calls = 0;

  constructor(id: string, options: ExecutorOptions, onDeath: (cause: unknown) => void, remote?: RemoteHost) {
    const worker = withHeadStart(
      options.memory,
      () =>
        new Worker(join(__dirname, "thread-main.js"), {
          workerData: { id, options, packages: remote?.packages },
          env: SHARE_ENV,
          stdout: remote !== undefined,
          stderr: remote !== undefined,
          resourceLimits: heapSizes(options.memory),
          name: THREAD_NAME,
          execArgv: [], // The driver's loaders and its `--eval` are no business of an executor.
        }),
    );
    for (const stream of ["stdout", "stderr"] as const) {
      if (remote) worker[stream].on("data", (bytes: Buffer) => remote.capture(stream, bytes));
      else worker[stream].prependListener("data", clearStatusLine); // Node passes the output on to the driver's.
    }
    const listeners = new Set<Listener>();
    const deliver = (data: unknown): void => [...listeners].forEach((listener) => listener({ data }));
    let cause: unknown;
    const unwatch = watchThread();
    worker.on("message", (data: { lastWords?: PackedError } | undefined) => {
      if (cause !== undefined) return; // The guard broke into the task, so nothing after that can be trusted.
      if (!data?.lastWords) return deliver(data);
      cause = unpackError(data.lastWords);
      void this.terminate();
    });
    worker.on("error", (error: NodeJS.ErrnoException | undefined) => {
      cause = error?.code === "ERR_WORKER_OUT_OF_MEMORY" ? outOfMemory(options.memory, undefined, error) : error;
    });
    worker.on("exit", (code) => {
      unwatch();
      // `spawn` holds a timer until the worker greets it. One that died too early must not keep the process alive.
      deliver({ type: "init", exposed: { type: "function" } });
      onDeath(cause ?? new JobError("EXECUTOR_EXITED", `The executor's thread exited with code ${code}.`));
    });
    worker.unref();
    this.#worker = worker;
    this.#remote = threads().spawn(
      {
        postMessage: worker.postMessage.bind(worker),
        addEventListener: (type: string, listener: Listener) => type === "message" && listeners.add(listener),
        removeEventListener: (_: string, listener: Listener) => listeners.delete(listener),
      },
      { timeout: NO_TIMEOUT },
    );
  }

  /** Never settles if the thread dies. */
  async call(request: ExecutorRequest): Promise<ExecutorReply> {
    if (this.#calls++ === 0) this.#worker.ref();
    try {
      return await (
        await this.#remote
      )(request);
    } finally {
      if (--this.#calls === 0) this.#worker.unref();
    }
  }

  async terminate(): Promise<void> {
    this.#calls = Infinity; // Nothing may unref the worker now, or the process could end before it does.
    // A termination is lost if it comes while the watchdog is probing the thread.
    const again = setInterval(() => void this.#worker.terminate(), TERMINATE_AGAIN_MS);
    this.#worker.setMaxListeners(0);
    await this.#worker.terminate();
    clearInterval(again);
  }
}
