/**
 * The first centres, by k-means||. A few passes each draw `2k` rows, and favour those far from the rows drawn so far.
 * The driver then clusters these candidates, each weighted by the rows that are nearest to it.
 */
import { type ActionOptions, type RDD, Session } from "../../../index.js";
import type { Block } from "../base/blocks.js";
import { type Random, randomOf } from "../random.js";
import { merged } from "../statistics/totals.js";
import { addRow, centreAt, type Centres, centresOf, measure, nearest } from "./centres.js";
import { assign, clustersOf, furthestMove, means } from "./lloyd.js";

interface Seeding {
  readonly k: number;
  readonly initMode: "k-means||" | "random";
  readonly initSteps: number;
  readonly seed: number;
}

/** Each row waits a random time, which is shorter the more it is favoured. So the earliest are a weighted sample. */
interface Arrival {
  readonly time: number;
  readonly point: Float64Array;
}

const earliest = <T extends { readonly time: number }>(arrivals: T[], count: number): T[] =>
  arrivals.sort((a, b) => a.time - b.time).slice(0, count);

export function arrivalsOf(blocks: Iterable<Block>, known: Centres, count: number, random: Random): Arrival[] {
  const distances = new Float64Array(known.count);
  let leaders: { time: number; block: Block; row: number }[] = [];
  let latest = Infinity;
  for (const block of blocks) {
    for (let row = 0; row < block.rows; row++) {
      measure(block, row, known, distances);
      const favour = block.weights[row]! * (known.count > 0 ? distances[nearest(distances)]! : 1);
      const time = -Math.log(1 - random()) / favour;
      if (!(time < latest) || leaders.push({ time, block, row }) < 2 * count) continue;
      leaders = earliest(leaders, count);
      latest = leaders.at(-1)!.time;
    }
  }
  return earliest(leaders, count).map(({ time, block, row }) => {
    const point = new Float64Array(block.size);
    addRow(block, row, 1, point, 0);
    return { time, point };
  });
}

/** k-means++, which for each centre draws a few of the points and keeps the one that lowers the cost most. */
function spreadOut(points: Block, k: number, random: Random): Centres {
  const { rows, size, weights } = points;
  const total = (costs: Float64Array): number => costs.reduce((a, b) => a + b, 0);
  const chosen: Float64Array[] = [];
  const distance = new Float64Array(1);
  for (let costs: Float64Array | undefined; chosen.length < k;) {
    const [before, favours] = [costs, costs ?? weights];
    const trials = Array.from({ length: 2 + Math.floor(Math.log(k)) }, () => {
      let rest = random() * total(favours);
      const point = centreAt(points, (favours.findIndex((favour) => (rest -= favour) < 0) + rows) % rows);
      const centre = centresOf([point], size);
      const after = weights.map((weight, row) => {
        measure(points, row, centre, distance);
        return Math.min(weight * distance[0]!, before?.[row] ?? Infinity);
      });
      return { point, after };
    });
    const best = trials[nearest(trials.map(({ after }) => total(after)))]!;
    chosen.push(best.point);
    costs = best.after;
  }
  return centresOf(chosen, size);
}

const LOCAL_ROUNDS = 30;
/** The candidates are clustered up to this many times, and the best is kept, so long as that is quick. */
const [MOST_TRIES, QUICK_WORK] = [10, 1e7];

function clusterLocally(points: Block, k: number, random: Random): Centres {
  const length = Math.min(MOST_TRIES, Math.ceil(QUICK_WORK / (k * points.values.length)));
  const tries = Array.from({ length }, () => {
    let centres = spreadOut(points, k, random);
    for (let round = 0; ; round++) {
      const clusters = clustersOf([points], centres);
      const next = means(clusters, centres);
      if (round === LOCAL_ROUNDS || furthestMove(centres, next) === 0) return { centres, cost: clusters.cost };
      centres = next;
    }
  });
  return tries[nearest(tries.map(({ cost }) => cost))]!.centres;
}

/** It gives fewer than `k` centres only if there are fewer different rows than that. */
export async function firstCentres(
  blocks: RDD<Block>,
  size: number,
  seeding: Seeding,
  options: ActionOptions,
): Promise<Centres> {
  const { k, seed, initSteps } = seeding;
  const isRandom = seeding.initMode === "random";
  const points: Float64Array[] = [];
  for (let step = 0; points.length < k || (!isRandom && step <= initSteps); step++) {
    const before = points.length;
    const count = isRandom ? k - before : step === 0 ? 1 : 2 * k;
    const known = Session.of(blocks).broadcast(centresOf(points, size));
    const parts = blocks.mapPartitionsWithIndex((at, some) => [
      arrivalsOf(some, known.value, count, randomOf(seed, step, at)),
    ]);
    const arrivals = await merged(parts, count * size, (a, b) => earliest([...a, ...b], count), options);
    for (const { point } of arrivals)
      if (!points.some((other) => other.every((value, i) => value === point[i]))) points.push(point);
    if (points.length === before) break;
  }
  const candidates = centresOf(points, size);
  if (points.length <= k) return candidates;
  const { weights } = await assign(blocks, candidates, options);
  const labels = new Float64Array(points.length);
  const block = { rows: points.length, size, values: candidates.values, sparse: null, labels, weights };
  return clusterLocally(block, k, randomOf(seed));
}
