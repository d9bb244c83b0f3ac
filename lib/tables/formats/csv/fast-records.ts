import type { Cells } from "./cells.js";
import type { CsvLayout } from "./layout.js";
import { type Bytes, repairEscape } from "./record-parser.js";
import { BLOCK_BYTES, type Structure } from "./structure.js";

// Copied, not imported: the compiler turns an import into a property load, and these are the hottest loops there are.
const [TAB, LF, CR, DOS_END_MARK, SPACE] = [9, 10, 13, 26, 32] as const;
const [UNQUOTED, QUOTED, ESCAPED] = [0, 1, 2] as const;

/**
 * The quick way to the cells of ordinary records. Between two special bytes there are only delimiters, so a field is
 * found by its number, and those that are not wanted cost nothing.
 */
export class OrdinaryRecords {
  /** The fields to record, in rising order and ending in one that no record reaches, and their bases in the cells. */
  private readonly wanted: Int32Array;
  private readonly bases: Int32Array;
  /** The block that the structure lists: where it begins in the window, and its length. */
  private origin = 0;
  private length = 0;
  /** Places in the structure's two lists, at or before the next record. */
  private mark = 0;
  private special = 0;
  /** Whether the block has an escape anywhere, once that has been asked. */
  private hasEscape: boolean | undefined;

  constructor(
    private readonly structure: Structure,
    private readonly layout: CsvLayout,
    fields: readonly number[],
    private readonly cells: Cells,
  ) {
    const columns = [...fields.keys()].sort((a, b) => fields[a]! - fields[b]!);
    this.wanted = Int32Array.from([...columns.map((column) => fields[column]!), 2 ** 30]);
    this.bases = Int32Array.from(columns, (column) => cells.baseOf(column));
  }

  /** To be called when the window may have moved, or another scan may have used the structure. */
  forget(): void {
    this.origin = this.length = 0;
  }

  /**
   * Adds records that begin before `stopAt` to the cells, and gives the position of the first that it leaves to
   * `RecordReader`: one that is cut off, blank, malformed, oddly spaced, may need repair or reaches past the block.
   */
  scan(window: Bytes, from: number, stopAt: number): number {
    const { cells, structure } = this;
    let at = from;
    while (at < stopAt && cells.rows < cells.capacity) {
      if (this.origin + this.length < Math.min(at + BLOCK_BYTES / 8, window.length)) {
        this.origin = at;
        this.length = Math.min(BLOCK_BYTES, window.length - at);
        this.mark = this.special = 0;
        this.hasEscape = undefined;
        structure.list(window.bytes.subarray(at, at + this.length), this.layout.dialect);
      }
      const next = this.origin + this.scanBlock(at - this.origin, Math.min(this.length, stopAt - this.origin));
      if (next === at) break;
      at = next;
    }
    return at;
  }

  private mayEscape(start: number, end: number): boolean {
    const { text } = this.structure;
    const escape = repairEscape(this.layout.dialect);
    this.hasEscape ??= Buffer.from(text.buffer, text.byteOffset, this.length).includes(escape);
    return this.hasEscape && text.subarray(start, end).includes(escape);
  }

  /** Positions are within the block. */
  private scanBlock(from: number, stopAt: number): number {
    const { wanted, bases, origin, length, cells } = this;
    const { text, marks, specials } = this.structure;
    const { starts, ends, quoting, rowStarts, rowEnds, capacity } = cells;
    const { maxRecordBytes, names, dialect } = this.layout;
    const { quote, escape, comment } = dialect;
    const delimiter = dialect.delimiter[0]!;
    const width = names.length;

    while (marks[this.mark]! < from) this.mark++;
    while (specials[this.special]! < this.mark) this.special++;
    let { mark, special } = this;
    let row = cells.rows;
    let record = from;

    records: while (record < stopAt && row < capacity) {
      let at = record;
      let byte = text[at]!;
      if (byte === comment) break;
      while (byte === delimiter || byte === SPACE || byte === TAB || byte === DOS_END_MARK) byte = text[++at]!;
      if (byte === LF || byte === CR) break;

      let start = record;
      let field = 0;
      let column = 0;
      let spansLines = false;
      for (;;) {
        // The unquoted fields up to the next special byte.
        let next = specials[special++]!;
        const reached = field + next - mark;
        for (; wanted[column]! < reached; column++) {
          const closing = mark + wanted[column]! - field;
          const cell = bases[column]! + row;
          starts[cell] = origin + (closing === mark ? start : marks[closing - 1]! + 1);
          ends[cell] = origin + marks[closing]!;
          quoting[cell] = UNQUOTED;
        }
        if (next > mark) start = marks[next - 1]! + 1;
        field = reached;

        // The field that holds that byte, or ends at it.
        let end = (at = marks[next]!);
        let kind: number = UNQUOTED;
        byte = text[at]!;
        if (byte === quote && at === start) {
          start++;
          for (kind = QUOTED; ;) {
            end = marks[(next = specials[special++]!)]!;
            if (end >= length) break records;
            byte = text[end]!;
            if ((byte === quote || byte === escape) && (text[end + 1] === quote || text[end + 1] === byte)) {
              kind = ESCAPED;
              special++;
            } else if (byte === quote) break;
            else spansLines ||= byte !== escape;
          }
          byte = text[(at = end + 1)]!;
          next++;
          if (specials[special] === next) special++;
        }
        if (byte !== LF && byte !== CR && (byte !== delimiter || kind === UNQUOTED)) break records;
        if (wanted[column] === field) {
          const cell = bases[column++]! + row;
          starts[cell] = origin + start;
          ends[cell] = origin + end;
          quoting[cell] = kind;
        }
        mark = next + 1;
        if (byte !== delimiter) break;
        field++;
        start = at + 1;
      }

      // One delimiter too many at the very end is common, and loses nothing.
      if (field !== width - 1 && (field !== width || text[at - 1] !== delimiter || this.mayEscape(record, at))) break;
      // With the delimiters of two rows, it may be two rows and a lone quote.
      if (spansLines && mark - this.mark - (special - this.special) >= 2 * (width - 1)) break;
      const pair = byte === CR && text[at + 1] === LF ? 1 : 0;
      if (at + pair >= length || at - record > maxRecordBytes) break;
      rowStarts[row] = origin + record;
      rowEnds[row++] = origin + at;
      record = at + pair + 1;
      this.mark = mark += pair;
      this.special = special += pair;
    }
    cells.rows = row;
    return record;
  }
}
