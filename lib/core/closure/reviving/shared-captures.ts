import { isDeepStrictEqual } from "node:util";
import { type Graph, HIDDEN, isLink, type Link, type Node, type Slot } from "../graph.js";
import type { Revival } from "./revival.js";

interface Revived {
  readonly graph: Graph;
  readonly revival: Revival;
}

/** An object that keeps changing between transformations is looked for only among its latest versions. */
const MOST_VERSIONS = 8;

/**
 * What the functions of one task have captured. Each function has a graph of its own, copied at its own moment. Where
 * two copied the same object, and nothing in it had changed in between, they get one object.
 */
export class SharedCaptures {
  private readonly seen = new Set<string>();
  /** By serial, the functions that have a copy of that object. The latest function is entered when another follows. */
  private readonly makers = new Map<number, Revived[]>();
  private latest: Revived | undefined;
  /** Partial nodes whose objects have more members by now, from another function. That function speaks for them. */
  private readonly outgrown = new Set<Node>();

  /** Hands a revival the objects that exist already. Call it before the revival is completed. */
  offer(graph: Graph, revival: Revival): void {
    // A task that computes two partitions with one function starts each from the driver's values.
    if (!graph.hasSerials || (graph.changesData && this.seen.has(graph.id))) return;
    this.seen.add(graph.id);
    this.enterLatest();
    const shared = new Set<number>();
    const isTaken = (at: number, otherNode: Node): boolean =>
      !shared.has(at) && (revival.has(at) || (this.outgrown.has(otherNode) && addsTo(graph.nodes[at]!, otherNode)));
    const earlier = this.makers.size > 0 ? graph.nodes.flatMap(({ serial }) => this.makers.get(serial!) ?? []) : [];
    const others = [...new Set(earlier)];
    // What holds an outgrown object matches only after the function that speaks for that object has had its turn.
    for (const other of this.outgrown.size > 0 ? [...others, ...others] : others) {
      for (const [at, otherAt] of unchanged(graph, other.graph, isTaken)) {
        if (shared.has(at) || !other.revival.has(otherAt)) continue;
        const grows = addsTo(graph.nodes[at]!, other.graph.nodes[otherAt]!);
        const narrower = grows ? other.graph.nodes[otherAt]! : graph.nodes[at]!;
        if (narrower.isPartial) this.outgrown.add(narrower);
        revival.adopt(at, other.revival.complete({ at: otherAt }), grows);
        shared.add(at);
      }
    }
    this.latest = { graph, revival };
  }

  private enterLatest(): void {
    const { latest } = this;
    latest?.graph.nodes.forEach(({ serial }) => {
      if (serial !== undefined)
        this.makers.set(serial, [...(this.makers.get(serial) ?? []), latest].slice(-MOST_VERSIONS));
    });
  }
}

/** Classes and exports are one thing on an executor anyway. */
const isSingle = (node: Node): boolean =>
  node.identity !== undefined || node.kind === "prototype" || node.kind === "reference" || node.kind === "symbol";

/** An accumulator counts for one operator. */
const isPrivate = (node: Node): boolean =>
  (node.kind === "handle" && node.ticket.kind === "accumulator") ||
  (node.kind === "shipped" && !node.graph.namesClasses);

/** Whether a node has members that an earlier copy of its object lacks. */
const addsTo = (node: Node, earlier: Node): boolean =>
  earlier.isPartial === true && (!node.isPartial || node.keys!.length > earlier.keys!.length);

/** The positions, in both graphs, of the objects that are the same in each, with all that they reach. */
function unchanged(graph: Graph, other: Graph, isTaken: (at: number, otherNode: Node) => boolean): Map<number, number> {
  const bySerial = new Map(other.nodes.map(({ serial }, at) => [serial, at]));
  const pairs = new Map<number, number>();
  const holders = new Map<number, number[]>();
  const changed = new Set<number>();
  const cells: { at: number; otherAt: number; holder: number }[] = [];

  const isSame = (a: unknown, b: unknown, holder: number): boolean => {
    if (Array.isArray(a))
      return Array.isArray(b) && a.length === b.length && a.every((item, i) => isSame(item, b[i], holder));
    if (!isLink(a as Slot) || !isLink(b as Slot)) return Object.is(a, b);
    if (!("at" in (a as object))) return isDeepStrictEqual(a, b);
    const { at } = a as Link;
    const [node, otherNode] = [graph.nodes[at]!, other.nodes[(b as Link).at]];
    if (!otherNode || node.serial !== otherNode.serial) return false;
    if (node.kind === "cell") cells.push({ at, otherAt: (b as Link).at, holder });
    if (node.serial === undefined)
      return !(node.kind === "cell" && isTaken(at, otherNode)) && isSameNode(node, otherNode, holder);
    if (!holders.has(at)) holders.set(at, []);
    holders.get(at)!.push(holder);
    return true;
  };
  const isSameNode = (a: Node, b: Node, holder: number): boolean => {
    if (!a.isPartial && !b.isPartial)
      return (
        !isPrivate(a) &&
        Object.keys({ ...a, ...b }).every((field) => isSame(Reflect.get(a, field), Reflect.get(b, field), holder))
      );
    const [fewer, more] = addsTo(a, b) ? [b, a] : [a, b];
    if (more.kind !== "object" || (more === a && a.brands)) return false;
    return fewer.keys!.every((key, index) => {
      const [inA, inB] = [a.keys?.indexOf(key) ?? -1, b.keys?.indexOf(key) ?? -1];
      // A partial node lists inherited members too, which a whole one leaves to its prototype.
      if (inA < 0 || inB < 0) return !more.isPartial && (fewer.flags![index]! & HIDDEN) !== 0;
      return isSame(a.values![inA], b.values![inB], holder);
    });
  };

  graph.nodes.forEach((node, at) => {
    const otherAt = node.serial === undefined ? undefined : bySerial.get(node.serial);
    if (otherAt === undefined || isSingle(node)) return;
    if (!isTaken(at, other.nodes[otherAt]!) && isSameNode(node, other.nodes[otherAt]!, at)) pairs.set(at, otherAt);
    else changed.add(at);
  });
  // Iteration takes in what is added along the way.
  for (const at of changed) {
    pairs.delete(at);
    for (const holder of holders.get(at) ?? []) changed.add(holder);
  }
  // A function that is shared brings the variables that it assigns to.
  for (const { at, otherAt, holder } of cells) if (pairs.has(holder)) pairs.set(at, otherAt);
  return pairs;
}
