import type { Vector } from "../../../columns/batch.js";
import { gather } from "../../../columns/gather.js";
import { concatVectors } from "../../../columns/vector.js";
import { type Chunk, type Page, pagesOf } from "./pages.js";
import type { Leaf } from "./shape.js";

/** One column of one row group, read from its first row to its last. */
export interface ColumnReader {
  /** How many rows can be read without joining pages. */
  contiguous(): number;
  read(rows: number): Vector;
}

/** Reads a top-level leaf, where each entry is a row. */
export class FlatColumn implements ColumnReader {
  private readonly pages: Iterator<Page, void>;
  private page: Page | undefined;
  private left = 0;

  constructor(
    chunk: Chunk,
    private readonly leaf: Leaf,
  ) {
    this.pages = pagesOf(chunk, leaf);
  }

  contiguous(): number {
    if (this.left === 0) {
      const next = this.pages.next();
      if (next.done) throw new Error("it has fewer values than rows");
      this.page = next.value;
      this.left = next.value.length;
    }
    return this.left;
  }

  read(rows: number): Vector {
    const parts: Vector[] = [];
    for (let wanted = rows; wanted > 0;) {
      const count = Math.min(wanted, this.contiguous());
      parts.push(readWithNulls(this.page!, count));
      this.left -= count;
      wanted -= count;
    }
    return concatVectors(this.leaf.type, parts);
  }
}

function readWithNulls({ definitions, values }: Page, count: number): Vector {
  if (definitions === null || definitions.skipIfAll(1, count)) return values(count);
  // Each level, 0 or 1, becomes -1 or the position of the row's value.
  const positions = definitions.read(count);
  let present = 0;
  for (let row = 0; row < count; row++) positions[row] = positions[row] === 0 ? -1 : present++;
  return present === count ? values(count) : gather(values(present), positions);
}
