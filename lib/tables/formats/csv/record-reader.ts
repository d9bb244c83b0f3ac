import { TAB } from "../textual/byte-window.js";
import { type Bytes, type Dialect, INCOMPLETE, RecordParser, repairEscape } from "./record-parser.js";

/**
 * Another way to read a record that makes no sense in its file's dialect. With "escapes", a backslash makes a quote or
 * a delimiter literal. With "looseQuotes", a quote that its own field does not close is text.
 */
export type Repair = "escapes" | "looseQuotes";

export interface Grammar {
  readonly dialect: Dialect;
  /** In the order in which to try them. */
  readonly repairs: readonly Repair[];
  readonly maxRecordBytes: number;
}

/** How many fields a record should have. They differ if the header ends in delimiters, which a row may leave out. */
export interface Width {
  readonly least: number;
  readonly usual: number;
}

/**
 * Reads each record in the file's dialect, and repairs one that is malformed if that makes it a row of the table.
 * The outcome depends only on where the record begins, so a habit that first shows deep in a file is still understood.
 */
export class RecordReader {
  /** The parser that holds the fields of the last record. */
  fields: RecordParser;
  /** How the last record was repaired, if it was. */
  repair: Repair | undefined;
  private readonly standard: RecordParser;
  private readonly others: readonly (readonly [Repair, RecordParser])[];

  constructor(private readonly grammar: Grammar) {
    const { dialect, repairs } = grammar;
    this.fields = this.standard = new RecordParser(dialect);
    this.others = repairs.map((repair) => [
      repair,
      repair === "escapes"
        ? new RecordParser({ ...dialect, escape: repairEscape(dialect), escapesDelimiters: true })
        : new RecordParser({ ...dialect, escape: dialect.quote, looseQuotes: true }),
    ]);
  }

  /** Gives the position of the next record, or `INCOMPLETE`. */
  read(window: Bytes, from: number, width: Width): number {
    const { standard, grammar } = this;
    const { bytes } = window;
    const mayGoOn = !window.atEnd && window.length - from <= grammar.maxRecordBytes + 1;
    // Stray quotes can chain every line to the next, so to follow them before each repair would be quadratic.
    const next = standard.parse(window, from, false, true);
    this.fields = standard;
    this.repair = undefined;
    if (next === INCOMPLETE && mayGoOn) return INCOMPLETE;
    const sound = this.isSound(standard, from, next);
    const spans = sound && standard.spansLines;
    if (sound && !spans && standard.count === width.usual) return next;

    const swallows = spans && grammar.dialect.delimiter[0] === TAB && this.holdsRows(bytes, from, width);
    const fits = sound && !swallows && hasWidth(standard, bytes, width);
    if (fits && standard.count === width.usual) return next;
    for (const [repair, parser] of this.others) {
      if (repair === "looseQuotes" && (fits || width.least < 2 || (spans && !swallows))) continue;
      if (repair === "escapes" && swallows) continue;
      const after = parser.parse(window, from, false, true);
      if (after === INCOMPLETE && mayGoOn) return INCOMPLETE;
      if (!this.isSound(parser, from, after)) continue;
      if (fits ? parser.count !== width.usual : !hasWidth(parser, bytes, width)) continue;
      this.fields = parser;
      this.repair = repair;
      return after;
    }
    return standard.strayField < 0 ? next : standard.parse(window, from);
  }

  /** How many fields the first record has, when no header can tell. If it is malformed, its repair does. */
  likelyWidth(window: Bytes, from: number): number {
    const [standard, ...others] = [this.standard, ...this.others.map(([, parser]) => parser)].map((parser) => {
      const next = parser.parse(window, from);
      return this.isSound(parser, from, next) ? { count: parser.count, next } : undefined;
    });
    const repaired = others.find((other) => other !== undefined);
    if (standard === undefined || repaired?.next !== standard.next) return (standard ?? repaired)?.count ?? 0;
    // Both readings are sound, as with an escaped delimiter. The next record decides.
    const below = standard.next < window.length && this.standard.parse(window, standard.next) !== INCOMPLETE;
    return below && this.standard.count === repaired.count ? repaired.count : standard.count;
  }

  /** Where the record could end, or `INCOMPLETE`, if a line began inside its quotes. Loose quotes never span lines. */
  continuations(window: Bytes, line: number): number[] {
    const escaping = this.others.filter(([repair]) => repair === "escapes").map(([, parser]) => parser);
    return [this.standard, ...escaping].map((parser) => parser.parse(window, line, true));
  }

  /** Whether the last record spans lines, of which the first and the last would be whole rows without its quotes. */
  holdsRows(bytes: Buffer, from: number, { usual }: Width): boolean {
    if (!this.fields.spansLines || usual < 2) return false;
    const lines = bytes.toString("latin1", from, this.fields.end).split(LINE_END);
    const delimiter = String.fromCharCode(...this.grammar.dialect.delimiter);
    return [lines[0]!, lines.at(-1)!].every((line) => line.split(delimiter).length === usual);
  }

  private isSound(parser: RecordParser, from: number, next: number): boolean {
    return next !== INCOMPLETE && parser.strayField < 0 && parser.end - from <= this.grammar.maxRecordBytes;
  }
}

const LINE_END = /[\r\n]/;

const hasWidth = (parser: RecordParser, bytes: Buffer, { least, usual }: Width): boolean =>
  parser.count >= least && parser.isBlank(bytes, usual);
