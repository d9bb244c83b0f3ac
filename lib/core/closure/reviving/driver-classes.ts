/**
 * On the inline backend a task runs beside the user's own classes. It can use one of them as it is only if the class
 * has no state. Otherwise it gets a copy, as on any executor, so that it sees the values that were shipped and cannot
 * change the driver's.
 */
import { type Graph, isLink, type Node, reachableFrom } from "../graph.js";
import { bridges, isBridge } from "../reflection/bridges.js";
import { type Callable, isNative } from "../reflection/values.js";

const verdicts = new WeakMap<Node, boolean>();

/** Whether all that a class reaches is code. */
export function isStateless(graph: Graph, at: number): boolean {
  const node = graph.nodes[at]!;
  if (!verdicts.has(node))
    verdicts.set(
      node,
      [...reachableFrom(graph, [at])].every((reached) => isCode(graph.nodes[reached]!)),
    );
  return verdicts.get(node)!;
}

function isCode(node: Node): boolean {
  const holdsNoData = [...node.slots, ...(node.values ?? [])].every(isLink);
  // Only a copy of a class lets the executor reach its private members.
  if (node.kind === "function") return holdsNoData && !node.hasPrivateNames;
  if (node.kind === "object") return holdsNoData && node.values !== undefined;
  return holdsNoData && ["prototype", "reference", "symbol", "bound", "require", "import"].includes(node.kind);
}

const hasInstance = Function.prototype[Symbol.hasInstance];

/** Makes `instanceof` either class true for the instances of both, unless the class has its own rule. */
export function bridge(original: object, copy: object): void {
  for (const [self, other] of [
    [original, copy],
    [copy, original],
  ] as const) {
    const present = Reflect.get(self, Symbol.hasInstance) as Callable;
    if (!isBridge(present) && !isNative(present)) continue;
    const value = function (this: object, candidate: unknown): boolean {
      return hasInstance.call(this, candidate) || (this === self && hasInstance.call(other, candidate));
    };
    bridges.add(value);
    Reflect.defineProperty(self, Symbol.hasInstance, { value, configurable: true });
  }
}
