import { BATCH_ROWS } from "../../columns/batch.js";

const MAX_CELLS = 2 ** 19;

/** Where the wanted fields of a run of records lie in `bytes`. The cell of a row is at `baseOf(column) + row`. */
export class Cells {
  bytes: Buffer = Buffer.alloc(0);
  /** The position of `bytes[0]` in the source. */
  offset = 0;
  rows = 0;
  /** A copy of the rows' bytes that one column has left in the kernels' memory for the next. */
  placed: { readonly text: Buffer; readonly layout: number } | undefined;
  readonly capacity: number;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly quoting: Uint8Array;
  readonly rowStarts: Int32Array;
  readonly rowEnds: Int32Array;
  /** What is wrong with the shape of a row, by row, in order. Fields that such a row lacks are empty. */
  readonly defects = new Map<number, string>();
  private readonly stride: number;

  constructor(columns: number, maxRows: number) {
    this.capacity = Math.max(1, Math.min(BATCH_ROWS, maxRows, Math.floor(MAX_CELLS / Math.max(1, columns))));
    // Columns a power of two apart would compete for the same lines of the processor's cache.
    this.stride = this.capacity + 17;
    this.starts = new Int32Array(columns * this.stride);
    this.ends = new Int32Array(columns * this.stride);
    this.quoting = new Uint8Array(columns * this.stride);
    this.rowStarts = new Int32Array(this.capacity);
    this.rowEnds = new Int32Array(this.capacity);
  }

  baseOf(column: number): number {
    return column * this.stride;
  }
}
