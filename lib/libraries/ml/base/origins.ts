/** What the steps that made a DataFrame know of its columns. It is passed from each stage to the next, and no further. */
import type { DataFrame } from "../../../index.js";

export interface Origin {
  /** If the column numbers some categories from 0: how many there can be, which may be more than the rows show. */
  readonly categories?: number;
  /** If the column is a vector of other columns, side by side: those, which training can read much more quickly. */
  readonly parts?: readonly string[];
}

const origins = new WeakMap<DataFrame, ReadonlyMap<string, Origin>>();

export const originOf = (frame: DataFrame, column: string): Origin => origins.get(frame)?.get(column) ?? {};

/** Records that `next` is `frame` with some rows dropped, or with the column `added` set. */
export function derived(next: DataFrame, frame: DataFrame, added?: string, origin: Origin = {}): DataFrame {
  const known = new Map(origins.get(frame));
  if (added !== undefined) {
    known.set(added, origin);
    for (const [column, { parts }] of known) if (parts?.includes(added)) known.delete(column);
  }
  origins.set(next, known);
  return next;
}
