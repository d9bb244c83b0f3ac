import type { DataType } from "../../../columns/data-type.js";
import { comparatorFor } from "../../../columns/ordering.js";
import { isFloating, isIntegral, typesEqual } from "../../../columns/types.js";
import type { Value } from "../../../columns/value.js";
import { valueAt } from "../../../columns/vector.js";
import { mayHaveKeyWithin } from "../../key-filter.js";
import type { SourceFilter } from "../../table-source.js";
import { bufferOf } from "../../binary/bytes.js";
import type { ColumnOrder, Footer, StoredStatistics } from "./footer.js";
import type { Leaf, Shape } from "./shape.js";
import { storedSize } from "./stored.js";
import { trustIn } from "./writers.js";

/** What is known of a column in a row group or a page. Whatever is undefined could be anything. */
export interface Bounds {
  readonly rows: number;
  readonly nulls?: number;
  readonly min?: Value;
  readonly max?: Value;
  /** NaN is the greatest double, but writers leave it out of `max`. */
  readonly mayHoldNaN?: boolean;
}

/** Whether the stored values are those of a column of the given type, so that its filters apply to their bounds. */
export const isComparable = (shape: Shape, type: DataType): shape is Leaf =>
  shape.kind === "leaf" && (typesEqual(shape.type, type) || (isIntegral(shape.type) && isIntegral(type)));

export function boundsOf(footer: Footer, rowGroup: number, leaf: Leaf): Bounds {
  const rows = Number(footer.metadata.row_groups[rowGroup]!.num_rows);
  const statistics = footer.statistics(rowGroup, leaf.index);
  return statistics === undefined ? { rows } : boundsFrom(statistics, rows, footer, leaf);
}

export function boundsFrom(statistics: StoredStatistics, rows: number, footer: Footer, leaf: Leaf): Bounds {
  const trust = trustIn(footer.metadata.created_by, leaf);
  const nulls = Number(statistics.field_3 ?? -1);
  return {
    rows,
    nulls: nulls > 0 || (nulls === 0 && trust.nulls) ? nulls : undefined,
    ...(trust.bounds && extremesOf(statistics, footer.columnOrder(leaf.index), leaf)),
    mayHoldNaN: isFloating(leaf.type) && statistics.field_9 !== 0n,
  };
}

function extremesOf(statistics: StoredStatistics, order: ColumnOrder, leaf: Leaf): Pick<Bounds, "min" | "max"> {
  if (order === "unknown" || leaf.order === "none") return {};
  // The newer fields mean nothing in a file that does not say how they are ordered.
  const bound = (newer?: Uint8Array, signed?: Uint8Array): Value | undefined => {
    const stored = (order === "type" ? newer : undefined) ?? (leaf.order === "signed" ? signed : undefined);
    return stored && decodeBound(stored, leaf);
  };
  const [min, max] = [bound(statistics.field_6, statistics.field_2), bound(statistics.field_5, statistics.field_1)];
  // A writer that let NaN into its comparisons may have missed any value.
  if (Number.isNaN(min) || Number.isNaN(max)) return {};
  return min !== undefined && max !== undefined && comparatorFor(leaf.type)(min, max) > 0 ? {} : { min, max };
}

function decodeBound(stored: Uint8Array, { decode, type, element }: Leaf): Value | undefined {
  if (stored.length !== (storedSize(element) || stored.length)) return undefined;
  try {
    const value = valueAt(decode({ count: 1, bytes: bufferOf(stored), bounds: null }), type, 0);
    // Writers shorten long bounds, and some cut through a character.
    return typeof value === "string" && value.includes("\ufffd") ? undefined : value;
  } catch {
    return undefined; // Bounds only save work. If the values have the same fault, reading them reports it.
  }
}

/** False only if no row within the bounds can pass the filter. */
export function mayMatch(filter: SourceFilter, type: DataType, { rows, nulls, min, max, mayHoldNaN }: Bounds): boolean {
  if (filter.kind === "isNull") return nulls !== 0;
  if (nulls === rows) return false;
  const compare = comparatorFor(type);
  const below = (value: Value) => (min === undefined ? -1 : compare(min, value));
  const above = (value: Value) => (max === undefined ? 1 : compare(max, value));
  const mayHold = (value: Value) =>
    Number.isNaN(value) ? mayHoldNaN !== false : below(value) <= 0 && above(value) >= 0;
  switch (filter.kind) {
    case "isNotNull":
      return true;
    case "keys":
      return mayHaveKeyWithin(filter.keys, type, min, max);
    case "=":
      return mayHold(filter.value);
    case "in":
      return filter.values.some(mayHold);
    case "<":
      return below(filter.value) < 0;
    case "<=":
      return below(filter.value) <= 0;
    case ">":
      return mayHoldNaN || above(filter.value) > 0;
    case ">=":
      return mayHoldNaN || above(filter.value) >= 0;
  }
}
