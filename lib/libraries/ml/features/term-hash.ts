/** MurmurHash3 (x86, 32 bits) of a term's UTF-8 bytes, with Spark's seed. SQL's `hash` treats the last bytes differently. */
const SEED = 42;

const encoder = new TextEncoder();
const scratch = new Uint8Array(1024);

const rotated = (bits: number, by: number): number => (bits << by) | (bits >>> (32 - by));
const scrambled = (word: number): number => Math.imul(rotated(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593);

export function hashOf(term: string): number {
  const bytes = term.length * 3 <= scratch.length ? scratch : new Uint8Array(term.length * 3);
  const length = encoder.encodeInto(term, bytes).written;
  let [hash, word] = [SEED, 0];
  for (let i = 0; i < length; i++) {
    word |= bytes[i]! << (8 * (i & 3));
    if ((i & 3) < 3) continue;
    hash = (Math.imul(rotated(hash ^ scrambled(word), 13), 5) + 0xe6546b64) | 0;
    word = 0;
  }
  hash ^= scrambled(word) ^ length;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

export const slotOf = (term: string, slots: number): number => ((hashOf(term) % slots) + slots) % slots;
