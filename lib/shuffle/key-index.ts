import { KeyList } from "./key-list.js";

const isInteger = (key: unknown): boolean => typeof key === "number" && (key | 0) === key;

/** Numbers distinct keys from 0, in order of arrival. Open addressing over a typed array, so it has no 2^24 ceiling. */
export class KeyIndex<K> {
  readonly keys = new KeyList<K>(true);
  /** For each slot a hash and then the key's number plus one, so that a probe touches one cache line. */
  private slots = new Int32Array(16);
  private shift = 29;
  /** No two 32-bit integers share a hash, so while all keys are such, finding one reads no key. */
  onlyIntegers = true;

  /** The number of a key whose `signedHash` is `hash`, or -1. */
  find(key: K, hash: number): number {
    const { slots, keys } = this;
    const hashSuffices = this.onlyIntegers && isInteger(key);
    const mask = slots.length - 1;
    for (let at = this.home(hash); slots[at + 1] !== 0; at = (at + 2) & mask) {
      if (slots[at] === hash && (hashSuffices || keys.equalsAt(slots[at + 1]! - 1, key))) return slots[at + 1]! - 1;
    }
    return -1;
  }

  /** Adds a key that `find` did not find, and gives its number. */
  add(key: K, hash: number): number {
    this.keys.push(key);
    this.onlyIntegers &&= isInteger(key);
    const count = this.keys.length;
    if (count * 4 > this.slots.length) this.grow();
    this.place(hash, count);
    return count - 1;
  }

  /** The number of the key in the first slot that `find` would try for this hash, or -1. */
  guess(hash: number): number {
    return this.slots[this.home(hash) + 1]! - 1;
  }

  /** The hash of each key, by its number. */
  hashes(): Int32Array {
    const { slots } = this;
    const hashes = new Int32Array(this.keys.length);
    for (let at = 0; at < slots.length; at += 2) if (slots[at + 1] !== 0) hashes[slots[at + 1]! - 1] = slots[at]!;
    return hashes;
  }

  /** Scrambled again, because keys often arrive sorted by hash or with equal low bits, and would pile up. */
  private home(hash: number): number {
    return (Math.imul(hash, 0x9e3779b1) >>> this.shift) << 1;
  }

  private place(hash: number, entry: number): void {
    const { slots } = this;
    let at = this.home(hash);
    while (slots[at + 1] !== 0) at = (at + 2) & (slots.length - 1);
    slots[at] = hash;
    slots[at + 1] = entry;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(old.length * 2);
    this.shift--;
    for (let at = 0; at < old.length; at += 2) if (old[at + 1] !== 0) this.place(old[at]!, old[at + 1]!);
  }
}
