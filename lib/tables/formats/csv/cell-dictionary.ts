import { isAscii } from "node:buffer";
import { SPACE, TAB } from "../textual/byte-window.js";
import type { Cells } from "./cells.js";
import type { CsvLayout } from "./layout.js";
import { ESCAPED, isQuoted, unescaper } from "./record-parser.js";

export const UNDECODABLE = -1;

/** A dictionary that has grown past this is not carried into the next batch. */
const MAX_KEPT_TEXTS = 4096;
/** For how many batches to stop looking texts up after one in which most were new. */
const DISTINCT_BATCHES = 15;

/** Gives each distinct cell of a column a code, by its bytes, so that a repeated value is decoded only once. */
export class CellDictionary {
  /** By code. It is a new array after `startBatch` has forgotten the old codes. */
  texts: string[] = [];
  /** Open addressing: a code plus one, or 0. */
  private slots = new Int32Array(32);
  private readonly hashes: number[] = [];
  /** The bytes of code `c` are `keys[keyEnds[c]]` up to `keys[keyEnds[c + 1]]`. */
  private readonly keyEnds: number[] = [0];
  private keys = new Uint8Array(256);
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
      this.hashes.length = 0;
      this.keyEnds.length = 1;
      this.hits = 0;
    }
  }

  /**
   * In a batch whose cells are not looked up, decodes them all at once, so that each row is its own code. That is
   * several times quicker than one by one. It declines unless they are ASCII and need no more work.
   */
  decodeAll({ bytes, starts, ends, quoting, rows }: Cells, base: number): boolean {
    if (this.skipBatches === 0 || this.layout.trimStart || this.trimEnd) return false;
    let size = 0;
    for (let cell = base; cell < base + rows; cell++) {
      if (quoting[cell]! >= ESCAPED) return false;
      size += ends[cell]! - starts[cell]!;
    }
    const joined = Buffer.allocUnsafe(size);
    for (let cell = base, to = 0; cell < base + rows; cell++) {
      for (let at = starts[cell]!, end = ends[cell]!; at < end; at++) joined[to++] = bytes[at]!;
    }
    if (!isAscii(joined)) return false;
    const text = joined.toString("latin1");
    for (let cell = base, at = 0; cell < base + rows; cell++) {
      this.texts.push(text.slice(at, (at += ends[cell]! - starts[cell]!)));
    }
    return true;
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
