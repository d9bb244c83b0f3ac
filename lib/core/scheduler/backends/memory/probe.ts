/** What the watchdog and the guard agree on. */

/** The name of an executor's thread, by which the watchdog tells it from the program's own. */
export const THREAD_NAME = "lineal executor";

/** The guard is a function under this key of `process`. It gives the function that ends the executor, if that is due. */
export const GUARD_KEY = "lineal.memoryGuard";

/**
 * The inspector swallows a termination that takes effect during an evaluation. So the call that ends a thread is the
 * last thing here, and the termination meets the task's own code.
 */
export const PROBE = `process[Symbol.for("${GUARD_KEY}")]?.()?.()`;

/** What the watchdog's thread is started with. */
export interface Briefing {
  /** A shared flag, which the watchdog sets while its inspector is attached. */
  readonly attached: Int32Array;
  /** A shared flag, which the thread that started the watchdog sets. */
  readonly dismissed: Int32Array;
  /** The size of the process before any task ran. */
  readonly startSize: number;
}
