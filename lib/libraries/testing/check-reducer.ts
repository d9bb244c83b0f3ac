import * as fc from "fast-check";
import { invalid } from "../arguments.js";
import type { Reducer } from "../fp/types.js";
import { arbitraryFrom, type Input } from "./arbitraries/arbitrary-of.js";
import { type CompareOptions, toleranceOf } from "./comparison/difference.js";
import { copy } from "./copy.js";
import { firstBroken, type Law } from "./laws.js";
import { checkOptions, examplesOf } from "./options.js";
import { forAll, type RunOptions } from "./property.js";

export interface LawOptions<Example = never> extends RunOptions, Pick<CompareOptions, "tolerance"> {
  /** Pass false for a merge that is meant to keep order, such as concatenation. */
  readonly commutative?: boolean | undefined;
  /** Values to try first in every run, each as a failure's `counterexample` gives them. */
  readonly examples?: readonly Example[] | undefined;
}

/** Checks that a function or a `Semigroup` is associative and commutative, and leaves its arguments as they were. */
export async function checkReducer<A>(
  input: Input<A>,
  reducer: Reducer<A>,
  options: LawOptions<NoInfer<{ a: A; b: A; c?: A }>> = {},
): Promise<void> {
  checkOptions("checkReducer", options, ["commutative", "examples"]);
  const examples = examplesOf(
    "checkReducer",
    options.examples,
    "{ a, b } or { a, b, c }",
    (each) => "a" in Object(each) && "b" in each,
  );
  if (typeof reducer !== "function" && typeof reducer?.concat !== "function") {
    throw invalid("checkReducer", "a function or a Semigroup", reducer);
  }
  const merge = typeof reducer === "function" ? reducer : (a: A, b: A): A => reducer.concat(a, b);
  const f = (a: A, b: A): A => merge(copy(a), copy(b));
  const afterCall = (a: A, b: A): A[] => {
    const given = [copy(a), copy(b)] as const;
    merge(...given);
    return [...given];
  };
  const [value, tolerance] = [arbitraryFrom(input, "checkReducer"), toleranceOf(options)];

  await forAll(
    fc.tuple(value, value, value),
    options,
    ([a, b, c]) => {
      const pure: Law = {
        code: "MUTATES_INPUT",
        meaning:
          "The reducer changes its arguments, which may be records that something else still reads. Return a new value.",
        sides: { "[a, b] before f(a, b)": () => [a, b], "[a, b] after": () => afterCall(a, b) },
      };
      const associative: Law = {
        code: "NOT_ASSOCIATIVE",
        meaning: "The reducer is not associative, so its result depends on where the partitions end.",
        sides: { "f(f(a, b), c)": () => f(f(a, b), c), "f(a, f(b, c))": () => f(a, f(b, c)) },
      };
      const commutative: Law = {
        code: "NOT_COMMUTATIVE",
        meaning: "The reducer is not commutative, so its result depends on the order of the records.",
        sides: { "f(a, b)": () => f(a, b), "f(b, a)": () => f(b, a) },
      };
      return (
        firstBroken([pure], { a, b }, 0) ??
        firstBroken([associative], { a, b, c }, tolerance) ??
        firstBroken(options.commutative === false ? [] : [commutative], { a, b }, tolerance)
      );
    },
    examples.map((each): [A, A, A] => [each.a, each.b, "c" in each ? (each.c as A) : each.a]),
  );
}
