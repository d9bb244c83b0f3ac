import { copy16, copyMatch, copyRoughly, DAMAGED, load32 } from "./bytes";

/** Undoes Snappy: a length, and then literals and copies of earlier output. Gives the size of the output. */
export function expandSnappy(from: usize, end: usize, output: usize, limit: usize): i32 {
  let to = output;
  while (from < end && load<u8>(from++) >= 0x80);

  while (from < end) {
    const tag = u32(load<u8>(from));
    const next = load32(from + 1);
    const kind = tag & 3;
    let length = (tag >> 2) + 1;
    if (kind == 0) {
      from++;
      if (length <= 16) inline.always(copy16(to, from));
      else {
        if (length > 60) {
          from += length - 60;
          length = (next & (u32.MAX_VALUE >> (8 * (64 - length)))) + 1;
        }
        if (from > end || length - 1 >= end - from || length > limit - to) return DAMAGED;
        inline.always(copyRoughly(to, from, length));
      }
      from += length;
    } else {
      // Which of the two short forms comes next is hard to predict, so both are worked out, and a mask picks one.
      const isShort = (kind >> 1) - 1;
      let back = (next & (0xffff >> (isShort & 8))) | ((tag << 3) & 0x700 & isShort);
      length += (((tag >> 2) & 7) + 4 - length) & isShort;
      from += kind + 1;
      if (kind == 3) {
        back = next;
        from++;
      }
      if (back - 1 >= to - output) return DAMAGED;
      if (length <= 16 && back >= length) inline.always(copy16(to, to - back));
      else inline.always(copyMatch(to, back, length));
    }
    to += length;
    if (to > limit) return DAMAGED;
  }
  return from == end ? i32(to - output) : DAMAGED;
}
