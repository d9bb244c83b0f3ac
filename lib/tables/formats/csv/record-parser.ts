import { CR, LF, SPACE, TAB } from "../textual/byte-window.js";

/** The bytes that give a file its structure. `NONE` turns one off. */
export interface Dialect {
  readonly delimiter: Uint8Array;
  readonly quote: number;
  /** Makes a quote, or itself, literal inside quotes. A doubled quote is always literal. */
  readonly escape: number;
  readonly comment: number;
  /** Whether the escape also makes a delimiter literal, outside quotes. */
  readonly escapesDelimiters?: boolean;
  /** Whether a quote is text unless it is closed before the next delimiter or line end. */
  readonly looseQuotes?: boolean;
}

export const NONE = -1;
export const INCOMPLETE = -1;
export const BACKSLASH = 92;

/** Ctrl-Z, with which old programs end a file. */
const DOS_END_MARK = 26;

export const isPadding = (byte: number): boolean => byte === SPACE || byte === TAB || byte === DOS_END_MARK;

export const UNQUOTED = 0;
export const QUOTED = 1;
/** Quoted, with escapes still to be removed. */
export const ESCAPED = 2;
/** The same in a record that was read with `repairEscape`, whatever the file's dialect. */
const REPAIRED = 3;
/** Not quoted, with `repairEscape` before a delimiter. */
const BARE_ESCAPED = 4;

export const isQuoted = (quoting: number): boolean => quoting !== UNQUOTED && quoting !== BARE_ESCAPED;

/** The dialect's own escape if it has one, and otherwise a backslash. */
export const repairEscape = ({ quote, escape }: Dialect): number =>
  escape === quote || escape === NONE ? BACKSLASH : escape;

/** Bytes with a line feed at `bytes[length]`. */
export interface Bytes {
  readonly bytes: Buffer;
  readonly length: number;
  readonly atEnd: boolean;
}

/**
 * The grammar: RFC 4180 with any line end, spaces allowed around quoted fields, and a quote inside an unquoted field
 * taken literally. Every input has exactly one reading, which is what lets a split find its first record.
 * It parses one record at a time into its own fields, to spare allocation.
 */
export class RecordParser {
  /** The number of fields: 0 for a comment. */
  count = 0;
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  readonly quoting: number[] = [];
  /** The first field with text after its closing quote, or -1. Such a field is taken whole, quotes and all. */
  strayField = -1;
  /** Whether a quoted field holds a line break. */
  spansLines = false;
  /** Where the line end begins. */
  end = 0;

  constructor(readonly dialect: Dialect) {}

  /**
   * Gives the position of the next record, or `INCOMPLETE`: at the end of the text, that means an unclosed quote.
   * With `untilStray`, it gives up at a stray field, and the position means nothing.
   */
  parse({ bytes, length, atEnd }: Bytes, from: number, insideQuotes = false, untilStray = false): number {
    const { delimiter, quote, escape, comment, escapesDelimiters, looseQuotes } = this.dialect;
    let at = from;
    this.count = 0;
    this.strayField = -1;
    this.spansLines = false;
    if (!insideQuotes && bytes[at] === comment) {
      while (bytes[at] !== LF && bytes[at] !== CR) at++;
    } else {
      for (; ; at += delimiter.length, insideQuotes = false) {
        const start = at;
        if (!insideQuotes) at = this.skipSpaces(bytes, at);
        if (insideQuotes || (bytes[at] === quote && (!looseQuotes || this.closesInField(bytes, at)))) {
          const open = insideQuotes ? at : ++at;
          let quoting = QUOTED;
          for (; ; at++) {
            if (at >= length) return INCOMPLETE;
            const byte = bytes[at];
            if ((byte === quote || byte === escape) && (bytes[at + 1] === quote || bytes[at + 1] === byte)) {
              quoting = escapesDelimiters ? REPAIRED : ESCAPED;
              at++;
            } else if (byte === quote) break;
            else if (byte === LF || byte === CR) this.spansLines = true;
          }
          const close = at;
          const after = this.skipSpaces(bytes, at + 1);
          at = this.fieldEnd(bytes, after);
          if (at > after && this.strayField < 0) this.strayField = this.count;
          if (at > after && untilStray) return at;
          if (at > after) this.push(start, at, UNQUOTED);
          else this.push(open, close, quoting);
        } else {
          const plainEnd = (at = this.fieldEnd(bytes, at));
          while (escapesDelimiters && this.isEscapedDelimiter(bytes, start, at)) {
            at = this.fieldEnd(bytes, at + delimiter.length);
          }
          this.push(start, at, at === plainEnd ? UNQUOTED : BARE_ESCAPED);
        }
        if (bytes[at] === LF || bytes[at] === CR) break;
      }
    }
    this.end = at;
    if (bytes[at] === CR && bytes[at + 1] === LF) at++;
    return at < length ? at + 1 : atEnd ? length : INCOMPLETE;
  }

  /** Whether the fields from this one on hold only white space. In a whole record, `""` counts as a value. */
  isBlank(bytes: Buffer, firstField = 0): boolean {
    for (let field = firstField; field < this.count; field++) {
      if (this.quoting[field] !== UNQUOTED && firstField === 0) return false;
      for (let at = this.starts[field]!; at < this.ends[field]!; at++) {
        if (!isPadding(bytes[at]!)) return false;
      }
    }
    return true;
  }

  private push(start: number, end: number, quoting: number): void {
    this.starts[this.count] = start;
    this.ends[this.count] = end;
    this.quoting[this.count++] = quoting;
  }

  private closesInField(bytes: Buffer, open: number): boolean {
    const { quote } = this.dialect;
    const end = this.fieldEnd(bytes, open);
    for (let at = open + 1; at < end; at++) {
      if (bytes[at] === quote && bytes[++at] !== quote) return this.skipSpaces(bytes, at) === end;
    }
    return false;
  }

  /** Escapes pair up, so an odd number of them must come before it. */
  private isEscapedDelimiter(bytes: Buffer, start: number, at: number): boolean {
    let first = at;
    while (first > start && bytes[first - 1] === this.dialect.escape) first--;
    return (at - first) % 2 === 1 && this.isDelimiter(bytes, at);
  }

  private skipSpaces(bytes: Buffer, at: number): number {
    while (bytes[at] === SPACE && !this.isDelimiter(bytes, at)) at++;
    return at;
  }

  private fieldEnd(bytes: Buffer, at: number): number {
    const first = this.dialect.delimiter[0];
    for (; ; at++) {
      const byte = bytes[at];
      if (byte === LF || byte === CR || (byte === first && this.isDelimiter(bytes, at))) return at;
    }
  }

  private isDelimiter(bytes: Buffer, at: number): boolean {
    const { delimiter } = this.dialect;
    for (let i = 0; i < delimiter.length; i++) if (bytes[at + i] !== delimiter[i]) return false;
    return true;
  }
}

/** Gives a function that removes the escapes, if any, from the text of a field. */
export function unescaper(dialect: Dialect): (text: string, quoting: number) => string {
  const { quote, escape, delimiter } = dialect;
  const inPattern = (byte: number): string => (byte === NONE ? "[]" : `\\x${byte.toString(16).padStart(2, "0")}`);
  const [q, e, r] = [quote, escape === NONE ? quote : escape, repairEscape(dialect)].map(inPattern);
  const afterRepair = delimiter[0]! < 128 ? inPattern(delimiter[0]!) : "[^\\0-\\x7f]";
  const patterns = {
    [ESCAPED]: new RegExp(`${q}(${q})|${e}(${q}|${e})`, "g"),
    [REPAIRED]: new RegExp(`${q}(${q})|${r}(${q}|${r})`, "g"),
    [BARE_ESCAPED]: new RegExp(`${r}(${afterRepair})|${r}(${q}|${r})`, "g"),
  };
  return (text, quoting) => (quoting < ESCAPED ? text : text.replace(patterns[quoting as typeof ESCAPED], "$1$2"));
}
