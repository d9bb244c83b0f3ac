import { inspect } from "node:util";
import { UsageError } from "../../../base/errors/lineal-error.js";
import { remote } from "../../closure/remote.js";
import { notPair } from "../../executor/fused-loop.js";
import { flatMapBatches } from "../../lineage/batches.js";
import type { Compute } from "../../lineage/node.js";
import { keyNumbering } from "../../shuffle/key-numbers.js";

/** Uniform numbers in [0, 1) from the sfc32 generator. Each stream of a seed is independent of the others. */
export function randomStream(seed: number, stream: number): () => number {
  let [a, b, c, counter] = [seed | 0, Math.floor(seed / 2 ** 32) | 0, stream | 0, 1];
  const next = (): number => {
    const result = (a + b + counter) | 0;
    counter = (counter + 1) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + result) | 0;
    return (result >>> 0) / 2 ** 32;
  };
  for (let i = 0; i < 16; i++) next(); // Until near seeds have drifted apart.
  return next;
}

/** Keeps the records whose draw lies in [from, to). With one seed, ranges that do not overlap share no record. */
export const sampling = remote(
  module,
  (seed: number, from: number, to: number): Compute<unknown, unknown> =>
    async ([input], { partitionId }) => {
      const random = randomStream(seed, partitionId);
      const chosen = (draw: number): boolean => draw >= from && draw < to;
      return flatMapBatches(await input!.open(), (batch) => [batch.filter(() => chosen(random()))]);
    },
);

/** Repeats each record a Poisson number of times: once for each random arrival that falls in its stretch of time. */
export const resampling = remote(
  module,
  (seed: number, mean: number): Compute<unknown, unknown> =>
    async ([input], { partitionId }) => {
      const random = randomStream(seed, partitionId);
      const gap = (): number => (mean === 0 ? Infinity : -Math.log(1 - random()) / mean);
      let arrival = gap();
      return flatMapBatches(await input!.open(), (batch) => {
        const kept: unknown[] = [];
        for (const record of batch) {
          for (; arrival < 1; arrival += gap()) kept.push(record);
          arrival -= 1;
        }
        return [kept];
      });
    },
);

/** Samples each pair as `sampling` or `resampling` would, at the rate of its key. */
export const samplingByKey = remote(
  module,
  (seed: number, fractions: ReadonlyMap<unknown, number>, withReplacement: boolean): Compute<unknown, unknown> =>
    async ([input], { partitionId }) => {
      const [random, numberOf] = [randomStream(seed, partitionId), keyNumbering()];
      const rates: number[] = [];
      for (const [key, fraction] of fractions) rates[numberOf(key)] = fraction;
      const gap = (): number => -Math.log(1 - random());
      return flatMapBatches(await input!.open(), (batch) => {
        const kept: unknown[] = [];
        for (const pair of batch) {
          const key: unknown = Array.isArray(pair) && pair.length === 2 ? pair[0] : notPair(pair);
          const rate = rates[numberOf(key)] ?? noFraction(key);
          if (withReplacement) for (let arrival = gap(); arrival < rate; arrival += gap()) kept.push(pair);
          else if (random() < rate) kept.push(pair);
        }
        return [kept];
      });
    },
);

function noFraction(key: unknown): never {
  const message = `sampleByKey has no fraction for the key ${inspect(key)}. Give it one, or 0 to leave it out.`;
  throw new UsageError("MISSING_FRACTION", message);
}

/** The records at the given positions of each partition, as `[position, record]`. */
export const picking = remote(
  module,
  (positions: readonly (readonly number[])[]): Compute<unknown, [number, unknown]> =>
    async ([input], { partitionId }) => {
      const wanted = new Set(positions[partitionId]);
      let seen = 0;
      return flatMapBatches(await input!.open(), (batch) => {
        const first = seen;
        seen += batch.length;
        return [
          batch.flatMap((record, i): [number, unknown][] => (wanted.has(first + i) ? [[first + i, record]] : [])),
        ];
      });
    },
);
