import { type Combiner, CombinerTable, PREFETCH_KEYS } from "./combiner-table.js";
import { signedHash } from "./keys.js";
import { ShortStrings } from "./short-strings.js";
import { ValueList } from "./value-list.js";

const TABLE_BYTES = 32 << 20;
/** A full table with fewer values than this for each key was not worth its cost. */
const WORTHWHILE_REDUCTION = 1.5;
/** After such a table, this many times as many values go by uncombined before another is tried. */
const BYPASS_FACTOR = 32;

/**
 * Combining on the map side: folds values in a table of fixed size, and passes its contents on whenever it is full.
 * A key may so give several partial results, which come out in the order of its values.
 */
export class PartialCombiner<K, V, C> {
  private table: CombinerTable<K, V, C>;
  private known = new ShortStrings();
  private bypass = 0;
  /**
   * Pairs that wait to be folded together, once the table is large enough to need prefetching. A key in `known` does
   * not wait, and overtakes none of its own values, because `known` changes only as all that waits is folded.
   */
  private readonly keys = new ValueList<K>();
  private readonly values = new ValueList<V>();
  private readonly hashes = new Int32Array(PREFETCH_KEYS);

  constructor(
    private readonly combiner: Combiner<V, C>,
    private readonly output: { add(key: K, partial: C): void },
  ) {
    this.table = new CombinerTable(combiner);
  }

  add(key: K, value: V): void {
    if (this.bypass > 0) {
      this.bypass--;
      return this.output.add(key, this.combiner.create(value));
    }
    const { table } = this;
    const id = typeof key === "string" ? this.known.find(key) : -1;
    if (id >= 0) table.foldInto(id, value);
    else if (table.isLarge) this.defer(key, value);
    else this.fold(key, signedHash(key), value);
    if (table.bytes > TABLE_BYTES) this.flush();
  }

  detachStrings(): void {
    this.table.combined.detachStrings();
  }

  /** Passes on all that it holds. */
  flush(): void {
    this.foldWaiting();
    const { index, combined, reduction } = this.table;
    for (let id = 0; id < combined.length; id++) this.output.add(index.keys.get(id), combined.get(id));
    if (reduction < WORTHWHILE_REDUCTION) this.bypass = combined.length * BYPASS_FACTOR;
    this.table = new CombinerTable(this.combiner);
    this.known = new ShortStrings();
  }

  private fold(key: K, hash: number, value: V): void {
    const id = this.table.fold(key, hash, value);
    if (typeof key === "string") this.known.remember(key, id);
  }

  private defer(key: K, value: V): void {
    this.hashes[this.keys.length] = signedHash(key);
    this.keys.push(key);
    this.values.push(value);
    if (this.keys.length === PREFETCH_KEYS) this.foldWaiting();
  }

  private foldWaiting(): void {
    const { keys, values, hashes } = this;
    this.table.prefetch(hashes, keys.length);
    for (let i = 0; i < keys.length; i++) this.fold(keys.get(i), hashes[i]!, values.get(i));
    keys.clear();
    values.clear();
  }
}
