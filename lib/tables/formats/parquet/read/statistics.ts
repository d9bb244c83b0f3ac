import type { DataType } from "../../../columns/data-type.js";
import { comparatorFor } from "../../../columns/ordering.js";
import { isFloating } from "../../../columns/types.js";
import type { Value } from "../../../columns/value.js";
import { valueAt } from "../../../columns/vector.js";
import type { SourceFilter } from "../../table-source.js";
import { bufferOf } from "../../binary/bytes.js";
import type { StoredStatistics } from "./footer.js";
import type { Leaf } from "./shape.js";

/** What is known of a column in a row group. Whatever is undefined could be anything. */
export interface Bounds {
  readonly rows: number;
  readonly nulls?: number;
  readonly min?: Value;
  readonly max?: Value;
  /** NaN is the greatest double, but writers leave it out of `max`. */
  readonly mayHoldNaN?: boolean;
}

export function boundsOf(statistics: StoredStatistics | undefined, leaf: Leaf, rows: number): Bounds {
  if (statistics === undefined) return { rows };
  const bound = (ordered?: Uint8Array, signed?: Uint8Array) => {
    const stored = leaf.order === "signed" ? (ordered ?? signed) : leaf.order === "logical" ? ordered : undefined;
    return stored && decodeBound(stored, leaf);
  };
  return {
    rows,
    nulls: statistics.field_3 === undefined || statistics.field_3 < 0 ? undefined : Number(statistics.field_3),
    min: bound(statistics.field_6, statistics.field_2),
    max: bound(statistics.field_5, statistics.field_1),
    mayHoldNaN: isFloating(leaf.type) && statistics.field_9 !== 0n,
  };
}

function decodeBound(stored: Uint8Array, { decode, type, element }: Leaf): Value | undefined {
  if (element.type === "FIXED_LEN_BYTE_ARRAY" && stored.length !== element.type_length) return undefined;
  try {
    const value = valueAt(decode({ count: 1, bytes: bufferOf(stored), bounds: null }), type, 0);
    // Writers shorten long bounds, and some cut through a character.
    return Number.isNaN(value) || (typeof value === "string" && value.includes("\ufffd")) ? undefined : value;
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
