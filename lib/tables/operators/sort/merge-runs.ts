import type { Workspace } from "../../../core/storage/memory.js";
import type { ColumnBatch } from "../../columns/batch.js";
import type { Columns } from "../../columns/rows.js";
import { BatchFile } from "../batches/batch-file.js";
import { concat } from "../batches/concat.js";
import { rowsWithin } from "../batches/pieces.js";
import { inPieces, rowCount, viewOf } from "../batches/views.js";
import { firstWhere, type Order, rowComparator } from "./order.js";
import { gatherInPieces, sortedRows } from "./sorted-rows.js";

/** A merge holds one piece of each of its runs, and a few copies of those, so these bound its memory. */
const RUN_PIECE = { rows: 4096, leastBytes: 2 ** 14, shareOfMemory: 1 / 512 };
const MAX_RUNS = 32;

/** Writes batches that are already in order as a run. */
export function writeRun(workspace: Workspace, batches: Iterable<ColumnBatch>): BatchFile {
  const bytes = Math.max(RUN_PIECE.leastBytes, workspace.limit * RUN_PIECE.shareOfMemory);
  function* pieces(): Generator<ColumnBatch> {
    for (const batch of batches) yield* inPieces(batch, Math.min(RUN_PIECE.rows, rowsWithin(batch, bytes)));
  }
  return BatchFile.of(workspace, pieces());
}

/** Merges sorted runs, and removes their files. Of equal rows, those of earlier runs come first. */
export function* mergeRuns(
  workspace: Workspace,
  runs: readonly BatchFile[],
  columns: Columns,
  order: Order,
): Generator<ColumnBatch> {
  let left = runs.filter((run) => run.rows > 0);
  while (left.length > MAX_RUNS) {
    const all = left;
    left = Array.from({ length: Math.ceil(all.length / MAX_RUNS) }, (_, i) =>
      writeRun(workspace, merge(all.slice(i * MAX_RUNS, (i + 1) * MAX_RUNS), columns, order)),
    );
  }
  yield* merge(left, columns, order);
}

/** What has been read of a run, and not yet merged. */
class Head {
  pieces: ColumnBatch[] = [];
  private lastRead = Infinity;

  constructor(private readonly source: Iterator<ColumnBatch>) {}

  /** Reads on once half a piece is left. A run that had only a few rows at hand would hold every other back. */
  topUp(): boolean {
    if (rowCount(this.pieces) * 2 < this.lastRead) {
      const next = this.source.next();
      this.lastRead = next.done ? 0 : next.value.length;
      if (!next.done) this.pieces.push(next.value);
    }
    return this.pieces.length > 0;
  }

  takeUntil(isPast: (piece: ColumnBatch, row: number) => boolean): ColumnBatch[] {
    const taken: ColumnBatch[] = [];
    this.pieces = this.pieces.flatMap((piece) => {
      const count = firstWhere(0, piece.length, (row) => isPast(piece, row));
      if (count > 0) taken.push(viewOf(piece, 0, count));
      return count === piece.length ? [] : [viewOf(piece, count, piece.length)];
    });
    return taken;
  }
}

/**
 * Merges by the batch. No unread row can come before the end of the head that ends first, so each round takes
 * everything up to there from every run, and sorts that.
 */
function* merge(runs: readonly BatchFile[], columns: Columns, order: Order): Generator<ColumnBatch> {
  const compare = rowComparator(order);
  const ends = (a: ColumnBatch, b: ColumnBatch): number => compare(a, a.length - 1, b, b.length - 1);
  let heads = runs.map((run) => new Head(run[Symbol.iterator]()));
  while ((heads = heads.filter((head) => head.topUp())).length > 0) {
    const lasts = heads.map(({ pieces }) => pieces.at(-1)!);
    const first = lasts.reduce((best, piece, i) => (ends(piece, lasts[best]!) < 0 ? i : best), 0);
    const bound = lasts[first]!;
    const taken = heads.flatMap((head, i) =>
      head.takeUntil((piece, row) => {
        const sign = compare(piece, row, bound, bound.length - 1);
        return i <= first ? sign > 0 : sign >= 0;
      }),
    );
    const round = concat(columns, taken);
    yield* taken.length === 1 ? taken : gatherInPieces(round, sortedRows(round, order));
  }
  for (const run of runs) run.remove();
}
