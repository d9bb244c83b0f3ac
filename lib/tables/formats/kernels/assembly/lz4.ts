import { copyMatch, copyRoughly, DAMAGED, load16 } from "./bytes";

/** Undoes one LZ4 block, in which literals and copies take turns. Gives the size of the output. */
export function expandLz4(from: usize, end: usize, output: usize, limit: usize): i32 {
  let to = output;
  while (from < end) {
    const token = u32(load<u8>(from++));
    let length = token >> 4;
    // A length of 15 goes on in further bytes, until one is less than 255.
    for (let more = length == 15; more && from < end && length <= limit; more = load<u8>(from++) == 255) {
      length += load<u8>(from);
    }
    if (length > end - from || length > limit - to) return DAMAGED;
    inline.always(copyRoughly(to, from, length));
    from += length;
    to += length;
    if (from == end) break;

    const back = load16(from);
    from += 2;
    length = (token & 15) + 4;
    for (let more = length == 19; more && from < end && length <= limit; more = load<u8>(from++) == 255) {
      length += load<u8>(from);
    }
    if (from > end || back - 1 >= to - output || length > limit - to) return DAMAGED;
    inline.always(copyMatch(to, back, length));
    to += length;
  }
  return i32(to - output);
}
