import { identityOrder } from "../../../core/shuffle/radix-sort.js";
import { Reservation, type Workspace } from "../../../core/storage/memory.js";
import type { ColumnBatch } from "../../columns/batch.js";
import { gatherBatch } from "../../columns/gather.js";
import { type Columns, compactBatch } from "../../columns/rows.js";
import { batchBytes } from "../batches/batch-file.js";
import { concat } from "../batches/concat.js";
import { holder } from "../batches/holding.js";
import { pieceBytes, rowsWithin } from "../batches/pieces.js";
import { inPieces, rowCount, type Stream } from "../batches/views.js";
import { limit } from "../rows/selections.js";
import { type Order, type OrderColumn, rowComparator } from "./order.js";
import { sort } from "./sort.js";
import { sortedRows } from "./sorted-rows.js";

const MIN_PENDING_ROWS = 1024;
/** Picking the best rows holds them as they came, joined, as sort keys, and as picked. */
const COPIES = 4;

/**
 * The first `count` rows of a stable sort. It holds about twice that many, and drops most rows at one comparison. If
 * so many do not fit in memory, it hands over to a sort that spills.
 */
export async function* topK(
  input: Stream,
  columns: Columns,
  order: Order,
  count: number,
  workspace: Workspace,
): AsyncGenerator<ColumnBatch> {
  if (count === 0) return;
  const [compare, hold, memory] = [rowComparator(order), holder(), new Reservation(workspace)];
  let best = concat(columns, []);
  let pending: ColumnBatch[] = [];
  let bytes = 0;
  const absorb = (): void => {
    const all = concat(columns, [best, ...pending]);
    best = compactBatch(gatherBatch(all, sortedRows(all, order).subarray(0, count)));
    [pending, bytes] = [[], batchBytes(best)];
  };
  const source = (async function* () {
    yield* input;
  })();
  async function* heldAndUnread(): AsyncGenerator<ColumnBatch> {
    yield* inPieces(best, rowsWithin(best, pieceBytes(workspace.limit)));
    best = concat(columns, []);
    yield* source;
  }
  try {
    for (let next = await source.next(); !next.done; next = await source.next()) {
      const batch = next.value;
      const beatsLast = (row: number): boolean => compare(batch, row, best, count - 1) < 0;
      const rivals =
        best.length < count ? batch : gatherBatch(batch, contenders(batch, best, order[0]).filter(beatsLast));
      if (rivals.length === 0) continue;
      pending.push(hold(rivals));
      if (
        memory.covers((bytes += batchBytes(rivals)) * COPIES) &&
        rowCount(pending) < Math.max(count, MIN_PENDING_ROWS)
      )
        continue;
      absorb();
      if (memory.covers(bytes * COPIES * 2)) continue;
      memory.release();
      return yield* limit(sort(heldAndUnread(), columns, order, workspace), count, 0);
    }
    absorb();
    yield* inPieces(best);
  } finally {
    memory.release();
    await source.return(undefined);
  }
}

/** The rows that a numeric first key does not show to come after the last of the best. */
function contenders(batch: ColumnBatch, best: ColumnBatch, key: OrderColumn | undefined): Int32Array {
  const [vector, bounds] = [batch, best].map(({ columns }) => key && columns[key.column]);
  const last = best.length - 1;
  const bound = bounds?.values[last];
  if (!key || !vector || vector.dictionary || typeof bound !== "number" || bounds?.valid?.[last] === 0) {
    return identityOrder(batch.length);
  }
  const values = vector.values as ArrayLike<number>; // As `bound` is. A bigint compares just as well.
  const { valid } = vector;
  const rows = new Int32Array(batch.length);
  let count = 0;
  for (let row = 0; row < rows.length; row++) {
    const after = key.descending ? values[row]! < bound : values[row]! > bound;
    if (!after || valid?.[row] === 0) rows[count++] = row;
  }
  return rows.subarray(0, count);
}
