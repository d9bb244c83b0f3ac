const SMALL = 48;

/** The positions 0 to `length` - 1. */
export function identityOrder(length: number): Int32Array {
  const order = new Int32Array(length);
  for (let i = 0; i < length; i++) order[i] = i;
  return order;
}

/**
 * Sorts `words` as signed integers, in place and stably, and moves the elements of `order` along with them. It makes
 * one pass for each digit in which the words differ.
 */
export function radixSort(words: Int32Array, order: Int32Array): void {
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
  const passes = Math.ceil(bits / (length < 4096 ? 8 : 11));
  const width = Math.ceil(bits / passes);
  const counts = new Int32Array(1 << width);
  let from = { words, order };
  let to: typeof from = { words: new Int32Array(length), order: new Int32Array(length) };
  for (let pass = 0; pass < passes; pass++) {
    scatter(from.words, from.order, to.words, to.order, counts.fill(0), least, pass * width);
    [from, to] = [to, from];
  }
  if (from.words === words) return;
  words.set(from.words);
  order.set(from.order);
}

function scatter(
  words: Int32Array,
  order: Int32Array,
  toWords: Int32Array,
  toOrder: Int32Array,
  counts: Int32Array,
  least: number,
  shift: number,
): void {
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
