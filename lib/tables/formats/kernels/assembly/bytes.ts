/** What a kernel returns for input that breaks its format. */
export const DAMAGED: i32 = -1;

// The last argument says that the address may be odd, which the JavaScript build has to know.

export function load16(at: usize): u32 {
  return load<u16>(at, 0, 1);
}

export function load32(at: usize): u32 {
  return load<u32>(at, 0, 1);
}

export function load64(at: usize): u64 {
  return load<u64>(at, 0, 1);
}

export function copy16(to: usize, from: usize): void {
  if (ASC_FEATURE_SIMD) v128.store(to, v128.load(from));
  else for (let i: usize = 0; i < 16; i++) store<u8>(to + i, load<u8>(from + i));
}

/** Copies in steps of 16 bytes, and at least one step. */
export function copyRoughly(to: usize, from: usize, length: usize): void {
  let done: usize = 0;
  do inline.always(copy16(to + done, from + done));
  while ((done += 16) < length);
}

/** Appends output from `back` bytes ago. If that is less than `length`, those bytes repeat. */
export function copyMatch(to: usize, back: usize, length: usize): void {
  const from = to - back;
  const end = to + length;
  // Each step doubles the stretch that holds the pattern, until whole steps no longer overlap.
  for (; to - from < 16; to += to - from) {
    inline.always(copy16(to, from));
    if (to + (to - from) >= end) return;
  }
  inline.always(copyRoughly(to, from, end - to));
}

/** Up to 25 bits, from `bit` bits after an address. */
export function bitsAt(start: usize, bit: i32, width: i32): u32 {
  return (load32(start + (bit >> 3)) >> (bit & 7)) & ((1 << width) - 1);
}

/** Up to 64 bits. */
export function wideBitsAt(start: usize, bit: u32, width: u32): u64 {
  const at = start + (bit >> 3);
  const shift = u64(bit & 7);
  const bits = (load64(at) >> shift) | ((u64(load<u8>(at, 8)) << 1) << (63 - shift));
  return width == 64 ? bits : bits & ((u64(1) << width) - 1);
}
