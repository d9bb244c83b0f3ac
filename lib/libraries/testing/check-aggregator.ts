import * as fc from "fast-check";
import { invalid } from "../arguments.js";
import { arbitraryFrom, type Input } from "./arbitraries/arbitrary-of.js";
import type { LawOptions } from "./check-reducer.js";
import { toleranceOf } from "./comparison/difference.js";
import { copies, copy } from "./copy.js";
import { firstBroken, type Law } from "./laws.js";
import { checkOptions, examplesOf } from "./options.js";
import { forAll } from "./property.js";

/** The arguments of `aggregate` and `aggregateByKey`. As there, `add` and `merge` may change the totals in place. */
export interface Aggregator<A, U> {
  readonly zero: U;
  readonly add: (total: U, record: A) => U;
  readonly merge: (a: U, b: U) => U;
  /** What is made of a total in the end. If it is given, totals are compared by that. */
  readonly finish?: (total: U) => unknown;
}

/** Checks that `zero` is neutral, and that merging the totals of parts, in any order, gives the total of the whole. */
export async function checkAggregator<A, U>(
  input: Input<A>,
  aggregator: Aggregator<A, U>,
  options: LawOptions<NoInfer<{ xs: A[]; ys?: A[]; zs?: A[] }>> = {},
): Promise<void> {
  checkOptions("checkAggregator", options, ["commutative", "examples"]);
  const examples = examplesOf(
    "checkAggregator",
    options.examples,
    "{ xs }, { xs, ys } or { xs, ys, zs }, each an array of records",
    (each) => [each?.xs, each?.ys ?? [], each?.zs ?? []].every(Array.isArray),
  );
  if (typeof aggregator?.add !== "function" || typeof aggregator.merge !== "function" || !("zero" in aggregator)) {
    throw invalid("checkAggregator", "an object with zero, add and merge", aggregator);
  }
  const finish = (result: U): unknown => (aggregator.finish ? aggregator.finish(result) : result);
  const addAll = (records: A[]): U =>
    records.reduce((sum, record) => aggregator.add(sum, record), copy(aggregator.zero));
  const total = (...parts: A[][]): U => addAll(copies(parts.flat()));
  const merged = (...parts: A[][]): unknown =>
    finish(parts.map((part) => total(part)).reduce((a, b) => aggregator.merge(a, b)));
  const afterAdding = (records: A[]): A[] => {
    const given = copies(records);
    addAll(given);
    return given;
  };
  const [part, tolerance] = [fc.array(arbitraryFrom(input, "checkAggregator"), { maxLength: 5 }), toleranceOf(options)];

  await forAll(
    fc.tuple(part, part, part),
    options,
    ([xs, ys, zs]) => {
      const pure: Law = {
        code: "MUTATES_INPUT",
        meaning: "add changes the records, which something else may still read. It may change only the total.",
        sides: { "xs before": () => xs, "xs after": () => afterAdding(xs) },
      };
      const neutral = (text: string, ...parts: A[][]): Law => ({
        code: "ZERO_NOT_NEUTRAL",
        meaning:
          "Merging with zero changes a total. Every partition starts from zero, so the result depends on their number.",
        sides: { "total(xs)": () => finish(total(xs)), [text]: () => merged(...parts) },
      });
      const agrees = (whole: string, text: string, ...parts: A[][]): Law => ({
        code: "MERGE_DISAGREES",
        meaning:
          "Merging the totals of parts does not give the total of the whole, so the result depends on where the partitions end.",
        sides: { [whole]: () => finish(total(...parts)), [text]: () => merged(...parts) },
      });
      const commutative: Law = {
        code: "NOT_COMMUTATIVE",
        meaning: "merge is not commutative, so the result depends on the order of the partitions.",
        sides: {
          "merge(total(xs), total(ys))": () => merged(xs, ys),
          "merge(total(ys), total(xs))": () => merged(ys, xs),
        },
      };
      return (
        firstBroken([pure], { xs }, 0) ??
        firstBroken(
          [neutral("merge(zero, total(xs))", [], xs), neutral("merge(total(xs), zero)", xs, [])],
          { xs },
          tolerance,
        ) ??
        firstBroken([agrees("total(xs, ys)", "merge(total(xs), total(ys))", xs, ys)], { xs, ys }, tolerance) ??
        firstBroken(
          [agrees("total(xs, ys, zs)", "merge(merge(total(xs), total(ys)), total(zs))", xs, ys, zs)],
          { xs, ys, zs },
          tolerance,
        ) ??
        firstBroken(options.commutative === false ? [] : [commutative], { xs, ys }, tolerance)
      );
    },
    examples.map(({ xs, ys = [], zs = [] }): [A[], A[], A[]] => [xs, ys, zs]),
  );
}
