import { identityOrder } from "../../../core/shuffle/radix-sort.js";
import type { ColumnBatch, Vector } from "../../columns/batch.js";
import type { Dictionary } from "../../columns/dictionary.js";
import { gather } from "../../columns/gather.js";
import { codesOf } from "../../columns/vector.js";

export type Evaluate = (batch: ColumnBatch, mostBytes?: number) => Vector;

/** A dictionary is worth evaluating whole once this many rows have come for each of its entries. */
const ROWS_PER_ENTRY = 2;

/**
 * Speeds up a pure function of one column of strings, where batch after batch has the same dictionary, as after a join.
 * It is computed once for every entry, and the results then share a dictionary too. If that fails or is too large,
 * which an entry that no row uses may cause, the rows are evaluated as before.
 */
export function overWholeDictionary(evaluate: Evaluate, position: number): Evaluate {
  let last: { dictionary: Dictionary; entries: number; rows: number; results?: Vector | null } | undefined;
  return (batch, mostBytes) => {
    const vector = batch.columns[position]!;
    const dictionary = vector.dictionary!;
    if (last?.dictionary !== dictionary || last.entries !== dictionary.length) {
      last = { dictionary, entries: dictionary.length, rows: 0 };
    }
    if (last.results === undefined && last.rows > last.entries * ROWS_PER_ENTRY) {
      last.results = ofEveryEntry(evaluate, position, dictionary, mostBytes);
    }
    last.rows += batch.length;
    return last.results ? gather(last.results, entriesOf(vector, last.entries)) : evaluate(batch, mostBytes);
  };
}

/** The result for each entry, and last of all for null. */
function ofEveryEntry(evaluate: Evaluate, position: number, dictionary: Dictionary, mostBytes?: number): Vector | null {
  const length = dictionary.length + 1;
  const values = identityOrder(length).fill(0, -1);
  const columns = new Array<Vector>(position + 1).fill({
    values,
    valid: new Uint8Array(length).fill(1, 0, -1),
    dictionary,
  });
  try {
    const results = evaluate({ length, columns }, mostBytes);
    return results.values.length === length ? results : null;
  } catch {
    return null; // If a row does use that entry, it raises the error again.
  }
}

function entriesOf(vector: Vector, forNull: number): Int32Array {
  const { valid } = vector;
  if (valid === null) return codesOf(vector);
  const entries = codesOf(vector).slice();
  for (let row = 0; row < entries.length; row++) if (valid[row] === 0) entries[row] = forNull;
  return entries;
}
