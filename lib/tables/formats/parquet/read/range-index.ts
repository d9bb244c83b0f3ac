import type { FileMetaData } from "hyparquet";
import * as t from "io-ts";
import type { Schema } from "../../../columns/data-type.js";
import { positionOf } from "../../binary/evolution.js";
import type { ColumnReader } from "./flat-column.js";

// pandas does not store an index of evenly spaced integers. It notes the start, stop and step in the footer instead.

const Range = t.type({
  kind: t.literal("range"),
  name: t.union([t.string, t.number]),
  start: t.Int,
  stop: t.Int,
  step: t.Int,
});
const Metadata = t.type({ index_columns: t.array(t.unknown) });

export interface RangeIndex {
  readonly name: string;
  readonly start: number;
  readonly step: number;
  /** False if the note is about other rows, as in each file of a partitioned table, or its numbers were rounded. */
  readonly isUsable: boolean;
}

/** The file's index, if it has a name that no stored column has. One with no name only numbers the rows. */
export function rangeIndexOf({ key_value_metadata, num_rows }: FileMetaData, stored: Schema): RangeIndex | undefined {
  const noted = parsed(key_value_metadata?.find(({ key }) => key === "pandas")?.value);
  const range = Metadata.is(noted) ? noted.index_columns.find(Range.is) : undefined;
  if (range === undefined || positionOf(String(range.name), stored) >= 0) return undefined;
  const { name, start, stop, step } = range;
  const length = Math.max(0, Math.ceil((stop - start) / step));
  const isUsable = length === Number(num_rows) && [start, stop, stop - start].every(Number.isSafeInteger);
  return { name: String(name), start, step, isUsable };
}

function parsed(json: string | undefined): unknown {
  try {
    return json && JSON.parse(json);
  } catch {
    return undefined; // Another program may use the same key for something else.
  }
}

export function rangeColumn({ start, step }: RangeIndex, firstRow: number): ColumnReader {
  let row = firstRow;
  return {
    contiguous: () => Infinity,
    read: (rows) => ({ values: new Float64Array(rows).map(() => start + step * row++), valid: null, dictionary: null }),
  };
}
