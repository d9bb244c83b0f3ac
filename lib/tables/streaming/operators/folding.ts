import { identityOrder } from "../../../core/shuffle/radix-sort.js";
import type { ColumnBatch } from "../../columns/batch.js";
import { batchFromRows, batchToRows, type Columns } from "../../columns/rows.js";
import type { Value } from "../../columns/value.js";
import type { AggregateCall } from "../../expressions/aggregate-call.js";
import type { Accumulator } from "../../functions/aggregates/accumulators/accumulator.js";
import { Feed } from "../../operators/aggregate/feed.js";
import { checkState } from "../../operators/aggregate/groups.js";
import type { Row } from "./turn.js";

/** Works on the unfinished states of some aggregates, each group's as one row. */
export class Folding {
  readonly stateColumns: Columns;
  readonly #feeds: readonly Feed[];

  constructor(
    private readonly calls: readonly AggregateCall[],
    private readonly memory?: number,
  ) {
    this.#feeds = calls.map((call) => new Feed(call));
    this.stateColumns = this.#feeds.flatMap((feed) => feed.accumulator().stateTypes.map((type) => ({ type })));
  }

  /** Merges each state, in order, into the group that has its number. */
  merge(states: readonly Row[], groups: readonly number[], count: number): Row[] {
    const accumulators = this.#accumulate(states, Int32Array.from(groups), count);
    checkState(accumulators.reduce((sum, one) => sum + one.bytes(count), 0) / count, this.memory);
    return batchToRows(this.stateColumns, {
      length: count,
      columns: accumulators.flatMap((one) => one.states(0, count)),
    });
  }

  /** The keys of some groups, followed by their results. */
  results(keyColumns: Columns, groups: readonly (readonly [keys: Row, state: Row])[]): ColumnBatch {
    const states = groups.map(([, state]) => state);
    const accumulators = this.#accumulate(states, identityOrder(groups.length), groups.length);
    const rows = groups.map(([keys], group): Value[] => [...keys, ...accumulators.map((one) => one.value(group))]);
    return batchFromRows([...keyColumns, ...this.calls], rows);
  }

  #accumulate(states: readonly Row[], groups: Int32Array, count: number): Accumulator[] {
    const { columns, length } = batchFromRows(this.stateColumns, states);
    let at = 0;
    return this.#feeds.map((feed) => {
      const accumulator = feed.accumulator();
      accumulator.reserve(count);
      accumulator.merge(groups, columns.slice(at, (at += accumulator.stateTypes.length)), 0, length);
      return accumulator;
    });
  }
}
