/** These list the rows whose value lies from `min` to `max`, and give their number. */
import { packLanes } from "./lanes";

export function selectIntsWithin(values: usize, count: i32, min: i32, max: i32, rows: usize): i32 {
  let to = rows;
  let row = 0;
  if (ASC_FEATURE_SIMD) {
    for (let four = i32x4(0, 1, 2, 3); row + 4 <= count; row += 4, four = i32x4.add(four, i32x4.splat(4))) {
      const lanes = v128.load(values + 4 * row);
      const mask = i32x4.bitmask(v128.and(i32x4.ge_s(lanes, i32x4.splat(min)), i32x4.le_s(lanes, i32x4.splat(max))));
      v128.store(to, packLanes(four, mask));
      to += 4 * popcnt(mask);
    }
  }
  for (; row < count; row++) {
    const value = load<i32>(values + 4 * row);
    store<i32>(to, row);
    if (value >= min && value <= max) to += 4;
  }
  return i32((to - rows) >> 2);
}

/** NaN counts as above every number, so a `max` of NaN is no limit. */
export function selectDoublesWithin(values: usize, count: i32, min: f64, max: f64, rows: usize): i32 {
  let to = rows;
  let row = 0;
  const isOpen = isNaN(max);
  if (ASC_FEATURE_SIMD) {
    for (let four = i32x4(0, 1, 2, 3); row + 4 <= count; row += 4, four = i32x4.add(four, i32x4.splat(4))) {
      const low = v128.load(values + 8 * row);
      const high = v128.load(values + 8 * row, 16);
      const below = maskOf(f64x2.lt(low, f64x2.splat(min)), f64x2.lt(high, f64x2.splat(min)));
      const upTo = maskOf(f64x2.le(low, f64x2.splat(max)), f64x2.le(high, f64x2.splat(max)));
      const mask = ~below & (isOpen ? 15 : upTo);
      v128.store(to, packLanes(four, mask));
      to += 4 * popcnt(mask);
    }
  }
  for (; row < count; row++) {
    const value = load<f64>(values + 8 * row);
    store<i32>(to, row);
    if (!(value < min) && (isOpen || value <= max)) to += 4;
  }
  return i32((to - rows) >> 2);
}

function maskOf(low: v128, high: v128): i32 {
  return i64x2.bitmask(low) | (i64x2.bitmask(high) << 2);
}
