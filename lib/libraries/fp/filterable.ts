/** Filtering with `Option` and `Either`. Where there are two results, each computes its input: persist a costly one. */
import type { Either } from "fp-ts/lib/Either.js";
import type { Option } from "fp-ts/lib/Option.js";
import type { Separated } from "fp-ts/lib/Separated.js";
import { shipSync } from "../../core/rdd/arguments.js";
import type { AnyRecord, RDD } from "../../core/rdd/rdd.js";
import { keepingSide, keepingSome, negating } from "./kernels.js";
import { step } from "./shipping.js";
import type { Pipeline } from "./types.js";

type Split<L, R> = Separated<RDD<L>, RDD<R>>;

const mapped = (rdd: RDD<unknown>, operator: string, f: (record: never) => unknown): RDD<unknown> =>
  step(rdd, operator, "map", shipSync(operator, f));

const somes = <A>(options: RDD<unknown>, operator: string): RDD<A> =>
  step(options, operator, "flatMap", keepingSome(operator));

const sides = <L, R>(eithers: RDD<unknown>, operator: string): Split<L, R> => ({
  left: step(eithers, operator, "flatMap", keepingSide(operator, "Left")),
  right: step(eithers, operator, "flatMap", keepingSide(operator, "Right")),
});

/** Keeps the value of each `Some`. It does not shuffle. */
export const compact = <A>(rdd: RDD<Option<A>>): RDD<A> => somes(rdd, "compact");

/** Maps each record to an `Option`, and keeps the value of each `Some`. It does not shuffle. */
export const filterMap =
  <A, B extends AnyRecord>(f: (record: A) => Option<B>): Pipeline<A, B> =>
  (rdd) =>
    somes(mapped(rdd, "filterMap", f), "filterMap");

/** Splits `Either`s into an RDD of the `Left`s' values and one of the `Right`s'. It does not shuffle. */
export const separate = <L, R>(rdd: RDD<Either<L, R>>): Split<L, R> => sides(rdd, "separate");

/** Maps each record to an `Either`, and splits those as `separate` does. It does not shuffle. */
export const partitionMap =
  <A, L, R>(f: (record: A) => Either<L, R>) =>
  (rdd: RDD<A>): Split<L, R> =>
    sides(mapped(rdd, "partitionMap", f), "partitionMap");

/** Gives the records that fail a test on the left, and those that pass on the right. It does not shuffle. */
export function partition<A, B extends A>(refinement: (record: A) => record is B): (rdd: RDD<A>) => Split<A, B>;
export function partition<A>(predicate: (record: A) => unknown): (rdd: RDD<A>) => Split<A, A>;
export function partition<A>(predicate: (record: A) => unknown): (rdd: RDD<A>) => Split<A, A> {
  return (rdd) => {
    const passes = shipSync("partition", predicate);
    return {
      left: step(rdd, "partition", "filter", negating(passes)),
      right: step(rdd, "partition", "filter", passes),
    };
  };
}
