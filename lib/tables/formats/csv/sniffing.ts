import type { Schema } from "../../columns/data-type.js";
import type { Authorship } from "../textual/authorship.js";
import type { Charset } from "../textual/charset.js";
import type { CsvReadOptions } from "./csv-options.js";
import { commonestWidth, isValue, preambleLength, type Row } from "./header.js";
import { BACKSLASH, type Bytes, type Dialect, INCOMPLETE, isQuoted, NONE, unescaper } from "./record-parser.js";
import { type Grammar, RecordReader, type Repair } from "./record-reader.js";

/** The start of a file, and what is known before looking at it. */
export interface Head {
  readonly window: Bytes;
  readonly from: number;
  readonly charset: Charset;
  readonly options: CsvReadOptions;
  readonly schema: Schema | undefined;
  readonly authorship: Authorship;
  readonly maxRecordBytes: number;
  /** Whether there may be rows above the header. */
  readonly mayHavePreamble: boolean;
}

/** One of the first records of a file that has something in it. */
export interface SampleRow extends Row {
  readonly quoted: readonly boolean[];
  readonly next: number;
  /** Whether some field has text after its closing quote. */
  readonly stray: boolean;
  readonly repaired: boolean;
}

/** On a tie the rarer character wins: commas turn up inside fields far more often than tabs do. */
export const DELIMITERS = ["\t", ";", "|", ","];
const SNIFF_ROWS = 120;
/** The header of R's `write.table`. Nothing less makes a space the delimiter. */
const SPACED_NAMES = /^"[^"\r\n]*"( "[^"\r\n]*")+[\r\n]/;

const byteOf = (character: string): number => (character === "" ? NONE : character.charCodeAt(0));

/** The dialect that the options describe, with this delimiter. */
export function givenDialect(delimiter: string, options: CsvReadOptions, charset: Charset): Dialect {
  const { quote = '"', escape = quote, comment = "" } = options;
  return {
    delimiter: charset.encode(delimiter),
    quote: byteOf(quote),
    escape: byteOf(escape),
    comment: byteOf(comment),
  };
}

/** The grammar under which the first rows are most like a table. Options are taken as they are. */
export function sniffGrammar(head: Head, fallbackDelimiter: string): Grammar {
  const { window, charset, options } = head;
  const text = window.bytes.subarray(head.from, window.length);
  const quote = byteOf(options.quote ?? '"');
  // Spark writes \" for a quote. The standard way comes first, and so wins a tie.
  const mayEscape = options.escape === undefined && quote !== NONE && text.includes(Buffer.of(BACKSLASH, quote));
  const withEscapes = (delimiter: string): Grammar[] => {
    const dialect = givenDialect(delimiter, options, charset);
    return (mayEscape ? [dialect, { ...dialect, escape: BACKSLASH }] : [dialect]).map((one) => grammarOf(one, head));
  };
  const bestOf = <T>(choices: readonly T[], score: (choice: T) => number): T | undefined => {
    const scores = choices.map(score);
    const best = Math.max(0, ...scores);
    return best > 0 ? choices[scores.indexOf(best)] : undefined;
  };

  const present = DELIMITERS.filter((candidate) => text.includes(candidate));
  if (SPACED_NAMES.test(text.toString("latin1", 0, 16 * 1024))) present.push(" ");
  const delimiter =
    options.sep ??
    bestOf(present, (one) =>
      Math.max(...withEscapes(one).map((grammar) => regularity(head, grammar, 2, SNIFF_ROWS))),
    ) ??
    fallbackDelimiter;
  const grammars = withEscapes(delimiter);
  return (
    (mayEscape ? bestOf(grammars, (grammar) => regularity(head, grammar, 1, Infinity)) : undefined) ?? grammars[0]!
  );
}

function grammarOf(dialect: Dialect, { options, authorship, maxRecordBytes }: Head): Grammar {
  const { delimiter, quote, escape } = dialect;
  const repairs: Repair[] = [];
  const mayEscape = options.escape === undefined || (escape !== quote && escape !== NONE);
  if (mayEscape && !authorship.writtenByLineal && !delimiter.includes(BACKSLASH) && !delimiter.includes(escape)) {
    repairs.push("escapes");
  }
  // Many programs that write tabs or bars know nothing of quoting, since text so rarely holds either.
  const rarelyQuotes = /^[\t|]$/.test(String.fromCharCode(...delimiter));
  if (rarelyQuotes && options.quote === undefined && authorship.writtenByHand) repairs.push("looseQuotes");
  return { dialect, repairs, maxRecordBytes };
}

/** From 0 to 1: the share of the rows that are well formed and as wide as the header. A repaired one counts less. */
function regularity(head: Head, grammar: Grammar, leastWidth: number, most: number): number {
  const { rows, unclosed } = sampleRows(head, grammar, most);
  const named = hasRowNames(rows, grammar.dialect);
  const table = rows.slice(named ? 1 : head.mayHavePreamble ? preambleLength(rows, head.schema) : 0);
  const width = table[0]?.cells.length ?? 0;
  const rest = table.length > 1 ? table.slice(1) : table;
  if (width < leastWidth || commonestWidth(rest) < leastWidth) return 0;
  const regular = table.filter((row) => row.cells.length === width && !row.stray);
  return regular.reduce((sum, row) => sum + (row.repaired ? 0.75 : 1), 0) / (table.length + Number(unclosed));
}

/**
 * Whether each row begins with a name of its own, for which the header has no field, as R writes a table. A delimiter
 * inside each row's text would look the same, so R's quotes must show too, unless it is a tab or a space.
 */
export function hasRowNames([header, ...rows]: readonly SampleRow[], { delimiter }: Dialect): boolean {
  if (header === undefined || rows.length === 0) return false;
  if (rows.some(({ cells }) => cells.length !== header.cells.length + 1 || cells[0] === "")) return false;
  if (rows.every(({ cells }) => cells.at(-1)!.trim() === "")) return false;
  if (new Set(rows.map(({ cells }) => cells[0])).size < rows.length) return false;
  if (header.quoted.every(Boolean) && rows.every(({ quoted }) => quoted[0])) return true;
  const underTitle = !rows[0]!.cells.some(isValue) && header.cells.length === 1;
  return /^[\t ]$/.test(String.fromCharCode(...delimiter)) && !underTitle && !header.cells.some(isValue);
}

/** The first records that have something in them, and whether the text ends in an open quote after them. */
export function sampleRows(head: Head, grammar: Grammar, most: number): { rows: SampleRow[]; unclosed: boolean } {
  const { window, charset } = head;
  const reader = new RecordReader(grammar);
  const unescape = unescaper(grammar.dialect);
  const rows: SampleRow[] = [];
  let afterBlank = false;
  // The header is not known yet, but it comes before the data and after any narrower titles.
  let widest = 0;
  for (let start = head.from; start < window.length && rows.length < most;) {
    const usual = widest || reader.likelyWidth(window, start);
    const next = reader.read(window, start, { least: usual, usual });
    if (next === INCOMPLETE) return { rows, unclosed: window.atEnd };
    const { fields } = reader;
    const blank = fields.isBlank(window.bytes);
    if (!blank) {
      const quoting = fields.quoting.slice(0, fields.count);
      const cells = quoting.map((kind, i) =>
        unescape(charset.show(window.bytes, fields.starts[i]!, fields.ends[i]!), kind),
      );
      const [stray, repaired] = [fields.strayField >= 0, reader.repair !== undefined];
      rows.push({ cells, quoted: quoting.map(isQuoted), next, afterBlank, stray, repaired });
      widest = Math.max(widest, cells.length);
    }
    afterBlank = blank;
    start = next;
  }
  return { rows, unclosed: false };
}
