import { call } from "../../../functions/calls/call.js";
import {
  attributesIn,
  isRandom,
  keyOf,
  outerAttributes,
  readsAny,
  readsOnly,
  type Resolved,
} from "../../logical/attributes.js";
import { argumentsOf, conjuncts, distinctAttributes, filter, idsOf, join, passThrough } from "../../logical/build.js";
import type { AnalyzedPlan, Subquery } from "../../logical/relation.js";
import { outputOf } from "../../logical/tree.js";
import { canFail } from "../effects.js";
import { bindOuter } from "./bind-outer.js";
import { matchBindings } from "./bindings.js";

/** A plan that no longer reads the outer row. The subquery's rows for an outer row are those that pass `tests`. */
export interface Decorrelated {
  readonly plan: AnalyzedPlan;
  readonly tests: readonly Resolved[];
}

export function isCorrelated(subquery: AnalyzedPlan, outer: AnalyzedPlan): boolean {
  const ids = idsOf(outputOf(outer));
  return outerAttributes(subquery).some(({ id }) => ids.has(id));
}

/** Lifts the correlated tests near the top of the subquery into the join's condition, and unnests what remains. */
export function decorrelate(subquery: AnalyzedPlan, outer: AnalyzedPlan): Decorrelated {
  const lifted = liftTests(subquery, idsOf(outputOf(outer)));
  const { plan, bindings } = bindOuter(filter(lifted.plan, impliedInside(lifted)), outer);
  return { plan, tests: [...matchBindings(bindings), ...lifted.tests] };
}

/** `b.k = a.k AND c.k = a.k` implies `b.k = c.k`, which keeps `b` and `c` joined once those tests are lifted out. */
function impliedInside({ plan, tests }: Decorrelated): Resolved[] {
  const own = idsOf(outputOf(plan));
  const firstEqualTo = new Map<string, Resolved>();
  return tests.flatMap((test) => {
    const sides = argumentsOf("=", test) ?? [];
    const [inner, outer] = [sides.find((side) => readsOnly(side, own)), sides.find((side) => !readsAny(side, own))];
    if (!inner || !outer || canFail(inner)) return [];
    const first = firstEqualTo.get(keyOf(outer));
    if (!first) firstEqualTo.set(keyOf(outer), inner);
    return first ? call<Subquery>("=", [first, inner]) : [];
  });
}

function liftTests(plan: AnalyzedPlan, outer: ReadonlySet<number>): Decorrelated {
  const unchanged = { plan, tests: [] };
  if (!outerAttributes(plan).some(({ id }) => outer.has(id))) return unchanged;
  const split = (condition: Resolved | undefined): [lifted: Resolved[], kept: Resolved[]] => {
    const tests = conjuncts(condition);
    const lifts = (test: Resolved): boolean => readsAny(test, outer) && !isRandom(test);
    return [tests.filter(lifts), tests.filter((test) => !lifts(test))];
  };
  switch (plan.kind) {
    case "filter": {
      const below = liftTests(plan.child, outer);
      const [lifted, kept] = split(plan.condition);
      return { plan: filter(below.plan, kept), tests: [...below.tests, ...lifted] };
    }
    case "project": {
      const { plan: child, tests } = liftTests(plan.child, outer);
      const [available, shown] = [idsOf(outputOf(child)), idsOf(outputOf(plan))];
      const needed = distinctAttributes(tests.flatMap(attributesIn)).filter(
        ({ id }) => available.has(id) && !shown.has(id),
      );
      return { plan: { ...plan, child, columns: [...plan.columns, ...needed.map(passThrough)] }, tests };
    }
    case "sort":
    case "hint": {
      const { plan: child, tests } = liftTests(plan.child, outer);
      return { plan: plan.kind === "sort" ? child : { ...plan, child }, tests };
    }
    case "join": {
      if (plan.type === "right" || plan.type === "full") return unchanged;
      const left = liftTests(plan.left, outer);
      if (plan.type !== "inner") return { plan: { ...plan, left: left.plan }, tests: left.tests };
      const right = liftTests(plan.right, outer);
      const [lifted, kept] = split(plan.condition);
      return { plan: join("inner", left.plan, right.plan, kept), tests: [...left.tests, ...right.tests, ...lifted] };
    }
    default:
      return unchanged;
  }
}
