import { isRandom } from "../logical/attributes.js";
import type { AnalyzedPlan } from "../logical/relation.js";
import { expressionsOf, mapInputs } from "../logical/tree.js";

const ORDER_BLIND = new Set(["count", "min", "max"]);

/** Removes a sort whose order nothing can see, as in `df.orderBy("x").count()` or on the right of a semi join. */
export function removeSorts(original: AnalyzedPlan): AnalyzedPlan {
  const plan = mapInputs(original, removeSorts);
  if (expressionsOf(plan).some(isRandom)) return plan;
  if (plan.kind === "join" && ["semi", "anti", "mark"].includes(plan.type))
    return { ...plan, right: unsorted(plan.right) };
  const isBlind =
    plan.kind === "aggregate" &&
    plan.keys.length === 0 &&
    plan.aggregates.every(({ value }) => ORDER_BLIND.has(value.name));
  return isBlind ? mapInputs(plan, unsorted) : plan;
}

function unsorted(plan: AnalyzedPlan): AnalyzedPlan {
  if (plan.kind === "sort" && plan.limit === undefined) return unsorted(plan.child);
  const isRowByRow = (plan.kind === "project" || plan.kind === "filter") && !expressionsOf(plan).some(isRandom);
  return isRowByRow ? mapInputs(plan, unsorted) : plan;
}
