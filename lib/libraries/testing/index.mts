// `lineal/testing` for ES modules. fast-check declares its classes once for each module system, and the
// compiler takes them for strangers, so whatever gives an arbitrary is declared again here. The code is the same.
import type { Arbitrary } from "fast-check";
import type { Codec } from "../../tables/dataframe/schema/codec.js";
import type { DataFrame, RDD, RowOf, Session } from "../../index.js";
import type { FrameOptions } from "./arbitraries/datasets.js";
import type { Input, Overrides, SizeOptions } from "./index.js";

export * from "./index.js";
export { default } from "./index.js";

/** The decoded values of a codec. They lean to the edges, and repeat often enough to serve as keys. */
export declare function arbitraryOf<A>(codec: Codec<A>, overrides?: Overrides): Arbitrary<A>;

/** Records dealt unevenly into one or more partitions, some of which may be empty. */
export declare function partitionings<A>(input: Input<A>, size?: SizeOptions): Arbitrary<A[][]>;

/** Single pairs, of which about 70% have one hot key and 20% one of three others. */
export declare function skewedPairs<K, V>(key: Input<K>, value: Input<V>): Arbitrary<[K, V]>;

/** RDDs of random records, dealt unevenly into partitions. */
export declare function rdds<A>(session: Session, input: Input<A>, size?: SizeOptions): Arbitrary<RDD<A>>;

/** DataFrames with the codec's columns. Their rows come from the codec too, unless `rows` is given. */
export declare function dataFrames<A>(
  session: Session,
  codec: Codec<A>,
  options?: FrameOptions,
): Arbitrary<DataFrame<RowOf<A>>>;
