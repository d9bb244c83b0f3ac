import { inspect } from "node:util";
import type { Monoid } from "fp-ts/lib/Monoid.js";
import { DataError } from "../../../base/errors/lineal-error.js";
import { remote } from "../../closure/remote.js";
import { drain } from "../../lineage/batches.js";
import type { Compute } from "../../lineage/node.js";

function notNumber(value: unknown): never {
  throw new DataError(
    "NOT_A_NUMBER",
    `Expected a number, but met ${inspect(value, { depth: 0 })}. Convert it first, with map.`,
  );
}

export const sumMonoid = remote(module, (): Monoid<number> => ({
  empty: 0,
  concat: (a, b) => a + (typeof b === "number" ? b : notNumber(b)),
}));

export const adding = remote(module, () => (a: unknown, b: unknown) => (a as number) + (b as number));

/** `squares` is the sum of squared distances from the mean, which keeps its precision where a sum of squares would not. */
export interface Moments {
  count: number;
  sum: number;
  mean: number;
  squares: number;
  min: number;
  max: number;
}

export const noMoments = (): Moments => ({ count: 0, sum: 0, mean: 0, squares: 0, min: Infinity, max: -Infinity });

export const summing = remote(module, (): Compute<number, number> => async ([input], task) => {
  let total = 0;
  await drain(await input!.open(), task.signal, (batch) => {
    let sum = total;
    for (const x of batch) sum += typeof x === "number" ? x : notNumber(x);
    total = sum;
  });
  return [[total]];
});

export const measuring = remote(module, (): Compute<number, Moments> => async ([input], task) => {
  const moments = noMoments();
  await drain(await input!.open(), task.signal, (batch) => {
    for (const x of batch) {
      const distance = (typeof x === "number" ? x : notNumber(x)) - moments.mean;
      moments.sum += x;
      moments.mean += distance / ++moments.count;
      moments.squares += distance * (x - moments.mean);
      moments.min = Math.min(moments.min, x);
      moments.max = Math.max(moments.max, x);
    }
  });
  return [[moments]];
});

export function mergeMoments(a: Moments, b: Moments): Moments {
  if (b.count === 0) return a;
  const count = a.count + b.count;
  const distance = b.mean - a.mean;
  return {
    count,
    sum: a.sum + b.sum,
    mean: a.mean + (distance * b.count) / count,
    squares: a.squares + b.squares + (distance * distance * a.count * b.count) / count,
    min: Math.min(a.min, b.min),
    max: Math.max(a.max, b.max),
  };
}

/** Counts the numbers between each two neighbouring edges. NaN, and whatever lies outside, is in no bucket. */
export const bucketing = remote(
  module,
  (edges: readonly number[]): Compute<number, Float64Array> =>
    async ([input], task) => {
      const counts = new Float64Array(edges.length - 1);
      await drain(await input!.open(), task.signal, (batch) => {
        for (const x of batch) {
          if (!((typeof x === "number" ? x : notNumber(x)) >= edges[0]! && x <= edges.at(-1)!)) continue;
          let [low, high] = [0, counts.length - 1];
          while (low < high) {
            const middle = (low + high + 1) >>> 1;
            if (x >= edges[middle]!) low = middle;
            else high = middle - 1;
          }
          counts[low]!++;
        }
      });
      return [[counts]];
    },
);
