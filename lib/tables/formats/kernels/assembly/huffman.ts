/** The prefix codes of Zstandard's literals (RFC 8878, section 4.2). */
import { bitsAt, DAMAGED, load16 } from "./bytes";
import { accuracyAt, baseOf, lastBitOf, readTable, STATE_BYTES, stateAt, symbolOf, widthOf } from "./fse";

const LONGEST_CODE = 12;
const WEIGHTS = memory.data(260);
const WEIGHT_STATES = memory.data(i32(STATE_BYTES) << 6, 4);
/** For each value of the next `longest` bits: a symbol, and above it the length of its code. */
const CODES = memory.data(2 << LONGEST_CODE, 2);
/** 0 while there is no table. */
let longest = 0;

export function forgetCodes(): void {
  longest = 0;
}

/** Makes the table from its description, and gives the size of that. */
export function readCodes(from: usize, end: usize): i32 {
  const header = i32(load<u8>(from));
  let count = header - 127;
  const size = 1 + (count > 0 ? (count + 1) >> 1 : header);
  if (from + size > end) return DAMAGED;
  for (let i = 0; i < count; i++) store<u8>(WEIGHTS + i, bitsAt(from + 1, (i ^ 1) * 4, 4));
  if (count <= 0) count = readWeights(from + 1, from + size);
  return count > 0 && count < 256 && buildCodes(count) ? size : DAMAGED;
}

/** Two states take turns on one stream, until it runs out. Gives the number of weights. */
function readWeights(from: usize, end: usize): i32 {
  const described = readTable(from, end, WEIGHT_STATES, LONGEST_CODE + 1, 6);
  if (described < 0) return DAMAGED;
  const accuracy = accuracyAt(from);
  const start = from + described;
  let bit = lastBitOf(start, end) - 2 * accuracy;
  if (bit < 0) return DAMAGED;
  let state = stateAt(WEIGHT_STATES, bitsAt(start, bit + accuracy, accuracy));
  let other = stateAt(WEIGHT_STATES, bitsAt(start, bit, accuracy));
  for (let count = 0; count < 255; count++) {
    store<u8>(WEIGHTS + count, symbolOf(state));
    bit -= widthOf(state);
    if (bit < 0) {
      store<u8>(WEIGHTS + count + 1, symbolOf(other));
      return count + 2;
    }
    const next = stateAt(WEIGHT_STATES, baseOf(state) + bitsAt(start, bit, widthOf(state)));
    state = other;
    other = next;
  }
  return DAMAGED;
}

/** A weight of w takes 2^(w - 1) entries. The last symbol's is left out, since it fills the table up. */
function buildCodes(count: i32): bool {
  let taken = 0;
  for (let symbol = 0; symbol < count; symbol++) {
    const weight = i32(load<u8>(WEIGHTS + symbol));
    taken += (1 << weight) >> 1;
  }
  const bits = 32 - clz(taken);
  const left = (1 << bits) - taken;
  if (taken == 0 || bits > LONGEST_CODE || popcnt(left) != 1) return false;
  store<u8>(WEIGHTS + count, 32 - clz(left));
  let entry = CODES;
  for (let weight = 1; weight <= bits; weight++) {
    for (let symbol = 0; symbol <= count; symbol++) {
      if (i32(load<u8>(WEIGHTS + symbol)) != weight) continue;
      for (const end = entry + (1 << weight); entry < end; entry += 2) {
        store<u16>(entry, symbol | ((bits + 1 - weight) << 8));
      }
    }
  }
  longest = bits;
  return true;
}

/** Decodes the symbol before `bit`, and says where it begins. Bits from before the stream cannot change which it is. */
function decodeSymbol(start: usize, bit: i32, bits: i32, to: usize): i32 {
  const entry = i32(load<u16>(CODES + 2 * bitsAt(start, bit - bits, bits)));
  store<u8>(to, entry);
  return bit - (entry >> 8);
}

function finishStream(start: usize, bit: i32, to: usize, end: usize): bool {
  for (; to < end && bit > 0; to++) bit = decodeSymbol(start, bit, longest, to);
  return to == end && bit == 0;
}

export function decodeStream(from: usize, end: usize, to: usize, count: usize): bool {
  return longest > 0 && finishStream(from, lastBitOf(from, end), to, to + count);
}

/** Four streams hold a quarter each. They are read side by side, since each symbol has to wait for the one before. */
export function decodeFourStreams(from: usize, end: usize, to: usize, count: usize): bool {
  const a = from + 6;
  const b = a + load16(from);
  const c = b + load16(from + 2);
  const d = c + load16(from + 4);
  const quarter = (count + 3) >> 2;
  const bits = longest;
  if (bits == 0 || d > end || quarter * 3 > count) return false;
  let bitA = lastBitOf(a, b);
  let bitB = lastBitOf(b, c);
  let bitC = lastBitOf(c, d);
  let bitD = lastBitOf(d, end);
  let at = to;
  for (const stop = to + count - 3 * quarter; at < stop && (bitA | bitB | bitC | bitD) >= 0; at++) {
    bitA = inline.always(decodeSymbol(a, bitA, bits, at));
    bitB = inline.always(decodeSymbol(b, bitB, bits, at + quarter));
    bitC = inline.always(decodeSymbol(c, bitC, bits, at + 2 * quarter));
    bitD = inline.always(decodeSymbol(d, bitD, bits, at + 3 * quarter));
  }
  return (
    finishStream(a, bitA, at, to + quarter) &&
    finishStream(b, bitB, at + quarter, to + 2 * quarter) &&
    finishStream(c, bitC, at + 2 * quarter, to + 3 * quarter) &&
    finishStream(d, bitD, at + 3 * quarter, to + count)
  );
}
