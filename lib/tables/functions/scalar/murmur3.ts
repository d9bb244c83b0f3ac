// The 32-bit MurmurHash3, as Spark uses it for `hash` and for seeding random numbers.

const rotate = (value: number, bits: number): number => (value << bits) | (value >>> (32 - bits));

function mix(hash: number, word: number): number {
  const scrambled = Math.imul(rotate(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593);
  return (Math.imul(rotate(hash ^ scrambled, 13), 5) + 0xe6546b64) | 0;
}

function finish(state: number, byteCount: number): number {
  let hash = state ^ byteCount;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

/** Spark departs from the standard here: each byte past the last whole word is mixed in as a word of its own. */
export function murmur3(bytes: Buffer, seed: number): number {
  let hash = seed;
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) hash = mix(hash, bytes.readInt32LE(at));
  for (; at < bytes.length; at++) hash = mix(hash, bytes.readInt8(at));
  return finish(hash, bytes.length);
}
