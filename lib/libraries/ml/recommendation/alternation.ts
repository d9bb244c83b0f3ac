/**
 * Alternating least squares. The ratings are shuffled twice at the start, to lie together by user and by item. After
 * that they stay put: each half of a round broadcasts one side's factors, and collects the best ones for the other side.
 */
import { type ActionOptions, DataError, type RDD, Session, StorageLevel } from "../../../index.js";
import { emptyInput } from "../base/blocks.js";
import { gaussian, randomOf } from "../random.js";
import { solveInPlace } from "./cholesky.js";
import { type Id, placeOf } from "./factors.js";

export interface Fitting {
  readonly rank: number;
  readonly maxIter: number;
  readonly regParam: number;
  readonly implicitPrefs: boolean;
  readonly alpha: number;
  readonly seed: number;
}

type Rating = [user: Id, item: Id, rating: number];

/**
 * The ratings of some users, or of some items: the owners. They are dealt to the shelves in turn, like cards. The ratings
 * of a shelf's owner `i` run from `starts[i]` to `starts[i + 1]`.
 */
interface Shelf {
  readonly starts: Int32Array;
  readonly others: Int32Array;
  readonly ratings: Float64Array;
}

/** Ratings on their way to a shelf, as triples of the owner's place on it, the other's number, and the rating. */
type Parcel = [partition: number, triples: Float64Array];

export function parcelsOf(ratings: Iterable<Rating>, ids: readonly Id[][], side: 0 | 1, partitions: number): Parcel[] {
  const triples = Array.from({ length: partitions }, (): number[] => []);
  for (const rating of ratings) {
    const owner = placeOf(ids[side]!, rating[side])!;
    triples[owner % partitions]!.push(
      Math.floor(owner / partitions),
      placeOf(ids[1 - side]!, rating[1 - side]!)!,
      rating[2],
    );
  }
  return triples.map((some, partition) => [partition, new Float64Array(some)]);
}

export function shelfOf(parcels: Parcel[], owners: number): Shelf {
  const starts = new Int32Array(owners + 1);
  for (const [, triples] of parcels) for (let i = 0; i < triples.length; i += 3) starts[triples[i]! + 1]!++;
  for (let owner = 0; owner < owners; owner++) starts[owner + 1]! += starts[owner]!;
  const [next, others, ratings] = [starts.slice(), new Int32Array(starts[owners]!), new Float64Array(starts[owners]!)];
  for (const [, triples] of parcels) {
    for (let i = 0; i < triples.length; i += 3) {
      const at = next[triples[i]!]!++;
      others[at] = triples[i + 1]!;
      ratings[at] = triples[i + 2]!;
    }
  }
  return { starts, others, ratings };
}

/** Adds `weight × v × vᵀ` to the lower triangle of a matrix, where `v` is the factors from `start` on. */
function addOuter(matrix: Float64Array, rank: number, factors: Float32Array, start: number, weight: number): void {
  for (let i = 0; i < rank; i++) {
    const scaled = weight * factors[start + i]!;
    for (let j = 0; j <= i; j++) matrix[i * rank + j]! += scaled * factors[start + j]!;
  }
}

/** One side's factors, and what every owner's equations start from. */
interface Fixed {
  readonly factors: Float32Array;
  readonly shared: Float64Array;
}

function fixed(factors: Float32Array, { rank, implicitPrefs }: Fitting): Fixed {
  // With implicit feedback, every pair counts as a weak 0 until a rating says more.
  const shared = new Float64Array(rank * rank);
  for (let start = 0; implicitPrefs && start < factors.length; start += rank) addOuter(shared, rank, factors, start, 1);
  return { factors, shared };
}

/** The factors that fit each owner's ratings best, while those of the other side stay fixed. */
export function solved({ starts, others, ratings }: Shelf, { factors, shared }: Fixed, fitting: Fitting): Float32Array {
  const { rank, regParam, implicitPrefs, alpha } = fitting;
  const [matrix, vector] = [new Float64Array(rank * rank), new Float64Array(rank)];
  const found = new Float32Array((starts.length - 1) * rank);
  for (let owner = 0; owner < starts.length - 1; owner++) {
    matrix.set(shared);
    vector.fill(0);
    let counted = 0;
    for (let at = starts[owner]!; at < starts[owner + 1]!; at++) {
      const start = others[at]! * rank;
      const rating = ratings[at]!;
      addOuter(matrix, rank, factors, start, implicitPrefs ? alpha * Math.abs(rating) : 1);
      if (implicitPrefs && rating <= 0) continue;
      const target = implicitPrefs ? 1 + alpha * rating : rating;
      for (let i = 0; i < rank; i++) vector[i]! += target * factors[start + i]!;
      counted++;
    }
    if (counted === 0) continue; // Nothing was liked, so zeros fit best.
    for (let i = 0; i < rank; i++) matrix[i * rank + i]! += regParam * counted;
    if (!solveInPlace(matrix, vector)) throw unsolvable();
    found.set(vector, owner * rank);
  }
  if (!found.every(Number.isFinite)) throw unsolvable();
  return found;
}

const unsolvable = (): DataError =>
  new DataError(
    "SINGULAR_MATRIX",
    "ALS cannot settle the factors of some user or item from its ratings. Raise regParam, lower rank, or scale the ratings down.",
  );

function randomDirections(count: number, { rank, seed }: Fitting): Float32Array {
  const [random, factors] = [randomOf(seed), new Float32Array(count * rank)];
  for (let at = 0; at < count; at++) {
    const vector = Array.from({ length: rank }, () => gaussian(random));
    const length = Math.hypot(...vector);
    factors.set(
      vector.map((value) => value / length),
      at * rank,
    );
  }
  return factors;
}

export function idsIn(ratings: Iterable<Rating>): [Set<Id>, Set<Id>] {
  const [users, items] = [new Set<Id>(), new Set<Id>()];
  for (const [user, item] of ratings) {
    users.add(user);
    items.add(item);
  }
  return [users, items];
}

/** The ids and factors of the users, and then of the items. */
export async function factorize(
  ratings: RDD<Rating>,
  fitting: Fitting,
  options: ActionOptions,
): Promise<{ ids: Id[]; values: Float32Array }[]> {
  const [session, { rank, maxIter }] = [Session.of(ratings), fitting];
  const cached: RDD<unknown>[] = [ratings.persist(StorageLevel.MEMORY_AND_DISK)];
  try {
    const seen = await ratings.mapPartitions((some) => [idsIn(some)]).collect(options);
    const ids = [0, 1].map((side) =>
      [...new Set(seen.flatMap((sets) => [...sets[side]!]))].sort((a, b) => (a < b ? -1 : 1)),
    );
    if (ids[0]!.length === 0) throw emptyInput("ALS");
    const [allIds, count] = [session.broadcast(ids), seen.length];

    const solverOf = (side: 0 | 1): ((others: Float32Array) => Promise<Float32Array>) => {
      const owners = ids[side]!.length;
      const shelves = ratings
        .mapPartitions((some) => parcelsOf(some, allIds.value, side, count))
        .partitionBy({ numPartitions: count, getPartition: (partition) => partition })
        .mapPartitionsWithIndex((at, parcels) => [shelfOf([...parcels], Math.ceil((owners - at) / count))]);
      cached.push(shelves.persist(StorageLevel.MEMORY_AND_DISK));
      return async (others) => {
        const given = session.broadcast(fixed(others, fitting));
        const parts = await shelves.map((shelf) => solved(shelf, given.value, fitting)).collect(options);
        const all = new Float32Array(owners * rank);
        for (let owner = 0; owner < owners; owner++) {
          const start = Math.floor(owner / count) * rank;
          all.set(parts[owner % count]!.subarray(start, start + rank), owner * rank);
        }
        return all;
      };
    };

    const [solveUsers, solveItems] = [solverOf(0), solverOf(1)];
    let [users, items]: Float32Array[] = [randomDirections(ids[0]!.length, fitting)];
    for (let round = 0; round < maxIter; round++) {
      items = await solveItems(users!);
      users = await solveUsers(items);
    }
    return [users!, items!].map((values, side) => ({ ids: ids[side]!, values }));
  } finally {
    for (const rdd of cached) rdd.unpersist();
  }
}
