import type { AnyNode, Identifier } from "acorn";
import { contains } from "./edits.js";
import type { Tree } from "./tree.js";

/** A mention of a variable that is declared inside the function. */
export interface LocalMention {
  readonly mention: AnyNode;
  readonly declaration: AnyNode;
}

/**
 * Recognises `model ??= load()`, `if (!model) model = load()` and their relatives, and gives the variables that are
 * tested. Gives none unless every write is of that kind and cannot depend on the function's arguments: only then is
 * the stored value the same whichever task happens to compute it.
 */
export function cacheVariables(writes: readonly Identifier[], locals: readonly LocalMention[], tree: Tree): string[] {
  const written = new Set(writes.map((write) => write.name));
  const guards = writes.map((write) => guardOf(write, written, tree));
  const takesArguments = !("params" in tree.definition) || tree.definition.params.length > 0;
  const readsArguments = ({ region }: Guard): boolean =>
    takesArguments && locals.some((local) => contains(region, local.mention) && !contains(region, local.declaration));
  return guards.every((guard) => guard && !readsArguments(guard)) ? guards.map((guard) => guard!.variable) : [];
}

interface Guard {
  readonly variable: string;
  /** The code that runs only while the variable is empty. */
  readonly region: AnyNode;
}

function guardOf(write: Identifier, written: ReadonlySet<string>, tree: Tree): Guard | undefined {
  const assignment = tree.parentOf(write);
  if (assignment?.type !== "AssignmentExpression") return undefined;
  if (["??=", "||="].includes(assignment.operator)) return { variable: write.name, region: assignment };
  const readsItself = tree.nodes.some(
    (node) => node.type === "Identifier" && node.name === write.name && contains(assignment.right, node),
  );
  if (assignment.operator !== "=" || readsItself) return undefined;

  for (const region of tree.ancestorsOf(assignment)) {
    const variable = testsBefore(write, region)
      .map(testedVariable)
      .find((name) => name !== undefined && written.has(name));
    if (variable !== undefined) return { variable, region };
  }
  return undefined;
}

/** The conditions in `region` that decide whether `write` is reached. */
function testsBefore(write: AnyNode, region: AnyNode): AnyNode[] {
  if (region.type === "IfStatement" || region.type === "ConditionalExpression") return [region.test];
  if (region.type === "LogicalExpression") return [region.left];
  if (region.type !== "BlockStatement") return [];
  return region.body.flatMap((statement) =>
    statement.type === "IfStatement" && statement.end <= write.start && returns(statement.consequent)
      ? [statement.test]
      : [],
  );
}

const returns = (statement: AnyNode): boolean =>
  statement.type === "ReturnStatement" || (statement.type === "BlockStatement" && statement.body.some(returns));

/** The variable in a test of nothing but whether it has been set. */
function testedVariable(test: AnyNode): string | undefined {
  if (test.type === "Identifier") return test.name;
  if (test.type === "UnaryExpression") return testedVariable(test.argument);
  if (test.type === "BinaryExpression" && isNothing(test.right)) return testedVariable(test.left);
  if (test.type === "BinaryExpression" && isNothing(test.left)) return testedVariable(test.right);
  if (test.type !== "LogicalExpression") return undefined;
  const variable = testedVariable(test.left);
  return variable === testedVariable(test.right) ? variable : undefined;
}

const isNothing = (node: AnyNode): boolean =>
  (node.type === "Literal" && (node.value === null || node.value === "undefined")) ||
  (node.type === "Identifier" && node.name === "undefined") ||
  (node.type === "UnaryExpression" && node.operator === "void");
