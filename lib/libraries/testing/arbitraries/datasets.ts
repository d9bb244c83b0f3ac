import * as fc from "fast-check";
import type { Codec } from "../../../tables/dataframe/schema/codec.js";
import type { DataFrame, RDD, RowOf, Session } from "../../../index.js";
import { wholeNumber } from "../../arguments.js";
import { show } from "../comparison/show.js";
import { checkOptions } from "../options.js";
import { type AnyArbitrary, arbitraryFrom, type Input, rowsFor } from "./arbitrary-of.js";

export interface SizeOptions {
  /** 20 by default. */
  readonly maxRecords?: number | undefined;
  /** 4 by default. */
  readonly maxPartitions?: number | undefined;
}

export interface FrameOptions extends SizeOptions {
  readonly rows?: AnyArbitrary<unknown> | undefined;
}

/** Records dealt unevenly into one or more partitions, some of which may be empty. */
export function partitionings<A>(input: Input<A>, size: SizeOptions = {}): fc.Arbitrary<A[][]> {
  checkOptions("partitionings", size);
  const { maxRecords = 20, maxPartitions = 4 } = size;
  wholeNumber("partitionings", "maxRecords", maxRecords, 0);
  wholeNumber("partitionings", "maxPartitions", maxPartitions, 1);
  // Each record carries its own place, so that shrinking can remove one and leave the others where they are.
  const placed = fc.tuple(arbitraryFrom(input, "partitionings"), fc.nat(maxPartitions - 1));
  return fc
    .tuple(fc.array(placed, { maxLength: maxRecords, size: "max" }), fc.integer({ min: 1, max: maxPartitions }))
    .map(([records, count]) => {
      const partitions = Array.from({ length: count }, (): A[] => []);
      for (const [record, place] of records) partitions[Math.min(place, count - 1)]!.push(record);
      return partitions;
    });
}

/** Single pairs, of which about 70% have one hot key and 20% one of three others. */
export function skewedPairs<K, V>(key: Input<K>, value: Input<V>): fc.Arbitrary<[K, V]> {
  const keys = arbitraryFrom(key, "skewedPairs");
  const [hot, ...warm] = fc.sample(keys, { seed: 1, numRuns: 4 });
  const skewed = fc.oneof(
    { withCrossShrink: true },
    { arbitrary: fc.constant(hot as K), weight: 7 },
    { arbitrary: fc.constantFrom(...warm) as fc.Arbitrary<K>, weight: 2 },
    { arbitrary: keys, weight: 1 },
  );
  return fc.tuple(skewed, arbitraryFrom(value, "skewedPairs"));
}

/** An RDD with exactly these partitions. */
export function rddOf<A>(session: Session, partitions: readonly (readonly A[])[]): RDD<A> {
  const [first, ...others] = partitions.map((records) => session.parallelize(records as never[], 1));
  return first!.union(...others);
}

/** Has fast-check print a counterexample by its records. */
const printedAs = <T extends object>(dataset: T, kind: string, partitions: unknown): T =>
  Object.defineProperty(dataset, fc.toStringMethod, { value: () => `${kind} of ${show(partitions)}` });

/** RDDs of random records, dealt unevenly into partitions. */
export const rdds = <A>(session: Session, input: Input<A>, size?: SizeOptions): fc.Arbitrary<RDD<A>> =>
  partitionings(input, size).map((partitions) => printedAs(rddOf(session, partitions), "RDD", partitions));

/** DataFrames with the codec's columns. Their rows come from the codec too, unless `rows` is given. */
export const dataFrames = <A>(
  session: Session,
  codec: Codec<A>,
  { rows, ...size }: FrameOptions = {},
): fc.Arbitrary<DataFrame<RowOf<A>>> =>
  partitionings<unknown>(rows ?? rowsFor(codec), size).map((partitions) =>
    printedAs(session.createDataFrame(rddOf(session, partitions), codec), "DataFrame", partitions),
  );
