/** Seeded random numbers. A task makes its own from the seed and its place in the data, so a rerun draws the same. */

/** Gives a number from 0 to below 1. */
export type Random = () => number;

function scramble(bits: number): number {
  const once = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

/** Each list of whole numbers in `place` gives a stream that is unrelated to the others. */
export function randomOf(seed: number, ...place: number[]): Random {
  const keys = [seed, Math.floor(seed / 2 ** 32), ...place];
  const hash = (start: number): number => keys.reduce((sofar, key) => scramble((sofar ^ key) + 0x9e3779b9), start);
  const state = Int32Array.of(hash(1), hash(2));
  return () => {
    state[0]! += 0x9e3779b9;
    return (scramble(scramble(state[0]!) ^ state[1]!) >>> 0) / 2 ** 32;
  };
}

export const gaussian = (random: Random): number =>
  Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());

/** `count` different numbers below `limit`, in order. */
export function choose(random: Random, count: number, limit: number): number[] {
  const chosen = new Set<number>();
  for (let most = limit - count; most < limit; most++) {
    const drawn = Math.floor(random() * (most + 1));
    chosen.add(chosen.has(drawn) ? most : drawn);
  }
  return [...chosen].sort((a, b) => a - b);
}
