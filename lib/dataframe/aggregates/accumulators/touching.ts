/** A table with more doubles than this has outgrown the processor's cache. */
const CACHED_DOUBLES = 2 ** 16;
const STEP_ROWS = 256;

/** Written to, or V8 would drop the reads. */
const sink = new Float64Array(1);

/**
 * Has `update` take rows a few at a time, after their groups' places in a large table have been read. An update waits
 * for each cache miss in turn, while a loop that only reads takes many at once, in half the time overall.
 */
export function touchingFirst(
  { numbers, width }: { readonly numbers: Float64Array; readonly width: number },
  groups: Int32Array,
  from: number,
  to: number,
  update: (from: number, to: number) => void,
): void {
  if (numbers.length <= CACHED_DOUBLES || to - from < STEP_ROWS) return update(from, to);
  for (let start = from; start < to; start += STEP_ROWS) {
    const end = Math.min(to, start + STEP_ROWS);
    touch(numbers, width, groups, start, end);
    update(start, end);
  }
}

function touch(numbers: Float64Array, width: number, groups: Int32Array, from: number, to: number): void {
  let sum = 0;
  for (let row = from; row < to; row++) {
    const at = groups[row]! * width;
    sum += numbers[at]! + numbers[at + width - 1]!;
  }
  sink[0] = sum;
}
