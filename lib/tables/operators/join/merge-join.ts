import { BATCH_ROWS, type ColumnBatch } from "../../columns/batch.js";
import { concat } from "../batches/concat.js";
import { inSizedRuns } from "../batches/runs.js";
import { type Stream, viewOf } from "../batches/views.js";
import { ascending, firstWhere, rowComparator } from "../sort/order.js";
import { sort } from "../sort/sort.js";
import { bufferedJoin, type JoinTask } from "./buffered-join.js";
import type { Side } from "./join-index.js";

const STRETCH = { rows: BATCH_ROWS, bytes: 2 ** 23 };

/** Sorts both sides, and then joins them a stretch of keys at a time, holding about one batch of the build side. */
export async function* mergeJoin(task: JoinTask, probeInput: Stream, buildInput: Stream): AsyncGenerator<ColumnBatch> {
  const { join, workspace } = task;
  async function* sorted(input: Stream, { columns, keys }: Side): AsyncGenerator<ColumnBatch> {
    // Runs that the rows alone decide, so that the stretches are the same whether or not the sort spilled.
    for await (const run of inSizedRuns(sort(input, columns, keys.map(ascending), workspace), columns, STRETCH))
      yield concat(columns, run);
  }
  const probe = new Reader(sorted(probeInput, join.probe));
  const build = new Reader(sorted(buildInput, join.build));
  const through = (reader: Reader, side: Side, bound: ColumnBatch): Stream => {
    const compare = rowComparator(side.keys.map(ascending), join.build.keys);
    return reader.until((batch, row) => compare(batch, row, bound, bound.length - 1) > 0);
  };
  try {
    for (let bound = await build.peek(); bound !== undefined; bound = await build.peek()) {
      yield* bufferedJoin(task, through(probe, join.probe, bound), through(build, join.build, bound));
    }
    yield* bufferedJoin(
      task,
      probe.until(() => false),
      [],
    );
  } finally {
    await Promise.all([probe.source.return(undefined), build.source.return(undefined)]);
  }
}

/** A sorted stream that is read in stretches. */
class Reader {
  private head: ColumnBatch | undefined;

  constructor(readonly source: AsyncGenerator<ColumnBatch, void>) {}

  async peek(): Promise<ColumnBatch | undefined> {
    return (this.head ??= (await this.source.next()).value ?? undefined);
  }

  async *until(isPast: (batch: ColumnBatch, row: number) => boolean): AsyncGenerator<ColumnBatch> {
    for (let batch = await this.peek(); batch !== undefined; batch = await this.peek()) {
      const current = batch;
      const count = firstWhere(0, current.length, (row) => isPast(current, row));
      if (count === 0) return;
      this.head = count === current.length ? undefined : viewOf(current, count, current.length);
      yield viewOf(current, 0, count);
    }
  }
}
