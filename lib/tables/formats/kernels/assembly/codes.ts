/** Loops over lists of 32-bit integers. A code is a position in a dictionary or a page, or -1 for a null. */
import { copyRoughly, load32, load64 } from "./bytes";
import { spreadLanes } from "./lanes";

export function sum(from: usize, count: i32): i32 {
  const end = from + 4 * count;
  let total = 0;
  if (ASC_FEATURE_SIMD) {
    let lanes = i32x4.splat(0);
    for (; from + 32 <= end; from += 32) lanes = i32x4.add(lanes, i32x4.add(v128.load(from), v128.load(from, 16)));
    lanes = i32x4.add(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
    total = i32x4.extract_lane(lanes, 0) + i32x4.extract_lane(lanes, 1);
  }
  for (; from < end; from += 4) total += load<i32>(from);
  return total;
}

/** -1 if there are none. */
export function largest(from: usize, count: i32): i32 {
  const end = from + 4 * count;
  let most = -1;
  if (ASC_FEATURE_SIMD) {
    let lanes = i32x4.splat(-1);
    for (; from + 32 <= end; from += 32) lanes = i32x4.max_s(lanes, i32x4.max_s(v128.load(from), v128.load(from, 16)));
    lanes = i32x4.max_s(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
    most = max(i32x4.extract_lane(lanes, 0), i32x4.extract_lane(lanes, 1));
  }
  for (; from < end; from += 4) most = max(most, load<i32>(from));
  return most;
}

/** Writes 0, 1, 2 and so on. */
export function sequence(to: usize, count: i32): void {
  if (ASC_FEATURE_SIMD) {
    const step = i32x4.splat(4);
    let lanes = i32x4(0, 1, 2, 3);
    for (const end = to + 4 * count; to < end; to += 16, lanes = i32x4.add(lanes, step)) v128.store(to, lanes);
  } else for (let i = 0; i < count; i++) store<i32>(to + 4 * i, i);
}

/** Gives the next code to each row whose level is 1, and -1 to each whose level is 0. */
export function spread(codes: usize, levels: usize, count: i32, to: usize): void {
  const end = to + 4 * count;
  if (ASC_FEATURE_SIMD) {
    for (; to < end; to += 16, levels += 16) {
      const nulls = i32x4.eq(v128.load(levels), i32x4.splat(0));
      const present = i32x4.bitmask(nulls) ^ 15;
      v128.store(to, v128.or(spreadLanes(v128.load(codes), present), nulls));
      codes += 4 * popcnt(present);
    }
  } else {
    for (; to < end; to += 4, codes += 4 * load<i32>(levels), levels += 4) {
      store<i32>(to, load<i32>(codes) | (load<i32>(levels) - 1));
    }
  }
}

/** Writes a byte for each code, 0 for a null and 1 otherwise, and gives nulls the code 0. Says whether there was one. */
export function splitNulls(codes: usize, count: i32, valid: usize): bool {
  const end = codes + 4 * count;
  let signs = 0;
  if (ASC_FEATURE_SIMD) {
    const zeros = i32x4.splat(0);
    for (; codes + 32 <= end; codes += 32, valid += 8) {
      const low = v128.load(codes);
      const high = v128.load(codes, 16);
      const halves = i16x8.narrow_i32x4_s(low, high);
      const bytes = i8x16.narrow_i16x8_s(halves, halves);
      signs |= -i8x16.bitmask(bytes);
      v128.store(valid, i8x16.neg(i8x16.ge_s(bytes, zeros)));
      v128.store(codes, i32x4.max_s(low, zeros));
      v128.store(codes, i32x4.max_s(high, zeros), 16);
    }
  }
  for (; codes < end; codes += 4, valid++) {
    const code = load<i32>(codes);
    signs |= code;
    store<u8>(valid, u8(code >= 0));
    store<i32>(codes, max(code, 0));
  }
  return signs < 0;
}

// These copy the entries of a table at the given positions. Ascending positions may gather a table into itself.

export function gather32(table: usize, positions: usize, count: i32, to: usize): void {
  const end = positions + 4 * count;
  for (; positions + 16 <= end; positions += 16, to += 16) {
    store<u32>(to, load32(table + 4 * load<u32>(positions)));
    store<u32>(to, load32(table + 4 * load<u32>(positions, 4)), 4);
    store<u32>(to, load32(table + 4 * load<u32>(positions, 8)), 8);
    store<u32>(to, load32(table + 4 * load<u32>(positions, 12)), 12);
  }
  for (; positions < end; positions += 4, to += 4) store<u32>(to, load32(table + 4 * load<u32>(positions)));
}

export function gather64(table: usize, positions: usize, count: i32, to: usize): void {
  const end = positions + 4 * count;
  for (; positions + 16 <= end; positions += 16, to += 32) {
    store<u64>(to, load64(table + 8 * load<u32>(positions)));
    store<u64>(to, load64(table + 8 * load<u32>(positions, 4)), 8);
    store<u64>(to, load64(table + 8 * load<u32>(positions, 8)), 16);
    store<u64>(to, load64(table + 8 * load<u32>(positions, 12)), 24);
  }
  for (; positions < end; positions += 4, to += 8) store<u64>(to, load64(table + 8 * load<u32>(positions)));
}

export function gatherBytes(table: usize, positions: usize, count: i32, to: usize, size: usize): void {
  for (const end = positions + 4 * count; positions < end; positions += 4, to += size) {
    inline.always(copyRoughly(to, table + size * load<u32>(positions), size));
  }
}

/** Lists the rows whose code has the verdict 1, and gives their number. The first verdict is that of null. */
export function selectByCode(codes: usize, count: i32, verdicts: usize, rows: usize): i32 {
  let to = rows;
  let row = 0;
  // Every row is stored, and kept by moving on, so that there is no branch to mispredict.
  for (; row + 2 <= count; row += 2, codes += 8) {
    store<i32>(to, row);
    to += 4 * u32(load<u8>(verdicts + load<i32>(codes), 1));
    store<i32>(to, row + 1);
    to += 4 * u32(load<u8>(verdicts + load<i32>(codes, 4), 1));
  }
  store<i32>(to, row);
  return i32((to - rows) >> 2) + (row < count ? i32(load<u8>(verdicts + load<i32>(codes), 1)) : 0);
}
