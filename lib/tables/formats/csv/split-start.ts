import { readRange } from "../../../base/files/bytes.js";
import { nextLineStart } from "../../../base/files/line-cutter.js";
import { LF } from "../textual/byte-window.js";
import type { CsvLayout } from "./layout.js";
import { type Bytes, INCOMPLETE } from "./record-parser.js";
import { RecordReader } from "./record-reader.js";

const FIRST_LOOK_BYTES = 32 * 1024;

/**
 * Finds a record that begins at or before `position`, without reading the file from its start and without guessing.
 *
 * A line begins either a record or the rest of a quoted field. We go back a little, and parse on under each
 * assumption. As soon as they agree on where a record begins, that is the truth. An assumption is also ruled out when
 * it leads to a record beyond the size limit: if that were the truth, the task that owns the record would fail the
 * job. If neither happens, we go further back, at worst to the first record.
 */
export async function recordAtOrBefore(layout: CsvLayout, position: number): Promise<number> {
  const { source, dataStart, maxRecordBytes } = layout;
  const reader = new RecordReader(layout);
  for (let back = Math.min(FIRST_LOOK_BYTES, maxRecordBytes); position - back > dataStart;) {
    const from = position - back;
    const bytes = await readRange(source.file, from, position + 1);
    bytes[back] = LF;
    const agreed = agreement(reader, { bytes, length: back, atEnd: false }, layout);
    if (agreed !== undefined) return from + agreed;
    back = back <= maxRecordBytes ? maxRecordBytes + FIRST_LOOK_BYTES : back * 2;
  }
  return dataStart;
}

function agreement(reader: RecordReader, window: Bytes, layout: CsvLayout): number | undefined {
  const { bytes, length } = window;
  const { quote } = layout.dialect;
  const isTooLong = (start: number): boolean => length - start > layout.maxRecordBytes + 1;
  const line = nextLineStart(bytes, 0);
  if (line > length) return undefined;
  if (quote < 0 || !bytes.includes(quote, line)) {
    // With no quote in sight, a field that was open would still be, so the last line will do as well as the first.
    const lastLine = Math.max(line, bytes.lastIndexOf(LF, length - 1) + 1);
    return quote < 0 || isTooLong(line) ? lastLine : undefined;
  }
  const starts = new Set([line, ...reader.continuations(window, line)]);
  if (starts.delete(INCOMPLETE) && !isTooLong(line)) return undefined;
  while (starts.size > 1) {
    const first = Math.min(...starts);
    const next = reader.read(window, first, layout.width);
    if (next === INCOMPLETE && !isTooLong(first)) return undefined;
    starts.delete(first);
    if (next !== INCOMPLETE) starts.add(next);
  }
  return [...starts][0];
}
