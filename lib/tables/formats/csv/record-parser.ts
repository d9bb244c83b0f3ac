import { CR, LF, SPACE, TAB } from "../textual/byte-window.js";

/** The bytes that give a file its structure. `NONE` turns one off. */
export interface Dialect {
  readonly delimiter: Uint8Array;
  readonly quote: number;
  /** Makes a quote, or itself, literal inside quotes. A doubled quote is always literal. */
  readonly escape: number;
  readonly comment: number;
}

export const NONE = -1;
export const INCOMPLETE = -1;

/** Ctrl-Z, with which old programs end a file. */
const DOS_END_MARK = 26;

export const UNQUOTED = 0;
export const QUOTED = 1;
/** Quoted, with escapes still to be removed. */
export const ESCAPED = 2;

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
  /** Where the line end begins. */
  end = 0;

  constructor(readonly dialect: Dialect) {}

  /** Gives the position of the next record, or `INCOMPLETE`: at the end of the text, that means an unclosed quote. */
  parse({ bytes, length, atEnd }: Bytes, from: number, insideQuotes = false): number {
    const { delimiter, quote, escape, comment } = this.dialect;
    let at = from;
    this.count = 0;
    this.strayField = -1;
    if (!insideQuotes && bytes[at] === comment) {
      while (bytes[at] !== LF && bytes[at] !== CR) at++;
    } else {
      for (; ; at += delimiter.length, insideQuotes = false) {
        const start = at;
        if (!insideQuotes) at = this.skipSpaces(bytes, at);
        if (insideQuotes || bytes[at] === quote) {
          const open = insideQuotes ? at : ++at;
          let quoting = QUOTED;
          for (; ; at++) {
            if (at >= length) return INCOMPLETE;
            const byte = bytes[at];
            if ((byte === quote || byte === escape) && (bytes[at + 1] === quote || bytes[at + 1] === byte)) {
              quoting = ESCAPED;
              at++;
            } else if (byte === quote) break;
          }
          const close = at;
          const after = this.skipSpaces(bytes, at + 1);
          at = this.fieldEnd(bytes, after);
          if (at > after && this.strayField < 0) this.strayField = this.count;
          if (at > after) this.push(start, at, UNQUOTED);
          else this.push(open, close, quoting);
        } else {
          at = this.fieldEnd(bytes, at);
          this.push(start, at, UNQUOTED);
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
        if (bytes[at] !== SPACE && bytes[at] !== TAB && bytes[at] !== DOS_END_MARK) return false;
      }
    }
    return true;
  }

  private push(start: number, end: number, quoting: number): void {
    this.starts[this.count] = start;
    this.ends[this.count] = end;
    this.quoting[this.count++] = quoting;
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

/** Removes the escapes from the text of an `ESCAPED` field. */
export function unescaper({ quote, escape }: Dialect): (text: string) => string {
  const [q, e] = [quote, escape === NONE ? quote : escape].map((byte) => `\\x${byte.toString(16).padStart(2, "0")}`);
  const escapes = new RegExp(`${q}(${q})|${e}([${q}${e}])`, "g");
  return (text) => text.replace(escapes, "$1$2");
}
