/** Stops the running cell on SIGINT, whether it waits for a job, waits for anything else, or is in an endless loop. */
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { JobError } from "../../base/errors/lineal-error.js";
import { type Session, sessionWatchers } from "../../session/session.js";

/** How long a cell has to end by itself, through the error of its cancelled job. */
const GRACE_MS = 100;

export class Interruption {
  readonly sessions = new Set<Session>();
  readonly #waiting = new Set<() => void>();
  /** Resolves once a signal would no longer end the process. */
  readonly isArmed: Promise<unknown>;

  constructor(session: Session) {
    this.sessions.add(session);
    sessionWatchers.add((another) => this.sessions.add(another));
    const answered = new Int32Array(new SharedArrayBuffer(4));
    const listener = new Worker(join(__dirname, "signal-listener-main.js"), { workerData: answered, execArgv: [] });
    this.isArmed = new Promise((resolve) => listener.once("message", resolve)).then(() => {
      listener.on("message", () => {
        this.interrupt();
        // Not at once, since the cell may enter a loop during its grace.
        setTimeout(() => (Atomics.store(answered, 0, 1), Atomics.notify(answered, 0)), GRACE_MS);
      });
      listener.unref();
    });
  }

  interrupt(): void {
    for (const session of this.sessions) session.cancelAllJobs();
    for (const abandon of this.#waiting) setTimeout(abandon, GRACE_MS);
  }

  /** Gives what `work` gives, or rejects soon after an interruption. */
  async during<R>(work: () => Promise<R>): Promise<R> {
    let abandon!: () => void;
    const abandoned = new Promise<never>((_, reject) => {
      abandon = () => reject(new JobError("INTERRUPTED", "The code was interrupted."));
    });
    this.#waiting.add(abandon);
    const outcome = work().catch((error: unknown) => {
      if (/Execution was terminated/.test(String((error as Error | undefined)?.message))) abandon();
      else throw error;
      return abandoned;
    });
    try {
      return await Promise.race([outcome, abandoned]);
    } finally {
      this.#waiting.delete(abandon);
    }
  }

  /** Stops the sessions that cells made. */
  async close(): Promise<void> {
    await Promise.all([...this.sessions].map((session) => session.stop()));
  }
}
