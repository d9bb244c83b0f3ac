import type { ColumnBatch } from "../../columns/batch.js";
import { comparatorFor } from "../../columns/ordering.js";
import { valueAt } from "../../columns/vector.js";
import type { Attribute } from "../../expressions/expression.js";
import type { ColumnOrder } from "../../planner/physical/plan.js";
import { keyColumns } from "../batches/views.js";
import type { KeyColumn } from "../keys/key-column.js";

export interface OrderColumn extends KeyColumn {
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export type Order = readonly OrderColumn[];

export type RowComparator = (left: ColumnBatch, leftRow: number, right: ColumnBatch, rightRow: number) => number;

export const ascending = (key: KeyColumn): OrderColumn => ({ ...key, descending: false, nullsFirst: true });

export const orderColumns = (input: readonly Attribute[], keys: readonly ColumnOrder[]): Order =>
  keys.map(({ value, descending, nullsFirst }) => ({ ...keyColumns(input, [value])[0]!, descending, nullsFirst }));

/** Compares two rows, a value at a time. The right one may have its keys in other columns. */
export function rowComparator(order: Order, rightKeys: readonly KeyColumn[] = order): RowComparator {
  const comparators = order.map(({ type }) => comparatorFor(type));
  return (left, leftRow, right, rightRow) => {
    for (let i = 0; i < order.length; i++) {
      const { column, type, descending, nullsFirst } = order[i]!;
      const a = valueAt(left.columns[column]!, type, leftRow);
      const b = valueAt(right.columns[rightKeys[i]!.column]!, type, rightRow);
      if (a === b) continue;
      const sign = comparators[i]!(a, b);
      if (sign !== 0) return (a === null || b === null ? !nullsFirst : descending) ? -sign : sign;
    }
    return 0;
  };
}

/** The first of the positions `from` up to `to` that passes a test which all later ones pass too, or else `to`. */
export function firstWhere(from: number, to: number, test: (position: number) => boolean): number {
  while (from < to) {
    const middle = Math.floor((from + to) / 2);
    if (test(middle)) to = middle;
    else from = middle + 1;
  }
  return from;
}
