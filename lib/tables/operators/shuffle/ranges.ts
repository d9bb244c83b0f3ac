/** Range partitioning: each partition is sampled, the driver picks bounds from the samples, and rows find their range. */
import { identityOrder } from "../../../core/shuffle/radix-sort.js";
import type { ColumnBatch } from "../../columns/batch.js";
import { gatherBatch } from "../../columns/gather.js";
import { compactBatch } from "../../columns/rows.js";
import { concat } from "../batches/concat.js";
import { pick, rowCount, type Stream } from "../batches/views.js";
import { type Order, rowComparator } from "../sort/order.js";
import { sortedRows } from "../sort/sorted-rows.js";

/** The sort keys of every `weight`th row of a partition. */
export interface Sample {
  readonly keys: ColumnBatch;
  readonly weight: number;
}

const SAMPLES = { perBucket: 32, least: 8, most: 2048, inAll: 100_000 };

/** How many keys to take from each of so many partitions. The driver sorts them all, so their total is bounded. */
export const sampleSize = (buckets: number, partitions: number): number =>
  Math.min(SAMPLES.most, buckets * SAMPLES.perBucket, Math.max(SAMPLES.least, Math.ceil(SAMPLES.inAll / partitions)));

export async function sampleKeys(stream: Stream, order: Order, enough: number): Promise<Sample> {
  const positions = order.map(({ column }) => column);
  let kept: ColumnBatch[] = [];
  let [weight, seen] = [1, 0];
  for await (const batch of stream) {
    const first = (weight - (seen % weight)) % weight;
    const count = Math.max(0, Math.ceil((batch.length - first) / weight));
    if (count > 0)
      kept.push(
        compactBatch(
          gatherBatch(
            pick(batch, positions),
            identityOrder(count).map((i) => first + i * weight),
          ),
        ),
      );
    seen += batch.length;
    for (; rowCount(kept) > enough * 2; weight *= 2) {
      const all = concat(order, kept);
      kept = [
        compactBatch(
          gatherBatch(
            all,
            identityOrder(Math.ceil(all.length / 2)).map((i) => i * 2),
          ),
        ),
      ];
    }
  }
  return { keys: concat(order, kept), weight };
}

/** The same order, over batches that hold only its keys. */
const ofKeys = (order: Order): Order => order.map((key, column) => ({ ...key, column }));

/** The last key of each range but the last, chosen so that the ranges have about as many rows. */
export function boundsOf(samples: readonly Sample[], order: Order, buckets: number): ColumnBatch {
  const keys = concat(
    order,
    samples.map((sample) => sample.keys),
  );
  const weights = samples.flatMap((sample) => new Array<number>(sample.keys.length).fill(sample.weight));
  const share = weights.reduce((total, weight) => total + weight, 0) / buckets;
  const bounds: number[] = [];
  let passed = 0;
  for (const row of sortedRows(keys, ofKeys(order))) {
    passed += weights[row]!;
    if (passed >= share * (bounds.length + 1) && bounds.length < buckets - 1) bounds.push(row);
  }
  return compactBatch(gatherBatch(keys, bounds));
}

/** For each row, how many bounds come before it. Equal keys share a range. */
export function rangeBuckets(batch: ColumnBatch, order: Order, bounds: ColumnBatch): Int32Array {
  const compare = rowComparator(order, ofKeys(order));
  const [own, edges] = [batch.columns[order[0]!.column]!, bounds.columns[0]!].map(({ values, valid, dictionary }) =>
    valid === null && dictionary === null && ArrayBuffer.isView(values) ? values : undefined,
  );
  const direction = order[0]!.descending ? -1 : 1;
  const buckets = new Int32Array(batch.length);
  for (let row = 0; row < buckets.length; row++) {
    let [low, high] = [0, bounds.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      // A numeric first key settles most comparisons. A tie or a NaN goes the long way.
      const sign = (own && edges && (own[row]! - edges[middle]!) * direction) || compare(batch, row, bounds, middle);
      if (sign > 0) low = middle + 1;
      else high = middle;
    }
    buckets[row] = low;
  }
  return buckets;
}
