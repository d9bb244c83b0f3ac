import { attributesIn } from "../../planner/logical/attributes.js";
import { idsOf } from "../../planner/logical/build.js";
import type { AnalyzedPlan } from "../../planner/logical/relation.js";
import { childrenOf, expressionsOf, outputOf } from "../../planner/logical/tree.js";
import { isStep } from "./steps.js";

/** The ids of the columns that a query gives or computes with. A union or a step counts as reading all of its input. */
export function columnsRead(query: AnalyzedPlan): Set<number> {
  const read = idsOf(outputOf(query));
  const visit = (plan: AnalyzedPlan): void => {
    const inputs = plan.kind === "scan" && isStep(plan.source) ? [plan.source.step.input] : childrenOf(plan);
    const values =
      plan.kind === "project"
        ? plan.columns.filter(({ attribute }) => read.has(attribute.id)).map(({ value }) => value)
        : plan.kind === "scan" || plan.kind === "union"
          ? inputs.flatMap((input) => outputOf(input))
          : expressionsOf(plan);
    for (const { id } of values.flatMap(attributesIn)) read.add(id);
    inputs.forEach(visit);
  };
  visit(query);
  return read;
}
