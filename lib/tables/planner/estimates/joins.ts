/** How many rows a join gives. */
import { attributesIn, type Resolved } from "../logical/attributes.js";
import { argumentsOf } from "../logical/build.js";
import type { JoinType } from "../logical/plan.js";
import { isEquality } from "../logical/size.js";
import { columnFor, combinations, type Estimate, lazily, within } from "./columns.js";
import { type KeyPair, matchingShare } from "./keys.js";
import { filtered } from "./selectivity.js";

/** An anti join is seldom written to keep nothing. */
const LEAST_UNMATCHED = 0.1;

/** Keeps the product of many tables finite. */
export const MOST_ROWS = 1e30;

export function estimateJoin(type: JoinType, left: Estimate, right: Estimate, tests: readonly Resolved[]): Estimate {
  const both: Estimate = { rows: left.rows * right.rows, column: (id) => left.column(id) ?? right.column(id) };
  const equated = new Map(tests.map((test) => [test, sidesOf(withoutNullCase(test), left, right)]));
  const sides = [...equated.values()].filter((pair) => pair !== undefined);
  const keys = sides.map(([a, b]): KeyPair => [columnFor(a, left), columnFor(b, right)]);
  const others = tests.filter((test) => !equated.get(test));
  const [keyShare, otherShare] = [matchingShare(keys), filtered(both, others).share];

  const matches = right.rows * keyShare * otherShare;
  const rightKeys = keys.length > 0 ? combinations(keys.map(([, key]) => key)) : 1;
  const matched = Math.min(1, matches, rightKeys * keyShare);
  const inner = left.rows * matches;
  const rows = {
    inner,
    left: Math.max(inner, left.rows),
    right: Math.max(inner, right.rows),
    full: Math.max(inner, left.rows, right.rows),
    semi: left.rows * matched,
    anti: left.rows * Math.max(LEAST_UNMATCHED, 1 - matched),
    mark: left.rows,
    single: left.rows,
  }[type];

  const keepsOnlyMatches = type === "inner" || type === "semi";
  return lazily(Math.min(MOST_ROWS, Math.max(1, rows)), (id) => {
    const column = both.column(id);
    const key = keys[sides.findIndex((pair) => pair.some((side) => side.kind === "attribute" && side.id === id))];
    return column && key && keepsOnlyMatches ? within(column, Math.min(key[0].present, key[1].present)) : column;
  });
}

/** The equality in the `a = b OR isnull(a = b)` of NOT IN. Any other test is given back. */
export function withoutNullCase(test: Resolved): Resolved {
  const [equal, unknown] = argumentsOf("or", test) ?? [];
  return unknown && argumentsOf("isnull", unknown)?.some(isEquality) ? equal! : test;
}

/** The left and the right value, if the test equates one from each input. */
function sidesOf(test: Resolved, left: Estimate, right: Estimate): readonly [Resolved, Resolved] | undefined {
  if (test.kind !== "call" || !isEquality(test)) return undefined;
  const [a, b] = [left, right].map((input) =>
    test.args.find((side) => attributesIn(side).every(({ id }) => input.column(id))),
  );
  return a && b && [a, b];
}
