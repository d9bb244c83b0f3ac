/** The RDD programs, as a user would write them. peers/spark.py and peers/spark.scala follow them line by line. */
import type { RDD, Session } from "lineal";
import { type Answer, type Job, THREADS } from "../harness/protocol.mts";
import type { Case } from "../harness/serve.mts";

const DIMENSIONS = 10;
const LINKS_PER_PAGE = 10;

interface Point {
  readonly label: number;
  readonly x: number[];
}

/** A number below 2^31 that looks random, and is the same in every language. */
export function scramble(i: number): number {
  const mixed = Math.imul(i, 0x2c1b3c6d);
  return Math.imul(mixed ^ (mixed >>> 15), 0x297a2d39) >>> 1;
}

const add = (a: number, b: number): number => a + b;
const addAll = (a: number[], b: number[]): number[] => a.map((x, i) => x + b[i]!);

function parsePoint(line: string): Point {
  const numbers = line.split(" ").map(Number);
  return { label: numbers[0]!, x: numbers.slice(1) };
}

/** Sums `measure` of each record, in one pass. */
export function totals<T>(rdd: RDD<T>, measure: (record: T) => [number, number]): Promise<[number, number]> {
  const plus = (a: [number, number], b: [number, number]): [number, number] => ((a[0] += b[0]), (a[1] += b[1]), a);
  return rdd.aggregate<[number, number]>([0, 0], (sums, record) => plus(sums, measure(record)), plus);
}

export function programs(session: Session, { size = 0, file = "" }: Job): Record<string, Case> {
  const numbers = (): RDD<number> => session.range(0, size, 1, THREADS);
  const points = (): RDD<Point> => session.textFile(file, 2 * THREADS).map(parsePoint);

  function wordCount(): Promise<Answer> {
    const counts = session
      .textFile(file, 2 * THREADS)
      .flatMap((line) => line.split(" "))
      .map((word) => [word, 1])
      .reduceByKey(add, THREADS);
    return totals(counts, ([word, count]) => [count, word.length * count * count]);
  }

  function reduce(keys: number): Promise<Answer> {
    const side = Math.round(Math.sqrt(keys));
    const pairs = numbers().map((i): [[number, number], number] => {
      const n = scramble(i);
      return [[n % side, (n >> 15) % side], 1];
    });
    return totals(pairs.reduceByKey(add, THREADS), ([[a, b], count]) => [count, (a + 2 * b) * count * count]);
  }

  async function sort(): Promise<Answer> {
    const sorted = numbers()
      .map((i) => [scramble(i), i])
      .sortByKey(true, THREADS);
    const ranges = await sorted
      .mapPartitions((pairs) => {
        let [count, first, last, descents, sum] = [0, 0, 0, 0, 0];
        for (const [key, value] of pairs) {
          if (count++ === 0) first = key;
          if (key < last) descents++;
          last = key;
          sum += (key ^ value) & 1023;
        }
        return [{ count, first, last, descents, sum }];
      })
      .collect();
    const disorder = ranges.map(({ first, descents }, i) => descents + Number(i > 0 && first < ranges[i - 1]!.last));
    return [ranges.map(({ count }) => count), disorder, ranges.map(({ sum }) => sum)].map((parts) => parts.reduce(add));
  }

  function join(): Promise<Answer> {
    const left = numbers().map((i) => [(i * 7919) % size, i]);
    const right = numbers().map((i) => [(i * 104729) % size, i]);
    return totals(left.join(right, THREADS), ([, [a, b]]) => [1, (a ^ b) & 1023]);
  }

  async function pageRank(together: boolean): Promise<Answer> {
    const pages = numbers().map((page) => {
      const targets = Array.from({ length: LINKS_PER_PAGE }, (_, k) => scramble(page * LINKS_PER_PAGE + k) % size);
      return [page, targets.with(0, (page + 1) % size)]; // So every page has a link to it.
    });
    const links = (together ? pages.partitionBy(THREADS) : pages).cache();
    let ranks = links.mapValues(() => 1);
    for (let round = 0; round < 10; round++) {
      const shares = links
        .join(ranks, THREADS)
        .flatMap(([, [targets, rank]]) => targets.map((target): [number, number] => [target, rank / targets.length]));
      const sums = shares.reduceByKey(add, THREADS);
      ranks = together
        ? sums.mapValues((sum) => 0.15 + 0.85 * sum)
        : sums.map(([page, sum]) => [page, 0.15 + 0.85 * sum]);
    }
    const answer = await totals(ranks, ([, rank]) => [1, rank * rank]);
    links.unpersist();
    return answer;
  }

  async function kMeans(): Promise<Answer> {
    const data = points().cache();
    let centres = Array.from({ length: 10 }, (_, c) =>
      Array.from({ length: DIMENSIONS }, (_, d) => (scramble(c * DIMENSIONS + d) % 1000) / 500 - 1),
    );
    for (let round = 0; round < 5; round++) {
      const current = centres;
      const sums = await data
        .map(({ x }): [number, [number[], number]] => [nearest(current, x), [x, 1]])
        .reduceByKey((a, b) => [addAll(a[0], b[0]), a[1] + b[1]], THREADS)
        .collect();
      centres = [...current];
      for (const [c, [sum, count]] of sums) centres[c] = sum.map((x) => x / count);
    }
    data.unpersist();
    return centres.flat();
  }

  async function logistic(): Promise<Answer> {
    const data = points().cache();
    let weights = zeros();
    for (let round = 0; round < 10; round++) weights = await descend(data, weights);
    data.unpersist();
    return weights;
  }

  /** One round, after `before` rounds that are not timed. */
  const round =
    (before: number, during?: () => Promise<void>): Case =>
    async (timed) => {
      const data = points().cache();
      for (let i = 0; i < before; i++) await descend(data, zeros());
      const [weights] = await timed(() => Promise.all([descend(data, zeros()), during?.()]));
      data.unpersist();
      return weights;
    };

  const killAtFirstTask = (): Promise<void> =>
    new Promise((resolve) => {
      const off = session.on("taskStart", () => (off(), resolve(session.faults.killExecutor())));
    });

  return {
    "word-count": (timed) => timed(wordCount),
    "reduce-few": (timed) => timed(() => reduce(100)),
    "reduce-many": (timed) => timed(() => reduce(size / 10)),
    sort: (timed) => timed(sort),
    join: (timed) => timed(join),
    pagerank: (timed) => timed(() => pageRank(true)),
    "pagerank-shuffled": (timed) => timed(() => pageRank(false)),
    "k-means": (timed) => timed(kMeans),
    logistic: (timed) => timed(logistic),
    "round-first": round(0),
    "round-cached": round(2),
    "round-killed": round(2, killAtFirstTask),
    pi: (timed) => timed(async () => [(4 * (await numbers().filter(isInCircle).count())) / size]),
    tasks: (timed) => timed(async () => [await session.range(0, size, 1, size).count()]),
  };
}

const isInCircle = (i: number): boolean => (scramble(2 * i) / 2 ** 31) ** 2 + (scramble(2 * i + 1) / 2 ** 31) ** 2 <= 1;

function nearest(centres: number[][], x: number[]): number {
  let [best, least] = [0, Infinity];
  for (let c = 0; c < centres.length; c++) {
    const centre = centres[c]!;
    let distance = 0;
    for (let d = 0; d < x.length; d++) distance += (x[d]! - centre[d]!) * (x[d]! - centre[d]!);
    if (distance < least) {
      best = c;
      least = distance;
    }
  }
  return best;
}

const zeros = (): number[] => Array.from({ length: DIMENSIONS }, () => 0);

/** One step of gradient descent. The last element of the gradient counts the points. */
async function descend(data: RDD<Point>, weights: number[]): Promise<number[]> {
  const gradient = await data.aggregate(
    [...zeros(), 0],
    (sums: number[], { label, x }) => {
      let dot = 0;
      for (let d = 0; d < x.length; d++) dot += weights[d]! * x[d]!;
      const factor = (1 / (1 + Math.exp(-label * dot)) - 1) * label;
      for (let d = 0; d < x.length; d++) sums[d]! += factor * x[d]!;
      sums[x.length]!++;
      return sums;
    },
    addAll,
  );
  return weights.map((weight, d) => weight - gradient[d]! / gradient[DIMENSIONS]!);
}
