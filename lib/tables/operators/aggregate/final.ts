import { Reservation, type Workspace } from "../../../core/storage/memory.js";
import type { ColumnBatch } from "../../columns/batch.js";
import { DOUBLE } from "../../columns/types.js";
import type { BatchFile } from "../batches/batch-file.js";
import { merged } from "../batches/concat.js";
import { pieceBytes } from "../batches/pieces.js";
import { SpillParts } from "../batches/scatter.js";
import { plainVector, sequence, type Stream, withColumns } from "../batches/views.js";
import { mergeRuns, writeRun } from "../sort/merge-runs.js";
import { ascending } from "../sort/order.js";
import { type Aggregation, checkState, type Content, Groups } from "./groups.js";

const PARTS = 16;

/**
 * Aggregates to the end, with one row for each group.
 *
 * When the groups outgrow memory, their states and all further input are divided among files by key, and each file
 * is aggregated in the same way. Every group still meets its rows in order, and the rows carry their arrival numbers
 * so that the groups can be put back in order too. The result is exactly that of a run in memory.
 */
export async function* finalAggregate(
  input: Stream,
  content: Content,
  aggregation: Aggregation,
  workspace: Workspace,
): AsyncGenerator<ColumnBatch> {
  const pass = new Pass(aggregation, workspace, 0);
  try {
    for await (const batch of input) pass.add(batch, content);
    if (pass.groups) return yield* pass.groups.batches("results");
    const columns = [...aggregation.keys, ...aggregation.feeds.map(({ call }) => call), { type: DOUBLE }];
    const byArrival = [ascending({ column: columns.length - 1, type: DOUBLE })];
    for (const batch of mergeRuns(workspace, pass.finish(), columns, byArrival)) {
      yield { length: batch.length, columns: batch.columns.slice(0, -1) };
    }
  } finally {
    pass.memory.release();
  }
}

/** One reading of some input. Below the first pass, every batch ends with a column of arrival numbers. */
class Pass {
  readonly memory: Reservation;
  /** Gone once the pass has spilled. */
  groups: Groups | undefined;
  private spilled: Record<Content, SpillParts> | undefined;
  /** Below the first pass, when each group first came. In the first, that is the group's own number. */
  private readonly arrivals: number[] = [];
  private arrived = 0;

  constructor(
    private readonly aggregation: Aggregation,
    private readonly workspace: Workspace,
    private readonly depth: number,
  ) {
    this.memory = new Reservation(workspace);
    this.groups = new Groups(aggregation);
  }

  add(batch: ColumnBatch, content: Content): void {
    const { groups, arrivals, workspace } = this;
    if (groups === undefined) return this.spilled![content].append(this.depth > 0 ? batch : this.numbered(batch));
    const ids = groups.add(batch, content);
    if (this.depth > 0) {
      const numbers = batch.columns.at(-1)!.values;
      for (let row = 0; row < ids.length; row++) if (ids[row] === arrivals.length) arrivals.push(Number(numbers[row]));
    }
    if (this.memory.covers(groups.bytes + arrivals.length * 8)) return;
    if (groups.size > 1) this.spill(groups);
    else checkState(groups.bytes, workspace.limit);
  }

  /** The results with their arrival numbers, as runs that are each in the order of those. */
  finish(): BatchFile[] {
    const { groups, spilled, workspace } = this;
    if (groups) {
      const run = writeRun(workspace, this.drain(groups, "results"));
      this.memory.release();
      return [run];
    }
    return Array.from({ length: PARTS }).flatMap((_, part) => {
      const next = new Pass(this.aggregation, workspace, this.depth + 1);
      for (const content of ["states", "rows"] as const) {
        const file = spilled![content].files[part]!;
        // Each division leaves batches a sixteenth as long, so a few of them would leave a row in each.
        for (const batch of merged(file, pieceBytes(workspace.limit))) next.add(batch, content);
        file.remove();
      }
      return next.finish();
    });
  }

  private spill(groups: Groups): void {
    const parts = (): SpillParts => new SpillParts(this.workspace, PARTS, this.aggregation.keys, this.depth + 1);
    this.spilled = { states: parts(), rows: parts() };
    for (const batch of this.drain(groups, "states")) this.spilled.states.append(batch);
    this.groups = undefined;
    this.arrivals.length = 0;
    this.memory.release();
  }

  private *drain(groups: Groups, wanted: "states" | "results"): Generator<ColumnBatch> {
    for (const batch of groups.batches(wanted)) yield this.numbered(batch);
  }

  private numbered(batch: ColumnBatch): ColumnBatch {
    const [from, to] = [this.arrived, (this.arrived += batch.length)];
    const numbers =
      this.depth > 0 ? plainVector(new Float64Array(this.arrivals.slice(from, to))) : sequence(from, to - from);
    return withColumns(batch, [numbers]);
  }
}
