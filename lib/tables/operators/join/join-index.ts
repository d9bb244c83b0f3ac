import { identityOrder } from "../../../core/shuffle/radix-sort.js";
import type { ColumnBatch } from "../../columns/batch.js";
import type { Attribute } from "../../expressions/expression.js";
import type { JoinOperator } from "../../planner/physical/plan.js";
import { listRows, type RowLists } from "../batches/scatter.js";
import { GroupTable } from "../keys/group-table.js";
import type { KeyColumn } from "../keys/key-column.js";
import { ascending, firstWhere, rowComparator } from "../sort/order.js";

/** One side of a join. */
export interface Side {
  readonly columns: readonly Attribute[];
  readonly keys: readonly KeyColumn[];
  /** Whether its rows that match nothing come out, with nulls for the other side. */
  readonly outer: boolean;
}

/** A join as it runs: the build side is held in memory, and the probe side streams past it. */
export interface Join extends Pick<JoinOperator, "type" | "residual" | "mark"> {
  readonly probe: Side;
  readonly build: Side;
  /** For each key, whether null matches null. */
  readonly nullSafe: readonly boolean[];
  /** Columns of either side, and the mark. */
  readonly output: readonly Attribute[];
}

/** The build side, with its rows listed by key. */
export interface JoinIndex extends RowLists {
  readonly batch: ColumnBatch;
  /** Whether each list is the one row that has its number, as when the key is unique. */
  readonly isUnique: boolean;
  /** For each row of the probe side, the list with its key, or -1. The array lasts until the next call. */
  find(probe: ColumnBatch): Int32Array;
}

export type Indexer = (join: Join, build: ColumnBatch) => JoinIndex;

/** Finds keys by hashing. With no keys, all rows are in one list, which makes the join a nested loop. */
export const hashIndex: Indexer = (join, batch) => {
  const table = new GroupTable(join.build.keys);
  const lists = listMatchable(join, batch, table.add(batch), table.size);
  return { ...lists, batch, find: (probe) => table.find(probe, join.probe.keys) };
};

/** Finds keys by walking both sides in step. Both must be sorted by them. */
export const mergeIndex: Indexer = (join, batch) => {
  const within = rowComparator(join.build.keys.map(ascending));
  const across = rowComparator(join.build.keys.map(ascending), join.probe.keys);
  const listOf = new Int32Array(batch.length);
  const firstRows: number[] = [];
  for (let row = 0; row < batch.length; row++) {
    if (row === 0 || within(batch, row - 1, batch, row) !== 0) firstRows.push(row);
    listOf[row] = firstRows.length - 1;
  }
  const find = (probe: ColumnBatch): Int32Array => {
    const found = new Int32Array(probe.length).fill(-1);
    let list = firstWhere(0, firstRows.length, (list) => across(batch, firstRows[list]!, probe, 0) >= 0);
    for (let row = 0; row < probe.length && list < firstRows.length;) {
      const sign = across(batch, firstRows[list]!, probe, row);
      if (sign < 0) list++;
      else found[row++] = sign === 0 ? list : -1;
    }
    return found;
  };
  return { ...listMatchable(join, batch, listOf, firstRows.length), batch, find };
};

/** A row with a null key is in no list, unless that key is null-safe. */
function listMatchable(
  { build, nullSafe }: Join,
  batch: ColumnBatch,
  listOf: Int32Array,
  lists: number,
): RowLists & Pick<JoinIndex, "isUnique"> {
  const masks = build.keys.flatMap(({ column }, i) => (nullSafe[i] ? [] : (batch.columns[column]!.valid ?? [])));
  if (masks.length === 0 && lists === batch.length) {
    const starts = identityOrder(lists + 1);
    return { starts, rows: starts.subarray(0, lists), isUnique: true };
  }
  for (const valid of masks) for (let row = 0; row < valid.length; row++) if (valid[row] === 0) listOf[row] = -1;
  return { ...listRows(listOf, lists), isUnique: false };
}
