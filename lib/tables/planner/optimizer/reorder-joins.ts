import { isDeterministic } from "../../functions/calls/determinism.js";
import { isRandom, type Resolved } from "../logical/attributes.js";
import { conjuncts, filter, isPassThrough, keepOnly } from "../logical/build.js";
import type { Join } from "../logical/plan.js";
import type { AnalyzedPlan, Subquery } from "../logical/relation.js";
import { isEquality } from "../logical/size.js";
import { mapInputs, outputOf } from "../logical/tree.js";
import { canFail } from "./effects.js";
import { joinGreedily } from "./join-graph.js";

/** Rebuilds each run of three or more inner joins so that small results come first, and no needless cross product. */
export function reorderJoins(plan: AnalyzedPlan): AnalyzedPlan {
  const inputs: AnalyzedPlan[] = [];
  const tests: Resolved[] = [];
  if (plan.kind === "join") gather(plan, inputs, tests);
  if (inputs.length < 3) return mapInputs(plan, reorderJoins);

  const joined = joinGreedily(inputs.map(reorderJoins), tests.filter(mayRunEarly));
  return keepOnly(
    filter(
      joined,
      tests.filter((test) => !mayRunEarly(test)),
    ),
    outputOf(plan),
  );
}

/** A test that can fail waits for all the others, unless it is an equality, which a join needs. */
export const mayRunEarly = (test: Resolved): boolean =>
  isEquality(test) || (!canFail(test) && isDeterministic<Subquery>(test));

/** The inner join that `plan` is, or only picks columns from, if it may be rearranged. */
export function innerJoinAt(plan: AnalyzedPlan): Join<Subquery> | undefined {
  if (plan.kind === "project") return plan.columns.every(isPassThrough) ? innerJoinAt(plan.child) : undefined;
  return plan.kind === "join" && plan.type === "inner" && !conjuncts(plan.condition).some(isRandom) ? plan : undefined;
}

function gather(plan: AnalyzedPlan, inputs: AnalyzedPlan[], tests: Resolved[]): void {
  const inner = innerJoinAt(plan);
  if (!inner) {
    inputs.push(plan);
    return;
  }
  gather(inner.left, inputs, tests);
  gather(inner.right, inputs, tests);
  tests.push(...conjuncts(inner.condition));
}
