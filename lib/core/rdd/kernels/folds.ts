/** The executor's half of the actions: each boils a partition down to the few records that the driver needs. */
import { remote } from "../../closure/remote.js";
import { drain } from "../../lineage/batches.js";
import type { Compute } from "../../lineage/node.js";
import { compareKeys } from "../../shuffle/key-order.js";
import type { Compare } from "./ranges.js";

type Merge = (a: unknown, b: unknown) => unknown;

export const countingRecords = remote(module, (): Compute<unknown, number> => async ([input], task) => {
  let count = 0;
  await drain(await input!.open(), task.signal, (batch) => void (count += batch.length));
  return [[count]];
});

/** Folds from the one value in `start`, or with none from the first record. Gives nothing only if both are empty. */
export const folding = remote(
  module,
  (start: unknown[], f: Merge): Compute<unknown, unknown> =>
    async ([input], task) => {
      await drain(await input!.open(), task.signal, (batch) => {
        if (batch.length === 0) return;
        let i = 0;
        let total = start.length > 0 ? start[0] : batch[i++];
        for (; i < batch.length; i++) total = f(total, batch[i]);
        start[0] = total;
      });
      return [start];
    },
);

export const taking = remote(
  module,
  (count: number): Compute<unknown, unknown> =>
    async function* ([input]) {
      let wanted = count;
      for await (const batch of await input!.open()) {
        yield batch.slice(0, wanted);
        if ((wanted -= batch.length) <= 0) return;
      }
    },
);

export const orderOf = (given: Compare | undefined, descending: boolean): Compare => {
  const compare = given ?? compareKeys;
  return descending ? (a, b) => compare(b, a) : compare;
};

/** The `count` least records, earlier ones first among equals. Records are boxed, as `sort` passes over `undefined`. */
export function leastOf(
  count: number,
  compare: Compare,
): { add(batch: readonly unknown[]): void; result(): unknown[] } {
  let best: [unknown][] = [];
  let bar: [unknown] | undefined;
  const trim = (): void => {
    best = best.sort((a, b) => compare(a[0], b[0])).slice(0, count);
    bar = best[count - 1];
  };
  return {
    add(batch) {
      for (const record of batch) {
        if ((!bar || compare(record, bar[0]) < 0) && best.push([record]) >= 2 * count) trim();
      }
    },
    result: () => (trim(), best.map(([record]) => record)),
  };
}

export const selecting = remote(
  module,
  (count: number, compare: Compare | undefined, descending: boolean): Compute<unknown, unknown> =>
    async ([input], task) => {
      const least = leastOf(count, orderOf(compare, descending));
      await drain(await input!.open(), task.signal, least.add);
      return [least.result()];
    },
);
