import { findFunction } from "../functions/registry.js";
import type { Expression, Extension } from "./expression.js";

const CORE_KINDS = new Set(["attribute", "literal", "call", "cast", "lambda", "udf"]);

/**
 * The node as a plain `Expression`, or nothing for an `X`. TypeScript cannot narrow a union with a type parameter in
 * it by `kind`, so code that is generic in `X` looks through this view, and its children may still be `X`s.
 */
export function coreNode(node: Extension): Expression | undefined {
  return CORE_KINDS.has(node.kind) ? (node as Expression) : undefined;
}

export function children<X extends Extension = never>(expression: Expression<X>): readonly Expression<X>[] {
  const node = coreNode(expression);
  switch (node?.kind) {
    case "call":
    case "udf":
      return node.args;
    case "cast":
      return [node.child];
    case "lambda":
      return [node.body];
    default:
      return [];
  }
}

/**
 * The node with each child replaced by one of the same type; the very same object if no child changed.
 * A child that has become nullable makes the node nullable.
 */
export function mapChildren<X extends Extension = never, Y extends Extension = X>(
  expression: Expression<X>,
  change: (child: Expression<X>) => Expression<Y>,
): Expression<Y> {
  const before = children(expression);
  // The casts are those of `coreNode`: a leaf is returned as it is, and new children go where the old ones were.
  const after = before.map((child) => change(child)) as Expression[];
  const node = expression as Expression;
  if (after.every((child, i) => child === before[i])) return node;
  const nullable = node.nullable || after.some((child, i) => child.nullable && !before[i]!.nullable);
  switch (node.kind) {
    case "call":
    case "udf":
      return { ...node, args: after, nullable };
    case "cast":
      return { ...node, child: after[0]!, nullable };
    case "lambda":
      return { ...node, body: after[0]!, nullable };
    default:
      return node;
  }
}

/** Rewrites every node, children first. */
export function transformUp<X extends Extension = never>(
  expression: Expression<X>,
  rule: (node: Expression<X>) => Expression<X>,
): Expression<X> {
  return rule(mapChildren<X>(expression, (child) => transformUp(child, rule)));
}

export function someNode<X extends Extension = never>(
  expression: Expression<X>,
  test: (node: Expression<X>) => boolean,
): boolean {
  const pending = [expression];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (test(node)) return true;
    for (const child of children(node)) pending.push(child);
  }
  return false;
}

/** The ids of the attributes that the expression reads, other than the parameters of its own lambdas. */
export function references<X extends Extension = never>(expression: Expression<X>): Set<number> {
  const used = new Set<number>();
  const bound: number[] = [];
  someNode(expression, (visited) => {
    const node = coreNode(visited);
    if (node?.kind === "attribute") used.add(node.id);
    if (node?.kind === "lambda") bound.push(...node.parameters.map(({ id }) => id));
    return false;
  });
  for (const id of bound) used.delete(id);
  return used;
}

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
        return `cast(${key(node.child)},${JSON.stringify(node.type, exactly)},${node.lenient})`;
      case "lambda":
        for (const { id } of node.parameters) parameters.set(id, parameters.size);
        return `${node.parameters.length}->${key(node.body)}`;
      case "call":
        return callKey(findFunction(node.name)?.name ?? node.name, node.args.map(key));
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
