import { KeyIndex } from "./key-index.js";
import { signedHash } from "./keys.js";

/** A Map whose keys compare by value, in order of insertion. It holds more than the 2^24 entries of a Map. */
export class KeyMap<K, V> implements Iterable<[K, V]> {
  private readonly index = new KeyIndex<K>();
  private readonly values: V[] = [];

  get size(): number {
    return this.values.length;
  }

  has(key: K): boolean {
    return this.index.find(key, signedHash(key)) >= 0;
  }

  get(key: K): V | undefined {
    const id = this.index.find(key, signedHash(key));
    return id < 0 ? undefined : this.values[id];
  }

  set(key: K, value: V): this {
    const hash = signedHash(key);
    const id = this.index.find(key, hash);
    this.values[id < 0 ? this.index.add(key, hash) : id] = value;
    return this;
  }

  *[Symbol.iterator](): Iterator<[K, V]> {
    for (let id = 0; id < this.values.length; id++) yield [this.index.keys.get(id), this.values[id]!];
  }
}
