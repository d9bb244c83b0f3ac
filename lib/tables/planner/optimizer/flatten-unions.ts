import { isPassThrough, keepOnly } from "../logical/build.js";
import type { Aggregate } from "../logical/plan.js";
import type { AnalyzedPlan, Subquery } from "../logical/relation.js";
import { mapInputs, outputOf } from "../logical/tree.js";

/** A union of unions is one union. In `a UNION b UNION c`, repeats need be removed only once, at the end. */
export function flattenUnions(original: AnalyzedPlan): AnalyzedPlan {
  const plan = mapInputs(original, flattenUnions);
  if (plan.kind === "union") return flattened(plan);
  if (!isDistinct(plan) || plan.child.kind !== "union") return plan;
  const withRepeats = (branch: AnalyzedPlan): AnalyzedPlan =>
    isDistinct(branch) && branch.child.kind === "union" ? keepOnly(branch.child, outputOf(branch)) : branch;
  return { ...plan, child: flattened(mapInputs(plan.child, withRepeats)) };
}

const flattened = (plan: AnalyzedPlan): AnalyzedPlan =>
  plan.kind === "union"
    ? { ...plan, children: plan.children.flatMap((child) => (child.kind === "union" ? child.children : child)) }
    : plan;

const isDistinct = (plan: AnalyzedPlan): plan is Aggregate<Subquery> =>
  plan.kind === "aggregate" && plan.aggregates.length === 0 && plan.keys.length > 0 && plan.keys.every(isPassThrough);
