import { readRange } from "../../../base/files/bytes.js";
import { nextLineStart } from "../../../base/files/line-cutter.js";
import { LF } from "../textual/byte-window.js";
import type { CsvLayout } from "./layout.js";
import { type Bytes, INCOMPLETE, RecordParser } from "./record-parser.js";

const FIRST_LOOK_BYTES = 32 * 1024;

/**
 * Finds a record that begins at or before `position`, without reading the file from its start and without guessing.
 *
 * A line begins either a record or the rest of a quoted field. We go back a little, and parse on under both
 * assumptions. As soon as they agree on where a record begins, that is the truth. An assumption is also ruled out when
 * it leads to a record beyond the size limit: if that were the truth, the task that owns the record would fail the
 * job. If neither happens, we go further back, at worst to the first record.
 */
export async function recordAtOrBefore(layout: CsvLayout, position: number): Promise<number> {
  const { source, dialect, dataStart, maxRecordBytes } = layout;
  const parser = new RecordParser(dialect);
  for (let back = Math.min(FIRST_LOOK_BYTES, maxRecordBytes); position - back > dataStart;) {
    const from = position - back;
    const bytes = await readRange(source.file, from, position + 1);
    bytes[back] = LF;
    const agreed = agreement(parser, { bytes, length: back, atEnd: false }, maxRecordBytes);
    if (agreed !== undefined) return from + agreed;
    back = back <= maxRecordBytes ? maxRecordBytes + FIRST_LOOK_BYTES : back * 2;
  }
  return dataStart;
}

function agreement(parser: RecordParser, window: Bytes, maxRecordBytes: number): number | undefined {
  const { bytes, length } = window;
  const { quote } = parser.dialect;
  const line = nextLineStart(bytes, 0);
  if (line > length) return undefined;
  if (quote < 0 || !bytes.includes(quote, line)) {
    // With no quote in sight, a field that was open would still be, so the last line will do as well as the first.
    const lastLine = Math.max(line, bytes.lastIndexOf(LF, length - 1) + 1);
    return quote < 0 || length - line > maxRecordBytes + 1 ? lastLine : undefined;
  }
  let behind = line;
  let ahead = parser.parse(window, line, true);
  if (ahead === INCOMPLETE) return length - line > maxRecordBytes + 1 ? line : undefined;
  while (behind !== ahead) {
    const next = parser.parse(window, behind);
    if (next === INCOMPLETE) return length - behind > maxRecordBytes + 1 ? ahead : undefined;
    [behind, ahead] = next < ahead ? [next, ahead] : [ahead, next];
  }
  return ahead;
}
