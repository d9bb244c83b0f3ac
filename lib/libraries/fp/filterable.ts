/** Filtering with `Option` and `Either`. Where there are two results, each computes its input: persist a costly one. */
import type { Either } from "fp-ts/lib/Either.js";
import type { Option } from "fp-ts/lib/Option.js";
import type { Separated } from "fp-ts/lib/Separated.js";
import type { AnyRecord, RDD } from "../../index.js";
import type { Pipeline } from "./types.js";
import { leftOf, rightOf, someOf } from "./unwrapping.js";

type Split<L, R> = Separated<RDD<L>, RDD<R>>;

/** `flatMap`, for records of any type. The name says in a lineage which function of this module is behind it. */
const keeping = <A, B>(rdd: RDD<A>, operator: string, keep: (operator: string, record: A) => B[]): RDD<B> =>
  (rdd.flatMap((record) => keep(operator, record) as AnyRecord[]) as RDD<B>).setName(operator);

const sides = <L, R>(eithers: RDD<Either<L, R>>, operator: string): Split<L, R> => ({
  left: keeping(eithers, operator, leftOf<L>),
  right: keeping(eithers, operator, rightOf<R>),
});

/** Keeps the value of each `Some`. It does not shuffle. */
export const compact = <A>(rdd: RDD<Option<A>>): RDD<A> => keeping(rdd, "compact", someOf<A>);

/** Maps each record to an `Option`, and keeps the value of each `Some`. It does not shuffle. */
export const filterMap =
  <A, B extends AnyRecord>(f: (record: A) => Option<B>): Pipeline<A, B> =>
  (rdd) =>
    keeping(rdd.map(f), "filterMap", someOf<B>);

/** Splits `Either`s into an RDD of the `Left`s' values and one of the `Right`s'. It does not shuffle. */
export const separate = <L, R>(rdd: RDD<Either<L, R>>): Split<L, R> => sides(rdd, "separate");

/** Maps each record to an `Either`, and splits those as `separate` does. It does not shuffle. */
export const partitionMap =
  <A, L, R>(f: (record: A) => Either<L, R>) =>
  (rdd: RDD<A>): Split<L, R> =>
    sides(rdd.map(f), "partitionMap");

/** Gives the records that fail a test on the left, and those that pass on the right. It does not shuffle. */
export function partition<A, B extends A>(refinement: (record: A) => record is B): (rdd: RDD<A>) => Split<A, B>;
export function partition<A>(predicate: (record: A) => unknown): (rdd: RDD<A>) => Split<A, A>;
export function partition<A>(predicate: (record: A) => unknown): (rdd: RDD<A>) => Split<A, A> {
  return (rdd) => {
    const right = rdd.filter(predicate); // First, as this is what checks the predicate.
    return { left: rdd.filter((record) => !predicate(record)), right };
  };
}
