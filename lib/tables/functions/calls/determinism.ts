import type { Expression, Extension } from "../../expressions/expression.js";
import { coreNode, references, someNode } from "../../expressions/traversal.js";
import { findFunction } from "../scalar/registry.js";

/** Whether this very node may give two answers for one input. Nothing is known about a user's function. */
export function isVolatile(visited: Extension): boolean {
  const node = coreNode(visited);
  return node?.kind === "udf" || (node?.kind === "call" && findFunction(node.name)?.deterministic === false);
}

/** Whether equal rows give equal values, so that the expression may be moved, repeated or skipped. */
export function isDeterministic<X extends Extension = never>(expression: Expression<X>): boolean {
  return !someNode(expression, isVolatile);
}

/** Whether the expression has one value for the whole query, which `evaluateConstant` can give. */
export function isFoldable<X extends Extension = never>(expression: Expression<X>): boolean {
  if (expression.kind === "lambda") return false;
  const hasLambda = (node: Expression<X>): boolean => node.kind === "lambda";
  const isOpaque = (node: Expression<X>): boolean => !coreNode(node) || isVolatile(node);
  if (!someNode(expression, (node) => node.kind === "attribute" || isOpaque(node))) return true;
  return someNode(expression, hasLambda) && !someNode(expression, isOpaque) && references(expression).size === 0;
}
