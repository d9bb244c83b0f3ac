/** What lets code that is written for any functor, or anything filterable, work on RDDs. */
import type { Compactable1 } from "fp-ts/lib/Compactable.js";
import type { Filterable1 } from "fp-ts/lib/Filterable.js";
import type { Functor1 } from "fp-ts/lib/Functor.js";
import type { RDD } from "../../index.js";
import { compact, filterMap, partition, partitionMap, separate } from "./filterable.js";

/** The name under which fp-ts knows `RDD` as a higher-kinded type. */
export const URI = "lineal/RDD";
export type URI = typeof URI;

declare module "fp-ts/HKT.js" {
  interface URItoKind<A> {
    readonly [URI]: RDD<A>;
  }
}

// The casts are for `AnyRecord`, which every value fits but an unbounded type parameter does not.
/** RDDs as an fp-ts `Functor`. */
export const Functor: Functor1<URI> = { URI, map: (rdd, f) => rdd.map(f as () => never) };

/** RDDs as an fp-ts `Compactable`. */
export const Compactable: Compactable1<URI> = { URI, compact, separate };

/** RDDs as an fp-ts `Filterable`. */
export const Filterable: Filterable1<URI> = {
  ...Functor,
  ...Compactable,
  filter: <A>(rdd: RDD<A>, predicate: (record: A) => boolean) => rdd.filter(predicate),
  filterMap: (rdd, f) => filterMap<unknown, never>(f as () => never)(rdd),
  partition: <A>(rdd: RDD<A>, predicate: (record: A) => boolean) => partition(predicate)(rdd),
  partitionMap: (rdd, f) => partitionMap(f)(rdd),
};
