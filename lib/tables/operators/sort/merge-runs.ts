import type { Workspace } from "../../../core/storage/memory.js";
import type { ColumnBatch } from "../../columns/batch.js";
import type { Columns } from "../../columns/rows.js";
import { BatchFile } from "../batches/batch-file.js";
import { concat } from "../batches/concat.js";
import { rowsWithin } from "../batches/pieces.js";
import { inPieces, viewOf } from "../batches/views.js";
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

/**
 * Merges by the batch. No unread row can come before the end of the piece that ends first, so each round takes
 * everything up to there from every run, and sorts that.
 */
function* merge(runs: readonly BatchFile[], columns: Columns, order: Order): Generator<ColumnBatch> {
  const compare = rowComparator(order);
  const read = (source: Iterator<ColumnBatch>) => {
    const next = source.next();
    return next.done ? [] : [{ source, piece: next.value }];
  };
  let heads = runs.flatMap((run) => read(run[Symbol.iterator]()));
  while (heads.length > 0) {
    const ends = (a: ColumnBatch, b: ColumnBatch): number => compare(a, a.length - 1, b, b.length - 1);
    const first = heads.reduce((best, { piece }, i) => (ends(piece, heads[best]!.piece) < 0 ? i : best), 0);
    const bound = heads[first]!.piece;
    const taken: ColumnBatch[] = [];
    heads = heads.flatMap(({ source, piece }, i) => {
      const count = firstWhere(0, piece.length, (row) => {
        const sign = compare(piece, row, bound, bound.length - 1);
        return i <= first ? sign > 0 : sign >= 0;
      });
      if (count > 0) taken.push(viewOf(piece, 0, count));
      return count === piece.length ? read(source) : [{ source, piece: viewOf(piece, count, piece.length) }];
    });
    const round = concat(columns, taken);
    yield* taken.length === 1 ? taken : gatherInPieces(round, sortedRows(round, order));
  }
  for (const run of runs) run.remove();
}
