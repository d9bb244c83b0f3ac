import { LinealError } from "../../../base/errors/lineal-error.js";
import { variesInSize } from "../../columns/types.js";
import { valueBytes } from "../../columns/value-bytes.js";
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
import { unwrapCasts } from "./unwrap-casts.js";

/*
 * Folding runs on the driver, where it holds up everything else, so it takes on only work that is sure to be short.
 * A constant that it leaves is computed once in each task.
 */
const MAX_VALUE_BYTES = 16 * 1024;
/** What one query may spend on values that are not small. */
const MAX_QUERY_BYTES = 512 * 1024;
const SMALL_BYTES = 256;
/** A pattern may backtrack for hours over a short text, and an edit distance takes quadratic time. */
const MAY_BE_SLOW = /^(regexp.*|[ri]?like|split|str_to_map|levenshtein)$/;

/** Computes what does not depend on the row, and removes the filters that this decides. */
export function foldConstants(environment: Environment): (plan: AnalyzedPlan) => AnalyzedPlan {
  const evaluated = folder({ ...environment, memory: MAX_VALUE_BYTES });
  const simplify = (expression: Resolved): Resolved =>
    expression.kind === "attribute"
      ? expression
      : transformUp<Subquery>(expression, (node) => simplifyLogic(unwrapCasts(evaluated(node))));
  const rule = (plan: AnalyzedPlan): AnalyzedPlan => decide(mapExpressions(mapInputs(plan, rule), simplify));
  return rule;
}

function folder(environment: Environment): (node: Resolved) => Resolved {
  let spent = 0;
  return (node) => {
    const isOperation = node.kind === "cast" || (node.kind === "call" && !MAY_BE_SLOW.test(node.name));
    if (!isOperation || isVolatile(node)) return node;
    const read = children<Subquery>(node).reduce(
      (sum, child) => sum + (child.kind === "literal" ? valueBytes(child.value) : Infinity),
      0,
    );
    if (read > MAX_VALUE_BYTES || (spent > MAX_QUERY_BYTES && (read > SMALL_BYTES || variesInSize(node.type))))
      return node;
    try {
      const value = evaluateConstant(node as Expression, environment); // Its children are literals.
      const bytes = read + valueBytes(value);
      if (bytes > SMALL_BYTES) spent += bytes;
      return literal(value, node.type);
    } catch (error) {
      // `1 / 0` in a branch that no row takes is no error, so it is left for the rows to decide.
      if (error instanceof LinealError) return node;
      throw error;
    }
  };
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
