import type { Schema } from "../../columns/data-type.js";
import type { Charset } from "../textual/charset.js";
import type { CsvReadOptions } from "./csv-options.js";
import { commonestWidth, preambleLength, type SampleRow } from "./header.js";
import { type Bytes, type Dialect, ESCAPED, INCOMPLETE, NONE, RecordParser, unescaper } from "./record-parser.js";

/** The start of a file, and what is known before looking at it. */
export interface Head {
  readonly window: Bytes;
  readonly from: number;
  readonly charset: Charset;
  readonly options: CsvReadOptions;
  readonly schema: Schema | undefined;
  /** Whether there may be rows above the header. */
  readonly mayHavePreamble: boolean;
}

/** On a tie the rarer character wins: commas turn up inside fields far more often than tabs do. */
const DELIMITERS = ["\t", ";", "|", ","];
const SNIFF_ROWS = 50;
const BACKSLASH = 92;

/** The dialect under which the first rows are most like a table. Options are taken as they are. */
export function sniffDialect(head: Head, fallbackDelimiter: string): Dialect {
  const { window, charset, options } = head;
  const byteOf = (character: string): number => (character === "" ? NONE : character.charCodeAt(0));
  const quote = byteOf(options.quote ?? '"');
  const dialectOf = (delimiter: string, escape: number): Dialect => ({
    delimiter: charset.encode(delimiter),
    quote,
    escape,
    comment: byteOf(options.comment ?? ""),
  });
  const text = window.bytes.subarray(head.from, window.length);
  const escapes = [options.escape === undefined ? quote : byteOf(options.escape)];
  // Spark writes \" for a quote. The standard way comes first, and so wins a tie.
  if (options.escape === undefined && quote !== NONE && text.includes(Buffer.of(BACKSLASH, quote)))
    escapes.push(BACKSLASH);

  const bestOf = (dialects: readonly Dialect[], leastWidth: number): Dialect | undefined => {
    const scores = dialects.map((dialect) => regularity(head, dialect, leastWidth));
    const best = Math.max(0, ...scores);
    return best > 0 ? dialects[scores.indexOf(best)] : undefined;
  };
  const withEscapes = (delimiter: string): Dialect[] => escapes.map((escape) => dialectOf(delimiter, escape));
  const present = options.sep === undefined ? DELIMITERS.filter((candidate) => text.includes(candidate)) : [];
  const plain = withEscapes(options.sep ?? fallbackDelimiter);
  return bestOf(present.flatMap(withEscapes), 2) ?? bestOf(plain, 1) ?? plain[0]!;
}

/** From 0 to 1: the share of the rows that are well formed and as wide as the header. */
function regularity(head: Head, dialect: Dialect, leastWidth: number): number {
  const { rows, unclosed } = sampleRows(head, dialect, SNIFF_ROWS);
  const table = rows.slice(head.mayHavePreamble ? preambleLength(rows, head.schema) : 0);
  const width = table[0]?.cells.length ?? 0;
  const rest = table.length > 1 ? table.slice(1) : table;
  if (width < leastWidth || commonestWidth(rest) < leastWidth) return 0;
  return table.filter((row) => row.cells.length === width && !row.stray).length / (table.length + Number(unclosed));
}

/** The first records that have something in them, and whether the text ends in an open quote after them. */
export function sampleRows(head: Head, dialect: Dialect, most: number): { rows: SampleRow[]; unclosed: boolean } {
  const { window, charset } = head;
  const parser = new RecordParser(dialect);
  const unescape = dialect.quote === NONE ? String : unescaper(dialect);
  const rows: SampleRow[] = [];
  let afterBlank = false;
  for (let start = head.from; start < window.length && rows.length < most;) {
    const next = parser.parse(window, start);
    if (next === INCOMPLETE) return { rows, unclosed: window.atEnd };
    const blank = parser.isBlank(window.bytes);
    if (!blank) {
      const cells: string[] = [];
      for (let field = 0; field < parser.count; field++) {
        const text = charset.show(window.bytes, parser.starts[field]!, parser.ends[field]!);
        cells.push(parser.quoting[field] === ESCAPED ? unescape(text) : text);
      }
      rows.push({ cells, start, next, afterBlank, stray: parser.strayField >= 0 });
    }
    afterBlank = blank;
    start = next;
  }
  return { rows, unclosed: false };
}
