import type { AnyNode, MemberExpression } from "acorn";
import type { Tree } from "./tree.js";

/** What a function does with a value. If it only names members, the rest of the value need not travel. */
export interface Usage {
  /** The value is used in some other way: passed on, compared, called, or indexed by a computed key. */
  whole: boolean;
  /** As a member, it is called with its owner as `this`. */
  called: boolean;
  /** As a member, it is assigned to. */
  assigned: boolean;
  readonly members: Map<string, Usage>;
}

export const noUsage = (): Usage => ({ whole: false, called: false, assigned: false, members: new Map() });

/** The key in `object.key` or `object["key"]`. */
export function staticKey({ computed, property }: MemberExpression): string | undefined {
  if (!computed) return property.type === "Identifier" ? property.name : undefined;
  return property.type === "Literal" && typeof property.value === "string" ? property.value : undefined;
}

/** `a.b.c` as ["a", "b", "c"]. */
export function staticPath(node: AnyNode): string[] | undefined {
  if (node.type === "Identifier") return [node.name];
  if (node.type !== "MemberExpression") return undefined;
  const [path, key] = [staticPath(node.object), staticKey(node)];
  return path && key !== undefined ? [...path, key] : undefined;
}

export const isCallee = (node: AnyNode, parent: AnyNode | undefined): boolean =>
  (parent?.type === "CallExpression" && parent.callee === node) ||
  (parent?.type === "TaggedTemplateExpression" && parent.tag === node);

/** Adds to `usage` what is done with the value of `node`. */
export function recordUsage(usage: Usage, node: AnyNode, tree: Tree): void {
  const parent = tree.parentOf(node);
  if (parent?.type === "ChainExpression") return recordUsage(usage, parent, tree);
  const key = parent?.type === "MemberExpression" && parent.object === node ? staticKey(parent) : undefined;
  if (key !== undefined) return recordUsage(memberOf(usage, key), parent!, tree);

  const keys = parent?.type === "VariableDeclarator" && parent.init === node ? destructuredKeys(parent.id) : undefined;
  if (keys) return keys.forEach((name) => (memberOf(usage, name).whole = true));

  usage.whole = true;
  usage.called ||= isCallee(node, parent);
  usage.assigned ||=
    parent?.type === "UpdateExpression" || (parent?.type === "AssignmentExpression" && parent.left === node);
}

function memberOf(usage: Usage, key: string): Usage {
  if (!usage.members.has(key)) usage.members.set(key, noUsage());
  return usage.members.get(key)!;
}

/** The keys of `const { a, b } = value`, if it names them all. */
function destructuredKeys(pattern: AnyNode): string[] | undefined {
  if (pattern.type !== "ObjectPattern") return undefined;
  const keys = pattern.properties.flatMap((property) =>
    property.type === "Property" && !property.computed && property.key.type === "Identifier" ? [property.key.name] : [],
  );
  return keys.length === pattern.properties.length ? keys : undefined;
}
