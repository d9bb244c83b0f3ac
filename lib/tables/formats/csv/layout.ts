import { DataError } from "../../../base/errors/lineal-error.js";
import type { FileInfo } from "../../../base/files/contract.js";
import { nextLineStart } from "../../../base/files/line-cutter.js";
import type { Schema } from "../../columns/data-type.js";
import { excerpt, recordTooLarge } from "../textual/bad-rows.js";
import { ByteWindow, describePosition } from "../textual/byte-window.js";
import { Charset } from "../textual/charset.js";
import { note, type Note } from "../textual/notes.js";
import { inspectText, type TextSource } from "../textual/text-source.js";
import type { CsvReadOptions } from "./csv-options.js";
import {
  columnNames,
  filledCells,
  isValue,
  isYear,
  mayBeTitle,
  nameKey,
  preambleLength,
  type SampleRow,
} from "./header.js";
import type { Dialect } from "./record-parser.js";
import { type Head, sampleRows, sniffDialect } from "./sniffing.js";

/** How one file is laid out. It depends only on the file's start, so every split of the file finds the same. */
export interface CsvLayout {
  readonly source: TextSource;
  readonly charset: Charset;
  readonly dialect: Dialect;
  /** The header as it is written, if there is one. */
  readonly header: readonly string[] | undefined;
  /** A distinct name for each field of a record. Empty for a file with no rows. */
  readonly names: readonly string[];
  readonly dataStart: number;
  /** The first rows of data. */
  readonly sample: readonly (readonly string[])[];
  /** False for the `part-` files of Lineal and Spark, which have no titles, padding or filler rows. */
  readonly writtenByHand: boolean;
  readonly trimStart: boolean;
  readonly skipEmptyRows: boolean;
  readonly maxRecordBytes: number;
  readonly notes: readonly Note[];
}

const DEFAULT_MAX_RECORD_BYTES = 8 * 2 ** 20;
const HEAD_BYTES = 64 * 1024;
const SAMPLE_ROWS = 200;

/** `schema` is the user's, if any: its names help to find the header. */
export async function findLayout(file: FileInfo, options: CsvReadOptions, schema?: Schema): Promise<CsvLayout> {
  const source = await inspectText(file, options.encoding);
  const charset = new Charset(source);
  const writtenByHand = !/(^|[\\/])part-\d{5}[^\\/]*$/.test(file.path);
  const maxRecordBytes = options.maxRecordBytes ?? DEFAULT_MAX_RECORD_BYTES;
  const mayHavePreamble = writtenByHand && options.skipRows === undefined && options.header !== false;
  const window = await ByteWindow.open(source, 0, HEAD_BYTES);
  try {
    for (;;) {
      const { from, sep } = skipLines(window, source.origin, options);
      const head: Head = { window, from, charset, options: { ...options, sep }, schema, mayHavePreamble };
      const dialect = sniffDialect(head, /\.(tsv|tab)(\.(gz|zst|bz2|zip))?$/i.test(file.path) ? "\t" : ",");
      const { rows, unclosed } = sampleRows(head, dialect, SAMPLE_ROWS);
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
      const table = readTable(head, rows, file.path);
      const spaced = writtenByHand && isSpaced(table.header ?? table.sample[0] ?? [], table.sample);
      return {
        ...table,
        source,
        charset,
        dialect,
        writtenByHand,
        trimStart: options.ignoreLeadingWhiteSpace ?? spaced,
        skipEmptyRows: options.skipEmptyRows ?? writtenByHand,
        maxRecordBytes,
        notes: [...source.notes, ...table.notes],
      };
    }
  } finally {
    await window.close();
  }
}

/** Passes the lines that the user wants skipped, and Excel's `sep=;` line. */
function skipLines(window: ByteWindow, origin: number, options: CsvReadOptions): { from: number; sep?: string } {
  const text = window.bytes.subarray(0, window.length);
  let from = origin;
  for (let line = 0; line < (options.skipRows ?? 0) && from < text.length; line++) from = nextLineStart(text, from);
  const declared = /^sep=([\t -~])[\r\n]/i.exec(text.toString("latin1", from, from + 6))?.[1];
  return { from: declared === undefined ? from : nextLineStart(text, from), sep: options.sep ?? declared };
}

type Table = Pick<CsvLayout, "header" | "names" | "dataStart" | "sample" | "notes">;

function readTable(head: Head, rows: readonly SampleRow[], path: string): Table {
  const { options, schema } = head;
  const skipped = head.mayHavePreamble ? preambleLength(rows, schema) : 0;
  const first = rows[skipped];
  const notes: Note[] = [];
  if (skipped > 0) {
    const example = excerpt(filledCells(rows[0]!).join(" "));
    const advice = 'Set the option "skipRows" to say where the table begins.';
    const what = skipped === 1 ? "the row" : `${skipped} rows`;
    notes.push(note("ROWS_ABOVE_HEADER", `Skipped ${what} above the header of ${path} (${example}). ${advice}`));
  }
  const hasHeader = first !== undefined && (options.header ?? (skipped > 0 || guessHeader(first, schema, path, notes)));
  const sample = rows.slice(skipped + Number(hasHeader)).map((row) => row.cells);
  if (!hasHeader) {
    const width = schema?.length ?? first?.cells.length ?? 0;
    const names = schema?.map(({ name }) => name) ?? columnNames(new Array<string>(width).fill(""));
    return { header: undefined, names, dataStart: head.from, sample, notes };
  }
  // Delimiters at the end of every line do not make columns.
  let width = first.cells.length;
  const isUnused = (field: number): boolean => [first.cells, ...sample].every((cells) => !cells[field]?.trim());
  while (width > 1 && isUnused(width - 1)) width--;
  const header = first.cells.slice(0, width);
  if (head.mayHavePreamble && skipped === 0 && schema === undefined && mayBeTitle(header, sample[0])) {
    const advice = 'If the names are in the next row, set the option "skipRows" to 1.';
    const example = excerpt(header.join(", "));
    notes.push(note("HEADER_GUESSED", `The header of ${path} (${example}) names few columns. ${advice}`));
  }
  return { header, names: columnNames(header), dataStart: first.next, sample, notes };
}

/** The first row is the header, unless it plainly is data. In doubt, a note says what was done. */
function guessHeader(first: SampleRow, schema: Schema | undefined, path: string, notes: Note[]): boolean {
  const cells = filledCells(first);
  const keys = new Set(cells.map(nameKey));
  if (schema?.some(({ name }) => keys.has(nameKey(name)))) return true;
  const values = cells.filter((cell) => isValue(cell) && (schema !== undefined || !isYear(cell)));
  if (values.length === 0) return true;
  if (schema !== undefined) return false;
  const isData = values.length === cells.length;
  const verdict = isData ? "holds only values, so it was read as data" : "was read as the header, but looks like data";
  const advice = `Set the option "header" to say which it is.`;
  notes.push(note("HEADER_GUESSED", `The first row of ${path} (${excerpt(cells.join(", "))}) ${verdict}. ${advice}`));
  return !isData;
}

/** Whether the file has a space after each delimiter, as in `id, name`. */
function isSpaced(first: readonly string[], sample: readonly (readonly string[])[]): boolean {
  const spaced = (cell: string): boolean => cell.startsWith(" ");
  const later = sample.flatMap((cells) => cells.slice(1)).filter(Boolean);
  return first.length > 1 && first.slice(1).every(spaced) && later.filter(spaced).length * 2 >= later.length;
}
