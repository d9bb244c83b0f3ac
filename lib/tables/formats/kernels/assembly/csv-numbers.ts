/** Reads the commonest spellings of numbers: a minus, digits and a decimal mark between two of them. */

const MINUS = 45;
const ZERO = 48;
/** Up to here digits make an exact double, and one division by a power of ten rounds correctly. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
]);

/** What `digitsOf` found beside the digits: how many follow the mark, or -1 if the text is no such number. */
let places = 0;

/** The text must have from 1 to 15 bytes. */
function digitsOf(end: usize, length: i32, mark: i32): f64 {
  if (ASC_FEATURE_SIMD) {
    // The last digit is in the last lane, so that each lane has a fixed weight. Lanes before the text become 0.
    const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    const inside = i8x16.gt_s(lanes, i8x16.splat(i8(15 - length)));
    let digits = v128.and(i8x16.sub(v128.load(end - 16), i8x16.splat(i8(ZERO))), inside);
    const others = i8x16.bitmask(i8x16.gt_u(digits, i8x16.splat(9)));
    places = 0;
    if (others != 0) {
      const lane = ctz(others);
      places = 15 - lane;
      if (others != 1 << lane || places == 0 || places == length - 1 || i32(load<u8>(end - 1 - places)) != mark) {
        places = -1;
      }
      // The digits before the mark move up into its place.
      digits = i8x16.swizzle(digits, i8x16.add(lanes, i8x16.le_s(lanes, i8x16.splat(i8(lane)))));
    }
    const pairs = i16x8.shr_u(i16x8.mul(digits, i16x8.splat(10 * 256 + 1)), 8);
    const fours = i32x4.dot_i16x8_s(pairs, i32x4.splat(100 + (1 << 16)));
    const eights = i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(fours, fours), i32x4.splat(10_000 + (1 << 16)));
    return f64(i64(i32x4.extract_lane(eights, 0)) * 100_000_000 + i32x4.extract_lane(eights, 1));
  } else {
    let digits: f64 = 0;
    places = 0;
    for (let left = length; left > 0; left--) {
      const byte = i32(load<u8>(end - left));
      if (u32(byte - ZERO) <= 9) digits = digits * 10 + (byte - ZERO);
      else places = byte == mark && places == 0 && left > 1 && left < length ? left - 1 : -1;
    }
    return digits;
  }
}

function powerOfTen(exponent: i32): f64 {
  return load<f64>(POWERS_OF_TEN + 8 * min(exponent, 16));
}

/**
 * Writes a value, as a double or else an integer of 32 bits, and a byte that says whether there is one, for each cell.
 * It lists the rows that it cannot read in `rest`, and gives their number. csv/fast-values.ts explains the last four.
 */
export function readNumbers(
  text: usize,
  starts: usize,
  ends: usize,
  rows: i32,
  values: usize,
  isWide: bool,
  valid: usize,
  rest: usize,
  mark: i32,
  scale: i32,
  bound: f64,
  suspect: f64,
): i32 {
  let left = 0;
  for (let row = 0; row < rows; row++) {
    const start = load<i32>(starts + 4 * row);
    const end = load<i32>(ends + 4 * row);
    let value: f64 = 0;
    let isRead = false;
    if (start < end) {
      const isNegative = i32(load<u8>(text + start)) == MINUS;
      const length = end - start - i32(isNegative);
      if (length > 0 && length <= EXACT_DIGITS) {
        const digits = inline.always(digitsOf(text + end, length, mark));
        const written = places <= 0 ? digits : digits / powerOfTen(places);
        // Beyond the table, any value but 0 is out of bounds.
        value = scale < 0 ? written : digits * powerOfTen(max(scale - places, 0));
        isRead = places >= 0 && (scale < 0 || places <= scale) && value < bound && written != suspect;
        if (isNegative) value = scale < 0 ? -value : 0 - value;
      }
      if (!isRead) {
        store<i32>(rest + 4 * left++, row);
        value = 0;
      }
    }
    store<u8>(valid + row, u8(isRead));
    if (isWide) store<f64>(values + 8 * row, value);
    else store<i32>(values + 4 * row, i32(reinterpret<i64>(value + f64(i64(3) << 51)))); // The low bits are the integer.
  }
  return left;
}
