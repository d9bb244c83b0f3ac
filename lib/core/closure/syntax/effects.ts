import type { AnyNode } from "acorn";
import type { Span } from "./edits.js";
import type { Tree } from "./tree.js";
import { isCallee, staticKey, staticPath } from "./usage.js";

/** What one mention of a variable, or of `this`, does to its value. */
export interface Effect {
  /** The members that lead to what is acted on. An undefined one is computed, or fetched with `get`. */
  readonly path: readonly (string | undefined)[];
  /** To "count" is to assign what depends on the old value, as `++` and `+=` do. To "fill" is `Object.assign`. */
  readonly action: "read" | "set" | "count" | "fill" | "call";
  /** What becomes of the value of the whole expression. */
  readonly result: "dropped" | "returned" | "used";
  readonly span: Span;
}

export function effectOf(mention: AnyNode, tree: Tree): Effect {
  const path: (string | undefined)[] = [];
  let node = mention;
  let parent = tree.parentOf(node);
  for (; parent; node = parent, parent = tree.parentOf(node)) {
    if (parent.type === "MemberExpression" && parent.object === node) path.push(staticKey(parent));
    else if (isCallee(node, parent) && path.at(-1) === "get") path[path.length - 1] = undefined;
    else if (parent.type !== "ChainExpression") break;
  }
  const action = parent ? actionOf(node, parent) : "read";
  const whole = action === "read" ? node : parent!;
  return { path, action, result: resultOf(whole, tree), span: tree.spanOf(whole) };
}

function actionOf(node: AnyNode, parent: AnyNode): Effect["action"] {
  if (parent.type === "UpdateExpression") return "count";
  if (parent.type === "UnaryExpression" && parent.operator === "delete") return "set";
  if (parent.type === "AssignmentExpression" && parent.left === node)
    return ["=", "??=", "||="].includes(parent.operator) ? "set" : "count";
  if (isCallee(node, parent)) return "call";
  const isFilled = parent.type === "CallExpression" && parent.arguments[0] === node;
  return isFilled && staticPath(parent.callee)?.join(".") === "Object.assign" ? "fill" : "read";
}

function resultOf(node: AnyNode, tree: Tree): Effect["result"] {
  const parent = tree.parentOf(node);
  switch (parent?.type) {
    case "ExpressionStatement":
      return "dropped";
    case "UnaryExpression":
      return parent.operator === "void" ? "dropped" : "used";
    case "SequenceExpression":
      return parent.expressions.at(-1) === node ? resultOf(parent, tree) : "dropped";
    case "LogicalExpression":
      return parent.right === node ? resultOf(parent, tree) : "used";
    case "ConditionalExpression":
      return parent.test === node ? "used" : resultOf(parent, tree);
    case "ChainExpression":
    case "AwaitExpression":
      return resultOf(parent, tree);
    case "ReturnStatement":
    case "ArrowFunctionExpression":
      return "returned";
    default:
      return "used";
  }
}
