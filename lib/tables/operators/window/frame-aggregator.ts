import { identityOrder } from "../../../core/shuffle/radix-sort.js";
import type { Vector } from "../../columns/batch.js";
import { gather } from "../../columns/gather.js";
import { sampledBytes } from "../../columns/value-bytes.js";
import type { Value } from "../../columns/value.js";
import { VectorBuilder } from "../../columns/vector-builder.js";
import type { Accumulator } from "../../functions/aggregates/accumulators/accumulator.js";
import { aggregateOf } from "../../functions/aggregates/registry.js";
import type { WindowCall } from "../../planner/physical/plan.js";
import { Feed } from "../aggregate/feed.js";
import { checkState } from "../aggregate/groups.js";
import { type ColumnSource, pieceBytes } from "../batches/pieces.js";
import { vectorView } from "../batches/views.js";
import type { Located, Spans } from "./boundaries.js";
import { framer, type WindowTask } from "./frames.js";
import { PAGE } from "./pages.js";

/** Up to this length, going over a sliding frame's rows is quicker than merging states. */
const SHORT_FRAME = 128;
const ONE_GROUP = new Int32Array(PAGE.rows);

/**
 * An aggregate over frames, a page at a time.
 *
 * A frame that starts where the last one did only adds its new rows, so running and whole-partition aggregates take
 * linear time. A long sliding frame is put together from a logarithmic number of states. Nothing is ever subtracted,
 * so a large value that has left the frame leaves no rounding error behind.
 */
export class FrameAggregator {
  private readonly feed: Feed;
  private readonly columns: readonly number[];
  private readonly framesOf: (located: Located) => Spans;
  private readonly mergesStates: boolean;
  /** Group 0 holds the rows `start` up to `end`, and `value` is its result. */
  private readonly running: Accumulator;
  private start = -1;
  private end = -1;
  private value: Value = null;
  private loaded: { index: number; vectors: Vector[]; counted: Uint8Array | null } | undefined;
  private readonly pageStates: Vector[][] = [];

  constructor(
    private readonly task: WindowTask,
    call: WindowCall,
  ) {
    this.feed = new Feed(call);
    this.columns = this.feed.expressions.map((expression) => task.store(expression));
    this.framesOf = framer(task, call.frame);
    this.mergesStates = call.frame.start.kind !== "unbounded" && !aggregateOf(call).holistic;
    this.running = this.accumulator(1);
  }

  /** The results for a page. Large ones, such as the lists of a growing frame, are made a few at a time. */
  evaluate(located: Located): ColumnSource {
    const { starts, ends } = this.framesOf(located);
    const { type } = this.feed.call;
    const isLong = (row: number): boolean => this.mergesStates && ends[row]! - starts[row]! > SHORT_FRAME;
    const long = this.mergesStates ? identityOrder(starts.length).filter(isLong) : new Int32Array(0);
    const merged = long.length > 0 ? this.mergeFrames({ starts, ends }, long) : undefined;
    return (from) => {
      const builder = new VectorBuilder(type, starts.length - from);
      let room = pieceBytes(this.task.environment.memory);
      for (let row = from; row < starts.length && room > 0; row++) {
        const value = isLong(row) ? merged!.value(row) : this.scanFrame(starts[row]!, ends[row]!);
        builder.append(value);
        if (typeof value !== "number") room -= sampledBytes(value);
      }
      return builder.finish();
    };
  }

  private scanFrame(start: number, end: number): Value {
    if (start === this.start && end === this.end) return this.value;
    if (start !== this.start || end < this.end) {
      this.running.clear(0);
      this.start = this.end = start;
    }
    const { pages, environment } = this.task;
    while (this.end < end) {
      const { index, vectors, counted } = this.load(pages.pageOf(this.end));
      const first = index * pages.pageRows;
      const to = Math.min(end - first, pages.pageRows);
      if (counted === null) this.running.add(ONE_GROUP, vectors, this.end - first, to);
      for (let row = this.end - first; counted !== null && row < to; row++) {
        const from = row;
        while (row < to && counted[row] === 1) row++;
        if (row > from) this.running.add(ONE_GROUP, vectors, from, row);
      }
      this.end = first + to;
      checkState(this.running.bytes(1), environment.memory);
    }
    return (this.value = this.running.value(0));
  }

  /** An accumulator with a group for each row of the page, filled for the given rows. */
  private mergeFrames(frames: Spans, rows: Int32Array): Accumulator {
    const { pages } = this.task;
    const result = this.accumulator(frames.starts.length);
    const [first, last] = [rows[0]!, rows.at(-1)!];
    // The pages that lie inside every one of the frames are merged once, for all of them.
    const [sharedFrom, sharedTo] = [
      Math.ceil(frames.starts[last]! / pages.pageRows),
      pages.pageOf(frames.ends[first]!),
    ];
    for (let index = pages.pageOf(frames.starts[first]!); index * pages.pageRows < frames.ends[last]!;) {
      if (index !== sharedFrom || sharedTo <= sharedFrom) {
        this.mergeWithinPage(result, frames, rows, index++);
        continue;
      }
      const shared = this.accumulator(1);
      for (; index < sharedTo; index++) shared.merge(ONE_GROUP, this.stateOfPage(index), 0, 1);
      const copies = shared.states(0, 1).map((state) => gather(state, ONE_GROUP, rows.length));
      result.merge(rows, copies, 0, rows.length);
    }
    return result;
  }

  /**
   * Adds to each frame its rows in one page. In round `k`, state `i` of the table covers 2^k rows from row `i`, and
   * the frames whose length has that bit take one such state.
   */
  private mergeWithinPage(result: Accumulator, { starts, ends }: Spans, rows: Int32Array, index: number): void {
    const { pages } = this.task;
    const { length } = pages.at(index);
    const clipped = (position: number): number => Math.max(0, Math.min(length, position - index * pages.pageRows));
    const next = rows.map((row) => clipped(starts[row]!));
    const lengths = rows.map((row, i) => clipped(ends[row]!) - next[i]!);
    const longest = lengths.reduce((a, b) => Math.max(a, b));
    const everyRow = identityOrder(length);
    const table = this.accumulator(length);
    this.feed.pour(table, everyRow, this.load(index).vectors);
    const [takers, taken] = [new Int32Array(rows.length), new Int32Array(rows.length)];
    for (let span = 1; span <= longest; span *= 2) {
      const states = table.states(0, length);
      let count = 0;
      for (let i = 0; i < rows.length; i++) {
        if ((lengths[i]! & span) === 0) continue;
        takers[count] = rows[i]!;
        taken[count++] = next[i]!;
        next[i]! += span;
      }
      result.merge(
        takers,
        states.map((state) => gather(state, taken, count)),
        0,
        count,
      );
      if (span * 2 <= longest)
        table.merge(
          everyRow,
          states.map((state) => vectorView(state, span, length)),
          0,
          length - span,
        );
    }
  }

  private stateOfPage(index: number): Vector[] {
    if (this.pageStates[index] === undefined) {
      const whole = this.accumulator(1);
      this.feed.pour(whole, ONE_GROUP.subarray(0, this.task.pages.pageRows), this.load(index).vectors);
      this.pageStates[index] = whole.states(0, 1);
    }
    return this.pageStates[index];
  }

  private load(index: number): NonNullable<FrameAggregator["loaded"]> {
    if (this.loaded?.index !== index) {
      const { columns } = this.task.pages.at(index);
      const vectors = this.columns.map((column) => columns[column]!);
      this.loaded = { index, vectors, counted: this.feed.counted(vectors) };
    }
    return this.loaded;
  }

  private accumulator(groups: number): Accumulator {
    const accumulator = this.feed.accumulator();
    accumulator.reserve(groups);
    return accumulator;
  }
}
