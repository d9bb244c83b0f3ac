import {
  ACCESSOR,
  type Graph,
  HIDDEN,
  isLink,
  type Link,
  type Node,
  PERMANENT,
  READ_ONLY,
  type Slot,
} from "../graph.js";
import { copyOf, forgetCopy, originalOf, rememberCopy } from "../identity.js";
import { createLoader, resolveReference } from "../modules/loading.js";
import { type Callable, follow } from "../reflection/values.js";
import type { Ticket } from "../shipped.js";
import { brand, instanceOf, instantiate } from "./compile.js";
import { bridge, isStateless } from "./driver-classes.js";

/** What a revival cannot do by itself. */
export interface Surroundings {
  redeem(ticket: Ticket): unknown;
  reviveNested(graph: Graph): unknown;
}

/** A variable that functions share and assign to. */
class Cell {
  v: unknown;

  /** For calling the value without the cell as `this`. */
  read(): unknown {
    return this.v;
  }
}

const ABSENT = 0;
const CREATED = 1;
/** It existed before this revival, and is left as it is. */
const BORROWED = 2;

/**
 * Turns a graph back into values, in two steps so that cycles need no care: a value is created empty when something
 * first asks for it, and filled later from a queue.
 */
export class Revival {
  private readonly values: unknown[];
  private readonly states: Uint8Array;
  private readonly unfilled: number[] = [];
  /** The identities of the classes that this has made. */
  private readonly made: string[] = [];

  constructor(
    private readonly graph: Graph,
    private readonly surroundings: Surroundings,
  ) {
    this.values = new Array<unknown>(graph.nodes.length);
    this.states = new Uint8Array(graph.nodes.length);
  }

  /** Uses a value from an earlier revival for a node. */
  adopt(at: number, value: unknown, refill: boolean): void {
    this.values[at] = value;
    this.states[at] = refill ? CREATED : BORROWED;
    if (refill) this.unfilled.push(at);
  }

  has(at: number): boolean {
    return this.states[at] !== ABSENT;
  }

  /** The finished value of a slot. */
  complete(slot: Slot): unknown {
    try {
      return this.build(slot);
    } catch (error) {
      // A class that is half built must not pass for a finished one when the task is tried again.
      this.made.forEach(forgetCopy);
      throw error;
    }
  }

  private build(slot: Slot): unknown {
    const value = this.get(slot);
    const setLast: (() => void)[] = [];
    // Iteration takes in what is queued along the way.
    for (const at of this.unfilled) this.fill(this.values[at] as object, this.graph.nodes[at]!, setLast);
    for (const set of setLast) set();
    this.unfilled.length = 0;
    return value;
  }

  private readonly get = (slot: Slot): unknown => {
    if (!isLink(slot)) return slot;
    if (this.states[slot.at] === ABSENT) this.obtain(slot.at, this.graph.nodes[slot.at]!);
    return this.values[slot.at];
  };

  private obtain(at: number, node: Node): void {
    const { identity } = node;
    if (identity === undefined) {
      const value = node.brands ? this.branded(node, node.brands) : this.create(node);
      return this.adopt(at, value, node.kind !== "prototype" || this.states[(node.slots[0] as Link).at] !== BORROWED);
    }
    const original = originalOf(identity);
    if (original && (this.graph.namesClasses || isStateless(this.graph, at))) return this.adopt(at, original, false);
    // On the driver's thread, instances of a class and of its copy meet, so both keep their fields in the same WeakMap.
    const known = (node.kind.startsWith("weak") && original) || copyOf(identity);
    if (known) return this.adopt(at, known, !this.graph.namesClasses);

    const copy = this.create(node) as object;
    rememberCopy(identity, copy, { graph: this.graph, at });
    this.made.push(identity);
    if (typeof original === "function") bridge(original, copy);
    this.adopt(at, copy, true);
  }

  private create(node: Node): unknown {
    const { get } = this;
    switch (node.kind) {
      case "object":
        return node.prototype === undefined ? {} : Object.create(get(node.prototype) as object | null);
      case "array":
        // Filling an empty array would box its numbers. `map` stores them as compactly as the original did.
        return node.slots.every((slot) => typeof slot === "number") ? node.slots.map(get) : [];
      case "map":
        return new Map();
      case "set":
        return new Set();
      case "weak-map":
        return new WeakMap();
      case "weak-set":
        return new WeakSet();
      case "error":
        return new Error();
      case "cell":
        return new Cell();
      case "prototype":
        return (get(node.slots[0]) as Callable).prototype;
      case "bound":
        return Reflect.apply(Function.prototype.bind, get(node.slots[0]), node.slots.slice(1).map(get));
      case "proxy":
        return Reflect.construct(Proxy, node.slots.map(get));
      case "view":
        return Reflect.construct(follow(globalThis, [node.type]) as Callable, node.slots.map(get));
      case "bytes":
        return node.as === "Buffer" ? Buffer.from(node.bytes) : new Uint8Array(node.bytes).buffer;
      case "construct":
        return Reflect.construct(follow(globalThis, node.path) as Callable, node.args);
      case "symbol":
        return node.registered ? Symbol.for(node.description!) : Symbol(node.description);
      case "reference":
        return resolveReference(node.reference);
      case "handle":
        return this.surroundings.redeem(node.ticket);
      case "shipped":
        return this.surroundings.reviveNested(node.graph);
      case "require":
      case "import":
        return createLoader(node);
      case "function":
        return instantiate(node, node.operands?.map(get) ?? [], get(node.within) as object | undefined);
    }
  }

  private branded(node: Node, brands: readonly Slot[]): object {
    const classes = brands.filter((_, index) => index % 2 === 0).map(this.get) as Callable[];
    return classes.reduce((target, constructor) => brand(constructor, target), this.create(node) as object);
  }

  private fill(target: object, node: Node, setLast: (() => void)[]): void {
    this.fillContents(target, node, setLast);
    if (node.prototype !== undefined) Reflect.setPrototypeOf(target, this.get(node.prototype) as object | null);
    if (node.keys) this.fillProperties(target, node, node.keys);
    for (let index = 0; node.brands && index < node.brands.length; index += 2) {
      const [constructor, values] = node.brands.slice(index, index + 2).map(this.get);
      setLast.push(() => instanceOf(constructor as object).hooks.setFields!(target, values));
    }
    if (node.nonExtensible) Object.preventExtensions(target);
  }

  /** Each cast matches what `create` made for the same kind. */
  private fillContents(target: object, node: Node, setLast: (() => void)[]): void {
    const { get } = this;
    const { slots } = node;
    switch (node.kind) {
      case "array":
        for (let i = (target as unknown[]).length; i < slots.length; i++) (target as unknown[])[i] = get(slots[i]);
        return;
      case "map":
      case "weak-map": {
        const { set } = node.kind === "map" ? Map.prototype : WeakMap.prototype;
        const isDrivers = node.identity !== undefined && originalOf(node.identity) === target;
        for (let i = 0; i < slots.length; i += 2) {
          if (isDrivers && WeakMap.prototype.has.call(target, get(slots[i]) as WeakKey)) continue;
          (set as Callable).call(target, get(slots[i]), get(slots[i + 1]));
        }
        return;
      }
      case "set":
      case "weak-set": {
        const { add } = node.kind === "set" ? Set.prototype : WeakSet.prototype;
        for (const slot of slots) (add as Callable).call(target, get(slot));
        return;
      }
      case "cell":
        (target as Cell).v = get(slots[0]);
        return;
      case "function": {
        const { setVariables, home, hooks } = instanceOf(target);
        setVariables(slots.map(get));
        if (home && node.parent !== undefined) Object.setPrototypeOf(home, get(node.parent) as object | null);
        const statics = get(node.privateStatics);
        if (statics) setLast.push(() => hooks.setStatics!(target, statics));
        return;
      }
      default:
    }
  }

  private fillProperties(target: object, node: Node, keys: readonly Slot[]): void {
    // Assignment is much quicker than definition, and the same unless there is a setter to inherit.
    const canAssign = node.kind === "object" && node.prototype === undefined;
    for (let i = 0; i < keys.length; i++) {
      const key = this.get(keys[i]) as string;
      const slot = node.values![i];
      const flags = node.flags?.[i] ?? 0;
      if (canAssign && flags === 0 && key !== "__proto__") (target as Record<string, unknown>)[key] = this.get(slot);
      else Reflect.defineProperty(target, key, this.descriptor(slot, flags));
    }
  }

  private descriptor(slot: Slot, flags: number): PropertyDescriptor {
    const [enumerable, configurable] = [!(flags & HIDDEN), !(flags & PERMANENT)];
    if (!(flags & ACCESSOR)) return { value: this.get(slot), writable: !(flags & READ_ONLY), enumerable, configurable };
    const [get, set] = this.graph.nodes[(slot as Link).at]!.slots.map(this.get) as Callable[];
    return { get, set, enumerable, configurable };
  }
}
