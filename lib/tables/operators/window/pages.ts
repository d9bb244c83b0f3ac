import { Reservation, type Workspace } from "../../../core/storage/memory.js";
import { BATCH_ROWS, type ColumnBatch, type Vector } from "../../columns/batch.js";
import type { Columns } from "../../columns/rows.js";
import { batchBytes, BatchFile } from "../batches/batch-file.js";
import { concat } from "../batches/concat.js";
import { inSizedRuns } from "../batches/runs.js";
import { inRuns, rowCount, type Stream } from "../batches/views.js";

export const PAGE = { rows: BATCH_ROWS, bytes: 2 ** 22 };
const MIN_PAGE_ROWS = 16;
/** Enough for the current row and the two ends of a frame, as each crosses into its next page. */
const RECENT_PAGES = 6;

/** Cuts a stream into pages that all have as many rows, but for the last. Its first rows decide how many. */
export async function* inPages(stream: Stream, columns: Columns): AsyncGenerator<ColumnBatch> {
  const runs = inSizedRuns(stream, columns, PAGE);
  const first = await runs.next();
  if (first.done) return;
  const rows = Math.max(MIN_PAGE_ROWS, rowCount(first.value));
  async function* all(head: ColumnBatch[]): AsyncGenerator<ColumnBatch> {
    yield* head.splice(0);
    for await (const run of runs) yield* run;
  }
  for await (const run of inRuns(all(first.value), rows)) yield concat(columns, run);
}

/** A task's sorted rows, reachable by position. Those that do not fit are on disk, so a window may be of any size. */
export class Pages {
  rows = 0;
  /** The length of every page but the last. */
  pageRows = 0;
  private readonly held: ColumnBatch[] = [];
  private heldBytes = 0;
  private readonly memory: Reservation;
  private readonly file: BatchFile;
  private readonly recent = new Map<number, ColumnBatch>();

  constructor(workspace: Workspace) {
    this.memory = new Reservation(workspace);
    this.file = new BatchFile(workspace);
  }

  pageOf(position: number): number {
    return Math.floor(position / this.pageRows);
  }

  append(page: ColumnBatch): void {
    this.pageRows ||= page.length;
    if (this.file.rows === 0 && this.memory.covers((this.heldBytes += batchBytes(page)))) this.held.push(page);
    else this.file.append(page);
    this.rows += page.length;
  }

  at(index: number): ColumnBatch {
    if (index < this.held.length) return this.held[index]!;
    const page = this.recent.get(index) ?? this.file.at(index - this.held.length);
    this.recent.delete(index);
    this.recent.set(index, page);
    if (this.recent.size > RECENT_PAGES) this.recent.delete(this.recent.keys().next().value!);
    return page;
  }

  close(): void {
    this.memory.release();
    this.file.remove();
  }
}

/** Reads one column by position. It is quick while positions stay near each other. */
export class Cursor {
  /** The column in the page that was last sought. */
  vector!: Vector;
  private start = 0;
  private end = 0;
  private reached = 0;

  constructor(
    private readonly pages: Pages,
    private readonly column: number,
  ) {}

  /** Loads the page with this position, and gives its row in `vector`. */
  seek(position: number): number {
    if (position < this.start || position >= this.end) {
      const index = this.pages.pageOf(position);
      const page = this.pages.at(index);
      this.vector = page.columns[this.column]!;
      this.start = index * this.pages.pageRows;
      this.end = this.start + page.length;
    }
    return position - this.start;
  }

  numberAt(position: number): number {
    const row = this.seek(position);
    return Number(this.vector.values[row]);
  }

  /** In a column of numbers that never fall, the first position with one above `bound`. Bounds must never fall either. */
  firstAbove(bound: number): number {
    while (this.reached < this.pages.rows && this.numberAt(this.reached) <= bound) this.reached++;
    return this.reached;
  }
}
