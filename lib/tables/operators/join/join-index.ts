import type { ColumnBatch } from "../../columns/batch.js";
import { layoutOf } from "../../columns/types.js";
import type { Attribute } from "../../expressions/expression.js";
import type { JoinOperator } from "../../planner/physical/plan.js";
import { listRows, type RowLists } from "../batches/scatter.js";
import { GroupTable } from "../keys/group-table.js";
import type { KeyColumn } from "../keys/key-column.js";
import { ascending, firstWhere, rowComparator } from "../sort/order.js";
import { findIntegers, type IntegerKeys, numberIntegers } from "./integer-keys.js";
import type { Matches } from "./matches.js";

/** One side of a join. */
export interface Side {
  readonly columns: readonly Attribute[];
  readonly keys: readonly KeyColumn[];
  /** Whether its rows that match nothing come out, with nulls for the other side. */
  readonly outer: boolean;
  /** Whether the join only asks, of each of its rows, if something matches: the left side of a semi, anti or mark join. */
  readonly asked: boolean;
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
export interface JoinIndex {
  readonly batch: ColumnBatch;
  /** Left out if each list is the one row that has its number, as when the key is unique. */
  readonly lists: RowLists | undefined;
  /** Finds the rows of the probe side whose key has a list. No such list is empty. */
  find(probe: ColumnBatch, into: Matches): void;
}

export type Indexer = (join: Join, build: ColumnBatch) => JoinIndex;

/** An index that is plain data. */
export type IntegerIndex = { readonly keys: IntegerKeys; readonly lists: JoinIndex["lists"] };

/** Indexes a side whose key is one column of integers, unless they are too far apart or a null among them can match. */
export function integerIndex({ build: { keys }, nullSafe }: Join, batch: ColumnBatch): IntegerIndex | undefined {
  if (keys.length !== 1 || !["int32", "integer"].includes(layoutOf(keys[0]!.type))) return undefined;
  const vector = batch.columns[keys[0]!.column]!;
  const listOf = new Int32Array(batch.length);
  const numbered = nullSafe[0] && vector.valid !== null ? undefined : numberIntegers(vector, listOf);
  return numbered && { keys: numbered, lists: listsOf(listOf, numbered.size) };
}

export const withIntegerIndex = (join: Join, batch: ColumnBatch, { keys, lists }: IntegerIndex): JoinIndex => ({
  batch,
  lists,
  find: (probe, into) => findIntegers(keys, probe.columns[join.probe.keys[0]!.column]!, into),
});

/** Finds keys by address or by hashing. With no keys, all rows are in one list, which makes the join a nested loop. */
export const hashIndex: Indexer = (join, batch) => {
  const integers = integerIndex(join, batch);
  if (integers) return withIntegerIndex(join, batch, integers);
  const table = new GroupTable(join.build.keys);
  return indexOver(join, batch, table.add(batch), table.size, (probe) => table.find(probe, join.probe.keys));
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
  return indexOver(join, batch, listOf, firstRows.length, find);
};

const listsOf = (listOf: Int32Array, count: number): RowLists | undefined =>
  count === listOf.length ? undefined : listRows(listOf, count);

/** An index over keys that have been numbered. A key with a null in it matches nothing, unless that part is null-safe. */
function indexOver(
  { build, nullSafe }: Join,
  batch: ColumnBatch,
  listOf: Int32Array,
  count: number,
  lookUp: (probe: ColumnBatch) => Int32Array,
): JoinIndex {
  const masks = build.keys.flatMap(({ column }, i) => (nullSafe[i] ? [] : (batch.columns[column]!.valid ?? [])));
  if (masks.length === 0 && batch.length > 0) {
    return { batch, lists: listsOf(listOf, count), find: (probe, into) => into.take(lookUp(probe)) };
  }
  for (const valid of masks) for (let row = 0; row < valid.length; row++) if (valid[row] === 0) listOf[row] = -1;
  const lists = listRows(listOf, count);
  return {
    batch,
    lists,
    find(probe, into) {
      into.take(lookUp(probe));
      into.dropEmpty(lists);
    },
  };
}
