import * as fc from "fast-check";
import * as E from "fp-ts/lib/Either.js";
import { flow, identity } from "fp-ts/lib/function.js";
import * as O from "fp-ts/lib/Option.js";
import { Session } from "lineal";
import { Filterable as F, Functor } from "lineal/fp";
import { assertRDDEquals, rdds } from "lineal/testing";
import { afterAll, it } from "vitest";

const session = Session.builder().master("inline").create();
afterAll(() => session.stop());

const functions = fc.array(fc.nat(9), { minLength: 10, maxLength: 10 }).map((table) => (n: number) => table[n]!);
const even = (f) => (n) => f(n) % 2 === 0;
const partial = (f) =>
  flow(
    f,
    O.fromPredicate((n: number) => n > 3),
  );
const branching = (f) => (n) => (even(f)(n) ? E.right(f(n)) : E.left(-n));

/** Each gives pairs of RDDs that must be equal. */
const LAWS = {
  "functor identity": (rdd) => [[Functor.map(rdd, identity), rdd]],
  "functor composition": (rdd, f, g) => [[Functor.map(rdd, flow(f, g)), Functor.map(Functor.map(rdd, f), g)]],
  "filter identity": (rdd) => [[F.filter(rdd, () => true), rdd]],
  "filter annihilation": (rdd) => [[F.filter(rdd, () => false), []]],
  "filter distributivity": (rdd, f, g) => [
    [F.filter(rdd, (n) => even(f)(n) && even(g)(n)), F.filter(F.filter(rdd, even(f)), even(g))],
  ],
  "filterMap conservation": (rdd, f) => [[F.filterMap(rdd, flow(f, O.some)), F.map(rdd, f)]],
  "filterMap composition": (rdd, f, g) => [
    [F.filterMap(rdd, flow(partial(f), O.flatMap(partial(g)))), F.filterMap(F.filterMap(rdd, partial(f)), partial(g))],
  ],
  "compact after map is filterMap": (rdd, f) => [[F.compact(F.map(rdd, partial(f))), F.filterMap(rdd, partial(f))]],
  "partition is two filters": (rdd, f) => {
    const { left, right } = F.partition(rdd, even(f));
    return [
      [left, F.filter(rdd, (n) => !even(f)(n))],
      [right, F.filter(rdd, even(f))],
    ];
  },
  "partitionMap is separate after map, and two filterMaps": (rdd, f) => {
    const [direct, separated] = [F.partitionMap(rdd, branching(f)), F.separate(F.map(rdd, branching(f)))];
    return [
      [direct.left, separated.left],
      [direct.right, separated.right],
      [direct.left, F.filterMap(rdd, flow(branching(f), O.getLeft))],
      [direct.right, F.filterMap(rdd, flow(branching(f), O.getRight))],
    ];
  },
};

it.each(Object.entries(LAWS))("%s", (_, law) =>
  fc.assert(
    fc.asyncProperty(rdds(session, fc.nat(9)), functions, functions, async (rdd, f, g) => {
      for (const [a, b] of law(rdd, f, g)) await assertRDDEquals(a, b, { ordered: true });
    }),
    { seed: 1, numRuns: 15 },
  ),
);
