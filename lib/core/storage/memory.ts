import { randomUUID } from "node:crypto";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { LimitError } from "../../base/errors/lineal-error.js";

/** The cache, as the budget sees it. */
export interface Evictable {
  readonly memoryBytes: number;
  /** Frees about this many bytes, if it can, and releases them to the budget. */
  evict(bytes: number): void;
}

/** Operators may evict the cache down to this share of the budget, as in Spark. */
const PROTECTED_CACHE_SHARE = 0.5;

/** One executor's `executor.memory`, shared by its cache and its operators. It counts estimates, not allocations. */
export class MemoryBudget {
  used = 0;
  cache: Evictable | undefined;

  constructor(readonly limit: number) {}

  /** Takes bytes that are free, or takes nothing. */
  take(bytes: number): boolean {
    if (this.used + bytes > this.limit) return false;
    this.used += bytes;
    return true;
  }

  /** Like `take`, but makes room by evicting cached blocks where that is enough. */
  reserve(bytes: number): boolean {
    const lacking = this.used + bytes - this.limit;
    if (lacking > 0 && this.cache && this.cache.memoryBytes - lacking >= this.limit * PROTECTED_CACHE_SHARE) {
      this.cache.evict(lacking);
    }
    return this.take(bytes);
  }

  release(bytes: number): void {
    this.used -= bytes;
  }
}

/** One task's share of the budget and its temporary files. Closing it frees both, however the task ended. */
export class Workspace {
  /** Bytes written to disk for want of memory. Whoever spills adds to it. */
  spilledBytes = 0;
  private held = 0;
  private readonly files = new Set<string>();

  constructor(
    private readonly budget: MemoryBudget,
    private readonly scratchDir: string,
  ) {}

  get limit(): number {
    return this.budget.limit;
  }

  reserve(bytes: number): boolean {
    if (!this.budget.reserve(bytes)) return false;
    this.held += bytes;
    return true;
  }

  release(bytes: number): void {
    const released = Math.min(bytes, this.held);
    this.held -= released;
    this.budget.release(released);
  }

  /** A fresh path. Whatever is written there lasts until `removeFile` or `close`. */
  tempFile(): string {
    const path = join(this.scratchDir, `spill-${randomUUID()}`);
    this.files.add(path);
    return path;
  }

  removeFile(path: string): void {
    if (this.files.delete(path)) rmSync(path, { force: true });
  }

  close(): void {
    this.release(this.held);
    for (const path of this.files) this.removeFile(path);
  }
}

/** The most that one holder takes, which leaves room for the operator that it feeds and for garbage. */
const MAX_SHARE = 1 / 2;
/** What a holder may use even when the budget is spent, so that it never spills a few records at a time. */
const MIN_SHARE = 1 / 16;
const STEP_BYTES = 64 * 1024;

/** The memory of one growing buffer. */
export class Reservation {
  private held = 0;

  constructor(private readonly workspace: Workspace) {}

  /** Whether the buffer may be this large. If not, it should spill and call `release`. */
  covers(bytes: number): boolean {
    return bytes <= this.held || this.grow(bytes);
  }

  release(): void {
    this.workspace.release(this.held);
    this.held = 0;
  }

  private grow(bytes: number): boolean {
    const { limit } = this.workspace;
    if (bytes > limit * MAX_SHARE) return false;
    const wanted = Math.ceil(Math.min(bytes + Math.max(bytes / 16, STEP_BYTES), limit * MAX_SHARE));
    if (!this.workspace.reserve(wanted - this.held)) return bytes <= limit * MIN_SHARE;
    this.held = wanted;
    return true;
  }
}

export const memoryText = (bytes: number): string =>
  bytes >= 2 ** 20 ? `${Math.round(bytes / 2 ** 20)} MB` : `${Math.round(bytes / 2 ** 10)} KB`;

/** The error for something that must be in memory all at once, and cannot be. */
export function tooLarge(code: string, what: string, limit: number, advice: string): LimitError {
  return new LimitError(
    code,
    `${what} does not fit in executor.memory (${memoryText(limit)}). Raise executor.memory, or ${advice}.`,
  );
}
