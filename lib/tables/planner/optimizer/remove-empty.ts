import { project } from "../logical/build.js";
import type { AnalyzedPlan, Subquery } from "../logical/relation.js";
import { mapInputs, outputOf } from "../logical/tree.js";

const isEmpty = (plan: AnalyzedPlan): boolean => plan.kind === "rows" && plan.rows.length === 0;

/** Removes the operators that can give no row, such as the branches of a union that a filter on a constant rules out. */
export function removeEmpty(original: AnalyzedPlan): AnalyzedPlan {
  const plan = mapInputs(original, removeEmpty);
  if (givesNothing(plan)) return { kind: "rows", output: outputOf(plan), rows: [] };
  if (plan.kind !== "union" || !plan.children.some(isEmpty)) return plan;
  const children = plan.children.filter((child) => !isEmpty(child));
  if (children.length > 1) return { ...plan, children };
  const values = outputOf(children[0]!);
  return project<Subquery>(
    children[0]!,
    plan.output.map((attribute, i) => ({ attribute, value: values[i]! })),
  );
}

function givesNothing(plan: AnalyzedPlan): boolean {
  switch (plan.kind) {
    case "project":
    case "filter":
    case "expand":
    case "generate":
    case "window":
    case "sort":
    case "limit":
      return isEmpty(plan.child);
    case "aggregate":
      return plan.keys.length > 0 && isEmpty(plan.child);
    case "union":
      return plan.children.every(isEmpty);
    case "join": {
      const { type, left, right } = plan;
      const needsLeft = type !== "right" && type !== "full";
      const needsRight = type === "inner" || type === "semi" || type === "right";
      return (needsLeft && isEmpty(left)) || (needsRight && isEmpty(right));
    }
    default:
      return false;
  }
}
