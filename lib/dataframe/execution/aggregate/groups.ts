import { BATCH_ROWS, type ColumnBatch } from "../../../columns/batch.js";
import { identityOrder } from "../../../shuffle/radix-sort.js";
import type { KeyColumn } from "../batches/scatter.js";
import { GroupTable } from "../keys/group-table.js";
import { Accumulators } from "./accumulators.js";
import type { Feed } from "./feed.js";

/** What is computed. The keys are the first columns of every batch. */
export interface Aggregation {
  readonly keys: readonly KeyColumn[];
  readonly feeds: readonly Feed[];
}

/** What follows the keys in a batch: the columns of each feed, or the states of each accumulator. */
export type Content = "rows" | "states";

/** A hash aggregation in memory. Groups come out in the order in which they first came in. */
export class Groups {
  private readonly table: GroupTable;
  private readonly accumulators: Accumulators;

  constructor(private readonly aggregation: Aggregation) {
    this.table = new GroupTable(aggregation.keys);
    this.accumulators = new Accumulators(aggregation.feeds);
    this.accumulators.reserve(this.size);
  }

  get size(): number {
    return this.table.size;
  }

  get bytes(): number {
    return this.table.bytes + this.accumulators.bytes(this.size);
  }

  /** Gives the group of each row, in an array that lasts until the next call and must not be changed. */
  add(batch: ColumnBatch, content: Content): Int32Array {
    const groups = this.table.add(batch);
    const columns = batch.columns.slice(this.aggregation.keys.length);
    this.accumulators.reserve(this.size);
    if (content === "rows") this.accumulators.add(groups, columns);
    else this.accumulators.merge(groups, columns);
    return groups;
  }

  /** The keys, followed by the states or by the results. Nothing may be added afterwards. */
  *batches(wanted: "states" | "results"): Generator<ColumnBatch> {
    const { accumulators, size } = this;
    // States that grow, such as lists, come in smaller batches.
    const step = Math.max(1, Math.min(BATCH_ROWS, Math.floor((size * 2 ** 22) / (this.bytes + 1))));
    for (let from = 0; from < size; from += step) {
      const to = Math.min(size, from + step);
      yield { length: to - from, columns: [...this.table.keysOf(from, to), ...accumulators[wanted](from, to)] };
    }
  }
}

/** The states of some rows, each as a group of its own. */
export function statesOfRows({ keys, feeds }: Aggregation, { length, columns }: ColumnBatch): ColumnBatch {
  const accumulators = new Accumulators(feeds);
  accumulators.reserve(length);
  accumulators.add(identityOrder(length), columns.slice(keys.length));
  return { length, columns: [...columns.slice(0, keys.length), ...accumulators.states(0, length)] };
}
