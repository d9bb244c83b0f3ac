import { CODES, type Kernels, kernels, lay, LEVELS, SPARE } from "../kernels/instance.js";
import { LF } from "../textual/byte-window.js";
import type { Cells } from "./cells.js";
import type { CsvLayout } from "./layout.js";
import { type Bytes, NONE, repairEscape } from "./record-parser.js";

/** The most that is listed at once. Positions then fit in 16 bits, and everything in the processor's cache. */
const BLOCK_BYTES = 60 * 1024;

/** A copy of the block with a line feed after it, and its structure, take the place of the kernels' lists. */
const [TEXT, MARKS, SPECIALS] = [CODES, LEVELS, SPARE];

/** Places in the request. assembly/csv-records.ts explains them. */
const [RECORD, MARK, SPECIAL, ORIGIN, LENGTH, STOP_AT, MOST_ROWS] = [0, 1, 2, 3, 4, 5, 6] as const;

/** For fewer rows than this, a loop copies a list more quickly than a call into the runtime. */
const FEW_ROWS = 32;

/** The quick way to the cells of ordinary records, through two SIMD kernels. */
export class OrdinaryRecords {
  /** The fields to record, in rising order and ending in one that no record reaches, and their bases in the cells. */
  private readonly wanted: Int32Array;
  private readonly bases: Int32Array;
  private readonly request: Int32Array;

  constructor(
    private readonly layout: CsvLayout,
    fields: readonly number[],
    private readonly cells: Cells,
  ) {
    const columns = [...fields.keys()].sort((a, b) => fields[a]! - fields[b]!);
    this.wanted = Int32Array.from([...columns.map((column) => fields[column]!), 2 ** 30]);
    this.bases = Int32Array.from(columns, (column) => cells.baseOf(column));
    const { names, maxRecordBytes, dialect } = layout;
    const bytes = [dialect.delimiter[0]!, dialect.quote, dialect.escape, repairEscape(dialect), dialect.comment];
    this.request = new Int32Array(MOST_ROWS + 3 + bytes.length);
    this.request.set([names.length, Math.min(maxRecordBytes, BLOCK_BYTES), ...bytes], MOST_ROWS + 1);
  }

  /** To be called when the window may have moved, or something else may have used the kernels. */
  forget(): void {
    this.request[ORIGIN] = this.request[LENGTH] = 0;
  }

  /**
   * Adds records that begin before `stopAt` to the cells, and gives the position of the first that it leaves to
   * `RecordReader`: one that is cut off, blank, malformed, oddly spaced, may need repair or reaches past the block.
   */
  scan(window: Bytes, from: number, stopAt: number): number {
    const { cells, request } = this;
    let at = from;
    while (at < stopAt && cells.rows < cells.capacity) {
      if (request[ORIGIN]! + request[LENGTH]! < Math.min(at + BLOCK_BYTES / 8, window.length)) this.list(window, at);
      request[RECORD] = at - request[ORIGIN]!;
      request[STOP_AT] = Math.min(request[LENGTH]!, stopAt - request[ORIGIN]!);
      if (this.findCells() === 0) break;
      at = request[ORIGIN]! + request[RECORD]!;
    }
    return at;
  }

  private list(window: Bytes, origin: number): void {
    const length = Math.min(BLOCK_BYTES, window.length - origin);
    const [{ request }, { bytes, run }, { delimiter, quote, escape }] = [this, kernels(), this.layout.dialect];
    [request[ORIGIN], request[LENGTH], request[MARK], request[SPECIAL]] = [origin, length, 0, 0];
    bytes.set(window.bytes.subarray(origin, origin + length), TEXT);
    bytes[TEXT + length] = LF;
    const sought = (byte: number): number => (byte === NONE ? LF : byte);
    run.listStructure(TEXT, length + 1, delimiter[0]!, sought(quote), sought(escape), MARKS, SPECIALS);
  }

  private findCells(): number {
    const { cells, request, bases } = this;
    const most = Math.min(cells.capacity - cells.rows, Math.ceil(BLOCK_BYTES / this.layout.names.length));
    request[MOST_ROWS] = most;
    const [instance, asked, wanted, output] = lay(request, this.wanted, 4 * most * (2 + 3 * bases.length));
    const count = instance.run.findCells(asked, TEXT, MARKS, SPECIALS, wanted, output);
    for (let i = RECORD; i <= SPECIAL; i++) request[i] = instance.ints[asked / 4 + i]!;
    if (count === 0) return 0;

    copyInts(instance, output, count, cells.rowStarts, cells.rows);
    copyInts(instance, output + 4 * most, count, cells.rowEnds, cells.rows);
    for (let column = 0, list = output + 8 * most; column < bases.length; column++, list += 12 * most) {
      const first = bases[column]! + cells.rows;
      copyInts(instance, list, count, cells.starts, first);
      copyInts(instance, list + 4 * most, count, cells.ends, first);
      copyBytes(instance, list + 8 * most, count, cells.quoting, first);
    }
    cells.rows += count;
    return count;
  }
}

function copyInts({ ints }: Kernels, address: number, count: number, target: Int32Array, offset: number): void {
  const from = address >> 2;
  if (count >= FEW_ROWS) target.set(ints.subarray(from, from + count), offset);
  else for (let i = 0; i < count; i++) target[offset + i] = ints[from + i]!;
}

function copyBytes({ bytes }: Kernels, address: number, count: number, target: Uint8Array, offset: number): void {
  if (count >= FEW_ROWS) target.set(bytes.subarray(address, address + count), offset);
  else for (let i = 0; i < count; i++) target[offset + i] = bytes[address + i]!;
}
