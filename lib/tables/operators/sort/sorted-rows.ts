import { identityOrder, radixSort } from "../../../core/shuffle/radix-sort.js";
import { BATCH_ROWS, type ColumnBatch } from "../../columns/batch.js";
import { gatherBatch } from "../../columns/gather.js";
import type { Order } from "./order.js";
import { sortWords } from "./sort-words.js";

const FEW_ROWS = 64;

/** The rows in sorted order, stably. A radix sort by each word in turn, which looks at later keys only to break ties. */
export function sortedRows(batch: ColumnBatch, order: Order): Int32Array {
  const rows = identityOrder(batch.length);
  const current = new Int32Array(batch.length);
  const levels: Int32Array[] = [];
  let keys = 0;

  function sortRange(from: number, to: number, level: number): void {
    if (level === levels.length) {
      const key = order[keys];
      if (key === undefined) return;
      levels.push(...sortWords(batch.columns[key.column]!, key));
      keys++;
    }
    const words = levels[level]!;
    if (to - from <= FEW_ROWS) insertRows(words, current, rows, from, to);
    else {
      for (let i = from; i < to; i++) current[i] = words[rows[i]!]!;
      radixSort(current.subarray(from, to), rows.subarray(from, to));
    }
    if (level + 1 === levels.length && keys === order.length) return;
    for (let start = from, end = from + 1; start < to; start = end++) {
      while (end < to && current[end] === current[start]) end++;
      if (end - start > 1) sortRange(start, end, level + 1);
    }
  }

  if (batch.length > 1) sortRange(0, batch.length, 0);
  return rows;
}

function insertRows(words: Int32Array, sorted: Int32Array, rows: Int32Array, from: number, to: number): void {
  for (let i = from; i < to; i++) {
    const row = rows[i]!;
    const word = words[row]!;
    let at = i;
    for (; at > from && sorted[at - 1]! > word; at--) {
      sorted[at] = sorted[at - 1]!;
      rows[at] = rows[at - 1]!;
    }
    sorted[at] = word;
    rows[at] = row;
  }
}

/** The given rows, a batch at a time. */
export function* gatherInPieces(batch: ColumnBatch, rows: Int32Array, pieceRows = BATCH_ROWS): Generator<ColumnBatch> {
  for (let start = 0; start < rows.length; start += pieceRows)
    yield gatherBatch(batch, rows.subarray(start, start + pieceRows));
}
