import { type Combiner, CombinerTable } from "./combiner-table.js";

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
  private bypass = 0;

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
    this.table.add(key, value);
    if (this.table.bytes > TABLE_BYTES) this.flush();
  }

  detachStrings(): void {
    this.table.combined.detachStrings();
  }

  /** Passes on all that it holds. */
  flush(): void {
    this.table.settle();
    const { index, combined, reduction } = this.table;
    for (let id = 0; id < combined.length; id++) this.output.add(index.keys.get(id), combined.get(id));
    if (reduction < WORTHWHILE_REDUCTION) this.bypass = combined.length * BYPASS_FACTOR;
    this.table = new CombinerTable(this.combiner);
  }
}
