import type { KeyList } from "./key-list.js";
import { compareKeys } from "./key-order.js";
import { identityOrder, radixSort } from "./radix-sort.js";

export type Compare<K> = (a: K, b: K) => number;

/** Shorter stretches are sorted by comparison. */
const SMALL = 12;
const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

/** The positions of `keys` in stable sorted order. */
export function orderByComparison<K>(keys: KeyList<K>, compare: Compare<K>): Int32Array {
  const order = identityOrder(keys.length);
  sortByComparison(order, keys, compare);
  return order;
}

function sortByComparison<K>(order: Int32Array, keys: KeyList<K>, compare: Compare<K>): void {
  const positions = order.slice();
  const gathered = keys.gather(positions);
  // An Array's sort, unlike a typed array's, makes use of stretches that are in order already.
  const ranks = gathered.map((_, i) => i).sort((a, b) => compare(gathered[a]!, gathered[b]!));
  for (let i = 0; i < ranks.length; i++) order[i] = positions[ranks[i]!]!;
}

/** Positions whose keys agree so far: on their first `field` elements if they are tuples, and on `digit` digits. */
interface Stretch {
  readonly start: number;
  readonly end: number;
  readonly field: number;
  readonly digit: number;
}

/**
 * What `orderByComparison` gives for `compareKeys` or its reverse, several times faster for numbers, strings, and
 * tuples of them. It sorts by the keys' first 32 bits, then each stretch of ties by the next 32, and so on.
 */
export function naturalOrder(keys: KeyList<unknown>, descending: boolean): Int32Array {
  const order = identityOrder(keys.length);
  const words = new Int32Array(keys.length);
  const compare: Compare<unknown> = descending ? (a, b) => compareKeys(b, a) : compareKeys;
  const pending: Stretch[] = [{ start: 0, end: keys.length, field: 0, digit: 0 }];
  for (let stretch = pending.pop(); stretch; stretch = pending.pop()) {
    const { start, end, field, digit } = stretch;
    const positions = order.subarray(start, end);
    const digits = words.subarray(start, end);
    const following = end - start > SMALL ? fillDigits(digits, positions, keys, field, digit) : undefined;
    if (following === undefined) {
      sortByComparison(positions, keys, compare);
      continue;
    }
    if (descending) for (let i = 0; i < digits.length; i++) digits[i] = ~digits[i]!;
    radixSort(digits, positions);
    if (following < 0 && field + 1 >= keys.width) continue;
    for (let from = start, to = start; from < end; from = to) {
      while (to < end && words[to] === words[from]) to++;
      if (to - from <= SMALL) insertionSort(order, from, to, keys, compare);
      else if (following < 0) pending.push({ start: from, end: to, field: field + 1, digit: 0 });
      else pending.push({ start: from, end: to, field, digit: following });
    }
  }
  return order;
}

/** Writes one digit of each key. Gives the next digit, -1 if this was the last, or undefined if keys have no digits. */
function fillDigits(
  digits: Int32Array,
  positions: Int32Array,
  keys: KeyList<unknown>,
  field: number,
  digit: number,
): number | undefined {
  const fill = typeof keys.part(positions[0]!, field) === "string" ? fillFromStrings : fillFromNumbers;
  return fill(digits, positions, keys, field, digit);
}

function fillFromNumbers(
  digits: Int32Array,
  positions: Int32Array,
  keys: KeyList<unknown>,
  field: number,
  digit: number,
): number | undefined {
  let i = 0;
  for (; digit === 0 && i < positions.length; i++) {
    const key = keys.part(positions[i]!, field);
    if (typeof key !== "number" || (key | 0) !== key) break;
    digits[i] = key;
  }
  if (i === positions.length) return -1;
  for (i = 0; i < positions.length; i++) {
    const key = keys.part(positions[i]!, field);
    if (typeof key !== "number") return undefined;
    // A double's bits sort as it does once those of a negative one are inverted. Adding 0 turns -0 into 0.
    double[0] = key + 0;
    const invert = halves[1]! >> 31;
    if (key !== key) digits[i] = 0x7fffffff;
    else digits[i] = digit === 0 ? halves[1]! ^ (invert >>> 1) : halves[0]! ^ invert ^ 0x80000000;
  }
  return digit === 0 ? 1 : -1;
}

/** Here `digit` counts characters: four to a word while they fit in a byte, else one. Zero marks the string's end. */
function fillFromStrings(
  digits: Int32Array,
  positions: Int32Array,
  keys: KeyList<unknown>,
  field: number,
  digit: number,
  count = 4,
): number | undefined {
  let longest = 0;
  for (let i = 0; i < positions.length; i++) {
    const key = keys.part(positions[i]!, field);
    if (typeof key !== "string") return undefined;
    if (key.length > longest) longest = key.length;
    let word = 0;
    for (let at = digit; at < digit + count; at++) {
      const unit = at < key.length ? key.charCodeAt(at) + 1 : 0;
      if (unit > 0xff && count > 1) return fillFromStrings(digits, positions, keys, field, digit, 1);
      word = (word << 8) | unit;
    }
    digits[i] = word ^ 0x80000000;
  }
  return longest > digit + count ? digit + count : -1;
}

function insertionSort(
  order: Int32Array,
  start: number,
  end: number,
  keys: KeyList<unknown>,
  compare: Compare<unknown>,
): void {
  for (let i = start + 1; i < end; i++) {
    const position = order[i]!;
    let at = i;
    for (; at > start && compare(keys.get(order[at - 1]!), keys.get(position)) > 0; at--) order[at] = order[at - 1]!;
    order[at] = position;
  }
}
