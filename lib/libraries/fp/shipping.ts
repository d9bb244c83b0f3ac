/** Turns fp-ts instances into functions that `RDD`'s methods take. The methods accept a shipped function as it is. */
import type { Monoid } from "fp-ts/lib/Monoid.js";
import type { Ord } from "fp-ts/lib/Ord.js";
import { ship } from "../../core/closure/ship.js";
import type { Shipped } from "../../core/closure/shipped.js";
import type { StepKind } from "../../core/lineage/node.js";
import { invalid } from "../../core/rdd/arguments.js";
import { stepOver } from "../../core/rdd/operators/narrow.js";
import { RDD } from "../../core/rdd/rdd.js";
import { comparing, concatenating } from "./kernels.js";
import type { Reducer } from "./types.js";

/** One record-by-record step, shown in the lineage as `label`. */
export const step = <B>(
  rdd: RDD<unknown>,
  label: string,
  kind: StepKind,
  f: Shipped<(record: never) => unknown>,
): RDD<B> => new RDD(stepOver(rdd.draft, label, kind, f));

export function shipReducer<A>(operator: string, reducer: Reducer<A>): (a: A, b: A) => A {
  if (typeof reducer === "function") return reducer;
  if (typeof reducer?.concat !== "function") throw invalid(operator, "a Semigroup or a function", reducer);
  return concatenating(ship(reducer as never, `the Semigroup given to ${operator}`)) as never;
}

export function shipOrd<A>(operator: string, ord: Ord<A>, ascending = true): (a: A, b: A) => number {
  if (typeof ord?.compare !== "function") throw invalid(operator, "an Ord", ord);
  return comparing(ship(ord as never, `the Ord given to ${operator}`), ascending ? 1 : -1) as never;
}

export function checkMonoid<A>(operator: string, monoid: Monoid<A>): Monoid<A> {
  if (typeof monoid?.concat === "function" && "empty" in monoid) return monoid;
  throw invalid(operator, "a Monoid", monoid);
}
