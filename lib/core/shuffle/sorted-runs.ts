import { FrameWriter, readFramesWith } from "../storage/frame-file.js";
import { decodeColumns, encodeColumns } from "../storage/frames.js";
import type { Workspace } from "../storage/memory.js";
import type { Compare } from "./key-sort.js";

/** Consecutive entries of a sorted sequence, by column. Never empty. */
export type Chunk<K, V> = readonly [keys: K[], values: V[], hashes: number[], sides: number[]];

export const CHUNK_ENTRIES = 2048;
const MAX_FAN_IN = 64;

/** Sorted sequences on disk. Entries go by hash, then by `compare` if there is one, then by order of arrival. */
export class SortedRuns<K, V> {
  private runs: FrameWriter[] = [];

  constructor(
    private readonly workspace: Workspace,
    private readonly compare: Compare<K> | undefined,
  ) {}

  get isEmpty(): boolean {
    return this.runs.length === 0;
  }

  add(chunks: Iterable<Chunk<K, V>>): void {
    this.runs.push(this.write(chunks));
  }

  /**
   * All the entries, in order. A merge holds one chunk of each of its runs, so `chunkBytes` bounds how many it takes
   * at once; any more are first merged in groups of neighbours, which keeps ties in order.
   */
  *merged(chunkBytes: number): Generator<Chunk<K, V>, void> {
    const fanIn = Math.max(2, Math.min(MAX_FAN_IN, Math.floor(this.workspace.limit / 4 / chunkBytes)));
    const { runs } = this;
    for (let at = 0; runs.length > fanIn; at++) {
      if (at + 1 >= runs.length) at = 0;
      const group = runs.slice(at, at + Math.min(fanIn, runs.length - fanIn + 1));
      runs.splice(at, group.length, this.write(this.merge(group)));
    }
    this.runs = [];
    yield* this.merge(runs);
  }

  private write(chunks: Iterable<Chunk<K, V>>): FrameWriter {
    const run = new FrameWriter(this.workspace.tempFile());
    for (const chunk of chunks) for (const frame of encodeColumns(chunk)) run.writeBytes(frame);
    this.workspace.spilledBytes += run.close().bytes;
    return run;
  }

  private *merge(runs: readonly FrameWriter[]): Generator<Chunk<K, V>, void> {
    const cursors = runs.map((run, age) => new Cursor<K, V>(run, age)).filter((cursor) => cursor.refill());
    const heap = new CursorHeap(cursors, this.compare);
    while (cursors.length > 0) yield heap.take();
    for (const run of runs) this.workspace.removeFile(run.path);
  }
}

class Cursor<K, V> {
  chunk!: Chunk<K, V>;
  at = 0;
  hash = 0;
  private readonly chunks: Iterator<unknown[][]>;

  constructor(
    run: FrameWriter,
    readonly age: number,
  ) {
    this.chunks = readFramesWith(decodeColumns, run.path, 0, run.bytes);
  }

  refill(): boolean {
    const step = this.chunks.next();
    if (step.done) return false;
    this.chunk = step.value as unknown as Chunk<K, V>; // As `SortedRuns` wrote it.
    this.at = 0;
    this.hash = this.chunk[2][0]!;
    return true;
  }
}

/** A binary heap of cursors, kept in the array given, with the one at the least entry first. */
class CursorHeap<K, V> {
  constructor(
    private readonly cursors: Cursor<K, V>[],
    private readonly compare: Compare<K> | undefined,
  ) {
    for (let i = (cursors.length >> 1) - 1; i >= 0; i--) this.sink(i);
  }

  /** The next entries: no more than a chunk's worth, or than two chunks read on the way can hold. */
  take(): Chunk<K, V> {
    const { cursors } = this;
    const [keys, values, hashes, sides]: Chunk<K, V> = [[], [], [], []];
    for (let refills = 0; refills < 2 && keys.length < CHUNK_ENTRIES && cursors.length > 0; this.sink(0)) {
      const cursor = cursors[0]!;
      const { chunk } = cursor;
      const at = cursor.at++;
      keys.push(chunk[0][at]!);
      values.push(chunk[1][at]!);
      hashes.push(cursor.hash);
      sides.push(chunk[3][at]!);
      if (cursor.at < chunk[2].length) cursor.hash = chunk[2][cursor.at]!;
      else if (cursor.refill()) refills++;
      else {
        cursors[0] = cursors.at(-1)!;
        cursors.pop();
      }
    }
    return [keys, values, hashes, sides];
  }

  private sink(at: number): void {
    const { cursors } = this;
    const cursor = cursors[at];
    if (cursor === undefined) return;
    for (let child = 2 * at + 1; child < cursors.length; child = 2 * at + 1) {
      if (child + 1 < cursors.length && this.precedes(cursors[child + 1]!, cursors[child]!)) child++;
      if (!this.precedes(cursors[child]!, cursor)) break;
      cursors[at] = cursors[child]!;
      at = child;
    }
    cursors[at] = cursor;
  }

  private precedes(a: Cursor<K, V>, b: Cursor<K, V>): boolean {
    if (a.hash !== b.hash) return a.hash < b.hash;
    return (this.compare?.(a.chunk[0][a.at]!, b.chunk[0][b.at]!) || a.age - b.age) < 0;
  }
}
