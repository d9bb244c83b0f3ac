import { type Graph, type Node, reachableFrom } from "../graph.js";
import { identityOf } from "../identity.js";
import type { Callable } from "../reflection/values.js";
import type { Handle } from "../shipped.js";
import { packFunction } from "./functions.js";
import { packMembers } from "./members.js";
import { packObject } from "./objects.js";
import { Packer } from "./packer.js";
import { type Draft, finishFunctions } from "./variables.js";
import type { Visit } from "./visit.js";

/** Copies a value, and all that it needs, into a graph. Throws a ClosureError that mentions `role` if it cannot. */
export function pack(value: unknown, role: string): { graph: Graph; handles: Handle[] } {
  const drafts: Draft[] = [];
  const packer = new Packer(role, {
    object: packObject,
    members: packMembers,
    function: (self, visit) => packFunction(self, visit as Visit<Callable>, drafts),
  });
  const packed = packer.pack(value);
  finishFunctions(packer, drafts);
  if (packer.weakNodes.size > 0) nameStores(packed.graph, packer.weakNodes);
  return packed;
}

/** A class may keep its instances' fields in a WeakMap that it reaches. So, like the class, that is one on each thread. */
function nameStores(graph: Graph, collections: ReadonlyMap<Node, object>): void {
  const classes = graph.nodes.flatMap(({ identity }, at) => (identity === undefined ? [] : at));
  for (const at of reachableFrom(graph, classes)) {
    const collection = collections.get(graph.nodes[at]!);
    if (collection) graph.nodes[at]!.identity = identityOf(collection);
  }
}
