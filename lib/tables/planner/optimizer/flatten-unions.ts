import type { AnalyzedPlan } from "../logical/relation.js";
import { mapInputs } from "../logical/tree.js";

/** A union of unions is one union. */
export function flattenUnions(original: AnalyzedPlan): AnalyzedPlan {
  const plan = mapInputs(original, flattenUnions);
  if (plan.kind !== "union") return plan;
  return { ...plan, children: plan.children.flatMap((child) => (child.kind === "union" ? child.children : child)) };
}
