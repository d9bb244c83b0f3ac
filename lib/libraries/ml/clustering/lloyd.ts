/** One round of k-means: each row joins its nearest centre, and each centre moves to the mean of its rows. */
import { type ActionOptions, DataError, type RDD, Session } from "../../../index.js";
import type { Block } from "../base/blocks.js";
import { added, merged } from "../statistics/totals.js";
import { addRow, centreAt, type Centres, centresOf, measure, nearest, squaredLength } from "./centres.js";

/** What joined each centre. */
export interface Clusters {
  readonly sums: Float64Array;
  readonly weights: Float64Array;
  readonly rows: Float64Array;
  /** The weighted sum of each row's squared distance from its centre. */
  readonly cost: number;
}

export function clustersOf(blocks: Iterable<Block>, centres: Centres): Clusters {
  const { count, size } = centres;
  const [sums, weights, rows] = [new Float64Array(count * size), new Float64Array(count), new Float64Array(count)];
  const distances = new Float64Array(count);
  let cost = 0;
  for (const block of blocks) {
    for (let row = 0; row < block.rows; row++) {
      measure(block, row, centres, distances);
      const centre = nearest(distances);
      const weight = block.weights[row]!;
      addRow(block, row, weight, sums, centre * size);
      weights[centre]! += weight;
      rows[centre]!++;
      cost += weight * distances[centre]!;
    }
  }
  return { sums, weights, rows, cost };
}

export const joined = (a: Clusters, b: Clusters): Clusters => ({
  sums: added(a.sums, b.sums),
  weights: added(a.weights, b.weights),
  rows: added(a.rows, b.rows),
  cost: a.cost + b.cost,
});

export async function assign(blocks: RDD<Block>, centres: Centres, options: ActionOptions): Promise<Clusters> {
  const shared = Session.of(blocks).broadcast(centres);
  const parts = blocks.mapPartitions((some) => [clustersOf(some, shared.value)]);
  const clusters = await merged(parts, centres.values.length, joined, options);
  if (Number.isFinite(clusters.cost)) return clusters;
  throw new DataError(
    "INFINITE_VALUE",
    "KMeans found distances too large for a number to hold. Scale the features down.",
  );
}

/** The means of the clusters, made 1 long if `onSphere`. A centre that no row joined stays where it is. */
export function means({ sums, weights }: Clusters, before: Centres, onSphere = false): Centres {
  const points = Array.from(weights, (weight, centre) => {
    const sum = centreAt({ values: sums, size: before.size }, centre);
    const divisor = onSphere ? Math.sqrt(squaredLength(sum)) : weight;
    return divisor > 0 ? sum.map((value) => value / divisor) : centreAt(before, centre);
  });
  return centresOf(points, before.size);
}

/** The squared distance that the centre which moved furthest has moved. */
export function furthestMove(before: Centres, after: Centres): number {
  const gaps = { size: after.size, values: after.values.map((value, i) => value - before.values[i]!) };
  return after.norms.reduce((most, _, centre) => Math.max(most, squaredLength(centreAt(gaps, centre))), 0);
}
