import type { ColumnBatch, Vector } from "../../columns/batch.js";
import type { Places } from "../../functions/aggregates/definition.js";
import { plainVector } from "../batches/views.js";
import type { KeyColumn } from "../keys/key-column.js";
import { ascending, rowComparator } from "../sort/order.js";
import { Cursor, type Pages } from "./pages.js";

/** Finds, page after page, where partitions and groups of peers start. */
export class BoundaryMarker {
  private previous: ColumnBatch | undefined;
  private position = 0;
  private partitionStart = 0;
  private peerStart = 0;
  private peerGroups = 0;

  constructor(
    private readonly partitionKeys: readonly KeyColumn[],
    private readonly orderKeys: readonly KeyColumn[],
  ) {}

  /** For each row: where its partition starts, where its peers start, and how many groups of peers come before. */
  mark(page: ColumnBatch): Vector[] {
    const [newPartition, newPeers] = [this.changes(page, this.partitionKeys), this.changes(page, this.orderKeys)];
    const partitionStarts = new Float64Array(page.length);
    const peerStarts = new Float64Array(page.length);
    const peerGroups = new Float64Array(page.length);
    for (let row = 0; row < page.length; row++, this.position++) {
      if (newPartition[row] === 1) {
        this.partitionStart = this.peerStart = this.position;
        this.peerGroups = 0;
      } else if (newPeers[row] === 1) {
        this.peerStart = this.position;
        this.peerGroups++;
      }
      partitionStarts[row] = this.partitionStart;
      peerStarts[row] = this.peerStart;
      peerGroups[row] = this.peerGroups;
    }
    this.previous = page;
    return [partitionStarts, peerStarts, peerGroups].map(plainVector);
  }

  /** Flags the rows whose keys differ from those of the row before. */
  private changes(page: ColumnBatch, keys: readonly KeyColumn[]): Uint8Array {
    const changed = new Uint8Array(page.length);
    for (const key of keys) {
      const compare = rowComparator([ascending(key)]);
      const { values, valid, dictionary } = page.columns[key.column]!;
      if (this.previous && compare(this.previous, this.previous.length - 1, page, 0) !== 0) changed[0] = 1;
      const plain = dictionary === null && ArrayBuffer.isView(values);
      for (let row = 1; row < page.length; row++) {
        if (changed[row] === 1) continue;
        const present = valid === null ? 2 : valid[row]! + valid[row - 1]!;
        if (present < 2) changed[row] = present;
        else if (values[row] === values[row - 1]) continue;
        else if ((plain && values[row] === values[row]) || compare(page, row - 1, page, row) !== 0) changed[row] = 1;
      }
    }
    return changed;
  }
}

/** A range of positions for each row of a page. Ends are exclusive, and neither array ever falls. */
export interface Spans {
  readonly starts: Float64Array;
  readonly ends: Float64Array;
}

/** A page, and what surrounds each of its rows. */
export interface Located {
  readonly page: ColumnBatch;
  /** The position of its first row. */
  readonly first: number;
  readonly partitions: Spans;
  readonly peers: Spans;
  readonly earlierPeerGroups: Float64Array;
}

/** Gives a function to call on each page in turn. The marker's columns start at `column`. */
export function locator(pages: Pages, column: number): (page: ColumnBatch, first: number) => Located {
  const numbers = (page: ColumnBatch, i: number) => page.columns[column + i]!.values as Float64Array; // From `mark`.
  const [partitionCursor, peerCursor] = [new Cursor(pages, column), new Cursor(pages, column + 1)];
  return (page, first) => ({
    page,
    first,
    partitions: spansOf(numbers(page, 0), first, partitionCursor),
    peers: spansOf(numbers(page, 1), first, peerCursor),
    earlierPeerGroups: numbers(page, 2),
  });
}

function spansOf(starts: Float64Array, first: number, ahead: Cursor): Spans {
  const ends = new Float64Array(starts.length);
  let end = ahead.firstAbove(starts.at(-1)!);
  for (let row = starts.length - 1; row >= 0; row--) {
    ends[row] = end;
    if (starts[row] === first + row) end = first + row;
  }
  return { starts, ends };
}

export function placesOf({ first, partitions, peers, earlierPeerGroups }: Located): Places {
  const relative = (positions: (row: number) => number): Float64Array => {
    const result = new Float64Array(partitions.starts.length);
    for (let row = 0; row < result.length; row++) result[row] = positions(row) - partitions.starts[row]!;
    return result;
  };
  return {
    earlierPeerGroups,
    get position() {
      return relative((row) => first + row);
    },
    get size() {
      return relative((row) => partitions.ends[row]!);
    },
    get firstPeer() {
      return relative((row) => peers.starts[row]!);
    },
    get afterPeers() {
      return relative((row) => peers.ends[row]!);
    },
  };
}
