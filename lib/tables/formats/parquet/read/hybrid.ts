import { viewOf } from "../../binary/bytes.js";

/** Reads Parquet's mix of repeated and bit-packed runs, which holds levels, dictionary codes and booleans. */
export class HybridDecoder {
  private readonly view: DataView;
  /** Where the next run starts. */
  private next = 0;
  private left = 0;
  /** The current run's value, or -1 while the run is bit-packed. */
  private repeated = -1;
  private runStart = 0;
  private bit = 0;

  constructor(
    private readonly bytes: Buffer,
    private readonly width: number,
  ) {
    if (width > 31) throw new Error(`codes cannot be ${width} bits wide`);
    this.view = viewOf(bytes);
  }

  /** Reads bits that have no run headers. */
  static packed(bytes: Buffer, width: number): HybridDecoder {
    const decoder = new HybridDecoder(bytes, width);
    decoder.left = Math.floor((bytes.length * 8) / width);
    decoder.next = bytes.length;
    return decoder;
  }

  /** Passes over the next `count` values if one run says that they are all `value`, as it does where nothing is null. */
  skipIfAll(value: number, count: number): boolean {
    if (this.left === 0) this.startRun();
    if (this.repeated !== value || this.left < count) return false;
    this.left -= count;
    return true;
  }

  read(count: number, into: Int32Array = new Int32Array(count)): Int32Array {
    for (let filled = 0; filled < count;) {
      if (this.left === 0) this.startRun();
      const end = filled + Math.min(this.left, count - filled);
      if (this.repeated >= 0) into.fill(this.repeated, filled, end);
      else this.unpack(into, filled, end);
      this.left -= end - filled;
      filled = end;
    }
    return into;
  }

  private startRun(): void {
    let header = 0;
    for (let shift = 0, byte = 0x80; byte >= 0x80; shift += 7) {
      byte = this.view.getUint8(this.next++);
      header |= (byte & 0x7f) << shift;
    }
    if ((header & 1) === 1) {
      this.left = (header >>> 1) * 8;
      this.repeated = -1;
      this.runStart = this.next;
      this.bit = 0;
      this.next += (header >>> 1) * this.width;
    } else {
      const size = (this.width + 7) >>> 3;
      this.left = header >>> 1;
      this.repeated = size === 0 ? 0 : this.bytes.readUIntLE(this.next, size);
      this.next += size;
    }
  }

  private unpack(into: Int32Array, from: number, to: number): void {
    const { view, width, runStart } = this;
    let bit = this.bit;
    if (runStart * 8 + bit + (to - from) * width > view.byteLength * 8) throw new Error("a page ends early");
    // One unaligned load holds any value of up to 25 bits, except in the last bytes.
    const loadable = width === 0 || width > 25 ? 0 : Math.floor(((view.byteLength - runStart - 4) * 8 - bit) / width);
    let i = Math.max(from, Math.min(to, from + loadable));
    unpackByWords(view, runStart, bit, width, into, from, i);
    for (bit += (i - from) * width; i < to; i++, bit += width) into[i] = bitsAt(this.bytes, runStart, bit, width);
    this.bit = bit;
  }
}

/** A load gives 25 bits at any alignment, which is enough for several narrow values. */
function unpackByWords(
  view: DataView,
  start: number,
  bit: number,
  width: number,
  into: Int32Array,
  from: number,
  to: number,
): void {
  const mask = (1 << width) - 1;
  let i = from | 0;
  if (width <= 8) {
    for (; i + 3 <= to; i += 3, bit += 3 * width) {
      const word = view.getInt32(start + (bit >>> 3), true) >> (bit & 7);
      into[i] = word & mask;
      into[i + 1] = (word >> width) & mask;
      into[i + 2] = (word >> (2 * width)) & mask;
    }
  } else if (width <= 12) {
    for (; i + 2 <= to; i += 2, bit += 2 * width) {
      const word = view.getInt32(start + (bit >>> 3), true) >> (bit & 7);
      into[i] = word & mask;
      into[i + 1] = (word >> width) & mask;
    }
  }
  for (; i < to; i++, bit += width) into[i] = (view.getInt32(start + (bit >>> 3), true) >> (bit & 7)) & mask;
}

/** Up to 32 bits, from `bit` bits after the byte `start`, as a signed integer. */
export function bitsAt(bytes: Uint8Array, start: number, bit: number, width: number): number {
  let value = 0;
  for (let shift = -(bit & 7), at = start + (bit >>> 3); shift < width; shift += 8, at++) {
    value |= shift < 0 ? bytes[at]! >>> -shift : bytes[at]! << shift;
  }
  return width === 32 ? value : value & (2 ** width - 1);
}
