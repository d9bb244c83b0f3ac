import type { SessionEvent } from "../core/scheduler/events.js";
import { clearStatusLine, showStatusLine } from "../core/scheduler/status-line.js";

// Taken from the module, so that a test's fake timers do not see them.
const { setTimeout, clearTimeout } = process.getBuiltinModule("timers");

/** A job that is over sooner than this shows nothing. */
const QUIET_MS = 500;
const REFRESH_MS = 200;
const MAX_BAR = 40;
const MAX_STAGES = 2;

interface StageProgress {
  readonly job: number;
  readonly title: string;
  readonly total: number;
  done: number;
}

/** Follows the running stages, and shows them on stderr if that is a terminal. */
export class Progress {
  readonly #jobs = new Set<number>();
  readonly #stages = new Map<string, StageProgress>();
  #timer: NodeJS.Timeout | undefined;

  constructor(private readonly isWanted: () => boolean) {}

  get running(): readonly StageProgress[] {
    return [...this.#stages.values()];
  }

  record(event: SessionEvent): void {
    switch (event.kind) {
      case "jobStart":
        if (!(this.isWanted() && process.stderr.isTTY && process.env["TERM"] !== "dumb")) return;
        if (this.#jobs.add(event.job).size === 1) this.#drawIn(QUIET_MS);
        return;
      case "stageStart": {
        const { job, stage, tasks: total } = event;
        const progress = { job, title: `Stage ${stage.id} ${stage.name}`, total, done: 0 };
        return void this.#stages.set(`${job} ${stage.id}`, progress);
      }
      case "taskEnd": {
        const progress = this.#stages.get(`${event.job} ${event.stage}`);
        if (progress && event.state === "succeeded") progress.done = Math.min(progress.done + 1, progress.total);
        return;
      }
      case "stageEnd":
        return void this.#stages.delete(`${event.job} ${event.stage}`);
      case "jobEnd":
        for (const [key, { job }] of this.#stages) if (job === event.job) this.#stages.delete(key);
        if (!this.#jobs.delete(event.job)) return;
        if (this.#jobs.size === 0) clearTimeout(this.#timer);
        return clearStatusLine();
      case "warning":
        return clearStatusLine();
      default:
    }
  }

  #drawIn(delay: number): void {
    this.#timer = setTimeout(() => {
      const stages = this.running.slice(0, MAX_STAGES);
      const width = Math.floor((process.stderr.columns || 80) / stages.length) - 2;
      showStatusLine(stages.map((stage) => barOf(stage, width)).join("  "));
      this.#drawIn(REFRESH_MS);
    }, delay).unref();
  }
}

function barOf({ title, done, total }: StageProgress, width: number): string {
  const count = `${String(done).padStart(String(total).length)}/${total}`;
  const length = Math.min(MAX_BAR, width - title.length - count.length - 4);
  if (length < 4) return `${title} ${count}`;
  return `${title} [${"=".repeat(Math.floor((length * done) / total)).padEnd(length)}] ${count}`;
}
