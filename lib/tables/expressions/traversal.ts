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
