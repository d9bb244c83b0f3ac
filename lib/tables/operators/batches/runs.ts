import type { ColumnBatch, Vector } from "../../columns/batch.js";
import { entryLength } from "../../columns/dictionary.js";
import type { Columns } from "../../columns/rows.js";
import { variesInSize } from "../../columns/types.js";
import { valueBytes } from "../../columns/value-bytes.js";
import { codesOf, valueAt } from "../../columns/vector.js";
import { type Stream, viewOf } from "./views.js";

/** The first rows of a run are all weighed, and after them one in this many speaks for the rest. */
const STRIDE = 32;
/** What `valueBytes` adds to a string's length. With it, no string need be cut from a dictionary to be weighed. */
const STRING_BYTES = valueBytes("");

/** Regroups a stream into runs that keep within a number of rows and, roughly, of bytes. The rows alone decide where. */
export async function* inSizedRuns(
  stream: Stream,
  columns: Columns,
  most: { rows: number; bytes: number },
): AsyncGenerator<ColumnBatch[]> {
  const weigh = weigher(columns);
  let run: ColumnBatch[] = [];
  let [rows, bytes, nextWeighed] = [0, 0, 0];
  for await (const batch of stream) {
    for (let start = 0; start < batch.length;) {
      const last = Math.min(rows + batch.length - start, most.rows);
      while (nextWeighed < last && bytes < most.bytes) {
        const step = nextWeighed < STRIDE ? 1 : STRIDE;
        bytes += weigh(batch, start + nextWeighed - rows) * step;
        nextWeighed += step;
      }
      const end = bytes < most.bytes ? most.rows : Math.min(most.rows, nextWeighed);
      const piece = viewOf(batch, start, start + end - rows);
      run.push(piece);
      start += piece.length;
      rows += piece.length;
      if (rows < end) continue;
      yield run;
      [run, rows, bytes, nextWeighed] = [[], 0, 0, 0];
    }
  }
  if (run.length > 0) yield run;
}

/** The bytes of a row, which follow from its values alone. */
function weigher(columns: Columns): (batch: ColumnBatch, row: number) => number {
  const varying = [...columns.keys()].filter((column) => variesInSize(columns[column]!.type));
  return (batch, row) => {
    let bytes = columns.length * 8;
    for (const column of varying) {
      const vector = batch.columns[column]!;
      if (vector.dictionary === null) bytes += valueBytes(valueAt(vector, columns[column]!.type, row));
      else if (vector.valid?.[row] !== 0) bytes += STRING_BYTES + entryLength(vector.dictionary, codesOf(vector)[row]!);
    }
    return bytes;
  };
}

/** The bytes of all the rows of a batch. */
export function weightOf(columns: Columns, { length, columns: vectors }: ColumnBatch): number {
  let bytes = columns.length * 8 * length;
  columns.forEach(({ type }, column) => {
    const vector = vectors[column]!;
    if (vector.dictionary !== null) bytes += stringBytes(vector);
    else if (variesInSize(type)) for (let row = 0; row < length; row++) bytes += valueBytes(valueAt(vector, type, row));
  });
  return bytes;
}

function stringBytes(vector: Vector): number {
  const [codes, dictionary] = [codesOf(vector), vector.dictionary!];
  const { valid } = vector;
  let bytes = 0;
  for (let row = 0; row < codes.length; row++) {
    if (valid === null || valid[row] === 1) bytes += STRING_BYTES + entryLength(dictionary, codes[row]!);
  }
  return bytes;
}
