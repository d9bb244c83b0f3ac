import { fromBigInt } from "../../columns/integer.js";
import type { Integer } from "../../columns/value.js";

/** Thrown where the bytes run out, which the reader of a header takes as a sign to fetch more. */
export class EndsEarly extends Error {
  constructor() {
    super("it ends early");
  }
}

/** Seven bytes of seven bits are exact in a double. */
const EXACT_SCALE = 2 ** 49;
/** Only nulls take no bytes, so no honest list has many more items than its block has bytes. */
const MAX_EMPTY_ITEMS = 2 ** 20;

/** Reads Avro's binary encoding. */
export class Cursor {
  position = 0;

  constructor(readonly bytes: Buffer) {}

  /** Passes over some bytes, and gives the position of the first. */
  skip(size: number): number {
    if (size < 0) throw new Error("a length is negative");
    if (this.position + size > this.bytes.length) throw new EndsEarly();
    return (this.position += size) - size;
  }

  /** Seven bits a byte, the lowest first, with the sign in the lowest bit. */
  long(): Integer {
    let value = 0;
    for (let scale = 1; scale < EXACT_SCALE; scale *= 128) {
      const byte = this.bytes[this.position++];
      if (byte === undefined) throw new EndsEarly();
      value += (byte & 127) * scale;
      if (byte < 128) return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
    }
    let wide = BigInt(value);
    for (let shift = 49n; shift < 64n; shift += 7n) {
      const byte = this.bytes[this.skip(1)]!;
      wide |= BigInt(byte & 127) << shift;
      if (byte < 128 && wide >> 64n === 0n) return fromBigInt((wide >> 1n) ^ -(wide & 1n));
    }
    throw new Error("a number has more than 64 bits");
  }

  int(): number {
    const value = this.long();
    if (typeof value !== "number" || value !== (value | 0)) throw new Error("an int has more than 32 bits");
    return value;
  }

  take(size: number = this.int()): Buffer {
    return this.bytes.subarray(this.skip(size), this.position);
  }

  string(): string {
    const size = this.int();
    return this.bytes.toString("utf8", this.skip(size), this.position);
  }

  /** The items of an array or a map come in counted runs. A negative count is followed by the run's size. */
  items<T>(read: (cursor: Cursor) => T): T[] {
    const items: T[] = [];
    for (let count = this.int(); count !== 0; count = this.int()) {
      if (count < 0) this.long();
      if (items.length + Math.abs(count) > this.bytes.length + MAX_EMPTY_ITEMS) throw new EndsEarly();
      for (let left = Math.abs(count); left > 0; left--) items.push(read(this));
    }
    return items;
  }
}
