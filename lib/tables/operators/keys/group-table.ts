import type { ColumnBatch, Vector } from "../../columns/batch.js";
import { KeyCodec } from "./key-codec.js";
import type { KeyColumn } from "./key-column.js";
import { WordTable } from "./word-table.js";

interface Key {
  readonly codec: KeyCodec;
  /** Where the key's words are in the table. It has a high word only once some row needs one. */
  readonly low: number;
  high: number | undefined;
}

/**
 * Numbers the distinct keys of rows from 0, in the order in which they first come. Null equals null, NaN equals NaN
 * and 0 equals -0. With no key columns, every row is in group 0.
 */
export class GroupTable {
  private readonly words = new WordTable();
  private readonly keys: readonly Key[];
  private ids = new Int32Array(0);

  constructor(private readonly columns: readonly KeyColumn[]) {
    this.keys = columns.map(({ type }) => ({ codec: new KeyCodec(type), low: this.words.widen(), high: undefined }));
  }

  get size(): number {
    return this.keys.length === 0 ? 1 : this.words.size;
  }

  /** An estimate that depends only on the keys seen, never on how they were batched. */
  get bytes(): number {
    return this.keys.reduce((sum, { codec }) => sum + codec.bytes + this.size * 20, this.size * 12);
  }

  /** The group of each row, new or old. The array lasts until the next call, and may be the batch's own. */
  add(batch: ColumnBatch): Int32Array {
    return this.lookUp(batch, this.columns, true);
  }

  /** The group of each row, or -1. Nothing may be added afterwards. */
  find(batch: ColumnBatch, columns: readonly KeyColumn[]): Int32Array {
    return this.lookUp(batch, columns, false);
  }

  /** The keys of some groups, as columns. Nothing may be added afterwards. */
  keysOf(from: number, to: number): Vector[] {
    return this.keys.map(({ codec, low, high }) =>
      codec.decode({
        low: this.words.word(low, from, to),
        high: high === undefined ? null : this.words.word(high, from, to),
      }),
    );
  }

  private lookUp(batch: ColumnBatch, columns: readonly KeyColumn[], add: boolean): Int32Array {
    if (this.ids.length < batch.length) this.ids = new Int32Array(batch.length);
    const ids = this.ids.subarray(0, batch.length);
    if (this.keys.length === 0) return ids;
    const words: Int32Array[] = [];
    const { size } = this;
    const { codec } = this.keys[0]!;
    // One key of strings, none of them null so far, is numbered by its codec just as it would be here.
    const isNumbered =
      add && this.keys.length === 1 && codec.strings === size && batch.columns[columns[0]!.column]!.valid === null;
    this.keys.forEach((key, i) => {
      const { low, high } = key.codec.encode(batch.columns[columns[i]!.column]!, add);
      if (high !== null) key.high ??= this.words.widen();
      words[key.low] = low;
      if (key.high !== undefined) words[key.high] = high ?? new Int32Array(batch.length);
    });
    if (isNumbered) {
      const added = ids.subarray(0, codec.strings! - size);
      this.words.lookUp([added.map((_, i) => size + i)], added, true);
      return words[0]!;
    }
    this.words.lookUp(words, ids, add);
    return ids;
  }
}
