/**
 * Lists the bytes that can give a CSV file its structure, looking at 64 at a time. `marks` gets the positions of the
 * delimiters, quotes, escapes and line ends, and `specials` the places in `marks` of those that are not delimiters. Both
 * have 16 bits an entry. Without SIMD this would be no quicker than the general parser, so it is left out there.
 */
export function listStructure(
  text: usize,
  length: u32,
  delimiter: i8,
  quote: i8,
  escape: i8,
  marks: usize,
  specials: usize,
): void {
  if (ASC_FEATURE_SIMD) {
    const delimiters = i8x16.splat(delimiter);
    const quotes = i8x16.splat(quote);
    const escapes = i8x16.splat(escape);
    const feeds = i8x16.splat(10);
    const returns = i8x16.splat(13);
    for (let at: u32 = 0, count: u32 = 0; at < length; at += 64) {
      const a = v128.load(text + at);
      const b = v128.load(text + at, 16);
      const c = v128.load(text + at, 32);
      const d = v128.load(text + at, 48);
      let special = bitsOf(
        inline.always(anyOf(a, quotes, escapes, feeds, returns)),
        inline.always(anyOf(b, quotes, escapes, feeds, returns)),
        inline.always(anyOf(c, quotes, escapes, feeds, returns)),
        inline.always(anyOf(d, quotes, escapes, feeds, returns)),
      );
      let all =
        special |
        bitsOf(i8x16.eq(a, delimiters), i8x16.eq(b, delimiters), i8x16.eq(c, delimiters), i8x16.eq(d, delimiters));

      // Entries go out four at a time, since a branch for each would be mispredicted. The next round overwrites the excess.
      let to = specials;
      specials += 2 * u32(popcnt(special));
      do {
        store<u16>(to, count + placeOfLowest(special, all));
        store<u16>(to, count + placeOfLowest((special &= special - 1), all), 2);
        store<u16>(to, count + placeOfLowest((special &= special - 1), all), 4);
        store<u16>(to, count + placeOfLowest((special &= special - 1), all), 6);
        to += 8;
      } while ((special &= special - 1) != 0);

      to = marks + 2 * count;
      count += u32(popcnt(all));
      do {
        all = inline.always(listFour(all, at, to));
        all = inline.always(listFour(all, at, to + 8));
        all = inline.always(listFour(all, at, to + 16));
        to += 24;
      } while (all != 0);
    }
  }
}

function anyOf(bytes: v128, a: v128, b: v128, c: v128, d: v128): v128 {
  return v128.or(v128.or(i8x16.eq(bytes, a), i8x16.eq(bytes, b)), v128.or(i8x16.eq(bytes, c), i8x16.eq(bytes, d)));
}

/** One bit for each byte. */
function bitsOf(a: v128, b: v128, c: v128, d: v128): u64 {
  const low = u32(i8x16.bitmask(a) | (i8x16.bitmask(b) << 16));
  return u64(low) | (u64(u32(i8x16.bitmask(c) | (i8x16.bitmask(d) << 16))) << 32);
}

/** How many of `all` come before the lowest of `some`. */
function placeOfLowest(some: u64, all: u64): u32 {
  return u32(popcnt(all & (some - 1) & ~some));
}

/** Writes the positions of the four lowest bits, and gives the others. */
function listFour(bits: u64, at: u32, to: usize): u64 {
  store<u16>(to, at + u32(ctz(bits)));
  store<u16>(to, at + u32(ctz((bits &= bits - 1))), 2);
  store<u16>(to, at + u32(ctz((bits &= bits - 1))), 4);
  store<u16>(to, at + u32(ctz((bits &= bits - 1))), 6);
  return bits & (bits - 1);
}
