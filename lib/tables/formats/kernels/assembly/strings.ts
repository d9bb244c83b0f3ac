import { copyRoughly } from "./bytes";

/** Copies strings, given by a start and an end each, so that they follow one another, and notes where each then starts. */
export function joinStrings(bytes: usize, bounds: usize, count: i32, text: usize, starts: usize): void {
  let length = 0;
  for (const end = bounds + 8 * count; bounds < end; bounds += 8, starts += 4) {
    const size = load<i32>(bounds, 4) - load<i32>(bounds);
    inline.always(copyRoughly(text + length, bytes + load<i32>(bounds), size));
    store<i32>(starts, length);
    length += size;
  }
  store<i32>(starts, length);
}

/** Turns the starts of strings in valid UTF-8 into those in UTF-16. Gives false if one lies inside a character. */
export function countUtf16(text: usize, starts: usize, count: i32): bool {
  let at = text;
  let units = 0;
  for (let i = 1; i <= count; i++) {
    const end = text + load<i32>(starts + 4 * i);
    if (at < end && (load<u8>(at) & 0xc0) == 0x80) return false;
    for (; at < end; at++) units += i32((load<u8>(at) & 0xc0) != 0x80) + i32(load<u8>(at) >= 0xf0);
    store<i32>(starts + 4 * i, units);
  }
  return true;
}
