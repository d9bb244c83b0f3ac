import * as t from "io-ts";
import type { Context } from "../../../core/rdd/context.js";
import type { Vector } from "../../columns/batch.js";
import type { Schema } from "../../columns/data-type.js";
import { field, LONG } from "../../columns/types.js";
import { positionOf } from "./evolution.js";

// pandas describes its DataFrame in a file's metadata. An index of evenly spaced integers is only there, as its start,
// stop and step. So is the meaning of a column of periods.

const Range = t.type({
  kind: t.literal("range"),
  name: t.union([t.string, t.number]),
  start: t.Int,
  stop: t.Int,
  step: t.Int,
});
const Metadata = t.type({ index_columns: t.array(t.unknown) });
const Columns = t.type({ columns: t.array(t.unknown) });
const Column = t.type({ field_name: t.string, numpy_type: t.string });

export interface RangeIndex {
  readonly name: string;
  readonly start: number;
  readonly step: number;
  /** Whether a stored column has its name. */
  readonly isShadowed: boolean;
  /** False then, or if the note is about other rows, as in each file of a partitioned table, or its numbers were rounded. */
  readonly isUsable: boolean;
}

/**
 * A file's index, if it has a name. One with no name only numbers the rows.
 * `json` is the metadata under the key "pandas", and `countRows` is called only if there is such an index.
 */
export async function rangeIndexOf(
  json: string | undefined,
  stored: readonly { readonly name: string }[],
  countRows: () => number | Promise<number>,
): Promise<RangeIndex | undefined> {
  const noted = parsed(json);
  const range = Metadata.is(noted) ? noted.index_columns.find(Range.is) : undefined;
  if (range === undefined) return undefined;
  const { name, start, stop, step } = range;
  const length = Math.max(0, Math.ceil((stop - start) / step));
  const isShadowed = positionOf(String(name), stored) >= 0;
  const isUsable =
    !isShadowed && length === (await countRows()) && [start, stop, stop - start].every(Number.isSafeInteger);
  return { name: String(name), start, step, isShadowed, isUsable };
}

function parsed(json: string | undefined): unknown {
  try {
    return json && JSON.parse(json);
  } catch {
    return undefined; // Another program may use the same key for something else.
  }
}

export const rangeVector = ({ start, step }: RangeIndex, firstRow: number, count: number): Vector => ({
  values: new Float64Array(count).map((_, row) => start + step * (firstRow + row)),
  valid: null,
  dictionary: null,
});

/** Whether a column of the table is this file's index. */
export const isIndex = (range: RangeIndex | undefined, { name }: { readonly name: string }): boolean =>
  range?.isUsable === true && name.toLowerCase() === range.name.toLowerCase();

export interface PandasFile {
  readonly path: string;
  readonly json: string | undefined;
  readonly range: RangeIndex | undefined;
}

/** Adds each file's index to its stored columns, as the last. It warns, once a table, of what only pandas can tell. */
export function pandasColumns(context: Context): (stored: Schema, file: PandasFile) => Schema {
  const said = new Set<string>();
  function warn(code: string, message: string): void {
    if (!said.has(code)) context.warn(code, message);
    said.add(code);
  }
  return (stored, { path, json, range }) => {
    if (range?.isShadowed) {
      const problem = `The pandas index "${range.name}" of ${path} was left out, because a column has its name`;
      warn("INDEX_NOT_STORED", `${problem}. If they differ, rename the index with rename_axis() before writing.`);
    } else if (range?.isUsable === false) {
      const problem = `The pandas index "${range.name}" cannot be rebuilt from ${path}`;
      warn("INDEX_NOT_STORED", `${problem}. Call reset_index() before writing, to make it a column.`);
    }
    const noted = parsed(json);
    const columns = Columns.is(noted) ? noted.columns.filter(Column.is) : [];
    const periods = columns.find(({ numpy_type }) => numpy_type.startsWith("period["));
    if (periods) {
      const problem = `Column "${periods.field_name}" of ${path} is a pandas ${periods.numpy_type}`;
      warn("PERIODS_AS_NUMBERS", `${problem}, and was read as a count since 1970. Call to_timestamp() before writing.`);
    }
    return range?.isUsable ? [...stored, field(range.name, LONG)] : stored;
  };
}
