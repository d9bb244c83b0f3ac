import type { Warning } from "../../base/errors/warnings.js";
import type { Ticket, Wire } from "./shipped.js";

/**
 * What a wire holds: one node for each object, function or symbol that was reached. Nodes point at one another by
 * position, so cycles and shared identity survive, and a long chain needs no deep recursion.
 */
export interface Graph extends Wire {
  readonly root: Slot;
  readonly nodes: readonly Node[];
  /** The package modules that reviving may load, those of nested wires included. */
  readonly modules: readonly PackageModule[];
  /** If present, the root is a list of arguments for this factory of Lineal's. */
  readonly remote?: { readonly file: string; readonly name: string };
  /** The wire only names its classes: a thread that already has one keeps it as it is. */
  readonly namesClasses?: boolean;
  /** It is a function whose nodes have serials. */
  readonly hasSerials?: boolean;
  /** It is a function that changes something that it captures. */
  readonly changesData?: boolean;
  /** For the session that runs it to report, those of nested wires included. */
  readonly warnings?: readonly Warning[];
}

export type Slot = string | number | bigint | boolean | null | undefined | Link;

export interface Link {
  readonly at: number;
}

export type Node = Shape & Body;

/** How to create a value, and what its `slots` mean. */
export type Shape =
  /** The slots are the contents; for maps, keys and values in turn. */
  | { kind: "object" | "error" | "array" | "map" | "set" | "weak-map" | "weak-set" }
  /** A variable that some function assigns to. Slots: its value. */
  | { kind: "cell" }
  /** Slots: the constructor. */
  | { kind: "prototype" }
  /** Slots: the target, `this` and the arguments. */
  | { kind: "bound" }
  /** Slots: the target and the handler. */
  | { kind: "proxy" }
  /** A typed array or DataView. Slots: its buffer, offset and length. */
  | { kind: "view"; type: string }
  | { kind: "bytes"; bytes: Uint8Array; as: "ArrayBuffer" | "Buffer" }
  /** A built-in object that its global constructor can make again from plain arguments. */
  | { kind: "construct"; path: readonly string[]; args: readonly unknown[] }
  | { kind: "symbol"; description: string | undefined; registered: boolean }
  | { kind: "reference"; reference: Reference }
  | { kind: "handle"; ticket: Ticket }
  | { kind: "shipped"; graph: Graph }
  | LoaderShape
  | FunctionShape;

/** `require` or `import` as seen from the file `from`, with the packages that the function asks it for by name. */
export interface LoaderShape {
  kind: "require" | "import";
  from: string;
  packages: readonly Package[];
  /** Present if the driver runs under tsx. */
  tsx?: Package | undefined;
}

/** The slots are the values of `variables`. */
export interface FunctionShape {
  kind: "function";
  name: string;
  source: string;
  /** Stands for the function's place in the user's code in stack traces. */
  origin: string;
  isMethod: boolean;
  strict: boolean;
  variables: string[];
  /** It fills a cache on first use, so an executor keeps it, with all that it reaches, from task to task. */
  lazy?: boolean;
  /** What a class needs while it is being defined: its base class and computed keys. */
  operands?: Slot[];
  hasPrivateNames?: boolean;
  /** The values of a class's static `#private` fields. */
  privateStatics?: Slot;
  /** The class whose `#private` names the function uses. */
  within?: Slot;
  /** What `super` means in a method. */
  parent?: Slot;
}

export interface Body {
  slots: Slot[];
  /** Absent when it is the usual one for the shape. */
  prototype?: Slot;
  keys?: readonly Slot[];
  values?: Slot[];
  /** One for each key. Absent when every property is an ordinary one. */
  flags?: number[];
  nonExtensible?: boolean;
  /** For an instance with `#private` members: from the base down, each class and then the values of its fields. */
  brands?: Slot[];
  /** Classes, prototypes and symbols are the same thing in every wire that gives them this name. */
  identity?: string;
  /** Nodes of different graphs that have one serial were copied from one object. */
  serial?: number;
  /** It holds only the members that the functions name. */
  isPartial?: boolean;
}

/** Bits of `Body.flags`. The value of an accessor is a node whose slots are its getter and setter. */
export const READ_ONLY = 1;
export const HIDDEN = 2;
export const PERMANENT = 4;
export const ACCESSOR = 8;

/** A value that every executor can load for itself: an export of a module, or something below one. */
export interface Reference {
  readonly module: ModuleName;
  readonly path: readonly string[];
  /** Leads on from there to something that a package does not export. See reflection/contents.ts. */
  readonly labels?: readonly string[];
  /** It means the engine's own function, even if the program has put another in its place. */
  readonly isOriginal?: boolean;
}

export type ModuleName =
  | { readonly kind: "global" }
  | { readonly kind: "builtin"; readonly name: string }
  | { readonly kind: "lineal"; readonly file: string }
  | PackageModule;

export interface Package {
  readonly name: string;
  /** The package's folder on the machine that shipped the value. */
  readonly root: string;
}

export interface PackageModule extends Package {
  readonly kind: "package";
  /** Relative to the root, with forward slashes. Absent if only a function loads the package, for itself. */
  readonly file?: string;
  readonly esm?: boolean;
}

export const isLink = (slot: Slot): slot is Link => typeof slot === "object" && slot !== null;

/** Wires are opaque to other layers, and all of them are made in this one. */
export const graphOf = (wire: Wire): Graph => wire as Graph;

/** Everything that a node points at. */
export function edgesOf(node: Node): Link[] {
  const ofFunction = node.kind === "function" ? [node.operands, node.privateStatics, node.within, node.parent] : [];
  return [node.slots, node.prototype, node.keys, node.values, node.brands, ...ofFunction].flat().filter(isLink);
}

/** The positions of the nodes that can be reached from `starts`, themselves included. */
export function reachableFrom(graph: Graph, starts: Iterable<number>): Set<number> {
  const reached = new Set(starts);
  for (const at of reached) for (const edge of edgesOf(graph.nodes[at]!)) reached.add(edge.at);
  return reached;
}
