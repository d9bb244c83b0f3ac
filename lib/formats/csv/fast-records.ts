import type { Cells } from "./cells.js";
import { type Bytes, type Dialect, NONE } from "./record-parser.js";

// Copied, not imported: the compiler turns an import into a property load, and this is the hottest loop there is.
const [TAB, LF, CR, SPACE] = [9, 10, 13, 32] as const;
const [UNQUOTED, QUOTED, ESCAPED] = [0, 1, 2] as const;

/** Which fields to record, and which to run past. */
export interface Projection {
  /** By field: the base of its column in the cells, or -1. One entry longer than a record. */
  readonly bases: Int32Array;
  /** By field: the next one that begins or ends a wanted cell, and so cannot be skipped by counting. */
  readonly stops: Int32Array;
  readonly width: number;
}

export function project(cells: Cells, fields: readonly number[], width: number): Projection {
  const bases = new Int32Array(width + 1).fill(-1);
  fields.forEach((field, column) => (bases[field] = cells.baseOf(column)));
  const stops = new Int32Array(width + 1).fill(width + 1);
  for (let field = width - 1; field >= 0; field--) {
    stops[field] = bases[field]! >= 0 || bases[field + 1]! >= 0 ? field + 1 : stops[field + 1]!;
  }
  return { bases, stops, width };
}

/**
 * Adds ordinary records that begin before `stopAt` to the cells, and gives the position of the first that it leaves
 * to `RecordParser`: one that is cut off, blank, malformed or oddly spaced. The delimiter must be a single byte.
 *
 * It looks at four bytes at a time. In `(x - 0x01010101) & ~x`, the lowest top bit that is set marks the first zero
 * byte of x, so `x = word ^ repeated` finds a given byte without a branch. Unwanted fields are only counted.
 */
export function scanOrdinary(
  { bytes, length }: Bytes,
  from: number,
  stopAt: number,
  maxRecordBytes: number,
  dialect: Dialect,
  { bases, stops, width }: Projection,
  cells: Cells,
): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const { starts, ends, quoting, rowStarts, rowEnds, capacity } = cells;
  const { quote, comment } = dialect;
  const escape = dialect.escape === NONE ? quote : dialect.escape;
  const delimiter = dialect.delimiter[0]!;
  const delimiters = Math.imul(delimiter, 0x01010101);
  const quotes = Math.imul(quote === NONE ? LF : quote, 0x01010101);
  const escapes = Math.imul(escape, 0x01010101);
  let row = cells.rows;
  let record = from;

  records: while (record < stopAt && row < capacity) {
    let at = record;
    let byte = bytes[at]!;
    if (byte === comment) break;
    while (byte === delimiter || byte === SPACE || byte === TAB) byte = bytes[++at]!;
    if (byte === LF || byte === CR) break;

    at = record;
    let start = at;
    let field = 0;
    for (;;) {
      const stop = stops[field]!;
      let marks: number;
      let specials: number;
      for (; ; at += 4) {
        const word = view.getInt32(at, true);
        const d = word ^ delimiters;
        const q = word ^ quotes;
        const n = word ^ 0x0a0a0a0a;
        const r = word ^ 0x0d0d0d0d;
        // This longer form is exact for every byte, as counting needs.
        marks = ~(((d & 0x7f7f7f7f) + 0x7f7f7f7f) | d) & 0x80808080;
        specials = (((q - 0x01010101) & ~q) | ((n - 0x01010101) & ~n) | ((r - 0x01010101) & ~r)) & 0x80808080;
        const reached = (field + (Math.imul(marks >>> 7, 0x01010101) >>> 24)) | 0;
        if (specials !== 0 || reached >= stop) break;
        field = reached;
      }
      const events = marks | specials;
      at += (31 - Math.clz32(events & (0 - events))) >> 3;
      byte = bytes[at]!;

      let end = at;
      let kind: number = UNQUOTED;
      if (byte === quote) {
        if (at !== record && bytes[at - 1] !== delimiter) break records;
        kind = QUOTED;
        for (start = ++at; ;) {
          if (at >= length) break records;
          const word = view.getInt32(at, true);
          const q = word ^ quotes;
          const e = word ^ escapes;
          const found = (((q - 0x01010101) & ~q) | ((e - 0x01010101) & ~e)) & 0x80808080;
          if (found === 0) {
            at += 4;
            continue;
          }
          at += (31 - Math.clz32(found & (0 - found))) >> 3;
          if (at >= length) break records;
          byte = bytes[at]!;
          if (bytes[at + 1] === quote || bytes[at + 1] === byte) {
            kind = ESCAPED;
            at += 2;
          } else if (byte === quote) break;
          else at++;
        }
        end = at++;
        byte = bytes[at]!;
        if (byte !== delimiter && byte !== LF && byte !== CR) break records;
      }

      const base = bases[field]!;
      if (base >= 0) {
        starts[base + row] = start;
        ends[base + row] = end;
        quoting[base + row] = kind;
      }
      if (byte !== delimiter) break;
      if (++field > width) break records;
      start = ++at;
    }

    // One delimiter too many at the very end is common, and loses nothing.
    if (field !== width - 1 && !(field === width && bytes[at - 1] === delimiter)) break;
    const last = byte === CR && bytes[at + 1] === LF ? at + 1 : at;
    if (last >= length || at - record > maxRecordBytes) break;
    rowStarts[row] = record;
    rowEnds[row++] = at;
    record = last + 1;
  }
  cells.rows = row;
  return record;
}
