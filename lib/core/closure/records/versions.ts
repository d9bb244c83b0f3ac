/** A class has state: its static fields, and the variables that its methods use. Each wire holds one version of that. */
import { isDeepStrictEqual } from "node:util";
import { type Graph, graphOf, isLink, type Node, type Slot } from "../graph.js";
import { originalOf } from "../identity.js";
import { isPackageCode } from "../modules/authorship.js";
import { inspectFunction } from "../reflection/inspector.js";
import {
  type Callable,
  chainOf,
  constructorOf,
  isNative,
  isObject,
  ownFunctions,
  sourceOf,
} from "../reflection/values.js";
import type { Wire } from "../shipped.js";

export interface Version {
  /** The program's own class, or its prototype if it has no constructor. */
  readonly type: object;
  readonly graph: Graph;
  readonly at: number;
}

const versions = new WeakMap<Wire, Version[]>();

/** The program's classes in a wire that have methods, as they were when it was packed. */
export function versionsIn(wire: Wire): Version[] {
  let found = versions.get(wire);
  if (!found) versions.set(wire, (found = search(graphOf(wire))));
  return found;
}

function search(graph: Graph): Version[] {
  const found: Version[] = [];
  graph.nodes.forEach((node, at) => {
    if (node.kind === "shipped") found.push(...versionsIn(node.graph));
    if (node.identity === undefined || (node.kind !== "function" && node.kind !== "object")) return;
    const type = originalOf(node.identity);
    const [method] = isObject(type) ? methodsOf(prototypeOf(type)) : [];
    // A function that holds a package's combinators may bring dozens of its classes, all too large to pack for each job.
    const mayBeMachinery = graph.hasSerials && graph.modules.length > 0;
    if (method && !(mayBeMachinery && isPackages(type as object, method)))
      found.push({ type: type as object, graph, at });
  });
  return found;
}

const isPackages = (type: object, method: Callable): boolean =>
  isPackageCode(inspectFunction(typeof type === "function" ? (type as Callable) : method, false));

const prototypeOf = (type: object): object => (typeof type === "function" ? (type.prototype ?? type) : type);

/** The methods that an object has or inherits, other than constructors and built-in ones. */
const methodsOf = (owner: object): Callable[] =>
  chainOf(owner)
    .filter((link) => link !== Function.prototype)
    .flatMap((link) => ownFunctions(link).filter(([, method]) => method !== constructorOf(link) && !isNative(method)))
    .map(([, method]) => method);

/** False only if the two are known to hold the same state. */
export const mayDiffer = (earlier: Version, now: Version): boolean => differs(earlier, now, () => true, true);

/** True only if something that the methods use is known to have changed. */
export function methodsDiffer(earlier: Version, now: Version): boolean {
  const words = new Set(
    [now.type, prototypeOf(now.type)]
      .flatMap(methodsOf)
      .map(sourceOf)
      .join(" ")
      .match(/[\p{ID_Continue}$]+/gu),
  );
  return differs(earlier, now, (name) => name === "prototype" || words.has(name), false);
}

type Place = readonly [Graph, Slot];

/**
 * Walks the two side by side. The earlier wire may hold more members of an object than the class names, since other
 * functions travelled in it; `strictly` counts those as a difference. `matters` chooses among the class's own parts.
 */
function differs(earlier: Version, now: Version, matters: (name: string) => boolean, strictly: boolean): boolean {
  const pairs: [Place, Place][] = [
    [
      [earlier.graph, earlier],
      [now.graph, now],
    ],
  ];
  const seen = new Set<Node>();
  for (const [left, right] of pairs) {
    const [[leftGraph, leftSlot], [rightGraph, rightSlot]] = [unwrapped(left), unwrapped(right)];
    if (!isLink(leftSlot) || !isLink(rightSlot)) {
      if (Object.is(leftSlot, rightSlot)) continue;
      return true;
    }
    const [a, b] = [leftGraph.nodes[leftSlot.at]!, rightGraph.nodes[rightSlot.at]!];
    if (seen.has(b) || (a.kind === b.kind && b.kind.startsWith("weak"))) continue;
    const isClass = seen.add(b).size === 1;
    if (!isDeepStrictEqual(contentOf(a), contentOf(b))) return true;
    const [before, after] = [partsOf(a), partsOf(b)];
    if (before.size > after.size && (strictly || a.slots.length > b.slots.length)) return true;
    for (const [label, slot] of after) {
      if (isClass && /^[.=]/.test(label) && !matters(label.slice(1))) continue;
      // A partial node lists inherited members too, which a whole one leaves to its prototype.
      if (!before.has(label) && !strictly && b.isPartial && !a.isPartial) continue;
      if (!before.has(label)) return true;
      pairs.push([
        [leftGraph, before.get(label)],
        [rightGraph, slot],
      ]);
    }
  }
  return false;
}

/** Whether a variable is in a cell, or a value in a wire of its own, depends on what else was packed. */
function unwrapped([graph, slot]: Place): Place {
  const node = isLink(slot) ? graph.nodes[slot.at]! : undefined;
  if (node?.kind === "cell") return unwrapped([graph, node.slots[0]]);
  return node?.kind === "shipped" ? unwrapped([node.graph, node.graph.root]) : [graph, slot];
}

const STRUCTURE = new Set(["slots", "keys", "values", "flags", "prototype", "brands", "nonExtensible", "serial"]);

/** What a node holds apart from its links. The text of a function depends on its company, so its origin stands for it. */
const contentOf = (node: Node): unknown =>
  node.kind === "function"
    ? node.origin
    : node.kind === "object" || Object.entries(node).filter(([name]) => !STRUCTURE.has(name));

/** A node's links and primitives, by labels that do not depend on the wire: `=variable`, `.property` or a position. */
function partsOf(node: Node): Map<string, Slot> {
  const parts = new Map<string, Slot>();
  node.slots.forEach((slot, i) => parts.set(node.kind === "function" ? `=${node.variables[i]}` : `${i}`, slot));
  node.keys?.forEach((key, i) => parts.set(isLink(key) ? `symbol ${i}` : `.${String(key)}`, node.values![i]));
  node.brands?.forEach((slot, i) => parts.set(`#${i}`, slot));
  if (node.kind === "function" && node.privateStatics) parts.set("#", node.privateStatics);
  return parts;
}
