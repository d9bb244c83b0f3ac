import { type Purpose, storedWords, type WordIndex, wordLoop } from "./word-loops.js";

/** A dense index may have this many slots for each key that the table has room for. */
const DENSE_SLOTS_PER_KEY = { cached: 16, beyond: 4 };
const MIN_DENSE_SLOTS = 1024;
const MAX_DENSE_SLOTS = 2 ** 26;
/** An index with more words than this has outgrown the processor's cache. */
const CACHED_WORDS = 2 ** 18;
const TOUCHED_ROWS = 512;
const MAX_ROOMY_KEYS = 2 ** 20;

const bitsFor = (keys: number): number => 32 - Math.clz32(keys * 1.4 + 1);

/**
 * Numbers distinct keys from 0, in the order in which they are added. While the words stay within narrow ranges a key
 * is its own address and nothing is hashed. Otherwise this is a hash table with linear probing.
 */
export class WordTable {
  private readonly index: WordIndex = {
    size: 0,
    keys: [],
    slots: new Int32Array(0),
    least: new Float64Array(0),
    spans: new Float64Array(0),
    bits: 0,
  };
  private layout: "dense" | "hashed" | undefined;
  private capacity = 0;

  get size(): number {
    return this.index.size;
  }

  /** One word of the keys `from` up to `to`. */
  word(position: number, from: number, to: number): Int32Array {
    return this.index.keys[position]!.subarray(from, to);
  }

  /** Gives every key one more word, which is 0 in those already here. Returns its position. */
  widen(): number {
    this.layout = undefined;
    return this.index.keys.push(new Int32Array(this.capacity)) - 1;
  }

  /** Writes the id of each row's key. A key that is absent is added if `add` is set, and otherwise gets -1. */
  lookUp(words: readonly Int32Array[], ids: Int32Array, add: boolean): void {
    const { length } = ids;
    if (add) this.reserve(this.size + length);
    for (let row = 0; row < length;) {
      if (this.layout === undefined) this.rebuild(add ? words : []);
      row = this.run(words, ids, row, add ? "add" : "find");
      if (row < length) this.layout = undefined;
    }
  }

  /**
   * Gives the first row that it could not take. In a large index each search waits for a cache miss. Touching the slots
   * first, in a loop with nothing to wait for, takes those misses many at a time.
   */
  private run(words: readonly Int32Array[], ids: Int32Array, from: number, purpose: Purpose): number {
    const { index, layout } = this;
    const search = wordLoop(layout!, words.length, purpose);
    const isTouchingItself = layout === "dense" && purpose === "find";
    if (index.slots.length <= CACHED_WORDS || isTouchingItself) return search(index, words, ids, from, ids.length);
    const touch = wordLoop(layout!, words.length, "touch");
    for (let row = from; row < ids.length; row += TOUCHED_ROWS) {
      const end = Math.min(ids.length, row + TOUCHED_ROWS);
      touch(index, words, ids, row, end);
      const reached = search(index, words, ids, row, end);
      if (reached < end) return reached;
    }
    return ids.length;
  }

  private reserve(keys: number): void {
    if (keys <= this.capacity) return;
    this.capacity = Math.max(keys, this.capacity * 2);
    this.index.keys = this.index.keys.map((old) => {
      const larger = new Int32Array(this.capacity);
      larger.set(old.subarray(0, this.size));
      return larger;
    });
    if (this.layout === "hashed" && bitsFor(this.capacity) > this.index.bits) this.layout = undefined;
  }

  /** Chooses a layout that holds the present keys and those that are coming, and fills it. */
  private rebuild(coming: readonly Int32Array[]): void {
    const { index, size } = this;
    const ranges = index.keys.map((keys, i) => this.rangeOf(i, keys.subarray(0, size), coming[i]));
    const slots = ranges.reduce((product, { span }) => product * span, 1);
    const slotsPerKey = DENSE_SLOTS_PER_KEY[slots <= 4 * CACHED_WORDS ? "cached" : "beyond"];
    const dense = slots <= Math.min(MAX_DENSE_SLOTS, Math.max(MIN_DENSE_SLOTS, this.capacity * slotsPerKey));
    this.layout = dense ? "dense" : "hashed";
    index.least = Float64Array.from(dense ? ranges : [], ({ least }) => least);
    index.spans = Float64Array.from(dense ? ranges : [], ({ span }) => span);
    // A hash table that has been outgrown gets room for the next doubling too, since each rebuild adds every key again.
    index.bits = bitsFor(this.capacity * (size > 0 && this.capacity <= MAX_ROOMY_KEYS ? 2 : 1));
    index.slots = new Int32Array(dense ? slots : 2 ** index.bits * (storedWords(ranges.length) + 1));
    index.size = 0;
    this.run(index.keys, new Int32Array(size), 0, "add");
  }

  /** A range that has been outgrown is extended by half, so that keys which keep rising cause few rebuilds. */
  private rangeOf(word: number, present: Int32Array, coming: Int32Array = present): { least: number; span: number } {
    const [a, b] = [boundsOf(present), boundsOf(coming)];
    let [least, most] = [Math.min(a.least, b.least), Math.max(a.most, b.most)];
    if (least > most) return { least: 0, span: 1 };
    const before = this.index.least[word];
    if (before !== undefined) {
      const end = before + this.index.spans[word]!;
      const slack = Math.ceil((most - least) / 2);
      least = least < before ? Math.max(least - slack, -(2 ** 31)) : before;
      most = most >= end ? most + slack : end - 1;
    }
    return { least, span: most - least + 1 };
  }
}

function boundsOf(words: Int32Array): { least: number; most: number } {
  let least = 2 ** 31 - 1;
  let most = -(2 ** 31);
  for (let i = 0; i < words.length; i++) {
    if (words[i]! < least) least = words[i]!;
    if (words[i]! > most) most = words[i]!;
  }
  return { least, most };
}
