import type { Expression, Extension } from "../../expressions/expression.js";
import { coreNode } from "../../expressions/traversal.js";
import { findFunction } from "../scalar/registry.js";

/** Text that is equal for two expressions when they compute the same thing in the same way. */
export function expressionKey<X extends Extension = never>(
  expression: Expression<X>,
  keyOfOther: (node: X) => string = (node) => `${node.kind}@${identityOf(node)}`,
): string {
  const parameters = new Map<number, number>();
  const key = (visited: Expression<X>): string => {
    const node = coreNode(visited);
    switch (node?.kind) {
      case undefined:
        return keyOfOther(visited as X);
      case "attribute":
        return parameters.has(node.id) ? `$${parameters.get(node.id)}` : `#${node.id}`;
      case "literal":
        return JSON.stringify([node.value, node.type], exactly);
      case "cast":
        return `cast(${key(node.child)},${JSON.stringify(node.type, exactly)},${node.lenient})${node.timeZone ?? ""}`;
      case "lambda":
        for (const { id } of node.parameters) parameters.set(id, parameters.size);
        return `${node.parameters.length}->${key(node.body)}`;
      case "call":
        return callKey(findFunction(node.name)?.name ?? node.name, node.args.map(key)) + (node.timeZone ?? "");
      case "udf":
        return `udf:${node.function.wire.id}:${JSON.stringify(node.type, exactly)}(${node.args.map(key).join()})`;
    }
  };
  return key(expression);
}

const COMMUTATIVE = new Set(["+", "*", "=", "!=", "<=>", "&", "|", "^"]);

/** `a + b` is `b + a`, and `a > b` is `b < a`. */
function callKey(name: string, args: readonly string[]): string {
  if (name === ">" || name === ">=") return callKey(name.replace(">", "<"), args.toReversed());
  return `${name}(${(COMMUTATIVE.has(name) ? args.toSorted() : args).join()})`;
}

/** Keeps apart what JSON would merge or refuse (NaN, -0, bigints), and ignores the order of an object's fields. */
function exactly(_key: string, value: unknown): unknown {
  if (typeof value === "bigint" || typeof value === "number") return Object.is(value, -0) ? "-0" : String(value);
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  return Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1));
}

const identities = new WeakMap<object, number>();
let lastIdentity = 0;

function identityOf(node: object): number {
  if (!identities.has(node)) identities.set(node, ++lastIdentity);
  return identities.get(node)!;
}
