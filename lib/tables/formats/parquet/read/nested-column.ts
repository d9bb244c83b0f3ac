import { BATCH_ROWS, type Vector } from "../../../columns/batch.js";
import { gather } from "../../../columns/gather.js";
import type { Value } from "../../../columns/value.js";
import { valuesOf, vectorOf } from "../../../columns/vector.js";
import { outsideDictionary } from "./codes.js";
import type { ColumnReader } from "./column-reader.js";
import { HybridDecoder } from "./hybrid.js";
import { type Chunk, type Page, Pages } from "./pages.js";
import { type Leaf, leavesOf, type Shape } from "./shape.js";

/** Reads an array, map or struct by walking its leaves side by side, as in the Dremel paper. */
export function nestedColumn(shape: Shape, chunkOf: (leaf: Leaf) => Chunk): ColumnReader {
  const cursors = new Map(leavesOf(shape).map((leaf) => [leaf, new Cursor(chunkOf(leaf), leaf)]));
  const next = assembler(shape, cursors);
  let reached = 0;
  const valueAt = (row: number): Value => {
    for (; reached < row; reached++) next();
    reached++;
    return next();
  };
  return {
    contiguous: () => Infinity,
    read: ({ start, count, rows }) =>
      vectorOf(
        shape.type,
        Array.from({ length: rows?.length ?? count }, (_, i) => valueAt(start + (rows?.[i] ?? i))),
      ),
  };
}

/** A function that consumes the entries of one value. */
function assembler(shape: Shape, cursors: ReadonlyMap<Leaf, Cursor>): () => Value {
  const below = leavesOf(shape).map((leaf) => cursors.get(leaf)!);
  const [first] = below;
  if (first === undefined) return () => null;
  if (shape.kind === "leaf") return () => first.take();
  // A null, or an empty list, leaves one entry in each leaf below it.
  const skip = () => below.forEach((cursor) => cursor.take());

  if (shape.kind === "struct") {
    const fields = shape.children.map((child) => assembler(child, cursors));
    return () => {
      if (first.definition >= shape.defined) return fields.map((field) => field());
      skip();
      return null;
    };
  }
  const item = assembler(shape.item, cursors);
  return () => {
    const { definition } = first;
    if (definition <= shape.defined) {
      skip();
      return definition < shape.defined ? null : [];
    }
    const items = [item()];
    while (first.repetition === shape.depth) items.push(item());
    return items;
  };
}

/** The entries of one leaf. `definition` and `repetition` describe the next one, and are -1 after the last. */
class Cursor {
  definition = -1;
  repetition = -1;
  private readonly pages: Pages;
  private page: Page | undefined;
  private leftInPage = 0;
  private definitions: Int32Array = new Int32Array(0);
  private repetitions: Int32Array | undefined;
  private values: readonly Value[] = [];
  private entry = -1;
  private nextValue = 0;

  constructor(
    chunk: Chunk,
    private readonly leaf: Leaf,
  ) {
    this.pages = new Pages(chunk, leaf);
    this.advance();
  }

  take(): Value {
    if (this.definition < 0) throw new Error("it has fewer values than rows");
    const value = this.definition === this.leaf.defined ? this.values[this.nextValue++]! : null;
    this.advance();
    return value;
  }

  private advance(): void {
    const more = ++this.entry < this.definitions.length || this.refill();
    this.definition = more ? this.definitions[this.entry]! : -1;
    this.repetition = more ? (this.repetitions?.[this.entry] ?? 0) : -1;
  }

  private refill(): boolean {
    if (this.leftInPage === 0) {
      const next = this.pages.next();
      if (next === undefined) return false;
      this.page = this.pages.open(next);
      this.leftInPage = next.length;
    }
    const { definitions, repetitions } = this.page!;
    const count = Math.min(this.leftInPage, BATCH_ROWS);
    this.leftInPage -= count;
    this.repetitions = repetitions?.read(count);
    this.definitions = definitions?.read(count) ?? new Int32Array(count).fill(this.leaf.defined);
    const present = this.definitions.reduce((sum, level) => sum + Number(level === this.leaf.defined), 0);
    this.values = present === 0 ? [] : valuesOf(this.readValues(present), this.leaf.type);
    this.entry = this.nextValue = 0;
    return true;
  }

  private readValues(count: number): Vector {
    const source = this.page!.values();
    if (!(source instanceof HybridDecoder)) return this.leaf.decode(source(count));
    const [codes, size] = [source.read(count), this.pages.dictionarySize];
    return codes.some((code) => code >= size) ? outsideDictionary() : gather(this.pages.dictionary(), codes);
  }
}
