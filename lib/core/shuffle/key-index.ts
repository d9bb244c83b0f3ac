import { KeyList } from "./key-list.js";
import { Form, FORM_BITS, SIGNATURE_WORDS } from "./key-signature.js";
import { mix } from "./keys.js";

const FORM_MASK = (1 << FORM_BITS) - 1;
/** The last word of a slot is its signature's form and, above that, the key's number plus one. Zero means empty. */
const LAST = SIGNATURE_WORDS - 1;
/** Neighbouring slots share a cache line, so a few more probes cost less than a table twice the size. */
const MAX_LOAD = 0.75;
/**
 * Integers from 0 to below 2 to some power, as ids and codes mostly are, need no slot: each is its own address. The
 * larger range takes megabytes, which an index must earn by filling `MANY_KEYS` slots.
 */
const DIRECT_BITS = { few: 12, many: 20 };
const MANY_KEYS = 512;

/**
 * Numbers distinct keys from 0, in order of arrival. It is open addressing over their signatures in a typed array, so a
 * probe touches one cache line, and there is no ceiling at 2^24 as in a Map.
 */
export class KeyIndex<K> {
  readonly keys = new KeyList<K>(true);
  private slots = new Int32Array(8 * SIGNATURE_WORDS);
  private shift = 29;
  private filled = 0;
  /** For each small integer, its number plus one. */
  private direct = new Int32Array(0);
  private directBits = DIRECT_BITS.few;
  private hasHashedKeys = false;

  /** The number of the key whose signature is at `at` in `words`. A new key gets the next number. */
  numberOf(key: K, words: Int32Array, at: number): number {
    return this.isDirect(words, at) ? this.lookUp(key, words[at]!) : this.probe(key, words, at);
  }

  /**
   * Brings into the processor's cache what looking up `count` signatures will read. One lookup in a large index is a
   * chain of cache misses, each waiting for the last; these loops take the same misses many at a time.
   */
  prefetch(words: Int32Array, count: number, scratch: Int32Array): void {
    const { slots, keys } = this;
    if (this.filled * 2 < keys.length) return;
    for (let i = 0; i < count; i++) scratch[i] = slots[this.home(words, i * SIGNATURE_WORDS) + LAST]!;
    if (!this.hasHashedKeys) return;
    for (let i = 0; i < count; i++) {
      const last = scratch[i]!;
      if (last !== 0 && (last & FORM_MASK) === Form.hashed) scratch[i] = keys.touch((last >> FORM_BITS) - 1);
    }
  }

  /** Works on a signature and on a slot. */
  private isDirect(words: Int32Array, at: number): boolean {
    return (words[at + LAST]! & FORM_MASK) === Form.integer && words[at]! >>> this.directBits === 0;
  }

  private extendDirect(integer: number): void {
    const grown = new Int32Array(1 << (32 - Math.clz32(integer)));
    grown.set(this.direct);
    this.direct = grown;
  }

  private lookUp(key: K, integer: number): number {
    if (integer >= this.direct.length) this.extendDirect(integer);
    if (this.direct[integer] === 0) {
      this.keys.push(key);
      this.direct[integer] = this.keys.length;
    }
    return this.direct[integer]! - 1;
  }

  private probe(key: K, words: Int32Array, at: number): number {
    const { slots } = this;
    const first = words[at]!;
    const second = words[at + 1]!;
    const third = words[at + 2]!;
    const form = words[at + LAST]!;
    for (let slot = this.home(words, at); ; slot = (slot + SIGNATURE_WORDS) & (slots.length - 1)) {
      const last = slots[slot + LAST]!;
      if (last === 0) return this.add(key, words, at, slot);
      const id = (last >> FORM_BITS) - 1;
      const differences =
        (slots[slot]! ^ first) | (slots[slot + 1]! ^ second) | (slots[slot + 2]! ^ third) | ((last & FORM_MASK) ^ form);
      if (differences === 0 && (form !== Form.hashed || this.keys.equalsAt(id, key))) return id;
    }
  }

  private home(words: Int32Array, at: number): number {
    const hash = Math.imul(mix(mix(0, words[at + 2]!), words[at + 1]!) ^ words[at]!, 0x9e3779b1);
    return (hash >>> this.shift) * SIGNATURE_WORDS;
  }

  private add(key: K, words: Int32Array, at: number, slot: number): number {
    const { slots, keys } = this;
    keys.push(key);
    copySignature(words, at, slots, slot);
    slots[slot + LAST]! |= keys.length << FORM_BITS;
    this.hasHashedKeys ||= words[at + LAST] === Form.hashed;
    if (++this.filled * SIGNATURE_WORDS > slots.length * MAX_LOAD) this.grow();
    return keys.length - 1;
  }

  private grow(): void {
    const old = this.slots;
    const slots = (this.slots = new Int32Array(old.length * 2));
    this.shift--;
    if (this.filled >= MANY_KEYS) this.directBits = DIRECT_BITS.many;
    for (let at = 0; at < old.length; at += SIGNATURE_WORDS) {
      if (old[at + LAST] === 0) continue;
      if (this.isDirect(old, at)) {
        this.makeDirect(old[at]!, old[at + LAST]! >> FORM_BITS);
        continue;
      }
      let slot = this.home(old, at);
      while (slots[slot + LAST] !== 0) slot = (slot + SIGNATURE_WORDS) & (slots.length - 1);
      copySignature(old, at, slots, slot);
    }
  }

  private makeDirect(integer: number, numberPlusOne: number): void {
    if (integer >= this.direct.length) this.extendDirect(integer);
    this.direct[integer] = numberPlusOne;
    this.filled--;
  }
}

function copySignature(from: Int32Array, at: number, to: Int32Array, slot: number): void {
  for (let word = 0; word < SIGNATURE_WORDS; word++) to[slot + word] = from[at + word]!;
}
