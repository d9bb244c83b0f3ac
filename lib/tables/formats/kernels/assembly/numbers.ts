/** These turn stored integers into doubles. They give false if one would not be exact, and the caller then takes over. */
import { load32, load64 } from "./bytes";

const MAX_SAFE: i64 = (i64(1) << 53) - 1;

function storeIfSafe(to: usize, value: i64): bool {
  store<f64>(to, f64(value));
  return u64(value + MAX_SAFE) <= u64(2 * MAX_SAFE);
}

export function fromInts(from: usize, count: i32, to: usize): bool {
  const end = to + 8 * count;
  if (ASC_FEATURE_SIMD) {
    for (; to < end; to += 16, from += 8) v128.store(to, f64x2.convert_low_i32x4_s(v128.load64_zero(from)));
  } else for (; to < end; to += 8, from += 4) store<f64>(to, f64(i32(load32(from))));
  return true;
}

export function fromLongs(from: usize, count: i32, to: usize): bool {
  let done = 0;
  if (ASC_FEATURE_SIMD) {
    // No instruction converts longs. But added to the bits of 1.5 * 2^52, one of up to 51 bits gives the bits of the sum.
    const base = f64x2.splat(f64(i64(3) << 51));
    let changed = i64x2.splat(0);
    for (; done + 2 <= count; done += 2) {
      const raised = i64x2.add(v128.load(from + 8 * done), base);
      changed = v128.or(changed, v128.xor(raised, base));
      v128.store(to + 8 * done, f64x2.sub(raised, base));
    }
    if (v128.any_true(i64x2.shr_u(changed, 52))) done = 0;
  }
  for (; done < count; done++) if (!storeIfSafe(to + 8 * done, load64(from + 8 * done))) return false;
  return true;
}

/** Two's complement of `size` bytes each, with the most significant first, as decimals are stored. */
export function fromBigEndians(from: usize, count: i32, to: usize, size: i32): bool {
  const leading = max(size - 8, 0);
  for (const end = to + 8 * count; to < end; to += 8, from += size) {
    const value = i64(bswap<u64>(load64(from + leading))) >> (8 * max(8 - size, 0));
    for (let i = 0; i < leading; i++) if (load<i8>(from + i) != i8(value >> 63)) return false;
    if (!storeIfSafe(to, value)) return false;
  }
  return true;
}

function microsOf(nanos: i64): i64 {
  return nanos / 1000 - i64(nanos % 1000 < 0);
}

/** Nanoseconds to microseconds. Unless it may truncate, it gives up on any that do not divide. */
export function fromNanos(from: usize, count: i32, to: usize, truncate: bool): bool {
  for (const end = to + 8 * count; to < end; to += 8, from += 8) {
    const micros = microsOf(load64(from));
    if (!storeIfSafe(to, micros) || (!truncate && micros * 1000 != load64(from))) return false;
  }
  return true;
}

const JULIAN_DAY_OF_1970 = 2_440_588;
const MICROS_PER_DAY: i64 = 86_400_000_000;

/** The same for nanoseconds of the day, followed by a Julian day. */
export function fromInt96(from: usize, count: i32, to: usize, truncate: bool): bool {
  for (const end = to + 8 * count; to < end; to += 8, from += 12) {
    const micros = microsOf(load64(from));
    const days = i64(i32(load32(from + 8))) - JULIAN_DAY_OF_1970;
    if (!storeIfSafe(to, days * MICROS_PER_DAY + micros) || (!truncate && micros * 1000 != load64(from))) return false;
  }
  return true;
}
