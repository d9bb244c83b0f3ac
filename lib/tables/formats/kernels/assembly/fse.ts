/** Finite State Entropy, with which Zstandard codes lengths and offsets (RFC 8878, section 4.1). */
import { bitsAt, DAMAGED } from "./bytes";

/** One state of a decoding table. A table has `1 << accuracy` of them. */
export const STATE_BYTES: usize = 4;

export function symbolOf(state: u32): u32 {
  return state & 0xff;
}

/** How many bits of the stream to add to `baseOf` for the next state. */
export function widthOf(state: u32): i32 {
  return (state >> 8) & 0xff;
}

export function baseOf(state: u32): u32 {
  return state >> 16;
}

export function stateAt(table: usize, index: u32): u32 {
  return load<u32>(table + index * STATE_BYTES);
}

/** A stream is read from its end, which a set bit marks. Gives the number of bits before that. */
export function lastBitOf(start: usize, end: usize): i32 {
  const last = end > start ? u32(load<u8>(end - 1)) : 0;
  return last == 0 ? DAMAGED : i32(end - start - 1) * 8 + 31 - clz(last);
}

export function accuracyAt(description: usize): i32 {
  return (load<u8>(description) & 15) + 5;
}

const SHARES = memory.data(2 * 256, 2);
const NEXT = memory.data(2 * 256, 2);

/** Makes a table from its description, and gives the size of that. */
export function readTable(from: usize, end: usize, table: usize, mostSymbols: i32, mostAccuracy: i32): i32 {
  const accuracy = accuracyAt(from);
  if (from >= end || accuracy > mostAccuracy) return DAMAGED;
  const lastBit = i32(end - from) * 8;
  let bit = 4;
  let symbols = 0;
  for (let left = 1 << accuracy; left > 0;) {
    if (symbols == mostSymbols || bit > lastBit) return DAMAGED;
    // The values that cannot occur any more let the smallest ones do with a bit less.
    const width = 32 - clz(left + 1);
    const spare = (1 << width) - 2 - left;
    let value = i32(bitsAt(from, bit, width - 1));
    if (value < spare) bit += width - 1;
    else {
      value = bitsAt(from, bit, width);
      if (value >= 1 << (width - 1)) value -= spare;
      bit += width;
    }
    store<i16>(SHARES + 2 * symbols++, value - 1);
    left -= abs(value - 1);
    for (let more = value == 1; more; bit += 2) {
      let unused = i32(bitsAt(from, bit, 2));
      more = unused == 3;
      if (symbols + unused > mostSymbols || bit > lastBit) return DAMAGED;
      while (unused-- > 0) store<i16>(SHARES + 2 * symbols++, 0);
    }
  }
  if (bit > lastBit) return DAMAGED;
  buildTable(SHARES, symbols, accuracy, table);
  return (bit + 7) >> 3;
}

/** Each symbol has its share of the states, which must add up. A share of -1 is a single state, at the table's end. */
export function buildTable(shares: usize, symbols: i32, accuracy: i32, table: usize): void {
  const size = 1 << accuracy;
  let ordinary = size;
  for (let symbol = 0; symbol < symbols; symbol++) {
    const share = i32(load<i16>(shares + 2 * symbol));
    if (share < 0) store<u32>(table + --ordinary * STATE_BYTES, symbol);
    store<u16>(NEXT + 2 * symbol, abs(share));
  }
  const step = (size >> 1) + (size >> 3) + 3;
  for (let symbol = 0, index = 0; symbol < symbols; symbol++) {
    for (let share = i32(load<i16>(shares + 2 * symbol)); share > 0; share--) {
      store<u32>(table + index * STATE_BYTES, symbol);
      do index = (index + step) & (size - 1);
      while (index >= ordinary);
    }
  }
  for (let index = 0; index < size; index++) {
    const symbol = stateAt(table, index);
    const next = i32(load<u16>(NEXT + 2 * symbol));
    store<u16>(NEXT + 2 * symbol, next + 1);
    const width = accuracy - 31 + clz(next);
    store<u32>(table + index * STATE_BYTES, symbol | (width << 8) | (((next << width) - size) << 16));
  }
}
