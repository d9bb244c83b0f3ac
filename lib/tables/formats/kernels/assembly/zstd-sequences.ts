/** The second part of a compressed block, which says in turn to take literals and to copy (RFC 8878, 3.1.1.3.2). */
import { bitsAt, copyMatch, copyRoughly, DAMAGED, load16, wideBitsAt } from "./bytes";
import { accuracyAt, baseOf, buildTable, lastBitOf, readTable, STATE_BYTES, stateAt, symbolOf, widthOf } from "./fse";

// A sequence has three fields, each with its table.
const LITERALS = 0;
const OFFSET = 1;
const MATCH = 2;

const TABLE_BYTES = i32(STATE_BYTES) << 9;
const TABLES = memory.data(3 * TABLE_BYTES, 4);
/** That of each table, or -1 while there is none. */
const ACCURACIES = memory.data(3);

// The shares that a block may use in place of describing its own.
const LITERALS_SHARES = memory.data<i16>([
  4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2, 1, 1, 1, 1, 1, -1, -1, -1, -1,
]);
const OFFSET_SHARES = memory.data<i16>([
  1, 1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1,
]);
const MATCH_SHARES = memory.data<i16>([
  1, 4, 3, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
  1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, -1, -1,
]);

// A symbol stands for a range of lengths, and so many more bits say which. Each range follows on the one before.
const LITERALS_BITS = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16,
]);
const MATCH_BITS = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3,
  3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16,
]);
const LITERALS_SYMBOLS = 36;
const MATCH_SYMBOLS = 53;
const LITERALS_STARTS = memory.data(4 * LITERALS_SYMBOLS, 4);
const MATCH_STARTS = memory.data(4 * MATCH_SYMBOLS, 4);

/** The last three offsets, which a sequence can name in few bits. They carry on from block to block. */
const RECENT = memory.data(12, 4);

function listStarts(bits: usize, symbols: i32, start: u32, starts: usize): void {
  for (let symbol = 0; symbol < symbols; symbol++) {
    const width = u32(load<u8>(bits + symbol));
    store<u32>(starts + 4 * symbol, start);
    start += 1 << width;
  }
}

export function beginFrame(): void {
  listStarts(LITERALS_BITS, LITERALS_SYMBOLS, 0, LITERALS_STARTS);
  listStarts(MATCH_BITS, MATCH_SYMBOLS, 3, MATCH_STARTS);
  for (let field = 0; field < 3; field++) store<i8>(ACCURACIES + field, -1);
  store<u32>(RECENT, 1);
  store<u32>(RECENT, 4, 4);
  store<u32>(RECENT, 8, 8);
}

/** The mode says whether a table is the usual one, a single symbol, described, or kept. Gives the bytes used. */
function chooseTable(field: i32, mode: i32, from: usize, end: usize): i32 {
  const table = TABLES + field * TABLE_BYTES;
  const symbols = field == LITERALS ? LITERALS_SYMBOLS : field == MATCH ? MATCH_SYMBOLS : 32;
  if (mode == 3) return load<i8>(ACCURACIES + field) < 0 ? DAMAGED : 0;
  store<i8>(ACCURACIES + field, mode == 2 ? accuracyAt(from) : mode == 1 ? 0 : field == OFFSET ? 5 : 6);
  if (mode == 2) return readTable(from, end, table, symbols, field == OFFSET ? 8 : 9);
  if (mode == 1) {
    store<u32>(table, load<u8>(from));
    return from < end && i32(load<u8>(from)) < symbols ? 1 : DAMAGED;
  }
  if (field == OFFSET) buildTable(OFFSET_SHARES, 29, 5, table);
  else buildTable(field == LITERALS ? LITERALS_SHARES : MATCH_SHARES, symbols, 6, table);
  return 0;
}

/** Writes a block's output from `to` on, and says where that ends, or 0 if it is damaged. Its frame began at `first`. */
export function runSequences(
  from: usize,
  end: usize,
  literals: usize,
  literalsEnd: usize,
  first: usize,
  to: usize,
  limit: usize,
): usize {
  let count = u32(load<u8>(from++));
  if (count == 255) {
    count = load16(from) + 0x7f00;
    from += 2;
  } else if (count >= 128) count = ((count - 128) << 8) + load<u8>(from++);
  if (from > end) return 0;

  if (count > 0) {
    const modes = i32(load<u8>(from++));
    for (let field = 0; field < 3; field++) {
      const used = chooseTable(field, (modes >> (6 - 2 * field)) & 3, from, end);
      if (used < 0) return 0;
      from += used;
    }
    let bit = lastBitOf(from, end);
    let width = i32(load<i8>(ACCURACIES, LITERALS));
    let literalsState = stateAt(TABLES, bitsAt(from, (bit -= width), width));
    width = load<i8>(ACCURACIES, OFFSET);
    let offsetState = stateAt(TABLES + OFFSET * TABLE_BYTES, bitsAt(from, (bit -= width), width));
    width = load<i8>(ACCURACIES, MATCH);
    let matchState = stateAt(TABLES + MATCH * TABLE_BYTES, bitsAt(from, (bit -= width), width));

    while (true) {
      if (bit < 0) return 0;
      width = symbolOf(offsetState);
      bit -= width;
      const offset =
        (u32(1) << width) + (width <= 25 ? bitsAt(from, bit, width) : u32(wideBitsAt(from, max(bit, 0), width)));
      width = load<u8>(MATCH_BITS + symbolOf(matchState));
      const match = load<u32>(MATCH_STARTS + 4 * symbolOf(matchState)) + bitsAt(from, (bit -= width), width);
      width = load<u8>(LITERALS_BITS + symbolOf(literalsState));
      const taken = load<u32>(LITERALS_STARTS + 4 * symbolOf(literalsState)) + bitsAt(from, (bit -= width), width);

      const back = inline.always(resolveOffset(offset, taken));
      if (taken > literalsEnd - literals || taken + match > limit - to || back - 1 >= to + taken - first) return 0;
      inline.always(copyRoughly(to, literals, taken));
      inline.always(copyMatch(to + taken, back, match));
      literals += taken;
      to += taken + match;
      if (--count == 0) break;

      width = widthOf(literalsState);
      literalsState = stateAt(TABLES, baseOf(literalsState) + bitsAt(from, (bit -= width), width));
      width = widthOf(matchState);
      matchState = stateAt(TABLES + MATCH * TABLE_BYTES, baseOf(matchState) + bitsAt(from, (bit -= width), width));
      width = widthOf(offsetState);
      offsetState = stateAt(TABLES + OFFSET * TABLE_BYTES, baseOf(offsetState) + bitsAt(from, (bit -= width), width));
    }
    if (bit != 0) return 0;
  }
  if (literalsEnd - literals > limit - to) return 0;
  copyRoughly(to, literals, literalsEnd - literals);
  return to + literalsEnd - literals;
}

/** 1 to 3 name a recent offset. After no literals they are shifted by one, and 3 means the latest offset less one. */
function resolveOffset(offset: u32, taken: u32): u32 {
  const latest = load<u32>(RECENT);
  const age = offset - u32(taken > 0);
  if (age == 0) return latest;
  const back = offset > 3 ? offset - 3 : age == 3 ? latest - 1 : load<u32>(RECENT + 4 * age);
  if (age > 1) store<u32>(RECENT, load<u32>(RECENT, 4), 8);
  store<u32>(RECENT, latest, 4);
  store<u32>(RECENT, back);
  return back;
}
