import { SizeGauge } from "../storage/size-gauge.js";
import { estimateSize } from "../storage/size.js";
import { KeyIndex } from "./key-index.js";
import { sign, SIGNATURE_WORDS } from "./key-signature.js";
import { ValueList } from "./value-list.js";

/** How the values of one key become one result. `add` and `merge` may change and return their first argument. */
export interface Combiner<V, C> {
  create(value: V): C;
  add(combined: C, value: V): C;
  merge(combined: C, other: C): C;
}

/** A key's share of the index and of the two arrays, with their slack. */
const ENTRY_BYTES = 64;
const SAMPLES = 24;
const MIN_INTERVAL = 32;
const MAX_INTERVAL = 16_384;
const MAX_WATCHED = 8;

/** A table with more keys has outgrown the processor's cache, and folds this many pairs at a time to hide the misses. */
const CACHED_KEYS = 1 << 14;
const WAITING_PAIRS = 256;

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
  /** The pairs that have been added and not yet folded. */
  private waitingKeys: K[] = [];
  private readonly waitingValues = new ValueList<V>();
  private readonly signatures = new Int32Array(WAITING_PAIRS * SIGNATURE_WORDS);
  private readonly ids = new Int32Array(WAITING_PAIRS);

  constructor(private readonly combiner: Pick<Combiner<V, C>, "create" | "add">) {}

  /** How many values were given for each key, on average. */
  get reduction(): number {
    return this.folded / this.combined.length;
  }

  add(key: K, value: V): void {
    const { signatures, waitingValues } = this;
    const waiting = waitingValues.length;
    sign(key, signatures, waiting * SIGNATURE_WORDS);
    if (this.combined.length < CACHED_KEYS) return this.fold(this.index.numberOf(key, signatures, 0), key, value);
    // A new array each time is young like the keys, so the collector need not track what is stored in it.
    if (waiting === 0) this.waitingKeys = new Array<K>(WAITING_PAIRS);
    this.waitingKeys[waiting] = key;
    waitingValues.push(value);
    if (waiting + 1 === WAITING_PAIRS) this.settle();
  }

  /** Folds the pairs that wait. Call it before reading the results. */
  settle(): void {
    const { index, combined, signatures, ids, waitingKeys, waitingValues } = this;
    const count = waitingValues.length;
    index.prefetch(signatures, count, ids);
    for (let i = 0; i < count; i++) ids[i] = index.numberOf(waitingKeys[i]!, signatures, i * SIGNATURE_WORDS);
    let seen = 0;
    for (let i = 0; i < count; i++) seen += combined.touch(Math.min(ids[i]!, combined.length - 1));
    signatures[0] = seen; // Or V8 would drop the reads.
    for (let i = 0; i < count; i++) this.fold(ids[i]!, waitingKeys[i]!, waitingValues.get(i));
    waitingValues.clear();
  }

  private fold(id: number, key: K, value: V): void {
    const { combined } = this;
    if (id < combined.length) combined.set(id, this.combiner.add(combined.get(id), value));
    else this.insert(key, value);
    if (++this.folded === this.nextMeasure) this.measure(id);
  }

  private insert(key: K, value: V): void {
    this.combined.push(this.combiner.create(value));
    const size = ENTRY_BYTES + this.keyGauge.sizeOf(key);
    this.keyBytes += size;
    this.bytes += size + this.typicalBytes;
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
