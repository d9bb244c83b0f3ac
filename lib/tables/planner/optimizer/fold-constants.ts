import { LinealError } from "../../../base/errors/lineal-error.js";
import { literal } from "../../expressions/constructors.js";
import type { Environment } from "../../expressions/environment.js";
import type { Expression } from "../../expressions/expression.js";
import { children, transformUp } from "../../expressions/traversal.js";
import { isVolatile } from "../../functions/calls/determinism.js";
import { evaluateConstant } from "../../functions/calls/evaluate.js";
import type { Resolved } from "../logical/attributes.js";
import { conjuncts, join } from "../logical/build.js";
import type { AnalyzedPlan, Subquery } from "../logical/relation.js";
import { mapExpressions, mapInputs, outputOf } from "../logical/tree.js";
import { isConstant, simplifyLogic } from "./simplify-logic.js";

/** Computes what does not depend on the row, and removes the filters that this decides. */
export function foldConstants(environment: Environment): (plan: AnalyzedPlan) => AnalyzedPlan {
  const simplify = (expression: Resolved): Resolved =>
    transformUp<Subquery>(expression, (node) => simplifyLogic(evaluated(node, environment)));
  const rule = (plan: AnalyzedPlan): AnalyzedPlan => decide(mapExpressions(mapInputs(plan, rule), simplify));
  return rule;
}

function evaluated(node: Resolved, environment: Environment): Resolved {
  const isOperation = (node.kind === "call" || node.kind === "cast") && !isVolatile(node);
  if (!isOperation || !children<Subquery>(node).every(({ kind }) => kind === "literal")) return node;
  try {
    return literal(evaluateConstant(node as Expression, environment), node.type); // Its children are literals.
  } catch (error) {
    // `1 / 0` in a branch that no row takes is no error, so it is left for the rows to decide.
    if (error instanceof LinealError) return node;
    throw error;
  }
}

function decide(plan: AnalyzedPlan): AnalyzedPlan {
  if (plan.kind === "join" && plan.condition && isConstant(plan.condition, true)) {
    return join(plan.type, plan.left, plan.right, [], plan.mark);
  }
  if (plan.kind !== "filter") return plan;
  if (isConstant(plan.condition, true)) return plan.child;
  const isEmpty = conjuncts(plan.condition).some((test) => isConstant(test, false) || isConstant(test, null));
  return isEmpty ? { kind: "rows", output: outputOf(plan), rows: [] } : plan;
}
