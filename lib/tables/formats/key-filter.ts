/** A summary of the keys on one side of a join, with which a scan of the other side drops rows that cannot match. */
import type { Vector } from "../columns/batch.js";
import type { DataType } from "../columns/data-type.js";
import { entryAt } from "../columns/dictionary.js";
import { hashInteger, hashString } from "../columns/hashing.js";
import { comparatorFor } from "../columns/ordering.js";
import { layoutOf } from "../columns/types.js";
import type { Integer, Value } from "../columns/value.js";

/** Plain data. It lets every key pass, and perhaps a few other values. */
export interface KeyFilter {
  /** How many keys it was made from, with their repeats. If there were none, the bounds are null. */
  readonly count: number;
  readonly min: Value;
  readonly max: Value;
  /** The different keys, if they are few. */
  readonly values: readonly Value[] | null;
  /** A bitmap has a bit for each integer from `min` to `max`. A Bloom filter sets three bits of one word for a key. */
  readonly form: "bitmap" | "bloom";
  readonly words: Int32Array;
}

type Key = Integer | string;

const MOST_LISTED = 256;
/** A bitmap is exact and quicker, so it may take this many bits for a key, where a Bloom filter takes 16 to 32. */
const BITMAP_BITS_PER_KEY = 256;
const [SMALL_BITMAP_BITS, LARGEST_BITMAP_BITS] = [2 ** 19, 2 ** 26];
const [FEWEST_BLOOM_WORDS, MOST_BLOOM_WORDS] = [2 ** 10, 2 ** 21];

/** Undefined for a type whose equal values may look different, such as doubles, or that has parts. Nulls are left out. */
export function keyFilterOf(type: DataType, vectors: readonly Vector[]): KeyFilter | undefined {
  if (!["int32", "integer", "dictionary"].includes(layoutOf(type))) return undefined;
  const parts = vectors.map(presentKeys);
  const count = parts.reduce((sum, keys) => sum + keys.length, 0);
  const [min, max] = extremesOf(parts, type);
  const summary = { count, min, max, values: fewValuesOf(parts) };

  const bits = typeof min === "number" && typeof max === "number" ? max - min + 1 : Infinity;
  if (bits <= Math.min(LARGEST_BITMAP_BITS, Math.max(SMALL_BITMAP_BITS, count * BITMAP_BITS_PER_KEY))) {
    const words = new Int32Array(Math.ceil(bits / 32));
    // Both bounds are numbers, so all the keys are.
    for (const keys of parts) setBits(words, keys as ArrayLike<number>, min as number);
    return { ...summary, form: "bitmap", words };
  }
  const size = 2 ** Math.ceil(Math.log2(count / 2));
  const words = new Int32Array(Math.min(MOST_BLOOM_WORDS, Math.max(FEWEST_BLOOM_WORDS, size)));
  for (const keys of parts) {
    for (let i = 0; i < keys.length; i++) {
      const hash = hashOf(keys[i]!);
      words[hash & (words.length - 1)]! |= bitsOf(hash);
    }
  }
  return { ...summary, form: "bloom", words };
}

function presentKeys({ values, valid, dictionary }: Vector): ArrayLike<Key> {
  const stored = values as readonly Integer[]; // Or a typed array, which has the same methods.
  const present = valid === null ? stored : stored.filter((_, row) => valid[row] === 1);
  return dictionary === null ? present : Array.from(present, (code) => entryAt(dictionary, code as number));
}

function extremesOf(parts: readonly ArrayLike<Key>[], type: DataType): [min: Value, max: Value] {
  const first = parts.find((keys) => keys.length > 0)?.[0];
  if (first === undefined) return [null, null];
  const compare = type.kind === "string" ? comparatorFor(type) : null;
  let [min, max] = [first, first];
  for (const keys of parts) {
    for (let i = 0; i < keys.length; i++) {
      const key = keys[i]!;
      if (compare ? compare(key, min) < 0 : key < min) min = key;
      if (compare ? compare(key, max) > 0 : key > max) max = key;
    }
  }
  return [min, max];
}

function fewValuesOf(parts: readonly ArrayLike<Key>[]): Key[] | null {
  const seen = new Set<Key>();
  for (const keys of parts)
    for (let i = 0; i < keys.length; i++) if (seen.add(keys[i]!).size > MOST_LISTED) return null;
  return [...seen];
}

function setBits(words: Int32Array, keys: ArrayLike<number>, min: number): void {
  for (let i = 0; i < keys.length; i++) words[(keys[i]! - min) >>> 5]! |= 1 << (keys[i]! - min);
}

const hashOf = (key: Key): number => (typeof key === "string" ? hashString(key) : hashInteger(key));

/** The low bits of a hash choose the word, so the bits within it come from the top of a product. */
function bitsOf(hash: number): number {
  const mixed = Math.imul(hash, 0x9e3779b1);
  return (1 << (mixed >>> 27)) | (1 << (mixed >>> 22)) | (1 << (mixed >>> 17));
}

function inBloom(words: Int32Array, hash: number): boolean {
  const bits = bitsOf(hash);
  return (words[hash & (words.length - 1)]! & bits) === bits;
}

/** False only if the value is none of the keys. It must have their type. */
export function mayBeKey({ form, words, min, max }: KeyFilter, value: Value): boolean {
  if (value === null) return false;
  if (form === "bloom") return inBloom(words, hashOf(value as Key));
  const [key, least, greatest] = [value, min, max] as [number, number, number]; // A bigint fails the comparisons.
  return key >= least && key <= greatest && ((words[(key - least) >>> 5]! >>> (key - least)) & 1) === 1;
}

/** False only if no key lies from `low` to `high`. Either may be unknown. */
export function mayHaveKeyWithin(filter: KeyFilter, type: DataType, low?: Value, high?: Value): boolean {
  const compare = comparatorFor(type);
  const from = low === undefined || compare(low, filter.min) < 0 ? filter.min : low;
  const to = high === undefined || compare(high, filter.max) > 0 ? filter.max : high;
  if (filter.count === 0 || compare(from, to) > 0) return false;
  if (filter.values) return filter.values.some((key) => compare(from, key) <= 0 && compare(key, to) <= 0);
  if (filter.form === "bloom") return compare(from, to) < 0 || mayBeKey(filter, from);
  const [first, last] = [Number(from) - Number(filter.min), Number(to) - Number(filter.min)];
  for (let word = first >>> 5; word <= last >>> 5; word++) {
    const mask = (word === first >>> 5 ? -1 << first : -1) & (word === last >>> 5 ? -1 >>> ~last : -1);
    if ((filter.words[word]! & mask) !== 0) return true;
  }
  return false;
}

/** The rows whose value may be a key, in ascending order. */
export function selectKeys(filter: KeyFilter, { values, valid, dictionary }: Vector): Int32Array {
  const rows = new Int32Array(values.length);
  const numbers = values as Int32Array | Float64Array; // Unless it is an array, which is tested for first.
  let count = 0;
  if (Array.isArray(values) || dictionary !== null) {
    for (let row = 0; row < rows.length; row++) {
      if (valid?.[row] === 0) continue;
      if (mayBeKey(filter, dictionary ? entryAt(dictionary, numbers[row]!) : values[row]!)) rows[count++] = row;
    }
    return rows.subarray(0, count);
  }
  count =
    filter.form === "bitmap"
      ? selectByBitmap(filter.words, Number(filter.min), Number(filter.max), numbers, rows)
      : selectByBloom(filter.words, numbers, rows);
  return rows.subarray(0, valid === null ? count : keepValid(rows, count, valid));
}

// These loops store every row and count only those that pass, so that they have no branch to mispredict.

function selectByBitmap(words: Int32Array, min: number, max: number, keys: ArrayLike<number>, rows: Int32Array) {
  let count = 0;
  for (let row = 0; row < rows.length; row++) {
    const key = keys[row]!;
    const inRange = +(key >= min) & +(key <= max);
    const bit = (key - min) & -inRange;
    rows[count] = row;
    count += (words[bit >>> 5]! >>> bit) & inRange;
  }
  return count;
}

function selectByBloom(words: Int32Array, keys: ArrayLike<number>, rows: Int32Array): number {
  let count = 0;
  for (let row = 0; row < rows.length; row++) {
    rows[count] = row;
    count += +inBloom(words, hashInteger(keys[row]!));
  }
  return count;
}

/** Drops the nulls from the first `length` rows, in place, and says how many are left. */
export function keepValid(rows: Int32Array, length: number, valid: Uint8Array): number {
  let count = 0;
  for (let i = 0; i < length; i++) count += valid[(rows[count] = rows[i]!)]!;
  return count;
}
