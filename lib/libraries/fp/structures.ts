/** fp-ts's structures as the plain functions that an RDD's methods take. */
import type { Monoid } from "fp-ts/lib/Monoid.js";
import type { Ord } from "fp-ts/lib/Ord.js";
import { invalid } from "../arguments.js";
import type { Reducer } from "./types.js";

export function mergeOf<A>(operator: string, reducer: Reducer<A>): (a: A, b: A) => A {
  if (typeof reducer === "function") return reducer;
  if (typeof reducer?.concat !== "function") throw invalid(operator, "a Semigroup or a function", reducer);
  return (a, b) => reducer.concat(a, b);
}

export function comparisonOf<A>(operator: string, ord: Ord<A>, ascending = true): (a: A, b: A) => number {
  if (typeof ord?.compare !== "function") throw invalid(operator, "an Ord", ord);
  const sign = ascending ? 1 : -1;
  return (a, b) => sign * ord.compare(a, b);
}

export function checkMonoid<A>(operator: string, monoid: Monoid<A>): Monoid<A> {
  if (typeof monoid?.concat === "function" && "empty" in monoid) return monoid;
  throw invalid(operator, "a Monoid", monoid);
}
