import type { AnyNode } from "acorn";
import type { Span } from "./edits.js";
import type { Tree } from "./tree.js";
import { isCallee, staticKey, staticPath } from "./usage.js";

/** What one mention of a variable, or of `this`, does to its value. */
export interface Effect {
  /** The members that lead to what is acted on. An undefined one is computed, or fetched, as with `get` or `find`. */
  readonly path: readonly (string | undefined)[];
  /** To "count" is to assign what depends on the old value, as `++` and `+=` do. To "fill" is `Object.assign`. */
  readonly action: "read" | "set" | "count" | "fill" | "call";
  /** What becomes of the value of the whole expression. */
  readonly result: "dropped" | "returned" | "used";
  readonly span: Span;
  /** Present if the value is read as an argument. Then `result` is about the call. */
  readonly passedTo?: { readonly callee: readonly string[]; readonly position: number };
  /** It is one side of `===` or the like, and a parameter of the function is the other. */
  readonly isComparedWithArgument?: boolean;
}

/** The methods that give one of a collection's items. */
export const FETCHERS = ["get", "find", "findLast", "at"];

/** Gives the mentions of a variable that the function declares, apart from the declaration. */
export type MentionsOf = (declaration: AnyNode) => AnyNode[];

/** What is done through a constant that stands for a part of the value counts too. */
export function effectsOf(mention: AnyNode, tree: Tree, mentionsOf: MentionsOf, start: Effect["path"] = []): Effect[] {
  const path = [...start];
  let node = mention;
  let parent = tree.parentOf(node);
  for (; parent; node = parent, parent = tree.parentOf(node)) {
    if (parent.type === "MemberExpression" && parent.object === node) path.push(staticKey(parent));
    else if (isCallee(node, parent) && FETCHERS.includes(path.at(-1) ?? "")) path[path.length - 1] = undefined;
    else if (parent.type !== "ChainExpression") break;
  }
  const action = parent ? actionOf(node, parent) : "read";
  const whole = action === "read" ? node : parent!;
  const effect = { path, action, result: resultOf(whole, tree), span: tree.spanOf(whole) };
  if (action !== "read" || !parent) return [effect];
  if (parent.type === "CallExpression") {
    // Compilers call an import as `(0, library.f)()`.
    const { callee: called } = parent;
    const callee = staticPath(called.type === "SequenceExpression" ? called.expressions.at(-1)! : called);
    const position = parent.arguments.findIndex((argument) => argument === node);
    return [callee ? { ...effect, result: resultOf(parent, tree), passedTo: { callee, position } } : effect];
  }
  if (parent.type === "BinaryExpression" && /^[=!]==?$/.test(parent.operator)) {
    const other = parent.left === node ? parent.right : parent.left;
    const parameters = "params" in tree.definition ? tree.definition.params : [];
    return [{ ...effect, isComparedWithArgument: parameters.some((each) => mentionsOf(each).includes(other)) }];
  }
  const aliases = aliasesOf(node, parent, tree);
  const through = aliases?.flatMap(([alias, steps]) =>
    mentionsOf(alias)
      .filter((use) => use.start > node.end)
      .flatMap((use) => effectsOf(use, tree, mentionsOf, [...path, ...steps])),
  );
  return through?.some((each) => each.action !== "read" || each.passedTo) ? through : [effect];
}

type Alias = [declaration: AnyNode, steps: Effect["path"]];

/** The constants that `const a = node`, `const { a } = node` or `for (const a of node)` declares. */
function aliasesOf(node: AnyNode, parent: AnyNode, tree: Tree): Alias[] | undefined {
  const isLoop = parent.type === "ForOfStatement" && parent.right === node;
  const declaration = isLoop ? parent.left : tree.parentOf(parent);
  if (declaration?.type !== "VariableDeclaration" || declaration.kind !== "const") return undefined;
  if (isLoop) return namesIn(declaration.declarations[0]!.id, [undefined]);
  return parent.type === "VariableDeclarator" && parent.init === node ? namesIn(parent.id, []) : undefined;
}

function namesIn(pattern: AnyNode, steps: Effect["path"]): Alias[] | undefined {
  if (pattern.type === "Identifier") return [[pattern, steps]];
  if (pattern.type !== "ObjectPattern") return undefined;
  const parts = pattern.properties.map((property) =>
    property.type === "Property" && !property.computed && property.key.type === "Identifier"
      ? namesIn(property.value, [...steps, property.key.name])
      : undefined,
  );
  return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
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
