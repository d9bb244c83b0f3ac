import { ClosureError } from "../../../base/errors/lineal-error.js";
import { type Graph, type Node, reachableFrom } from "../graph.js";
import { identityOf } from "../identity.js";
import { indexEntriesOf } from "../modules/es-entries.js";
import { type Callable, isClassSyntax } from "../reflection/values.js";
import type { Handle } from "../shipped.js";
import { packFunction } from "./functions.js";
import { largeCapture } from "./large-capture.js";
import { lostChanges } from "./lost-changes.js";
import { lostIdentity } from "./lost-identity.js";
import { packMembers } from "./members.js";
import { packObject } from "./objects.js";
import { Packer, type PackOptions } from "./packer.js";
import { type Draft, finishFunctions } from "./variables.js";
import type { Visit } from "./visit.js";

interface Packed {
  readonly graph: Graph;
  readonly handles: Handle[];
}

/** Copies a value, and all that it needs, into a graph. Throws a ClosureError that mentions `role` if it cannot. */
export function pack(value: unknown, role: string, options: PackOptions = {}): Packed {
  const drafts: Draft[] = [];
  try {
    return packInto(drafts, value, role, options);
  } catch (error) {
    // What could not be copied may belong to an export that was not known for one.
    const mayBeExport = error instanceof ClosureError && error.code === "UNSHIPPABLE_VALUE" && !options.locate;
    if (mayBeExport && indexEntriesOf(drafts.map(({ details }) => details))) return pack(value, role, options);
    throw error;
  }
}

function packInto(drafts: Draft[], value: unknown, role: string, options: PackOptions): Packed {
  const packer = new Packer(role, options, {
    object: packObject,
    members: packMembers,
    function: (self, visit) => packFunction(self, visit as Visit<Callable>, drafts),
  });
  const { graph, handles } = packer.pack(value);
  finishFunctions(packer, drafts);
  if (packer.weakNodes.size > 0) nameStores(graph, packer.weakNodes);
  const isOperator = typeof value === "function" && !isClassSyntax(value as Callable) && options.purpose !== "setup";
  if (!isOperator) return { graph, handles };

  packer.addSerials();
  const { changesData, warnings: lost } = lostChanges(packer, drafts, options.purpose === "effects");
  const warnings = [...(graph.warnings ?? []), ...lost, ...lostIdentity(packer, drafts), ...largeCapture(packer)];
  return { graph: { ...graph, hasSerials: true, changesData, warnings }, handles };
}

/** A class may keep its instances' fields in a WeakMap that it reaches. So, like the class, that is one on each thread. */
function nameStores(graph: Graph, collections: ReadonlyMap<Node, object>): void {
  const classes = graph.nodes.flatMap(({ identity }, at) => (identity === undefined ? [] : at));
  for (const at of reachableFrom(graph, classes)) {
    const collection = collections.get(graph.nodes[at]!);
    if (collection) graph.nodes[at]!.identity = identityOf(collection);
  }
}
