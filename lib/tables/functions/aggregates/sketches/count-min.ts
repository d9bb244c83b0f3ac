import type { Integer } from "../../../columns/value.js";
import { murmur3 } from "../../scalar/murmur3.js";

const PRIME = 2n ** 31n - 1n;

/** What `nextInt(Integer.MAX_VALUE)` gives, time after time, from Java's `Random` with this seed. */
function javaRandomInts(seed: number, count: number): bigint[] {
  const multiplier = 0x5deece66dn;
  let state = BigInt.asUintN(48, BigInt(seed) ^ multiplier);
  const drawn: bigint[] = [];
  while (drawn.length < count) {
    state = BigInt.asUintN(48, state * multiplier + 11n);
    if (state >> 17n !== PRIME) drawn.push(state >> 17n);
  }
  return drawn;
}

/** The layout of Spark's count-min sketch. A table has `depth` rows of `width` counts, and each item counts once in each row. */
export class CountMinLayout {
  readonly cells: number;
  readonly #width: number;
  readonly #factors: readonly bigint[];

  constructor(error: number, confidence: number, seed: Integer) {
    this.#width = Math.ceil(2 / error);
    const depth = Math.ceil(-Math.log1p(-confidence) / Math.LN2);
    this.#factors = javaRandomInts(Number(BigInt.asIntN(32, BigInt(seed))), depth);
    this.cells = depth * this.#width;
  }

  add(table: Float64Array, item: Integer | string | Uint8Array): void {
    for (const [row, hash] of this.#hashes(item).entries()) table[row * this.#width + Math.abs(hash % this.#width)]!++;
  }

  #hashes(item: Integer | string | Uint8Array): number[] {
    if (typeof item === "number" || typeof item === "bigint") {
      return this.#factors.map((factor) => {
        const product = BigInt.asIntN(64, factor * BigInt(item));
        return Number((product + (product >> 32n)) & PRIME);
      });
    }
    const bytes = Buffer.from(item);
    const first = murmur3(bytes, 0);
    const second = murmur3(bytes, first);
    return this.#factors.map((_, row) => (first + Math.imul(row, second)) | 0);
  }

  /** The bytes that Spark's `CountMinSketch.readFrom` takes. */
  serialize(table: Float64Array): Uint8Array {
    const total = table.subarray(0, this.#width).reduce((sum, count) => sum + count, 0);
    const bytes = Buffer.alloc(20 + 8 * (this.#factors.length + this.cells));
    let at = bytes.writeBigInt64BE(BigInt(total), bytes.writeInt32BE(1));
    at = bytes.writeInt32BE(this.#width, bytes.writeInt32BE(this.#factors.length, at));
    for (const number of [...this.#factors, ...table]) at = bytes.writeBigInt64BE(BigInt(number), at);
    return new Uint8Array(bytes);
  }
}
