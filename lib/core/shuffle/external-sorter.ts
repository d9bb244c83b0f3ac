import { Reservation, tooLarge, type Workspace } from "../storage/memory.js";
import { SizeGauge } from "../storage/size-gauge.js";
import { KeyList } from "./key-list.js";
import type { Compare } from "./key-sort.js";
import { signedHash } from "./keys.js";
import { identityOrder, radixSort } from "./radix-sort.js";
import { type Chunk, CHUNK_ENTRIES, SortedRuns } from "./sorted-runs.js";
import { ValueList } from "./value-list.js";

/** An order of keys, as a comparison for merging and as a stable sort of those in memory. */
export interface KeyOrder<K> {
  readonly compare: Compare<K>;
  sort(keys: KeyList<K>): Int32Array;
}

/** Entries in memory, unsorted, by column. */
export interface Entries<K, V> {
  readonly keys: KeyList<K>;
  readonly values: ValueList<V>;
  readonly sides: Uint8Array;
}

/** Two array slots with their slack, a hash, a side, and the sort's working space. */
const ENTRY_BYTES = 40;
/** However large the budget, a run stays far below the longest array that V8 allows. */
export const MAX_RUN_ENTRIES = 1 << 24;

/**
 * A stable external merge sort of entries: a key, a value, and the side of the operator that they came from. With a
 * `KeyOrder` it sorts by key, and has only side 0. Without one it sorts by hash, which brings equal keys together in an order that is the
 * same however many runs were spilled.
 */
export class ExternalSorter<K, V> {
  private readonly keys = new KeyList<K>();
  private readonly values = new ValueList<V>();
  private sides = new Uint8Array(16);
  private bytes = 0;
  private largest = 0;
  private readonly keyGauge = new SizeGauge();
  private readonly valueGauge = new SizeGauge();
  private readonly reservation: Reservation;
  private readonly runs: SortedRuns<K, V>;
  private readonly chunkBytes: number;

  constructor(
    private readonly workspace: Workspace,
    private readonly order?: KeyOrder<K>,
  ) {
    this.reservation = new Reservation(workspace);
    this.runs = new SortedRuns(workspace, order?.compare);
    this.chunkBytes = Math.min(Math.max(workspace.limit / 256, 4096), 1 << 20);
  }

  addColumns(keys: readonly K[], values: readonly V[], side: number): void {
    for (let i = 0; i < keys.length; i++) this.add(keys[i]!, values[i]!, side);
  }

  add(key: K, value: V, side: number): void {
    const at = this.keys.length;
    if (at === this.sides.length) this.grow();
    this.keys.push(key);
    this.values.push(value);
    this.sides[at] = side;
    const size = ENTRY_BYTES + this.keyGauge.sizeOf(key) + this.valueGauge.sizeOf(value);
    if (size > this.largest) this.noteLargest(size);
    if (!this.reservation.covers((this.bytes += size)) || at + 1 === MAX_RUN_ENTRIES) this.spill();
  }

  /** Writes entries of about this total size straight to disk. They must have arrived before any that are added. */
  addRun(entries: Entries<K, V>, bytes: number): void {
    this.noteLargest(bytes / entries.keys.length);
    this.runs.add(this.inOrder(entries, bytes));
  }

  /** Every entry, in order. Call it once. */
  *sorted(): Generator<Chunk<K, V>, void> {
    if (this.runs.isEmpty) {
      yield* this.takeBuffered();
      this.reservation.release();
    } else {
      if (this.keys.length > 0) this.spill();
      yield* this.runs.merged(Math.max(this.chunkBytes, this.largest));
    }
  }

  /** Sorts entries of about this total size, and gives them a chunk at a time. */
  *inOrder({ keys, values, sides }: Entries<K, V>, bytes: number): Generator<Chunk<K, V>, void> {
    const order = this.order?.sort(keys) ?? identityOrder(keys.length);
    const hashes = this.order ? undefined : hashesOf(keys);
    if (hashes) radixSort(hashes, order);
    const step = Math.min(CHUNK_ENTRIES, Math.ceil((this.chunkBytes * keys.length) / bytes));
    for (let start = 0; start < keys.length; start += step) {
      const positions = order.subarray(start, start + step);
      yield [
        keys.gather(positions),
        values.gather(positions),
        hashes ? copy(hashes, start, positions.length) : zeros(positions.length),
        hashes ? gatherSides(sides, positions) : zeros(positions.length),
      ];
    }
  }

  private spill(): void {
    this.runs.add(this.takeBuffered());
    this.reservation.release();
  }

  private *takeBuffered(): Generator<Chunk<K, V>, void> {
    const { keys, values, sides } = this;
    yield* this.inOrder({ keys, values, sides }, this.bytes);
    keys.clear();
    values.clear();
    this.bytes = 0;
  }

  private noteLargest(size: number): void {
    const { limit } = this.workspace;
    if (size > limit)
      throw tooLarge("RECORD_TOO_LARGE", "A single record", limit, "split the record into smaller ones");
    this.largest = Math.max(this.largest, size);
  }

  private grow(): void {
    const sides = new Uint8Array(this.sides.length * 2);
    sides.set(this.sides);
    this.sides = sides;
  }
}

function hashesOf(keys: KeyList<unknown>): Int32Array {
  const hashes = new Int32Array(keys.length);
  for (let i = 0; i < hashes.length; i++) hashes[i] = signedHash(keys.get(i));
  return hashes;
}

const zeros = (length: number): number[] => new Array<number>(length).fill(0);

function gatherSides(values: Uint8Array, positions: Int32Array): number[] {
  const gathered = new Array<number>(positions.length);
  for (let i = 0; i < positions.length; i++) gathered[i] = values[positions[i]!]!;
  return gathered;
}

function copy(values: Int32Array, start: number, length: number): number[] {
  const copied = new Array<number>(length);
  for (let i = 0; i < length; i++) copied[i] = values[start + i]!;
  return copied;
}
