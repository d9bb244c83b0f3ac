import { identityOrder } from "../../../core/shuffle/radix-sort.js";
import type { ColumnBatch } from "../../columns/batch.js";
import { type Dictionary, gatherEntries } from "../../columns/dictionary.js";
import { codesOf } from "../../columns/vector.js";

/** A dictionary with more entries than this for each row is mostly dead weight. */
const MAX_ENTRIES_PER_ROW = 3;

/**
 * Gives a function that readies the batches of one stream to be held. The few rows that a filter leaves would keep
 * alive the strings of all the rows that it dropped, so they get a copy of their own. A dictionary that one batch
 * after another uses is left alone.
 */
export function holder(): (batch: ColumnBatch) => ColumnBatch {
  const seen = new WeakSet<Dictionary>();
  return ({ length, columns }) => ({
    length,
    columns: columns.map((vector) => {
      const { dictionary, valid } = vector;
      if (dictionary === null || dictionary.length <= length * MAX_ENTRIES_PER_ROW || seen.has(dictionary))
        return vector;
      seen.add(dictionary);
      return { values: identityOrder(length), valid, dictionary: gatherEntries(dictionary, codesOf(vector), valid) };
    }),
  });
}
