/** Zstandard (RFC 8878), without dictionaries. Node has it only from 22.15 on. */
import { bitsAt, DAMAGED, load32 } from "./bytes";
import { decodeFourStreams, decodeStream, forgetCodes, readCodes } from "./huffman";
import { hashOf } from "./xxhash";
import { beginFrame, runSequences } from "./zstd-sequences";

const FRAME: u32 = 0xfd2fb528;
/** With any last four bits. */
const SKIPPABLE_FRAME: u32 = 0x184d2a50;
const LARGEST_BLOCK = 128 * 1024;

// How a block, or its literals, are stored. Literals have a fourth way: compressed with the codes of the block before.
const RAW: u32 = 0;
const REPEATED: u32 = 1;
const COMPRESSED: u32 = 2;

const LITERALS = memory.data(LARGEST_BLOCK + 64);

/** Expands a series of frames, and gives the size of the output. */
export function expandZstd(from: usize, end: usize, output: usize, limit: usize): i32 {
  let to = output;
  while (from < end) {
    if (end - from < 8) return DAMAGED;
    if ((load32(from) & ~15) == SKIPPABLE_FRAME) {
      if (load32(from + 4) > end - from - 8) return DAMAGED;
      from += 8 + load32(from + 4);
      continue;
    }
    if (load32(from) != FRAME) return DAMAGED;
    const flags = u32(load<u8>(from, 4));
    const hasWindow = (flags & 32) == 0;
    const idBytes = (u32(1) << (flags & 3)) >> 1;
    from += 5 + u32(hasWindow);
    for (let i: u32 = 0; i < idBytes; i++) if (load<u8>(from++) != 0) return DAMAGED;
    from += flags >> 6 == 0 ? u32(!hasWindow) : 1 << (flags >> 6);

    beginFrame();
    forgetCodes();
    const first = to;
    for (let isLast = false; !isLast;) {
      const header = bitsAt(from, 0, 24);
      const kind = (header >> 1) & 3;
      const size = header >> 3;
      const start = from + 3;
      isLast = (header & 1) == 1;
      from = start + (kind == REPEATED ? 1 : size);
      if (from > end || kind > COMPRESSED) return DAMAGED;
      if (kind == COMPRESSED) {
        to = expandBlock(start, from, first, to, limit);
        if (to == 0) return DAMAGED;
        continue;
      }
      if (size > limit - to) return DAMAGED;
      if (kind == RAW) memory.copy(to, start, size);
      else memory.fill(to, load<u8>(start), size);
      to += size;
    }
    if ((flags & 4) == 0) continue;
    if (end - from < 4 || load32(from) != u32(hashOf(first, to - first))) return DAMAGED;
    from += 4;
  }
  return i32(to - output);
}

/** Finds the block's literals, and runs its sequences over them. */
function expandBlock(from: usize, end: usize, first: usize, to: usize, limit: usize): usize {
  const kind = bitsAt(from, 0, 2);
  const form = bitsAt(from, 2, 2);
  if (kind < COMPRESSED) {
    const count = form & 1 ? bitsAt(from, 4, form == 1 ? 12 : 20) : bitsAt(from, 3, 5);
    const start = from + (form & 1 ? (form + 3) >> 1 : 1);
    const next = start + (kind == RAW ? count : 1);
    if (next > end || count > u32(LARGEST_BLOCK)) return 0;
    if (kind == REPEATED) memory.fill(LITERALS, load<u8>(start), count);
    const literals = kind == RAW ? start : LITERALS;
    return runSequences(next, end, literals, literals + count, first, to, limit);
  }
  const width = 6 + 4 * max<i32>(form, 1);
  const count = bitsAt(from, 4, width);
  let start = from + ((4 + 2 * width) >> 3);
  const next = start + bitsAt(from, 4 + width, width);
  if (next > end || count > u32(LARGEST_BLOCK)) return 0;
  const described = kind == COMPRESSED ? readCodes(start, next) : 0;
  if (described < 0) return 0;
  start += described;
  const decoded =
    form == 0 ? decodeStream(start, next, LITERALS, count) : decodeFourStreams(start, next, LITERALS, count);
  return decoded ? runSequences(next, end, LITERALS, LITERALS + count, first, to, limit) : 0;
}
