/**
 * LZ4 blocks in plain JavaScript, for installs that could not build the addon. A block is a series of sequences: a
 * token with two 4-bit lengths, literal bytes, and a 2-byte distance back to a match. The last has literals only.
 */
export const portableLz4 = { compress, uncompress };

const MIN_MATCH = 4;
const MAX_DISTANCE = 0xffff;
/** The format keeps this many bytes at the end as literals, and starts no match within `LAST_MATCH` of the end. */
const LAST_LITERALS = 5;
const LAST_MATCH = 12;
const HASH_BITS = 13;
/** Up to this length a loop copies faster than a call into the engine. */
const SHORT_COPY = 48;

/** Where each hash of four bytes was last seen. Never cleared: a stale position fails the comparison of bytes. */
const positions = new Int32Array(1 << HASH_BITS);

function compress(input: Uint8Array, output: Uint8Array): number {
  const words = new DataView(input.buffer, input.byteOffset, input.length);
  const matchEnd = input.length - LAST_LITERALS;
  let written = 0;
  let anchor = 0;
  for (let at = 0, misses = 0; at < input.length - LAST_MATCH;) {
    const word = words.getInt32(at, true);
    const slot = Math.imul(word, 0x9e3779b1) >>> (32 - HASH_BITS);
    const earlier = positions[slot]!;
    positions[slot] = at;
    if (earlier >= at || at - earlier > MAX_DISTANCE || words.getInt32(earlier, true) !== word) {
      at += 1 + (misses++ >> 6); // Stride faster through data that does not compress.
      continue;
    }
    const distance = at - earlier;
    let end = at + MIN_MATCH;
    while (end + 4 <= matchEnd && words.getInt32(end, true) === words.getInt32(end - distance, true)) end += 4;
    while (end < matchEnd && input[end] === input[end - distance]) end++;
    const extra = end - at - MIN_MATCH;
    written = writeLiterals(input, anchor, at, output, written, extra);
    if (written === 0) return 0;
    output[written++] = distance;
    output[written++] = distance >> 8;
    written = writeLength(output, written, extra);
    anchor = at = end;
    misses = 0;
  }
  return writeLiterals(input, anchor, input.length, output, written, 0);
}

/** Writes a token and its literals, or gives 0 if the whole sequence might not fit. */
function writeLiterals(
  input: Uint8Array,
  start: number,
  end: number,
  output: Uint8Array,
  at: number,
  extra: number,
): number {
  const length = end - start;
  if (at + length + ((length + extra) >> 7) + 5 > output.length) return 0;
  output[at] = (Math.min(length, 15) << 4) | Math.min(extra, 15);
  at = writeLength(output, at + 1, length);
  copy(input, start, output, at, length);
  return at + length;
}

function writeLength(output: Uint8Array, at: number, length: number): number {
  if (length < 15) return at;
  for (length -= 15; length >= 255; length -= 255) output[at++] = 255;
  output[at] = length;
  return at + 1;
}

function copy(input: Uint8Array, from: number, output: Uint8Array, to: number, length: number): void {
  if (length > SHORT_COPY) output.set(input.subarray(from, from + length), to);
  else for (let i = 0; i < length; i++) output[to + i] = input[from + i]!;
}

function uncompress(input: Uint8Array, output: Uint8Array, start = 0): number {
  let written = start;
  for (let at = 0; at < input.length;) {
    const token = input[at++]!;
    let length = token >> 4;
    if (length === 15)
      do length += input[at] ?? 0;
      while (input[at++] === 255);
    if (at + length > input.length || written + length > output.length) return -1;
    copy(input, at, output, written, length);
    written += length;
    at += length;
    if (at === input.length) return written;

    const distance = input[at++]! | (input[at++]! << 8);
    length = token & 15;
    if (length === 15)
      do length += input[at] ?? 0;
      while (input[at++] === 255);
    const from = written - distance;
    const end = written + length + MIN_MATCH;
    if (distance === 0 || from < 0 || end > output.length) return -1;
    if (length <= SHORT_COPY) for (; written < end; written++) output[written] = output[written - distance]!;
    // A match may overlap itself. Each copy then doubles the stretch that repeats.
    while (written < end) {
      const size = Math.min(written - from, end - written);
      output.copyWithin(written, from, from + size);
      written += size;
    }
  }
  return -1;
}
