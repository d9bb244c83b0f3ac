/** An output larger than this gains little by staying in memory: a file's fixed cost is then a small part of it. */
const MAX_OUTPUT_BYTES = 2 ** 20;

/** Keeps the map outputs that stay in shared memory within a budget. Each is known by the path that its file would have. */
export class SharedRoom {
  readonly #taken = new Map<string, number>();

  constructor(private free: number) {}

  /** Sets aside room for what a task is about to write, and says how much. */
  offer(path: string): number {
    const bytes = Math.min(MAX_OUTPUT_BYTES, Math.floor(this.free / 4));
    this.#taken.set(path, bytes);
    this.free -= bytes;
    return bytes;
  }

  /** Takes back all but so many bytes of an output's room. */
  settle(path: string, bytes: number): void {
    const offered = this.#taken.get(path);
    if (offered === undefined) return;
    this.free += offered - bytes;
    if (bytes > 0) this.#taken.set(path, bytes);
    else this.#taken.delete(path);
  }
}
