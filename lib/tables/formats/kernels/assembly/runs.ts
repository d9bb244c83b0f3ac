/** Parquet's mix of repeated and bit-packed runs, which holds levels, dictionary codes and booleans. */
import { bitsAt, DAMAGED, load32, wideBitsAt } from "./bytes";

// The four integers that say where a reader stands.
/** How many bytes the last call used up. */
const USED = 0;
/** How many bits of the byte after those have been read. */
const BIT = 4;
/** How many values the current run still has. */
const LEFT = 8;
/** The run's value, or -1 if it is bit-packed. */
const REPEATED = 12;

/**
 * Unpacks up to `count` values to 32 bits each, and gives their number, which is less if the input runs out first.
 * With an output of 0 it only passes over them.
 */
export function unpackRuns(state: usize, input: usize, end: usize, width: i32, count: i32, output: usize): i32 {
  let from = input;
  let bit = load<i32>(state, BIT);
  let left = load<i32>(state, LEFT);
  let repeated = load<i32>(state, REPEATED);
  let done = 0;
  if (ASC_FEATURE_SIMD) prepareLanes(width);

  while (done < count) {
    if (left == 0) {
      let next = from;
      let header: u32 = 0;
      for (let shift = 0, more = true; more; shift += 7, more = load<u8>(next++) >= 0x80) {
        if (shift > 28) return next > end ? finish(state, from - input, 0, 0, 0, done) : DAMAGED;
        header |= u32(load<u8>(next) & 0x7f) << shift;
      }
      const isPacked = (header & 1) == 1;
      const size = isPacked ? 0 : (width + 7) >> 3;
      if (next + size > end) break;
      repeated = isPacked ? -1 : size == 0 ? 0 : load32(next) & (u32.MAX_VALUE >> (32 - 8 * size));
      if (!isPacked && repeated < 0) return DAMAGED;
      left = isPacked ? min<u32>(header >> 1, 0xfffffff) * 8 : header >> 1;
      from = next + size;
      bit = 0;
    }
    let some = min(left, count - done);
    const to = output + 4 * done;
    if (repeated >= 0 || width == 0) {
      if (output != 0) inline.always(fill(to, max(repeated, 0), some));
    } else {
      const bits = i32(end - from) * 8 - bit;
      if (some * width > bits) count = done + (some = max(bits, 0) / width);
      if (output != 0) inline.always(unpack(from, bit, width, some, to));
      bit += some * width;
      from += bit >> 3;
      bit &= 7;
    }
    left -= some;
    done += some;
  }
  return finish(state, from - input, bit, left, repeated, done);
}

function finish(state: usize, used: usize, bit: i32, left: i32, repeated: i32, done: i32): i32 {
  store<i32>(state, used, USED);
  store<i32>(state, bit, BIT);
  store<i32>(state, left, LEFT);
  store<i32>(state, repeated, REPEATED);
  return done;
}

function fill(to: usize, value: i32, count: i32): void {
  const end = to + 4 * count;
  if (ASC_FEATURE_SIMD) {
    const four = i32x4.splat(value);
    for (; to < end; to += 64) {
      v128.store(to, four);
      v128.store(to, four, 16);
      v128.store(to, four, 32);
      v128.store(to, four, 48);
    }
  } else for (; to < end; to += 4) store<i32>(to, value);
}

/** With the bits before it in its first byte, a value of up to this width fits in a lane. */
const WIDEST_IN_LANE = 25;
/** For eight values, which start at a whole byte: the four bytes that each lies in, and then a factor for each. */
const LANES = memory.data(64, 16);

/** Lanes cannot be shifted by different amounts, but they can be multiplied. That moves each value to its lane's top. */
function prepareLanes(width: i32): void {
  for (let i = 0; i < 8; i++) {
    const byte = ((i * width) >> 3) - (i < 4 ? 0 : width >> 1);
    store<u32>(LANES + 4 * i, 0x03020100 + byte * 0x01010101);
    store<u32>(LANES + 4 * i, 1 << (32 - width - ((i * width) & 7)), 32);
  }
}

function unpack(from: usize, bit: i32, width: i32, count: i32, to: usize): void {
  const end = to + 4 * count;
  if (width > WIDEST_IN_LANE) {
    for (; to < end; to += 4, bit += width) store<u32>(to, u32(wideBitsAt(from, bit, width)));
    return;
  }
  for (; to < end && (!ASC_FEATURE_SIMD || (bit & 7) != 0); to += 4, bit += width) {
    store<u32>(to, bitsAt(from, bit, width));
  }
  if (ASC_FEATURE_SIMD) {
    const lowBytes = v128.load(LANES);
    const highBytes = v128.load(LANES, 16);
    const lowFactors = v128.load(LANES, 32);
    const highFactors = v128.load(LANES, 48);
    for (from += bit >> 3; to < end; to += 32, from += width) {
      const low = i8x16.swizzle(v128.load(from), lowBytes);
      const high = i8x16.swizzle(v128.load(from + (width >> 1)), highBytes);
      v128.store(to, i32x4.shr_u(i32x4.mul(low, lowFactors), 32 - width));
      v128.store(to, i32x4.shr_u(i32x4.mul(high, highFactors), 32 - width), 16);
    }
  }
}
