import { types } from "node:util";
import type { ClosureError } from "../../../base/errors/lineal-error.js";
import {
  type Graph,
  graphOf,
  type Link,
  type Node,
  type PackageModule,
  reachableFrom,
  type Reference,
  type Slot,
} from "../graph.js";
import { identityOf, provenanceOf, uniqueName } from "../identity.js";
import { indexLoadedModules, referenceTo } from "../modules/exports-index.js";
import { watchModule } from "../modules/node-objects.js";
import { isObject } from "../reflection/values.js";
import { registrationOf } from "../registrations.js";
import { Handle, Shipped, STAYS_ON_DRIVER } from "../shipped.js";
import type { Usage } from "../syntax/usage.js";
import { CREATE_IT_THERE, refusal, type Route, type Visit, withArticle } from "./visit.js";

/** Turns one kind of value into a node. The packer is given these, so that they can call back into it. */
export interface Packing {
  object(packer: Packer, visit: Visit<object>): Node;
  function(packer: Packer, visit: Visit<object>): Node;
  /** Packs only the members that `usage` names, or returns false if that would change what the function does. */
  members(packer: Packer, visit: Visit<object>, usage: Usage): boolean;
}

export interface PackOptions {
  /** What a function is run for, if not for its result. */
  readonly purpose?: "effects" | "setup" | undefined;
  /** Decides what travels as a reference, in place of the index of exports. Only settings are packed so. */
  readonly locate?: (value: WeakKey) => Reference | undefined;
}

const serials = new WeakMap<WeakKey, number>();
let nextSerial = 0;

interface Entry extends Visit {
  whole: boolean;
  usages?: Set<Usage>;
}

/** Walks from one value to everything that it needs, breadth first, and writes a graph. Used once. */
export class Packer {
  readonly nodes: Node[] = [];
  /** The WeakMaps and WeakSets among the nodes. */
  readonly weakNodes = new Map<Node, object>();
  private readonly entries = new Map<WeakKey, Entry>();
  private readonly queue: (Entry | (() => void))[] = [];
  private readonly weakCollections: (() => void)[] = [];
  private readonly handles = new Set<Handle>();
  private readonly modules = new Map<string, PackageModule>();
  private readonly inner: Graph[] = [];
  private indexIsFresh = false;

  constructor(
    readonly role: string,
    readonly options: PackOptions,
    private readonly packing: Packing,
  ) {}

  pack(value: unknown): { graph: Graph; handles: Handle[] } {
    const root = this.slot(value, undefined, "", "part");
    while (this.queue.length > 0) {
      // Iteration takes in what is queued along the way.
      for (const work of this.queue) {
        if (typeof work === "function") work();
        else this.nodes[work.link.at] = this.nodeFor(work);
      }
      this.queue.length = 0;
      for (const addEntries of this.weakCollections) addEntries();
    }
    const warnings = this.inner.flatMap((graph) => graph.warnings ?? []);
    const modules = [...this.modules.values()];
    const graph = { id: uniqueName(), root, nodes: this.nodes, modules, warnings };
    return { graph, handles: [...this.handles] };
  }

  visits(): Visit[] {
    return [...this.entries.values()];
  }

  /** Lets an executor tell which objects two functions have in common. */
  addSerials(): void {
    for (const { value, link } of this.entries.values()) {
      if (typeof value === "symbol" && Symbol.keyFor(value) !== undefined) continue;
      if (!serials.has(value)) serials.set(value, nextSerial++);
      this.nodes[link.at]!.serial = serials.get(value)!;
    }
  }

  /** The slot for a value. With a `usage`, only the members that it names may be packed. */
  slot(
    value: unknown,
    from: Visit | undefined,
    step: PropertyKey,
    via: Route["via"],
    usage?: Usage,
    owner?: unknown,
  ): Slot {
    if (!isObject(value) && typeof value !== "symbol") return value as Slot;
    let entry = this.entries.get(value);
    if (!entry) {
      entry = { value, link: this.add(PENDING), from, step, via, owner, whole: false };
      this.entries.set(value, entry);
    }
    if (usage && !usage.whole && typeof value === "object") this.narrow(entry, usage);
    else this.widen(entry);
    return entry.link;
  }

  add(node: Node): Link {
    return { at: this.nodes.push(node) - 1 };
  }

  /** A weak collection cannot be listed, but the only keys that matter are those that travel too. */
  whenKeysAreKnown(addEntry: (key: WeakKey) => void): void {
    const keys = (): WeakKey[] => [...this.entries.keys()];
    let done = 0;
    this.weakCollections.push(() => {
      const fresh = keys().slice(done);
      done += fresh.length;
      fresh.forEach(addEntry);
    });
  }

  /** Plain data never calls this, and so never pays for the index of exports. */
  referenceTo(value: WeakKey): Reference | undefined {
    if (!this.indexIsFresh) indexLoadedModules();
    this.indexIsFresh = true;
    return (this.options.locate ?? referenceTo)(value);
  }

  referenceNode(reference: Reference): Node {
    if (reference.module.kind === "package") this.need(reference.module);
    if (reference.module.kind === "builtin" && reference.path.length === 0) watchModule(reference.module.name);
    return { kind: "reference", reference, slots: [] };
  }

  need(found: PackageModule): void {
    this.modules.set(`${found.root}/${found.file}`, found);
  }

  refuse(route: Route, what: string, advice = CREATE_IT_THERE, code = "UNSHIPPABLE_VALUE"): ClosureError {
    return refusal(this.role, route, what, advice, code);
  }

  private widen(entry: Entry): void {
    if (!entry.whole) this.queue.push(entry);
    entry.whole = true;
  }

  private narrow(entry: Entry, usage: Usage): void {
    if (entry.whole || entry.usages?.has(usage)) return;
    (entry.usages ??= new Set()).add(usage);
    this.queue.push(() => {
      const visit = entry as Visit<object>;
      if (entry.whole) return;
      const isIndivisible = isLineals(visit.value) || registrationOf(visit.value) || this.referenceTo(visit.value);
      if (isIndivisible || !this.packing.members(this, visit, usage)) this.widen(entry);
    });
  }

  private nodeFor(visit: Visit): Node {
    const { value } = visit;
    if (typeof value === "symbol") return this.symbolNode(value);
    if (isLineals(value)) return this.linealsNode(value, visit);

    const provenance = provenanceOf(value);
    if (provenance) return this.nested(classGraph(provenance.graph, provenance.at));
    const mayBeExported = typeof value === "function" || this.indexIsFresh || this.options.locate;
    const reference = mayBeExported ? this.referenceTo(value) : undefined;
    if (reference) return this.referenceNode(reference);
    const encoded = registrationOf(value)?.ship(value, this.role);
    if (encoded) return this.linealsNode(encoded, visit);
    const isFunction = typeof value === "function" && !types.isProxy(value);
    return this.packing[isFunction ? "function" : "object"](this, visit as Visit<object>);
  }

  private symbolNode(symbol: symbol): Node {
    const registered = Symbol.keyFor(symbol) !== undefined;
    const reference = registered ? undefined : this.referenceTo(symbol);
    if (reference) return this.referenceNode(reference);
    const identity = registered ? undefined : identityOf(symbol);
    return { kind: "symbol", description: symbol.description, registered, identity, slots: [] };
  }

  private linealsNode(value: object, visit: Visit): Node {
    if (value instanceof Shipped) {
      for (const handle of value.handles) this.handles.add(handle);
      return this.nested(graphOf(value.wire));
    }
    if (value instanceof Handle) {
      this.handles.add(value);
      return { kind: "handle", ticket: value.ticket, slots: [] };
    }
    const advice = String(Reflect.get(value, STAYS_ON_DRIVER));
    throw this.refuse(visit, `${withArticle(value.constructor.name)} and stays on the driver`, advice);
  }

  private nested(graph: Graph): Node {
    this.inner.push(graph);
    graph.modules.forEach((found) => this.need(found));
    return { kind: "shipped", graph, slots: [] };
  }
}

/** Holds a value's place until its turn comes. */
export const PENDING: Node = Object.freeze({ kind: "object", slots: [] });

const isLineals = (value: object): boolean =>
  !types.isProxy(value) && (value instanceof Shipped || value instanceof Handle || STAYS_ON_DRIVER in value);

/** The part of a graph that one class needs. A revived class travels on as this, with no second look at its code. */
function classGraph(graph: Graph, at: number): Graph {
  const nodes: Node[] = [];
  for (const reached of reachableFrom(graph, [at])) nodes[reached] = graph.nodes[reached]!;
  return { id: graph.nodes[at]!.identity!, root: { at }, nodes, modules: graph.modules, namesClasses: true };
}
