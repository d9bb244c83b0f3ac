import { estimateSize } from "../storage/size.js";
import { SizeGauge } from "../storage/size-gauge.js";
import { KeyIndex } from "./key-index.js";
import { ValueList } from "./value-list.js";

/** How the values of one key become one result. `add` and `merge` may change and return their first argument. */
export interface Combiner<V, C> {
  create(value: V): C;
  add(combined: C, value: V): C;
  merge(combined: C, other: C): C;
}

/** A key's share of the index and of the two arrays, with their slack. */
const ENTRY_BYTES = 48;
const SAMPLES = 24;
const MIN_INTERVAL = 32;
const MAX_INTERVAL = 16_384;
const MAX_WATCHED = 8;

const CACHED_KEYS = 1 << 16;
export const PREFETCH_KEYS = 256;
const guesses = new Int32Array(PREFETCH_KEYS);

/** Folds values by key in memory, and keeps an estimate of its size that depends only on what it was given. */
export class CombinerTable<K, V, C> {
  readonly index = new KeyIndex<K>();
  readonly combined = new ValueList<C>();
  bytes = 0;
  private keyBytes = 0;
  private readonly keyGauge = new SizeGauge();
  private typicalBytes = 0;
  private folded = 0;
  private nextMeasure = 1;
  /** The largest results seen being updated. A sample would miss the one hot key that grows without end. */
  private watched: number[] = [];

  constructor(private readonly combiner: Pick<Combiner<V, C>, "create" | "add">) {}

  /** How many values were given for each key, on average. */
  get reduction(): number {
    return this.folded / this.combined.length;
  }

  /** Whether it has outgrown the processor's cache. */
  get isLarge(): boolean {
    return this.combined.length >= CACHED_KEYS;
  }

  /** Gives the key's number. `hash` is its `signedHash`. */
  fold(key: K, hash: number, value: V): number {
    const id = this.index.find(key, hash);
    if (id < 0) return this.insert(key, hash, value);
    this.foldInto(id, value);
    return id;
  }

  foldInto(id: number, value: V): void {
    this.combined.set(id, this.combiner.add(this.combined.get(id), value));
    if (++this.folded === this.nextMeasure) this.measure(id);
  }

  /**
   * Brings into the processor's cache what folding keys with these hashes will read. One lookup in a large table is a
   * chain of cache misses, each waiting for the last; these loops take the same misses many at a time.
   */
  prefetch(hashes: Int32Array, count: number): void {
    const { index, combined } = this;
    if (!this.isLarge) return;
    let seen = 0;
    for (let i = 0; i < count; i++) guesses[i] = Math.max(0, index.guess(hashes[i]!));
    for (let i = 0; i < count; i++) seen += combined.touch(guesses[i]!);
    if (!index.onlyIntegers) for (let i = 0; i < count; i++) seen += index.keys.touch(guesses[i]!);
    guesses[0] = seen; // Or V8 would drop the reads.
  }

  private insert(key: K, hash: number, value: V): number {
    this.combined.push(this.combiner.create(value));
    const size = ENTRY_BYTES + this.keyGauge.sizeOf(key);
    this.keyBytes += size;
    this.bytes += size + this.typicalBytes;
    const id = this.index.add(key, hash);
    if (++this.folded === this.nextMeasure) this.measure(id);
    return id;
  }

  private measure(latest: number): void {
    const { combined } = this;
    const watched = [...new Set([...this.watched, latest])]
      .map((id) => ({ id, size: estimateSize(combined.get(id)) }))
      .sort((a, b) => b.size - a.size)
      .slice(0, MAX_WATCHED);
    this.watched = watched.map(({ id }) => id);

    const stride = Math.ceil(combined.length / SAMPLES);
    const sizes: number[] = [];
    for (let id = this.folded % stride; id < combined.length; id += stride) {
      if (!this.watched.includes(id)) sizes.push(estimateSize(combined.get(id)));
    }
    this.typicalBytes = Math.ceil(sizes.length > 0 ? sum(sizes) / sizes.length : watched.at(-1)!.size);
    const others = combined.length - watched.length;
    this.bytes = this.keyBytes + sum(watched.map(({ size }) => size)) + this.typicalBytes * others;
    const interval = this.bytes > 64 * 1024 ? this.folded >> 3 : Math.max(MIN_INTERVAL, this.folded >> 1);
    this.nextMeasure = this.folded + Math.min(interval + 1, MAX_INTERVAL);
  }
}

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
