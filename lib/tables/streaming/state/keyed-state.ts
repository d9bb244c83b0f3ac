/*
 * One partition of an operator's state, as one task sees it: a log-structured merge tree in the checkpoint folder. A task
 * is given a list of runs, holds its changes in memory, and ends by writing them as a new run. It changes no file, so it
 * can run twice or on any executor, and its work counts only once the driver has committed the new list.
 */
import { Reservation, type Workspace } from "../../../core/storage/memory.js";
import type { Value } from "../../columns/value.js";
import type { Place } from "../checkpoint/folder.js";
import type { PartitionState, Run } from "../checkpoint/records.js";
import { hashOf, sortable } from "./keys.js";
import { ALL_KEYS, type KeyRange, merged, type Pages, RunFiles } from "./runs.js";
import { type Entry, sizeOf } from "./segment.js";

/** The shares of `executor.memory` for the blocks that were read, and for the changes that are not yet written. */
const CACHE_SHARE = 1 / 8;
const CHANGES_SHARE = 1 / 8;
/** A run is merged with the newer ones until it is this many times their size, so an entry is rewritten O(log n) times. */
const GROWTH = 2;
const PAGE_ENTRIES = 1024;
const TIMERS = "t";

export const EMPTY_STATE: PartitionState = { runs: [], rows: 0, nextTimer: null };

/** A prefix ends with an ASCII character. */
const rangeOf = (prefix: string): KeyRange => ({
  from: prefix,
  to: prefix.slice(0, -1) + String.fromCharCode(prefix.charCodeAt(prefix.length - 1) + 1),
});

/** Keys are as keys.ts describes them, after a letter other than `t`. Values are shared, and must not be changed. */
export class KeyedState {
  readonly counts = { updated: 0, removed: 0 };
  readonly #files: RunFiles;
  readonly #memory: Reservation;
  #runs: readonly Run[];
  /** How many of the runs this task wrote. */
  #fresh = 0;
  #rows: number;
  #nextTimer: number | null;
  #changes = new Map<string, Value>();
  /** The changed keys of each group that has members. */
  #members = new Map<string, string[]>();
  #bytes = 0;

  constructor(
    place: Place,
    owner: string,
    before: PartitionState,
    private readonly workspace: Workspace,
  ) {
    this.#files = new RunFiles(place, `${place.path}/${owner}`, workspace.limit * CACHE_SHARE);
    this.#files.forgetAllBut(before.runs);
    this.#memory = new Reservation(workspace);
    ({ runs: this.#runs, rows: this.#rows, nextTimer: this.#nextTimer } = before);
  }

  async get<V extends Value>(key: string): Promise<V | undefined> {
    const changed = this.#changes.get(key);
    const value = changed === undefined ? await this.#files.find(this.#runs, key, hashOf(key)) : changed;
    return (value ?? undefined) as V | undefined; // An operator reads what it wrote.
  }

  /** `isNew` says that the key had no value, and serves to count the rows. */
  put(key: string, value: NonNullable<Value>, isNew: boolean): void {
    this.#set(key, value);
    this.counts.updated++;
    if (isNew) this.#rows++;
  }

  /** The key must have a value. */
  delete(key: string): void {
    this.#set(key, null);
    this.counts.removed++;
    this.#rows--;
  }

  /** Makes `takeDue` give the key once this time has come. */
  setTimer(key: string, time: number): void {
    this.#set(TIMERS + sortable(time) + key, [time, key]);
    this.#nextTimer = Math.min(this.#nextTimer ?? time, time);
  }

  clearTimer(key: string, time: number): void {
    this.#set(TIMERS + sortable(time) + key, null);
  }

  /** Clears the timers up to a time, and gives their keys in order of time. Timers that are set meanwhile wait. */
  async *takeDue(limit: number | null): AsyncGenerator<string[]> {
    if (limit === null || this.#nextTimer === null || this.#nextTimer > limit) return;
    const pages = this.#within({ ...rangeOf(TIMERS), from: TIMERS + sortable(this.#nextTimer) }, this.#runs);
    this.#nextTimer = null;
    for await (const page of pages) {
      const timers = page.map(([, timer]) => timer as readonly [time: number, key: string]);
      const due = timers.filter(([time]) => time <= limit);
      for (const [time, key] of due) this.clearTimer(key, time);
      yield due.map(([, key]) => key);
      const [next] = timers[due.length] ?? [];
      if (next !== undefined) return void (this.#nextTimer = Math.min(this.#nextTimer ?? next, next));
    }
  }

  /** The entries whose keys begin with a letter, as they are now. */
  all(letter: string): AsyncIterable<Entry[]> {
    return this.#within(rangeOf(letter), this.#runs);
  }

  /** The same, but only those that this task has put. */
  changed(letter: string): AsyncIterable<Entry[]> {
    return this.#within(rangeOf(letter), this.#runs.slice(0, this.#fresh));
  }

  members(group: string): AsyncIterable<Entry[]> {
    return this.#within({ ...rangeOf(group), hash: hashOf(group) }, this.#runs, this.#members.get(group) ?? []);
  }

  /** Writes the changes out if they have outgrown their memory. Call it every few thousand of them. */
  async relieve(): Promise<void> {
    if (this.#bytes <= this.workspace.limit * CHANGES_SHARE && this.#memory.covers(this.#bytes)) return;
    const taken = await this.#flush(this.#fresh);
    this.#fresh += 1 - taken;
  }

  async finish(): Promise<PartitionState> {
    if (this.#rows === 0) return EMPTY_STATE;
    if (this.#changes.size > 0 || this.#fresh > 0) await this.#flush(this.#runs.length, this.#fresh);
    this.#files.forgetAllBut(this.#runs);
    return { runs: this.#runs.filter(({ entries }) => entries > 0), rows: this.#rows, nextTimer: this.#nextTimer };
  }

  #set(key: string, value: Value): void {
    if (!key.endsWith("\n") && !key.startsWith(TIMERS) && !this.#changes.has(key)) {
      const group = key.slice(0, key.lastIndexOf("\n") + 1);
      if (this.#members.get(group)?.push(key) === undefined) this.#members.set(group, [key]);
    }
    this.#changes.set(key, value);
    this.#bytes += 64 + sizeOf(key) + sizeOf(value);
  }

  #entries(range: KeyRange, runs: readonly Run[], changed: Iterable<string> = this.#changes.keys()): Pages {
    const keys = [...changed].filter((key) => key >= range.from && key < range.to).sort();
    const pages = Array.from({ length: Math.ceil(keys.length / PAGE_ENTRIES) }, (_, i) =>
      keys.slice(i * PAGE_ENTRIES, (i + 1) * PAGE_ENTRIES).map((key): Entry => [key, this.#changes.get(key)!]),
    );
    return merged([pages, ...runs.map((run) => this.#files.read(run, range))]);
  }

  #within(range: KeyRange, runs: readonly Run[], changed?: Iterable<string>): AsyncIterable<Entry[]> {
    return present(this.#entries(range, runs, changed));
  }

  /** Writes the changes as a run, together with some of the newest runs. Gives the number of those. */
  async #flush(most: number, least = 0): Promise<number> {
    let [taken, entries] = [0, this.#changes.size];
    const isSmall = (run: Run): boolean => taken < least || run.entries <= entries * GROWTH;
    while (taken < most && isSmall(this.#runs[taken]!)) entries += this.#runs[taken++]!.entries;
    const older = this.#runs.slice(taken);
    const run = await this.#files.write(this.#entries(ALL_KEYS, this.#runs.slice(0, taken)), older.length > 0);
    [this.#runs, this.#changes, this.#members, this.#bytes] = [[run, ...older], new Map(), new Map(), 0];
    this.#memory.release();
    return taken;
  }
}

async function* present(pages: Pages): AsyncGenerator<Entry[]> {
  for await (const page of pages) {
    const entries = page.filter(([, value]) => value !== null);
    if (entries.length > 0) yield entries;
  }
}
