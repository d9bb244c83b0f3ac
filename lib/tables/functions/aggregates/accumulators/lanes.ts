/**
 * Where there are few groups, most rows must wait for the store of the row before. So four rows in turn add to four
 * copies of their group's total. That changes the order of the additions, and so is only for integers.
 */
const LANES = 4;
const MOST_GROUPS = 16;
const LEAST_ROWS = 256;

const counts = new Int32Array(MOST_GROUPS * LANES);
const sums = new Float64Array(MOST_GROUPS * LANES);

/** `state` has one double for each group. */
export const suitsLanes = (state: Float64Array, rows: number): boolean =>
  state.length <= MOST_GROUPS && rows >= LEAST_ROWS;

export function countInLanes(state: Float64Array, groups: Int32Array, from: number, to: number): void {
  if (state.length === 1) return void (state[0]! += to - from);
  const lanes = counts.fill(0);
  let row = from;
  for (; row + LANES <= to; row += LANES) {
    lanes[groups[row]! << 2]!++;
    lanes[(groups[row + 1]! << 2) | 1]!++;
    lanes[(groups[row + 2]! << 2) | 2]!++;
    lanes[(groups[row + 3]! << 2) | 3]!++;
  }
  for (; row < to; row++) lanes[groups[row]! << 2]!++;
  for (let lane = 0; lane < state.length * LANES; lane++) state[lane >> 2]! += lanes[lane]!;
}

/** The totals of each group's lanes, which are -0 where no row came. Gives nothing if they might not be exact. */
export function sumInLanes(
  groups: Int32Array,
  values: Float64Array,
  from: number,
  to: number,
): Float64Array | undefined {
  const lanes = sums.fill(-0);
  let magnitude = 0;
  let row = from;
  // Adding 0 turns a -0 into 0.
  for (; row + LANES <= to; row += LANES) {
    const a = values[row]!;
    const b = values[row + 1]!;
    const c = values[row + 2]!;
    const d = values[row + 3]!;
    lanes[groups[row]! << 2]! += a + 0;
    lanes[(groups[row + 1]! << 2) | 1]! += b + 0;
    lanes[(groups[row + 2]! << 2) | 2]! += c + 0;
    lanes[(groups[row + 3]! << 2) | 3]! += d + 0;
    magnitude += Math.abs(a) + Math.abs(b) + (Math.abs(c) + Math.abs(d));
  }
  for (; row < to; row++) {
    lanes[groups[row]! << 2]! += values[row]! + 0;
    magnitude += Math.abs(values[row]!);
  }
  if (magnitude > Number.MAX_SAFE_INTEGER) return undefined;
  for (let group = 0, at = 0; group < MOST_GROUPS; group++, at += LANES) {
    lanes[group] = lanes[at]! + lanes[at + 1]! + lanes[at + 2]! + lanes[at + 3]!;
  }
  return lanes;
}
