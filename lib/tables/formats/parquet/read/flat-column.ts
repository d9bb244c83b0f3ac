import type { Vector } from "../../../columns/batch.js";
import { constantVector } from "../../../columns/vector.js";
import { LIST_LENGTH } from "../../kernels/instance.js";
import { codesAt, decodeAt, lookUp, readCodes, readLevels } from "./codes.js";
import { type CodedColumn, type ColumnReader, joinVectors, type Window } from "./column-reader.js";
import { HybridDecoder } from "./hybrid.js";
import { type Chunk, type ListedPage, type Page, Pages } from "./pages.js";
import type { Leaf } from "./shape.js";
import type { StoredSource } from "./stored.js";

interface PlacedPage {
  readonly listed: ListedPage;
  readonly start: number;
  readonly end: number;
}

/** Reads a top-level leaf, where each entry is a row. Pages that hold no wanted row are never opened. */
export class FlatColumn implements ColumnReader, CodedColumn {
  readonly #pages: Pages;
  /** The pages that have been listed and not yet passed. */
  readonly #ahead: PlacedPage[] = [];
  #listedUntil: number;
  #open: { readonly placed: PlacedPage; readonly page: Page; row: number } | undefined;

  constructor(
    chunk: Chunk,
    private readonly leaf: Leaf,
  ) {
    this.#pages = new Pages(chunk, leaf);
    this.#listedUntil = chunk.firstRow;
  }

  contiguous(row: number): number {
    return this.#pagesOf(row, row + 1)[0]!.end - row;
  }

  dictionarySize({ start, count }: Window): number | undefined {
    const isCoded = this.#pagesOf(start, start + count).every(({ listed }) => listed.isCoded);
    return isCoded ? this.#pages.dictionarySize : undefined;
  }

  dictionary(): Vector {
    return this.#pages.dictionary();
  }

  readCodes({ start, count, rows }: Window): Int32Array {
    const [from, to] = rows ? [start + rows[0]!, start + rows.at(-1)! + 1] : [start, start + count];
    for (const placed of this.#pagesOf(from, to)) {
      const [first, end] = [Math.max(from, placed.start), Math.min(to, placed.end)];
      readCodes(this.#seek(placed, first, end), end - first, first - start, this.#pages.dictionarySize);
    }
    return codesAt(rows, count);
  }

  lookUp(codes: Int32Array): Vector {
    return lookUp(this.dictionary(), codes, this.leaf);
  }

  read(window: Window): Vector {
    if (this.dictionarySize(window) !== undefined) return this.#readCoded(window);
    const parts = this.#pagesOf(window.start, window.start + window.count).flatMap((placed) => {
      const part = within(window, placed);
      return part === undefined ? [] : placed.listed.isCoded ? this.#readCoded(part) : this.#readStored(placed, part);
    });
    return joinVectors(this.leaf.type, parts);
  }

  #readCoded(window: Window): Vector {
    // Decoding the dictionary may move the kernels' memory, so it comes before the codes.
    return lookUp(this.dictionary(), this.readCodes(window), this.leaf);
  }

  #readStored(placed: PlacedPage, { start, count, rows }: Window): Vector {
    const page = this.#seek(placed, start, start + count);
    const present = page.definitions || rows ? readCodes(page, count, 0, 0) : count;
    if (present === 0) return constantVector(this.leaf.type, null, rows?.length ?? count);
    const stored = (page.values() as StoredSource)(present); // The page is not coded.
    if (present === count && rows === null) return this.leaf.decode(stored);
    return decodeAt(stored, codesAt(rows, count), this.leaf);
  }

  /** The pages that hold some rows. Those before them are forgotten. */
  #pagesOf(from: number, to: number): PlacedPage[] {
    while (this.#listedUntil < to) {
      const listed = this.#pages.next();
      if (listed === undefined) throw new Error("it has fewer values than rows");
      this.#ahead.push({ listed, start: this.#listedUntil, end: (this.#listedUntil += listed.length) });
    }
    while (this.#ahead[0]!.end <= from) this.#ahead.shift();
    return this.#ahead.filter(({ start }) => start < to);
  }

  /** Brings a page to the row `from`, for a caller that will read on to `to`. */
  #seek(placed: PlacedPage, from: number, to: number): Page {
    if (this.#open?.placed !== placed)
      this.#open = { placed, page: this.#pages.open(placed.listed), row: placed.start };
    const { page, row } = this.#open;
    for (let left = from - row; left > 0; left -= LIST_LENGTH) {
      const present = readLevels(page, Math.min(left, LIST_LENGTH));
      const values = present > 0 ? page.values() : undefined;
      if (values instanceof HybridDecoder) values.skip(present);
      else values?.(present);
    }
    this.#open.row = to;
    return page;
  }
}

/** The part of a window that lies in a page, if it wants any row there. */
function within(window: Window, page: PlacedPage): Window | undefined {
  const start = Math.max(window.start, page.start);
  const count = Math.min(window.start + window.count, page.end) - start;
  if (count === window.count || window.rows === null) return { start, count, rows: window.rows };
  const offset = start - window.start;
  const rows = window.rows.slice(firstAtLeast(window.rows, offset), firstAtLeast(window.rows, offset + count));
  for (let i = 0; i < rows.length; i++) rows[i]! -= offset;
  return rows.length === 0 ? undefined : { start, count, rows };
}

function firstAtLeast(sorted: Int32Array, value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle]! < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
