/** Operators that put partitions or records side by side, with no shuffle. */
import { UsageError } from "../../../base/errors/lineal-error.js";
import { remote } from "../../closure/remote.js";
import { BATCH_RECORDS, type Batches, flatMapBatches } from "../../lineage/batches.js";
import type { Compute } from "../../lineage/node.js";
import { stored } from "./partitions.js";

/** Every input's records, one input after another. */
export const concatenating = remote(module, (): Compute<unknown, unknown> => (inputs) => {
  async function* inTurn(): AsyncIterable<unknown[]> {
    for (const input of inputs) yield* await input.open();
  }
  const filled = inputs.filter((input) => !input.isEmpty);
  return filled.length === 1 ? filled[0]!.open() : inTurn();
});

export const zipping = remote(
  module,
  (): Compute<unknown, [unknown, unknown]> =>
    async function* ([left, right], { partitionId }) {
      const unequal = (): UsageError =>
        new UsageError(
          "ZIP_MISMATCH",
          `zip needs the same number of records in each pair of partitions, and partition ${partitionId} differs. Use zipWithIndex and join instead.`,
        );
      const others = nonEmpty(await right!.open());
      let [other, at]: [unknown[], number] = [[], 0];
      for await (const batch of await left!.open()) {
        const pairs: [unknown, unknown][] = [];
        for (const record of batch) {
          if (at === other.length) {
            const next = await others.next();
            if (next.done) throw unequal();
            [other, at] = [next.value, 0];
          }
          pairs.push([record, other[at++]]);
        }
        yield pairs;
      }
      if (at < other.length || !(await others.next()).done) throw unequal();
    },
);

async function* nonEmpty<T>(batches: Batches<T>): AsyncGenerator<T[]> {
  for await (const batch of batches) if (batch.length > 0) yield batch;
}

/** `starts[p]` is the number of the first record of partition `p`, and each next one has `step` more. */
export const numbering = remote(
  module,
  (starts: Float64Array, step: number): Compute<unknown, [unknown, number]> =>
    async ([input], { partitionId }) => {
      let index = starts[partitionId]! - step;
      return flatMapBatches(await input!.open(), (batch) => [
        batch.map((record): [unknown, number] => [record, (index += step)]),
      ]);
    },
);

export const crossing = remote(module, (): Compute<unknown, [unknown, unknown]> => async ([left, right], task) => {
  const others = await stored(await right!.open(), task);
  return flatMapBatches(await left!.open(), function* (batch) {
    let pairs: [unknown, unknown][] = [];
    for (const record of batch) {
      for (const chunk of others) {
        for (const other of chunk) {
          if (pairs.push([record, other]) < BATCH_RECORDS) continue;
          yield pairs;
          pairs = [];
        }
      }
    }
    yield pairs;
  });
});

/** Pairs each record with a bucket, in turn. Input order is fixed, so a retry deals every record the same way. */
export const dealing = remote(
  module,
  (buckets: number): Compute<unknown, [number, unknown]> =>
    async ([input], { partitionId }) => {
      let next = partitionId;
      return flatMapBatches(await input!.open(), (batch) => [
        batch.map((record): [number, unknown] => [next++ % buckets, record]),
      ]);
    },
);

/** Pairs each record with the bucket that its partition shares with its neighbours. */
export const gathering = remote(
  module,
  (fanIn: number): Compute<unknown, [number, unknown]> =>
    async ([input], { partitionId }) =>
      flatMapBatches(await input!.open(), (batch) => [
        batch.map((record): [number, unknown] => [Math.floor(partitionId / fanIn), record]),
      ]),
);
