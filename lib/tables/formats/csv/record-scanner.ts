import { DataError } from "../../../base/errors/lineal-error.js";
import type { Meter } from "../../../base/files/bytes.js";
import type { FileSplit } from "../../../base/files/splits.js";
import { kernels } from "../kernels/instance.js";
import { excerpt, recordTooLarge } from "../textual/bad-rows.js";
import { ByteWindow, describePosition, windowBytes } from "../textual/byte-window.js";
import { note, type Note } from "../textual/notes.js";
import { Cells } from "./cells.js";
import { OrdinaryRecords } from "./fast-records.js";
import type { CsvLayout } from "./layout.js";
import { INCOMPLETE, repairEscape, UNQUOTED } from "./record-parser.js";
import { RecordReader } from "./record-reader.js";
import { recordAtOrBefore } from "./split-start.js";
import { findTotals, TAIL_ROWS } from "./totals.js";

const QUOTE_ADVICE = 'If quotes are plain text in this file, set the option "quote" to "".';
const SURPLUS_ADVICE =
  '; if the table begins further down, set the option "skipRows", and if a value holds the delimiter, quote it';
const COMMENT_ADVICE = '; if it is a comment, set the option "comment" to "#"';
const HASH = 35;
const MAX_TOTALS_BYTES = 16 * 1024;

/** Finds some fields of the records that begin in one split. */
export class RecordScanner {
  private readonly cells: Cells;
  private readonly ordinary: OrdinaryRecords | undefined;
  private readonly reader: RecordReader;
  private emptyRows = 0;
  /** By code, the first record that was read in a way that the user may not expect. */
  private readonly oddities = new Map<string, Note>();
  private lastRows: Buffer[] = [];
  private reachedEnd = false;

  /**
   * `fields` are distinct positions in a record; they become the columns of the cells. Without SIMD, or with
   * a delimiter of several bytes, every record goes through the general parser.
   */
  constructor(
    private readonly layout: CsvLayout,
    private readonly split: FileSplit,
    private readonly fields: readonly number[],
    maxRows = Infinity,
    usesSimd = kernels().usesSimd,
  ) {
    const bytes = layout.source.streamed ? Infinity : split.end - split.start;
    this.cells = new Cells(fields.length, Math.min(maxRows, Math.ceil(bytes / layout.names.length)));
    const isQuick = usesSimd && layout.dialect.delimiter.length === 1;
    this.ordinary = isQuick ? new OrdinaryRecords(layout, fields, this.cells) : undefined;
    this.reader = new RecordReader(layout);
  }

  /** The same cells again and again, each time with the next rows. */
  async *scan(meter: Meter): AsyncGenerator<Cells> {
    const { layout, split, cells } = this;
    const { source, maxRecordBytes } = layout;
    if (layout.names.length === 0 || (source.streamed && split.start > 0)) return;
    const end = source.streamed ? Infinity : split.end;
    const first = await recordAtOrBefore(layout, split.start);
    const window = await ByteWindow.open(source, first, windowBytes(source, Math.max(0, end - first)), meter);
    let metered = split.start;
    try {
      for (let at = 0; ;) {
        const stopAt = Math.min(window.length, end - window.offset);
        at = this.fill(window, at, stopAt);
        if (!source.streamed) {
          const reached = Math.max(metered, Math.min(end, window.offset + at));
          meter.inputBytes += reached - metered;
          metered = reached;
        }
        this.reachedEnd = window.atEnd && at === window.length;
        if (cells.rows > 0) yield cells;
        if (window.offset + at >= end || (window.atEnd && at === window.length)) break;
        if (cells.rows === cells.capacity) continue;
        const whole = at < window.length && this.reader.read(window, at, layout.width) !== INCOMPLETE;
        if (whole || window.length - at > maxRecordBytes + 1) {
          const cause = `Most likely a quote is never closed. ${QUOTE_ADVICE}`;
          throw await recordTooLarge(source, window.offset + at, maxRecordBytes, cause);
        }
        if (window.atEnd) {
          const where = await describePosition(source, window.offset + at);
          throw new DataError("UNCLOSED_QUOTE", `A quote in the record at ${where} is never closed. ${QUOTE_ADVICE}`);
        }
        await window.advance(at);
        at = 0;
      }
    } finally {
      await window.close();
    }
  }

  /** What the user should know about the rows scanned so far. */
  get notes(): Note[] {
    const { path } = this.layout.source.file;
    const notes = [...this.oddities.values()];
    if (this.emptyRows > 0) {
      const advice = `They are in ${path}. Set the option "skipEmptyRows" to false to keep them as nulls.`;
      notes.push(note("EMPTY_ROWS_SKIPPED", advice, this.emptyRows));
    }
    const totals = this.reachedEnd ? this.totalsRow() : undefined;
    if (totals !== undefined) {
      const advice = "It was read as data: filter it out if it is not.";
      notes.push(note("TOTALS_ROW", `The last row of ${path} looks like totals: ${excerpt(totals)}. ${advice}`));
    }
    return notes;
  }

  private totalsRow(): string | undefined {
    const { lastRows, reader } = this;
    const { charset, sample, sampleIsWhole, width } = this.layout;
    const tail = lastRows.map((row) => {
      const bytes = Buffer.concat([row, Buffer.from("\n")]);
      reader.read({ bytes, length: row.length, atEnd: true }, 0, width);
      const { starts, ends, count } = reader.fields;
      return starts.slice(0, count).map((start, field) => charset.show(bytes, start, ends[field]!));
    });
    const totals = lastRows[findTotals(tail, sample, sampleIsWhole)];
    return totals && charset.show(totals, 0, totals.length);
  }

  private keepLastRows(): void {
    const { bytes, rows, rowStarts, rowEnds } = this.cells;
    for (let row = Math.max(0, rows - TAIL_ROWS); row < rows; row++) {
      const text = bytes.subarray(rowStarts[row], rowEnds[row]);
      this.lastRows = text.length > MAX_TOTALS_BYTES ? [] : [...this.lastRows, Buffer.from(text)].slice(-TAIL_ROWS);
    }
  }

  /** Takes records until the cells are full or one is cut off or too long, and gives the position of the next. */
  private fill(window: ByteWindow, from: number, stopAt: number): number {
    const { cells, reader, ordinary } = this;
    const { maxRecordBytes, width, writtenByHand } = this.layout;
    const ownedFrom = this.split.start - window.offset;
    Object.assign(cells, { bytes: window.bytes, offset: window.offset, rows: 0, placed: undefined });
    cells.defects.clear();
    ordinary?.forget();
    let at = from;
    for (;;) {
      if (ordinary && at >= ownedFrom) at = ordinary.scan(window, at, stopAt);
      if (at >= stopAt || cells.rows === cells.capacity) break;
      const next = reader.read(window, at, width);
      if (next === INCOMPLETE || reader.fields.end - at > maxRecordBytes) break;
      if (at >= ownedFrom) this.addParsed(at);
      at = next;
    }
    if (writtenByHand) this.keepLastRows();
    return at;
  }

  private addParsed(start: number): void {
    const { cells } = this;
    const parser = this.reader.fields;
    const width = this.layout.names.length;
    const blank = parser.isBlank(cells.bytes);
    if (parser.count === 0 || (blank && parser.count === 1 && width > 1)) return;
    if (blank && this.layout.skipEmptyRows) {
      this.emptyRows++;
      return;
    }
    const row = cells.rows++;
    cells.rowStarts[row] = start;
    cells.rowEnds[row] = parser.end;
    this.fields.forEach((field, column) => {
      const cell = cells.baseOf(column) + row;
      const present = field < parser.count;
      cells.starts[cell] = present ? parser.starts[field]! : 0;
      cells.ends[cell] = present ? parser.ends[field]! : 0;
      cells.quoting[cell] = present ? parser.quoting[field]! : UNQUOTED;
    });
    const defect = this.defectOfParsed(start);
    if (defect !== undefined) cells.defects.set(row, defect);
    else if (this.reader.repair !== undefined || parser.spansLines) this.noteOddity(start);
  }

  private noteOddity(start: number): void {
    const { cells, reader, layout } = this;
    const text = (): string => layout.charset.show(cells.bytes, start, Math.min(reader.fields.end, start + 400));
    const say = (code: string, what: string, advice: string): void => {
      if (this.oddities.has(code)) return;
      this.oddities.set(code, note(code, `${layout.source.file.path} has ${what}: ${excerpt(text())}. ${advice}`));
    };
    if (reader.repair === "looseQuotes") {
      say("LONE_QUOTE", "a quote that its field does not close, which was read as text", QUOTE_ADVICE);
    } else if (reader.repair === "escapes") {
      if (layout.dialect.escape === repairEscape(layout.dialect)) return;
      const advice = 'To read every row so, set the option "escape" to a backslash.';
      say("ESCAPE_GUESSED", "a row that makes sense only with a backslash as its escape, and was read so", advice);
    } else if (layout.writtenByHand && reader.holdsRows(cells.bytes, start, layout.width) && !/[,;] /.test(text())) {
      say("LONE_QUOTE", "a field in quotes that seems to hold several rows, and was read as one value", QUOTE_ADVICE);
    }
  }

  private defectOfParsed(start: number): string | undefined {
    const { cells } = this;
    const parser = this.reader.fields;
    const { names, charset, width } = this.layout;
    const show = (from: number, to: number): string =>
      excerpt(charset.show(cells.bytes, from, Math.min(to, from + 400)));
    const { strayField, count } = parser;
    if (strayField >= 0) {
      return (
        `${show(parser.starts[strayField]!, parser.ends[strayField]!)} in column "${names[strayField] ?? strayField + 1}" ` +
        `has text after its closing quote; double the quotes inside a field, or set the option "escape" or "quote"`
      );
    }
    if (count >= width.least && parser.isBlank(cells.bytes, names.length)) return undefined;
    const miscount = count < names.length ? `, so column "${names[count]}" is missing` : SURPLUS_ADVICE;
    const detail = cells.bytes[start] === HASH ? COMMENT_ADVICE : miscount;
    const fields = count === 1 ? "1 field" : `${count} fields`;
    return `the row ${show(start, parser.end)} has ${fields} instead of ${names.length}${detail}`;
  }
}
