import { BoundedCache } from "./bounded-cache.js";
import { edgesOf, type Graph, graphOf, type Package, reachableFrom } from "./graph.js";
import { importModule, loadModule } from "./modules/loading.js";
import { type Callable, follow } from "./reflection/values.js";
import { Revival } from "./reviving/revival.js";
import type { SharedCaptures } from "./reviving/shared-captures.js";
import type { Ticket, Wire } from "./shipped.js";

/** Loads the ES modules that `wire` refers to, so that `revive` can be synchronous. */
export async function preload(wire: Wire): Promise<void> {
  for (const found of graphOf(wire).modules) if (found.esm) await importModule(found);
}

/** The packages that an executor needs for `wire`, without their own dependencies. */
export function packagesOf(wire: Wire): Package[] {
  return [...new Map(graphOf(wire).modules.map(({ name, root }) => [root, { name, root }])).values()];
}

/**
 * Builds a shipped value. Each call gives fresh data, so that no task sees what another left behind. The exceptions
 * are made once for each executor: classes, and helpers that fill a lazy cache.
 *
 * @param redeem - Supplies the stand-in for each broadcast and accumulator.
 * @param captures - What the task's other functions have captured.
 */
export function revive<T>(wire: Wire, redeem: (ticket: Ticket) => unknown, captures?: SharedCaptures): T {
  const graph = graphOf(wire);
  const revival = new Revival(graph, { redeem, reviveNested: (nested) => revive(nested, redeem, captures) });
  if (graph.nodes.some((node) => node.kind === "function" && node.lazy)) keepCaches(graph, revival);
  captures?.offer(graph, revival);
  const value = revival.complete(graph.root);
  if (!graph.remote) return value as T;
  const owner = loadModule({ kind: "lineal", file: graph.remote.file });
  return (follow(owner, [graph.remote.name, "factory"]) as Callable)(...(value as unknown[])) as T;
}

/** By wire, the values that outlive a task. Few are kept, since each may hold a model or a connection. */
const caches = new BoundedCache<Map<number, unknown>>(32);

/**
 * Keeps each lazy helper together with everything that it reaches, because filling its cache may have changed any of
 * that. Accumulators belong to one task, so whatever holds a handle is pointed at the present task's.
 */
function keepCaches(graph: Graph, revival: Revival): void {
  const isHandle = (at: number): boolean => graph.nodes[at]!.kind === "handle";
  const kept = caches.get(graph.id, () => new Map());
  if (kept.size > 0) {
    for (const [at, value] of kept)
      revival.adopt(
        at,
        value,
        edgesOf(graph.nodes[at]!).some((edge) => isHandle(edge.at)),
      );
    return;
  }
  const helpers = graph.nodes.flatMap((node, at) => (node.kind === "function" && node.lazy ? [at] : []));
  const reached = [...reachableFrom(graph, helpers)].filter((at) => !isHandle(at));
  for (const [at, value] of reached.map((at) => [at, revival.complete({ at })] as const)) kept.set(at, value);
}
