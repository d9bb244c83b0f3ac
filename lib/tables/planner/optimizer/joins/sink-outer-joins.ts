import { readsOnly } from "../../logical/attributes.js";
import { conjuncts, idsOf, keepOnly } from "../../logical/build.js";
import type { Join } from "../../logical/plan.js";
import type { AnalyzedPlan, Subquery } from "../../logical/relation.js";
import { mapInputs, outputOf } from "../../logical/tree.js";
import { hasCrossProduct, innerJoinAt, mayRunEarly } from "./reorder-joins.js";

/**
 * In `FROM a, b LEFT JOIN c ON b.k = c.k, d`, the left join stands between the cross product of `a` and `b` and the
 * table that connects them. This moves it down to `b`, so that the inner joins are together and can be reordered.
 */
export function sinkOuterJoins(original: AnalyzedPlan): AnalyzedPlan {
  const plan = mapInputs(original, sinkOuterJoins);
  const sinks = plan.kind === "join" && plan.type === "left" && conjuncts(plan.condition).every(mayRunEarly);
  return sinks ? sink(plan) : plan;
}

function sink(plan: Join<Subquery>): AnalyzedPlan {
  const inner = innerJoinAt(plan.left);
  if (!inner || !hasCrossProduct(inner)) return plan;
  const tests = conjuncts(plan.condition);
  const side = (["left", "right"] as const).find((name) => {
    const ids = idsOf([...outputOf(inner[name]), ...outputOf(plan.right)]);
    return tests.every((test) => readsOnly(test, ids));
  });
  return side ? keepOnly({ ...inner, [side]: sink({ ...plan, left: inner[side] }) }, outputOf(plan)) : plan;
}
