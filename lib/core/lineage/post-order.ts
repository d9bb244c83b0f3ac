/**
 * Everything that `root` depends on and then `root`, each once, parents first. It keeps its own stack, because a
 * lineage can be far deeper than the call stack.
 */
export function postOrder<T>(
  root: T,
  parentsOf: (item: T) => readonly T[],
  keyOf: (item: T) => unknown = (item) => item,
): T[] {
  const order: T[] = [];
  const seen = new Set([keyOf(root)]);
  const stack = [{ item: root, parents: parentsOf(root), next: 0 }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    if (top.next === top.parents.length) {
      order.push(top.item);
      stack.pop();
      continue;
    }
    const parent = top.parents[top.next++]!;
    if (seen.has(keyOf(parent))) continue;
    seen.add(keyOf(parent));
    stack.push({ item: parent, parents: parentsOf(parent), next: 0 });
  }
  return order;
}
