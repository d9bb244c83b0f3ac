import { identityOrder } from "../../../core/shuffle/radix-sort.js";
import { tooLarge } from "../../../core/storage/memory.js";
import { BATCH_ROWS, type ColumnBatch, type Vector } from "../../columns/batch.js";
import { VectorBuilder } from "../../columns/vector-builder.js";
import type { Accumulator } from "../../functions/aggregates/accumulators/accumulator.js";
import { GroupTable } from "../keys/group-table.js";
import type { KeyColumn } from "../keys/key-column.js";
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
  private readonly accumulators: readonly Accumulator[];

  constructor(private readonly aggregation: Aggregation) {
    this.table = new GroupTable(aggregation.keys);
    this.accumulators = aggregation.feeds.map((feed) => feed.accumulator());
    for (const accumulator of this.accumulators) accumulator.reserve(this.size);
  }

  get size(): number {
    return this.table.size;
  }

  get bytes(): number {
    return this.accumulators.reduce((sum, accumulator) => sum + accumulator.bytes(this.size), this.table.bytes);
  }

  /** Gives the group of each row, in an array that lasts until the next call and must not be changed. */
  add(batch: ColumnBatch, content: Content): Int32Array {
    const groups = this.table.add(batch);
    accumulate(this.aggregation, this.accumulators, batch, content, groups, this.size);
    return groups;
  }

  /** The keys, followed by the states or by the results. Nothing may be added afterwards. */
  *batches(wanted: "states" | "results"): Generator<ColumnBatch> {
    const { accumulators, size } = this;
    // States that grow, such as lists, come in smaller batches.
    const step = Math.max(1, Math.min(BATCH_ROWS, Math.floor((size * 2 ** 22) / (this.bytes + 1))));
    for (let from = 0; from < size; from += step) {
      const to = Math.min(size, from + step);
      const columns = accumulators.flatMap((accumulator, i) =>
        wanted === "states"
          ? accumulator.states(from, to)
          : [results(this.aggregation.feeds[i]!, accumulator, from, to)],
      );
      yield { length: to - from, columns: [...this.table.keysOf(from, to), ...columns] };
    }
  }
}

/** The state of one group cannot be spilled in parts, so it must fit in memory. */
export function checkState(bytes: number, memory = Infinity): void {
  if (bytes <= memory) return;
  const advice = "use an aggregate that does not keep every value, such as percentile_approx";
  throw tooLarge("GROUP_TOO_LARGE", "The state of one group", memory, advice);
}

/** The states of some rows, each as a group of its own. */
export function statesOfRows(aggregation: Aggregation, batch: ColumnBatch): ColumnBatch {
  const { length } = batch;
  const accumulators = aggregation.feeds.map((feed) => feed.accumulator());
  accumulate(aggregation, accumulators, batch, "rows", identityOrder(length), length);
  const states = accumulators.flatMap((accumulator) => accumulator.states(0, length));
  return { length, columns: [...batch.columns.slice(0, aggregation.keys.length), ...states] };
}

function accumulate(
  { keys, feeds }: Aggregation,
  accumulators: readonly Accumulator[],
  { columns, length }: ColumnBatch,
  content: Content,
  groups: Int32Array,
  groupCount: number,
): void {
  let at = keys.length;
  // Each aggregate has a loop of its own. One loop for all of them is no quicker.
  accumulators.forEach((accumulator, i) => {
    const feed = feeds[i]!;
    accumulator.reserve(groupCount);
    if (content === "rows") feed.pour(accumulator, groups, columns.slice(at, (at += feed.expressions.length)));
    else accumulator.merge(groups, columns.slice(at, (at += accumulator.stateTypes.length)), 0, length);
  });
}

function results({ call }: Feed, accumulator: Accumulator, from: number, to: number): Vector {
  const whole = accumulator.values?.(from, to);
  if (whole) return whole;
  const builder = new VectorBuilder(call.type, to - from);
  for (let group = from; group < to; group++) builder.append(accumulator.value(group));
  return builder.finish();
}
