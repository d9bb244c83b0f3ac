import { DAMAGED, wideBitsAt } from "./bytes";

let next: usize = 0;

function readVarInt(): u64 {
  let value: u64 = 0;
  for (let shift: u64 = 0, more = true; more && shift < 70; shift += 7, more = load<u8>(next++) >= 0x80) {
    value |= u64(load<u8>(next) & 0x7f) << shift;
  }
  return value;
}

function readZigZag(): u64 {
  const value = readVarInt();
  return (value >> 1) ^ (0 - (value & 1));
}

/**
 * Decodes the blocks of DELTA_BINARY_PACKED, from the first value on, to integers of 4 or 8 bytes. Gives the number of
 * bytes used. The sums wrap around, as the format requires.
 */
export function decodeDeltas(
  from: usize,
  end: usize,
  miniblocks: u32,
  perMiniblock: u32,
  count: u32,
  to: usize,
  size: usize,
): i32 {
  next = from;
  let value = readZigZag();
  store<u64>(to, value);
  for (let done: u32 = 1; done < count;) {
    const least = readZigZag();
    const widths = next;
    if (next > end || miniblocks > end - next) return DAMAGED;
    next += miniblocks;
    for (let miniblock: u32 = 0; miniblock < miniblocks && done < count; miniblock++) {
      const start = next;
      const width = u32(load<u8>(widths + miniblock));
      const stop = done + min(count - done, perMiniblock);
      if (width > 64 || u64(stop - done) * width > u64(end - start) * 8) return DAMAGED;
      for (let bit: u32 = 0; done < stop; done++, bit += width) {
        value += least + inline.always(wideBitsAt(start, bit, width));
        store<u64>(to + size * done, value, 0, 4); // The next value overwrites what a narrow one has too much.
      }
      next += usize(min<u64>(u64(perMiniblock >> 3) * width, end - start));
    }
  }
  return next > end ? DAMAGED : i32(next - from);
}
