import { DataError } from "../../../base/errors/lineal-error.js";
import type { FileInfo } from "../../../base/files/contract.js";
import { nextLineStart } from "../../../base/files/line-cutter.js";
import type { Schema } from "../../columns/data-type.js";
import { type Authorship, authorshipOf } from "../textual/authorship.js";
import { recordTooLarge } from "../textual/bad-rows.js";
import { ByteWindow, describePosition } from "../textual/byte-window.js";
import { Charset } from "../textual/charset.js";
import { inspectText, type TextSource } from "../textual/text-source.js";
import type { CsvReadOptions } from "./csv-options.js";
import { refuseOtherFormats } from "./other-formats.js";
import { INCOMPLETE, RecordParser } from "./record-parser.js";
import type { Grammar } from "./record-reader.js";
import { DELIMITERS, givenDialect, type Head, sampleRows, sniffGrammar } from "./sniffing.js";
import { findTableStart, quotesEverything, type TableStart } from "./table-start.js";

/** How one file is laid out. It depends only on the file's start, so every split of the file finds the same. */
export interface CsvLayout extends Grammar, TableStart, Authorship {
  readonly source: TextSource;
  readonly charset: Charset;
  /** Whether the sample holds all the rows of the file. */
  readonly sampleIsWhole: boolean;
  /** Whether quotes around a cell say that it is text, whatever it looks like. */
  readonly quotesMeanText: boolean;
  readonly trimStart: boolean;
  readonly skipEmptyRows: boolean;
}

const DEFAULT_MAX_RECORD_BYTES = 8 * 2 ** 20;
const HEAD_BYTES = 64 * 1024;
const SAMPLE_ROWS = 200;

/** `schema` is the user's, if any: its names help to find the header. */
export async function findLayout(file: FileInfo, options: CsvReadOptions, schema?: Schema): Promise<CsvLayout> {
  const source = await inspectText(file, options.encoding);
  const charset = new Charset(source);
  const authorship = authorshipOf(file.path);
  const { writtenByHand, writtenByLineal } = authorship;
  const maxRecordBytes = options.maxRecordBytes ?? DEFAULT_MAX_RECORD_BYTES;
  const mayHavePreamble = writtenByHand && options.skipRows === undefined && options.header !== false;
  const window = await ByteWindow.open(source, 0, HEAD_BYTES);
  try {
    if (!writtenByLineal) refuseOtherFormats(file.path, window.bytes.subarray(source.origin, window.length), options);
    const below = await skipRecords(window, source.origin, options, charset, maxRecordBytes);
    for (;;) {
      const { from, sep = options.sep } = passDeclaration(window, below, options);
      const given = { ...options, sep };
      const head: Head = { window, from, charset, options: given, schema, authorship, maxRecordBytes, mayHavePreamble };
      const grammar = sniffGrammar(head, /\.(tsv|tab)(\.\w+)?$/i.test(file.path) ? "\t" : ",");
      const { rows, unclosed } = sampleRows(head, grammar, SAMPLE_ROWS);
      const exhausted = window.length - from > maxRecordBytes + 1;
      if (rows.length < 3 && !window.atEnd && !exhausted) {
        await window.advance(0);
        continue;
      }
      if (rows.length === 0 && unclosed) {
        const where = await describePosition(source, from);
        throw new DataError("UNCLOSED_QUOTE", `A quote in the first record, at or after ${where}, is never closed.`);
      }
      if (rows.length === 0 && !window.atEnd) {
        throw await recordTooLarge(source, from, maxRecordBytes, "Perhaps a quote is never closed.");
      }
      const table = findTableStart(head, grammar.dialect, rows, file.path);
      const first = (table.header ?? table.sample[0] ?? []).slice(0, table.width.least);
      const asksForValues = options.inferSchema === true || options.decimalSeparator !== undefined;
      return {
        ...grammar,
        ...table,
        ...authorship,
        source,
        charset,
        sampleIsWhole: window.atEnd && rows.length < SAMPLE_ROWS,
        quotesMeanText: writtenByLineal && !asksForValues && !quotesEverything(rows),
        trimStart: options.ignoreLeadingWhiteSpace ?? (writtenByHand && isSpaced(first, table.sample)),
        skipEmptyRows: options.skipEmptyRows ?? writtenByHand,
        notes: [...source.notes, ...table.notes],
      };
    }
  } finally {
    await window.close();
  }
}

let last: { readonly key: string; readonly layout: CsvLayout } | undefined;

/** As `findLayout`, which takes as long as reading several megabytes. A thread's next split is often of the same file. */
export async function recallLayout(file: FileInfo, options: CsvReadOptions, schema?: Schema): Promise<CsvLayout> {
  const key = JSON.stringify([file, options, schema]);
  const layout = last?.key === key ? last.layout : await findLayout(file, options, schema);
  if (file.identity === undefined || layout.charset.notes.length > 0) return layout;
  last = { key, layout };
  // A charset collects what one scan has to warn of.
  return { ...layout, charset: new Charset(layout.source) };
}

/** The layout without the unnamed last fields that `isColumn` rejects. A value in one of those makes a bad row. */
export function narrowed(layout: CsvLayout, isColumn: (name: string) => boolean): CsvLayout {
  const count = Math.max(layout.width.least, layout.names.findLastIndex(isColumn) + 1);
  return { ...layout, names: layout.names.slice(0, count) };
}

/**
 * Passes the records that the user wants skipped, and widens the window as far as that takes. The delimiter is not
 * known yet, so a record is as long as any delimiter makes it. One whose quotes make no sense is a single line.
 */
async function skipRecords(
  window: ByteWindow,
  origin: number,
  options: CsvReadOptions,
  charset: Charset,
  maxRecordBytes: number,
): Promise<number> {
  const delimiters = options.sep === undefined ? DELIMITERS : [options.sep];
  const parsers = delimiters.map((delimiter) => new RecordParser(givenDialect(delimiter, options, charset)));
  let from = origin;
  for (let left = options.skipRows ?? 0; left > 0 && (from < window.length || !window.atEnd);) {
    const ends = parsers.map((parser) => parser.parse(window, from));
    if (ends.includes(INCOMPLETE) && !window.atEnd && window.length - from <= maxRecordBytes) {
      await window.advance(0);
      continue;
    }
    const line = Math.min(window.length, nextLineStart(window.bytes.subarray(0, window.length), from));
    from = Math.max(line, ...ends.filter((_, i) => parsers[i]!.strayField < 0));
    left--;
  }
  return from;
}

/** Passes Excel's `sep=;` line. */
function passDeclaration(window: ByteWindow, from: number, options: CsvReadOptions): { from: number; sep?: string } {
  const text = window.bytes.subarray(0, window.length);
  const declared = /^sep=([\t -~])[\r\n]/i.exec(text.toString("latin1", from, from + 6))?.[1];
  return declared === undefined ? { from } : { from: nextLineStart(text, from), sep: options.sep ?? declared };
}

/** Whether the file has a space after each delimiter, as in `id, name`. */
function isSpaced(first: readonly string[], sample: readonly (readonly string[])[]): boolean {
  const spaced = (cell: string): boolean => cell.startsWith(" ");
  const later = sample.flatMap((cells) => cells.slice(1)).filter(Boolean);
  return first.length > 1 && first.slice(1).every(spaced) && later.filter(spaced).length * 2 >= later.length;
}
