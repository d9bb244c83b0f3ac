import { estimate } from "../../estimates/estimate.js";
import { attributesIn, copyPlan, definitionsOf, keyOf, type Resolved, substitute } from "../../logical/attributes.js";
import { allOf, anyOf, distinctAttributes, filter, keepOnly, project } from "../../logical/build.js";
import type { Shared } from "../../logical/plan.js";
import type { AnalyzedPlan, Subquery } from "../../logical/relation.js";
import { rowsRead } from "../../logical/size.js";
import { childrenOf, expressionsOf, mapInputs } from "../../logical/tree.js";
import { canFail, isHarmless } from "../effects.js";
import { findRepeats } from "./find-repeats.js";
import { isFilteredEarly, type Reader, readersOf } from "./readers.js";

/** The optimizer's rules, in two halves. After the first, each reader has its columns, and its filter directly above. */
export interface Phases {
  readonly simplify: (plan: AnalyzedPlan) => AnalyzedPlan;
  readonly arrange: (plan: AnalyzedPlan) => AnalyzedPlan;
}

/** Copies that between them would keep less than this share of the rows are quicker than one run over all. */
const LEAST_KEPT = 0.5;
/** To be worth storing, the result of joins alone must have this many times fewer rows than they read. */
const LEAST_REDUCTION = 4;

/**
 * Optimizes a query so that a costly part which it repeats runs once. The part gives the columns that any of its readers
 * uses, and the rows that any of them keeps. Where sharing would not pay, each reader gets a copy again.
 */
export function shareSubplans(query: AnalyzedPlan, { simplify, arrange }: Phases, leastRows: number): AnalyzedPlan {
  const { plan: root, parts } = findRepeats(query, leastRows);
  const simplified = new Map([[root, simplify(root)]]);
  for (const part of parts) {
    const found = [...simplified].map(([original, plan]) => ({ original, plan, readers: readersOf(part, plan) }));
    const readers = found.flatMap((each) => each.readers);
    const isRepeated = readers.length > 1 && readers.reduce((sum, { kept }) => sum + kept, 0) >= LEAST_KEPT;
    const shared = isRepeated ? simplify(forAll(part, readers)) : undefined;
    if (shared && isWorthStoring(shared) && isSafeFor(readers, shared)) {
      simplified.set(part, shared);
      continue;
    }
    for (const { original, plan, readers } of found) {
      if (readers.length > 0) simplified.set(original, simplify(mapShared(plan, (leaf) => inlined(leaf, part))));
    }
  }

  const arranged = new Map<AnalyzedPlan, AnalyzedPlan>();
  for (const [original, plan] of [...simplified].reverse())
    arranged.set(original, arrange(mapShared(plan, (leaf) => ({ ...leaf, plan: arranged.get(leaf.plan)! }))));
  return arranged.get(root)!;
}

const mapShared = (plan: AnalyzedPlan, f: (leaf: Shared<Subquery>) => AnalyzedPlan): AnalyzedPlan =>
  plan.kind === "shared" ? f(plan) : mapInputs(plan, (child) => mapShared(child, f));

const isWorthStoring = (plan: AnalyzedPlan): boolean =>
  estimate(plan).rows * (groupsRows(plan) ? 1 : LEAST_REDUCTION) <= rowsRead(plan);

/** One reader's filter may guard what it computes, which must then not be computed for the rows of another. */
const isSafeFor = (readers: readonly Reader[], plan: AnalyzedPlan): boolean =>
  readers.every(({ tests }) => tests.length === 0) || !holds(plan, (node) => expressionsOf(node).some(canFail));

const groupsRows = (plan: AnalyzedPlan): boolean =>
  holds(plan, ({ kind }) => kind === "aggregate" || kind === "window");

const holds = (plan: AnalyzedPlan, test: (node: AnalyzedPlan) => boolean): boolean =>
  test(plan) || (plan.kind === "shared" ? [plan.plan] : childrenOf(plan)).some((input) => holds(input, test));

function forAll(part: AnalyzedPlan, readers: readonly Reader[]): AnalyzedPlan {
  const wanted = readers.map(({ leaf: { output, columns }, tests }) => {
    const inPart = definitionsOf(output.map((attribute, i) => ({ attribute, value: columns[i]! })));
    return tests
      .filter(isHarmless)
      .map((test) => substitute(test, inPart))
      .filter((test) => attributesIn(test).every(({ id }) => isFilteredEarly(part, id)));
  });
  const branches = new Map(wanted.map((tests): [string, Resolved] => [tests.map(keyOf).join(), allOf(tests)]));
  const tests = wanted.some(({ length }) => length === 0) ? [] : [anyOf([...branches.values()])];
  return keepOnly(filter(part, tests), distinctAttributes(readers.flatMap(({ leaf }) => leaf.columns)));
}

function inlined(leaf: Shared<Subquery>, part: AnalyzedPlan): AnalyzedPlan {
  if (leaf.plan !== part) return leaf;
  // With the reader's own ids no projection is needed, which would keep its joins apart from those above.
  const { plan, rename } = copyPlan(
    part,
    leaf.columns.map(({ id }, i) => [id, leaf.output[i]!.id]),
  );
  return project<Subquery>(
    plan,
    leaf.output.map((attribute, i) => ({ attribute, value: rename(leaf.columns[i]!) })),
  );
}
