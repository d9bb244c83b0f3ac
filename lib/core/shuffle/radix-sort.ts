const SMALL = 48;
/** This many words, with their positions and as much room again, fit in the processor's cache. */
const CACHED = 1 << 15;

interface Items {
  readonly words: Int32Array;
  readonly order: Int32Array;
}

/** The positions 0 to `length` - 1. */
export function identityOrder(length: number): Int32Array {
  const order = new Int32Array(length);
  for (let i = 0; i < length; i++) order[i] = i;
  return order;
}

/** Sorts `words` as signed integers, in place and stably, and moves the elements of `order` along with them. */
export function radixSort(words: Int32Array, order: Int32Array): void {
  sort({ words, order }, undefined);
}

/** Makes one pass for each digit in which the words differ. `spare`, if given, is room of the same length. */
function sort(items: Items, spare: Items | undefined): void {
  const { words, order } = items;
  const { length } = words;
  if (length <= SMALL) return insertionSort(words, order);
  let least = words[0]!;
  let most = least;
  let sorted = true;
  for (let i = 1; i < length; i++) {
    const word = words[i]!;
    if (word >= most) most = word;
    else {
      sorted = false;
      if (word < least) least = word;
    }
  }
  if (sorted) return;

  const bits = 32 - Math.clz32(most - least);
  let [from, to] = [items, spare ?? { words: new Int32Array(length), order: new Int32Array(length) }];
  if (length > 4 * CACHED && bits > 11) {
    // One pass over memory cuts the words by their top digit, into parts that are then sorted within the cache.
    const width = Math.min(11, Math.ceil(Math.log2(length / CACHED)) + 1);
    const ends = new Int32Array(1 << width);
    scatter(from, to, ends, least, bits - width);
    ends.forEach((end, digit) => {
      const [part, room] = [to, from].map((whole) => slice(whole, ends[digit - 1] ?? 0, end));
      sort(part!, room);
      copy(part!, room!);
    });
    return;
  }
  const passes = Math.ceil(bits / (length < 4096 ? 8 : 11));
  const width = Math.ceil(bits / passes);
  const counts = new Int32Array(1 << width);
  for (let pass = 0; pass < passes; pass++) {
    scatter(from, to, counts.fill(0), least, pass * width);
    [from, to] = [to, from];
  }
  if (from !== items) copy(from, items);
}

const slice = ({ words, order }: Items, start: number, end: number): Items => ({
  words: words.subarray(start, end),
  order: order.subarray(start, end),
});

function copy(from: Items, to: Items): void {
  to.words.set(from.words);
  to.order.set(from.order);
}

/** Orders items by one digit, and leaves in `counts` where each value of the digit ends. */
function scatter({ words, order }: Items, to: Items, counts: Int32Array, least: number, shift: number): void {
  const { words: toWords, order: toOrder } = to;
  const mask = counts.length - 1;
  for (let i = 0; i < words.length; i++) counts[((words[i]! - least) >>> shift) & mask]!++;
  for (let digit = 0, start = 0; digit <= mask; digit++) {
    const count = counts[digit]!;
    counts[digit] = start;
    start += count;
  }
  for (let i = 0; i < words.length; i++) {
    const at = counts[((words[i]! - least) >>> shift) & mask]!++;
    toWords[at] = words[i]!;
    toOrder[at] = order[i]!;
  }
}

function insertionSort(words: Int32Array, order: Int32Array): void {
  for (let i = 1; i < words.length; i++) {
    const word = words[i]!;
    const position = order[i]!;
    let at = i;
    for (; at > 0 && words[at - 1]! > word; at--) {
      words[at] = words[at - 1]!;
      order[at] = order[at - 1]!;
    }
    words[at] = word;
    order[at] = position;
  }
}
