import { identityOrder, radixSort } from "../../../core/shuffle/radix-sort.js";
import type { Vector } from "../../columns/batch.js";
import { listed } from "../../columns/dictionary.js";
import { type Comparator, comparatorFor, compareStrings } from "../../columns/ordering.js";
import { layoutOf } from "../../columns/types.js";
import { codesOf, compactDictionary, valuesOf } from "../../columns/vector.js";
import type { OrderColumn } from "./order.js";

/** Signed words for each row, most significant first, that compare as the rows do in one column of an order. */
export function sortWords(vector: Vector, key: OrderColumn): Int32Array[] {
  const words = ascendingWords(vector, key);
  const { valid } = vector;
  if (key.descending) for (const word of words) for (let row = 0; row < word.length; row++) word[row] = ~word[row]!;
  if (valid === null) return words;
  for (const word of words) for (let row = 0; row < word.length; row++) if (valid[row] === 0) word[row] = 0;
  const presence = new Int32Array(valid);
  return [key.nullsFirst ? presence : presence.map((flag) => -flag), ...words];
}

function ascendingWords(vector: Vector, { type }: OrderColumn): Int32Array[] {
  const { values } = vector;
  const layout = layoutOf(type);
  if (layout === "dictionary") return [stringRanks(vector)];
  if (!ArrayBuffer.isView(values)) {
    const boxed = valuesOf(vector, type);
    const compare = comparatorFor(type);
    return [
      ranksOf(
        boxed,
        identityOrder(boxed.length).sort((a, b) => compare(boxed[a]!, boxed[b]!)),
        compare,
      ),
    ];
  }
  const whole = new Int32Array(values);
  if (layout === "int32" || layout === "bytes") return [whole];
  for (let row = 0; row < whole.length; row++) if (whole[row] !== values[row]) return doubleWords(values);
  return [whole];
}

/** A double's bits order like the double, once those of negative ones are flipped. */
function doubleWords(values: ArrayLike<number>): Int32Array[] {
  const double = new Float64Array(1);
  const halves = new Int32Array(double.buffer);
  const high = new Int32Array(values.length);
  const low = new Int32Array(values.length);
  for (let row = 0; row < high.length; row++) {
    const value = values[row]!;
    if (value !== value) high[row] = 2 ** 31 - 1;
    else {
      double[0] = value + 0; // Turns -0 into 0.
      const sign = halves[1]! >> 31;
      high[row] = halves[1]! ^ (sign >>> 1);
      low[row] = halves[0]! ^ sign ^ -(2 ** 31);
    }
  }
  return [high, low];
}

/** The rank of each value, given their positions in sorted order. Equal values share one. */
function ranksOf<T>(values: readonly T[], sorted: Int32Array, compare: Comparator<T>): Int32Array {
  const ranks = new Int32Array(values.length);
  for (let i = 1, rank = 0; i < sorted.length; i++) {
    if (compare(values[sorted[i - 1]!]!, values[sorted[i]!]!) !== 0) rank++;
    ranks[sorted[i]!] = rank;
  }
  return ranks;
}

/** Sorts the dictionary, not the rows. */
function stringRanks(vector: Vector): Int32Array {
  const used = vector.dictionary!.length > vector.values.length ? compactDictionary(vector) : vector;
  const strings = listed(used.dictionary!);
  const sorted = identityOrder(strings.length);
  sortStrings(strings, sorted, new Int32Array(strings.length), 0);
  const byCode = ranksOf(strings, sorted, (a, b) => Number(a !== b));
  const codes = codesOf(used);
  const ranks = new Int32Array(codes.length);
  for (let row = 0; row < ranks.length; row++) ranks[row] = byCode[codes[row]!]!;
  return ranks;
}

const FEW_STRINGS = 12;
const MAX_RADIX_DEPTH = 256;

/** Sorts positions of strings that agree up to `depth`: by their next two code units, and then each tie by the rest. */
function sortStrings(strings: readonly string[], order: Int32Array, words: Int32Array, depth: number): void {
  let longest = 0;
  for (let i = 0; i < order.length; i++) {
    const text = strings[order[i]!]!;
    longest = Math.max(longest, text.length);
    words[i] = ((unitAt(text, depth) << 16) | unitAt(text, depth + 1)) ^ -(2 ** 31);
  }
  if (longest <= depth) {
    for (let i = 0; i < order.length; i++) words[i] = strings[order[i]!]!.length;
    return radixSort(words, order);
  }
  if (depth > MAX_RADIX_DEPTH) return void order.sort((a, b) => compareStrings(strings[a]!, strings[b]!));
  radixSort(words, order);
  for (let start = 0, end = 1; start < order.length; start = end++) {
    while (end < order.length && words[end] === words[start]) end++;
    if (end - start > FEW_STRINGS)
      sortStrings(strings, order.subarray(start, end), words.subarray(start, end), depth + 2);
    else insertStrings(strings, order, start, end);
  }
}

function insertStrings(strings: readonly string[], order: Int32Array, start: number, end: number): void {
  for (let i = start + 1; i < end; i++) {
    const position = order[i]!;
    let at = i;
    for (; at > start && compareStrings(strings[order[at - 1]!]!, strings[position]!) > 0; at--)
      order[at] = order[at - 1]!;
    order[at] = position;
  }
}

/** A code unit, with surrogates moved above the rest so that the order is that of code points. */
function unitAt(text: string, index: number): number {
  const unit = index < text.length ? text.charCodeAt(index) : 0;
  return unit < 0xd800 ? unit : unit < 0xe000 ? unit + 0x2000 : unit - 0x800;
}
