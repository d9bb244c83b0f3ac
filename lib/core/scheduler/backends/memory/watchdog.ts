/** Starts and dismisses the thread that watches executors' memory. Its loop is in watch.ts. */
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { mainGlobal } from "../../../closure/reflection/realm.js";
import type { Briefing } from "./probe.js";

// Taken from the module, so that a test's fake timers do not stop them.
const { setTimeout, clearTimeout } = process.getBuiltinModule("timers");

/** How long the watchdog stays after the last executor, in case another follows. */
const LINGER_MS = 2000;
/** The longest that an exiting process waits for a probe to end. */
const PATIENCE_MS = 2000;

const newFlag = (): Int32Array => new Int32Array(new SharedArrayBuffer(4));

export class Watchdog {
  readonly thread: Worker;
  readonly #briefing: Briefing = { attached: newFlag(), dismissed: newFlag(), startSize: process.memoryUsage.rss() };

  /** `program` must call `watch` with the `briefing` of its `workerData`. */
  constructor(program: string, data: object = {}) {
    // Without the environment it also goes without the preloads in NODE_OPTIONS.
    this.thread = new Worker(program, { workerData: { ...data, briefing: this.#briefing }, execArgv: [], env: {} });
    this.thread.on("error", (error) => {
      const message = `Executors' memory is no longer watched: ${String(error)}`;
      process.emitWarning(message, { type: "LinealWarning", code: "WATCHDOG_FAILED" });
    });
    this.thread.on("exit", () => mainGlobal.process.off("exit", this.#beforeExit));
    mainGlobal.process.on("exit", this.#beforeExit);
  }

  dismiss(): void {
    Atomics.store(this.#briefing.dismissed, 0, 1);
  }

  /** If a process exits while an inspector is attached, Node says so on stderr, and may fail to end a probed thread. */
  readonly #beforeExit = (): void => {
    this.dismiss();
    Atomics.wait(this.#briefing.attached, 0, 1, PATIENCE_MS);
  };
}

interface Watch {
  readonly watchdog: Watchdog;
  threads: number;
  dismissal?: NodeJS.Timeout;
}

/** One watchdog serves a whole process, even one in which a test runner loads Lineal afresh for each file. */
const SHARED = Symbol.for("lineal.watchdog");
const holder = mainGlobal.process as { [SHARED]?: Watch };

/** Has an executor's thread watched, until the function that this gives is called. */
export function watchThread(): () => void {
  const watch = (holder[SHARED] ??= { watchdog: new Watchdog(join(__dirname, "watchdog-main.js")), threads: 0 });
  watch.watchdog.thread.unref();
  watch.threads++;
  clearTimeout(watch.dismissal);
  return () => {
    if (--watch.threads > 0) return;
    watch.dismissal = setTimeout(() => {
      watch.watchdog.dismiss();
      holder[SHARED] = undefined;
    }, LINGER_MS).unref();
  };
}
