import type { JoinedStrings } from "../../columns/dictionary.js";
import { bitWidth, viewOf } from "../binary/bytes.js";
import { toJoinedStrings } from "../kernels/values.js";
import { SPACE, TAB } from "../textual/byte-window.js";
import type { Cells } from "./cells.js";
import type { CsvLayout } from "./layout.js";
import { ESCAPED, isQuoted, unescaper } from "./record-parser.js";

export const UNDECODABLE = -1;

/** A dictionary that has grown past this is not carried into the next batch. */
const MAX_KEPT_TEXTS = 4096;
/** For how many batches to stop looking texts up after one in which most were new. */
const DISTINCT_BATCHES = 15;

const SHORT_SLOTS = 4096;
/** By the length of a cell, the bits of its first and second word that belong to it. */
const LOW_MASKS = Int32Array.of(0, 0xff, 0xffff, 0xffffff, -1, -1, -1, -1);
const HIGH_MASKS = Int32Array.of(0, 0, 0, 0, 0, 0xff, 0xffff, 0xffffff);

/** Gives each distinct cell of a column a code, by its bytes, so that a repeated value is decoded only once. */
export class CellDictionary {
  /** By code. It is a new array after `startBatch` has forgotten the old codes. */
  texts: string[] = [];
  /** Whether any cell has been `UNDECODABLE`. */
  hasFailed = false;
  /** Open addressing: a code plus one, or 0. */
  private slots = new Int32Array(32);
  private readonly hashes: number[] = [];
  /** The bytes of code `c` are `keys[keyEnds[c]]` up to `keys[keyEnds[c + 1]]`. */
  private readonly keyEnds: number[] = [0];
  private keys = new Uint8Array(256);
  /** The short cell that was last seen at each slot, in four integers: its two words, and its code plus one. */
  private short: Int32Array | undefined;
  private hits = 0;
  private skipBatches = 0;
  private unescape: ((text: string, quoting: number) => string) | undefined;

  constructor(
    private readonly layout: CsvLayout,
    private readonly trimEnd: boolean,
  ) {}

  startBatch(): void {
    if (this.skipBatches > 0 || this.texts.length > MAX_KEPT_TEXTS || this.keyEnds.at(-1)! > 2 ** 20) {
      const distinct = this.hits < this.texts.length / 4;
      this.skipBatches = this.skipBatches > 0 ? this.skipBatches - 1 : distinct ? DISTINCT_BATCHES : 0;
      this.texts = [];
      this.slots.fill(0);
      this.short?.fill(0);
      this.hashes.length = 0;
      this.keyEnds.length = 1;
      this.hits = 0;
    }
  }

  /**
   * In a batch whose cells are not looked up, decodes them all at once, so that each row is its own code. That is
   * several times quicker than one by one. It declines unless they are ASCII and need no more work.
   */
  decodeAll(
    { bytes, starts, ends, quoting, rows, rowStarts, rowEnds }: Cells,
    base: number,
  ): JoinedStrings | undefined {
    if (this.skipBatches === 0 || this.layout.trimStart || this.trimEnd) return undefined;
    const bounds = new Int32Array(2 * rows);
    const first = rowStarts[0]!;
    let size = 0;
    for (let row = 0; row < rows; row++) {
      if (quoting[base + row]! >= ESCAPED) return undefined;
      // A field that its row lacks lies at 0.
      bounds[2 * row] = Math.max(0, starts[base + row]! - first);
      bounds[2 * row + 1] = Math.max(0, ends[base + row]! - first);
      size += ends[base + row]! - starts[base + row]!;
    }
    const joined = toJoinedStrings(bytes.subarray(first, rowEnds[rows - 1]), bounds);
    return joined?.text.length === size ? joined : undefined;
  }

  /**
   * Writes the code of each cell, or `UNDECODABLE`. A cell of up to seven bytes is two integers with its length and its
   * quoting, and is found by those with no loop over its bytes.
   */
  codesOf(cells: Cells, base: number, codes: Int32Array): void {
    const { starts, ends, quoting } = cells;
    const view = viewOf(cells.bytes);
    const short = (this.short ??= new Int32Array(4 * Math.min(SHORT_SLOTS, 2 ** bitWidth(cells.capacity))));
    const [mask, isLookedUp] = [short.length - 4, this.skipBatches === 0];
    let hits = 0;
    for (let row = 0; row < codes.length; row++) {
      const start = starts[base + row]!;
      const length = ends[base + row]! - start;
      if (length > 7 || !isLookedUp) {
        codes[row] = this.codeOf(cells, base + row);
        continue;
      }
      const low = view.getInt32(start, true) & LOW_MASKS[length]!;
      const high = (view.getInt32(start + 4, true) & HIGH_MASKS[length]!) | ((8 * quoting[base + row]! + length) << 24);
      const slot = (Math.imul(low ^ Math.imul(high, 0x85ebca6b), 0x9e3779b1) >>> 18) & mask;
      if (short[slot] === low && short[slot + 1] === high && short[slot + 2] !== 0) hits++;
      else {
        short[slot] = low;
        short[slot + 1] = high;
        short[slot + 2] = this.codeOf(cells, base + row) + 1;
      }
      codes[row] = short[slot + 2]! - 1;
    }
    this.hits += hits;
  }

  /** The code of a cell's text, or `UNDECODABLE`. */
  codeOf(cells: Cells, cell: number): number {
    const { bytes } = cells;
    const quoting = cells.quoting[cell]!;
    let start = cells.starts[cell]!;
    let end = cells.ends[cell]!;
    if (this.layout.trimStart && !isQuoted(quoting)) while (start < end && isSpace(bytes[start]!)) start++;
    if (this.trimEnd && !isQuoted(quoting)) while (start < end && isSpace(bytes[end - 1]!)) end--;
    if (this.skipBatches > 0) return this.decode(bytes, start, end, quoting);

    // The quoting is part of the key: it decides what escapes and empty text mean.
    let hash = quoting;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at]!, 0x01000193);
    hash = (((hash ^ (hash >>> 15)) << 3) | quoting) & 0x3fffffff;
    const { slots, keys, keyEnds, hashes } = this;
    const mask = slots.length - 1;
    let slot = (hash >> 3) & mask;
    for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const code = slots[slot]! - 1;
      let key = keyEnds[code]!;
      if (hashes[code] !== hash || keyEnds[code + 1]! - key !== end - start) continue;
      let at = start;
      while (at < end && keys[key++] === bytes[at]) at++;
      if (at < end) continue;
      this.hits++;
      return code;
    }
    const code = this.decode(bytes, start, end, quoting);
    if (code !== UNDECODABLE) this.remember(slot, hash, bytes, start, end);
    return code;
  }

  private decode(bytes: Buffer, start: number, end: number, quoting: number): number {
    const text = this.layout.charset.decode(bytes, start, end);
    this.hasFailed ||= text === undefined;
    if (text === undefined) return UNDECODABLE;
    if (quoting < ESCAPED) return this.texts.push(text) - 1;
    return this.texts.push((this.unescape ??= unescaper(this.layout.dialect))(text, quoting)) - 1;
  }

  private remember(slot: number, hash: number, bytes: Buffer, start: number, end: number): void {
    let used = this.keyEnds.at(-1)!;
    if (used + end - start > this.keys.length) {
      const larger = new Uint8Array((used + end - start) * 2);
      larger.set(this.keys);
      this.keys = larger;
    }
    for (let at = start; at < end; at++) this.keys[used++] = bytes[at]!;
    this.keyEnds.push(used);
    this.slots[slot] = this.hashes.push(hash);
    if (this.hashes.length * 4 <= this.slots.length) return;
    const slots = (this.slots = new Int32Array(this.slots.length * 4));
    this.hashes.forEach((known, code) => {
      let free = (known >> 3) & (slots.length - 1);
      while (slots[free] !== 0) free = (free + 1) & (slots.length - 1);
      slots[free] = code + 1;
    });
  }
}

const isSpace = (byte: number): boolean => byte === SPACE || byte === TAB;
