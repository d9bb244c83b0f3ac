import type { RowGroup } from "hyparquet";
import type { Meter } from "../../../../base/files/bytes.js";
import type { FileInfo } from "../../../../base/files/contract.js";
import { BATCH_ROWS, type ColumnBatch } from "../../../columns/batch.js";
import type { Schema } from "../../../columns/data-type.js";
import type { TimeZone } from "../../../columns/time-zone.js";
import { ChunkFetcher } from "./chunks.js";
import { joinVectors } from "./column-reader.js";
import { followingFooter } from "./footer.js";
import type { Range } from "./page-index.js";
import { type Leaf, leavesOf } from "./shape.js";
import { Sieve } from "./sieve.js";
import { type ColumnSource, openColumn, type TableColumn } from "./table-column.js";
import { type ScanTest, TestOrder } from "./test-order.js";

/** What to read of each row group of a file. Columns are positions in `fields`. */
export interface Reading {
  readonly file: FileInfo;
  readonly meter: Meter;
  readonly zone: TimeZone;
  readonly fields: Schema;
  readonly sources: readonly ColumnSource[];
  readonly kept: readonly number[];
  readonly tests: readonly ScanTest[];
  /** Is told of the rows that are looked at. */
  count(rows: number): void;
}

/** A window ends with a page, which saves joining two, unless that would leave it smaller than this. */
const SHORTEST_WINDOW = BATCH_ROWS / 8;
/** Where few rows pass, those of several windows make one batch, since each batch has a price for every operator. */
const SHORTEST_BATCH = BATCH_ROWS / 8;

export const leavesIn = (source: ColumnSource): Leaf[] =>
  source.kind === "range" || source.kind === "absent" ? [] : leavesOf(source);

/** Reads the columns of the tests first. It fetches the others once a row passes, and decodes them for such rows only. */
export class RowGroupReader {
  readonly #fetcher: ChunkFetcher;
  readonly #sieve: Sieve;
  readonly #tested: readonly number[];
  readonly #untested: readonly number[];

  constructor(private readonly reading: Reading) {
    const { file, meter, fields, kept, tests } = reading;
    const tested = new Set(tests.flatMap(({ columns }) => columns));
    this.#fetcher = new ChunkFetcher(file, meter);
    this.#sieve = new Sieve(new TestOrder(tests), fields, new Set(kept));
    [this.#tested, this.#untested] = [[...tested], kept.filter((column) => !tested.has(column))];
  }

  /** `firstRow` is the number of the file's rows before the group. */
  async *read(group: RowGroup, firstRow: number, ranges: readonly Range[]): AsyncGenerator<ColumnBatch> {
    const { file, zone, fields, sources, kept, tests } = this.reading;
    const lastEnd = ranges.at(-1)!.end;
    const columns: TableColumn[] = [];
    const open = async (wanted: readonly number[], start: number): Promise<void> => {
      const leaves = wanted.flatMap((column) => leavesIn(sources[column]!));
      const place = {
        file,
        zone,
        firstRow,
        chunkOf: await followingFooter(file, this.#fetcher.fetch(group, leaves, { start, end: lastEnd })),
      };
      for (const column of wanted) columns[column] = openColumn(fields[column]!, sources[column]!, place);
    };
    this.#fetcher.release();
    let isWhole = tests.length === 0;
    await open(isWhole ? kept : this.#tested, ranges[0]!.start);

    const waiting: ColumnBatch[] = [];
    for (const range of ranges) {
      for (let start = range.start, count; start < range.end; start += count) {
        count = windowLength(columns, start, range.end);
        this.reading.count(count);
        const window = this.#sieve.sift({ start, count, rows: null }, columns, lastEnd - start);
        if (window === undefined) continue;
        if (!isWhole) await open(this.#untested, start);
        isWhole = true;
        const length = window.rows?.length ?? count;
        const batch = { length, columns: kept.map((column) => this.#sieve.vectorOf(column, window, columns)) };
        if (length >= SHORTEST_BATCH && waiting.length > 0) yield this.#joined(waiting.splice(0));
        waiting.push(batch);
        if (waiting.reduce((sum, each) => sum + each.length, 0) >= SHORTEST_BATCH)
          yield this.#joined(waiting.splice(0));
      }
    }
    if (waiting.length > 0) yield this.#joined(waiting);
  }

  #joined(batches: readonly ColumnBatch[]): ColumnBatch {
    if (batches.length === 1) return batches[0]!;
    const { fields, kept } = this.reading;
    const columns = kept.map((column, i) =>
      joinVectors(
        fields[column]!.type,
        batches.map((batch) => batch.columns[i]!),
      ),
    );
    return { length: batches.reduce((sum, { length }) => sum + length, 0), columns };
  }
}

/** `columns` has holes for those that are not open. */
function windowLength(columns: readonly TableColumn[], start: number, end: number): number {
  const contiguous = columns.reduce((least, column) => Math.min(least, column.contiguous(start)), end - start);
  const fitsOneBatch = contiguous >= SHORTEST_WINDOW && contiguous < BATCH_ROWS * 1.5;
  return fitsOneBatch ? contiguous : Math.min(end - start, BATCH_ROWS);
}
