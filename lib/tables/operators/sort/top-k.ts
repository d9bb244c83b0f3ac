import type { ColumnBatch } from "../../columns/batch.js";
import { gatherBatch } from "../../columns/gather.js";
import { type Columns, compactBatch } from "../../columns/rows.js";
import { concat } from "../batches/concat.js";
import { inPieces, rowCount, type Stream } from "../batches/views.js";
import { type Order, type OrderColumn, rowComparator } from "./order.js";
import { sortedRows } from "./sorted-rows.js";

const MIN_PENDING_ROWS = 1024;

/** The first `count` rows of a stable sort. It holds about twice that many, and drops most rows at one comparison. */
export async function* topK(input: Stream, columns: Columns, order: Order, count: number): AsyncGenerator<ColumnBatch> {
  if (count === 0) return;
  const compare = rowComparator(order);
  let best = concat(columns, []);
  let pending: ColumnBatch[] = [];
  const absorb = (): void => {
    const all = concat(columns, [best, ...pending]);
    best = compactBatch(gatherBatch(all, sortedRows(all, order).subarray(0, count)));
    pending = [];
  };
  for await (const batch of input) {
    if (best.length < count) pending.push(batch);
    else {
      const rows = contenders(batch, best, order[0]).filter((row) => compare(batch, row, best, count - 1) < 0);
      if (rows.length > 0) pending.push(gatherBatch(batch, rows));
    }
    if (rowCount(pending) >= Math.max(count, MIN_PENDING_ROWS)) absorb();
  }
  absorb();
  yield* inPieces(best);
}

/** The rows that a numeric first key does not show to come after the last of the best. */
function contenders(batch: ColumnBatch, best: ColumnBatch, key: OrderColumn | undefined): Int32Array {
  const rows = new Int32Array(batch.length);
  const [vector, bounds] = [batch, best].map(({ columns }) => key && columns[key.column]);
  const last = best.length - 1;
  const bound = bounds?.values[last];
  if (!key || !vector || vector.dictionary || typeof bound !== "number" || bounds?.valid?.[last] === 0) {
    return rows.map((_, row) => row);
  }
  const values = vector.values as ArrayLike<number>; // As `bound` is. A bigint compares just as well.
  const { valid } = vector;
  let count = 0;
  for (let row = 0; row < rows.length; row++) {
    const after = key.descending ? values[row]! < bound : values[row]! > bound;
    if (!after || valid?.[row] === 0) rows[count++] = row;
  }
  return rows.subarray(0, count);
}
