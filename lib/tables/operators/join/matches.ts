import { BATCH_ROWS } from "../../columns/batch.js";
import type { RowLists } from "../batches/scatter.js";

/** Rows of the two sides, in the order of the probe side. -1 stands for a row of nulls. */
export interface Pairs {
  readonly probeRows: Int32Array;
  readonly buildRows: Int32Array;
}

/** The rows of a probe batch whose key the build side has. Its arrays serve one batch after another. */
export class Matches {
  count = 0;
  rows = new Int32Array(0);
  /** For each of those rows, the list of the build rows with its key. */
  lists = new Int32Array(0);

  /** Makes room for a batch of this length. */
  reserve(length: number): void {
    if (this.rows.length < length) [this.rows, this.lists] = [new Int32Array(length), new Int32Array(length)];
  }

  /** Takes a list or -1 for each row. With no branch, rows that match nothing cost no mispredictions. */
  take(listOf: Int32Array): void {
    const { rows, lists } = this;
    let count = 0;
    for (let row = 0; row < listOf.length; row++) {
      const list = listOf[row]!;
      rows[count] = row;
      lists[count] = list;
      count += (list >> 31) + 1;
    }
    this.count = count;
  }

  /** Forgets the rows whose list has nothing in it. */
  dropEmpty({ starts }: RowLists): void {
    const { rows, lists } = this;
    let count = 0;
    for (let i = 0; i < this.count; i++) {
      const list = lists[i]!;
      rows[count] = rows[i]!;
      lists[count] = list;
      count += Number(starts[list] !== starts[list + 1]);
    }
    this.count = count;
  }
}

/** Flags for the rows of one side that need no more pairs. */
export interface Settled {
  readonly probe?: Uint8Array | undefined;
  readonly build?: Uint8Array | undefined;
}

/** Lists the pairs of some matches a batch at a time, so that a hot key's product streams. */
export class PairCursor {
  /** Every pair of the probe rows before this one has been listed. */
  row = 0;
  private match = 0;
  private listed = 0;
  private room: Pairs | undefined;

  /** With no `lists`, each list is the one build row that has its number. */
  constructor(
    private readonly matches: Matches,
    private readonly lists: RowLists | undefined,
  ) {}

  rewind(): void {
    this.row = this.match = this.listed = 0;
  }

  /** The next pairs of a probe batch with so many rows. They last until the next call, and may be changed. */
  next(length: number, settled: Settled): Pairs {
    const { rows: matchedRows, lists: matchedLists, count: matches } = this.matches;
    if (this.lists === undefined) {
      this.row = length;
      return { probeRows: matchedRows.subarray(0, matches), buildRows: matchedLists.subarray(0, matches) };
    }
    const { starts, rows } = this.lists;
    const { probe, build } = settled;
    const { probeRows, buildRows } = this.roomFor(Math.min(BATCH_ROWS, matches * rows.length));
    const room = probeRows.length;
    let { match, listed } = this;
    let count = 0;
    for (; match < matches; match++, listed = 0) {
      const row = matchedRows[match]!;
      if (probe !== undefined && probe[row] === 1) continue;
      const start = starts[matchedLists[match]!]!;
      const size = starts[matchedLists[match]! + 1]! - start;
      for (; listed < size && count < room; listed++) {
        const buildRow = rows[start + listed]!;
        probeRows[count] = row;
        buildRows[count] = buildRow;
        count += build === undefined ? 1 : 1 - build[buildRow]!;
      }
      if (listed < size) break;
    }
    this.match = match;
    this.listed = listed;
    this.row = match < matches ? matchedRows[match]! : length;
    return { probeRows: probeRows.subarray(0, count), buildRows: buildRows.subarray(0, count) };
  }

  private roomFor(pairs: number): Pairs {
    if (this.room && this.room.probeRows.length >= pairs) return this.room;
    return (this.room = { probeRows: new Int32Array(pairs), buildRows: new Int32Array(pairs) });
  }
}

/** Keeps some of the pairs, in place. */
export function select({ probeRows, buildRows }: Pairs, kept: Int32Array): Pairs {
  for (let i = 0; i < kept.length; i++) {
    probeRows[i] = probeRows[kept[i]!]!;
    buildRows[i] = buildRows[kept[i]!]!;
  }
  return { probeRows: probeRows.subarray(0, kept.length), buildRows: buildRows.subarray(0, kept.length) };
}

/** Adds, each in its place, the probe rows `from` up to `to` that matched nothing. */
export function withUnmatched(pairs: Pairs, matched: Uint8Array, from: number, to: number): Pairs {
  const known = pairs.probeRows.length;
  const probeRows = new Int32Array(known + to - from);
  const buildRows = new Int32Array(probeRows.length);
  let count = 0;
  for (let row = from, i = 0; row < to || i < known; row++) {
    if (row < to && matched[row] === 0) {
      probeRows[count] = row;
      buildRows[count++] = -1;
    }
    for (; i < known && pairs.probeRows[i] === row; i++) {
      probeRows[count] = row;
      buildRows[count++] = pairs.buildRows[i]!;
    }
  }
  return { probeRows: probeRows.subarray(0, count), buildRows: buildRows.subarray(0, count) };
}
