/** Draws a tree as Spark draws plans: `+-` before the last child, and `:-` before the others. */
export function drawTree<T>(root: T, label: (node: T) => string, below: (node: T) => readonly T[]): string {
  const lines: string[] = [];
  const pending = [{ node: root, lead: "", indent: "" }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { node, lead, indent } = next;
    lines.push(lead + label(node));
    for (const [i, child] of below(node).toReversed().entries()) {
      pending.push({
        node: child,
        lead: indent + (i === 0 ? "+- " : ":- "),
        indent: indent + (i === 0 ? "   " : ":  "),
      });
    }
  }
  return lines.join("\n");
}
