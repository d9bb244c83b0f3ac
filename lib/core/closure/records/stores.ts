/** Finds the WeakMaps and WeakSets in which a class may keep the fields of its instances. */
import { types } from "node:util";
import { onDemand } from "../../../base/on-demand.js";
import { describeClass } from "../classes.js";
import { type Graph, graphOf } from "../graph.js";
import { copyOf, originalOf } from "../identity.js";
import { referenceTo } from "../modules/exports-index.js";
import { inspectFunction, readVariable } from "../reflection/inspector.js";
import { chainOf, constructorOf, follow, isNative, ownFunctions, sourceOf } from "../reflection/values.js";

const ancestry = onDemand<typeof import("../packing/ancestry.js")>(module, "../packing/ancestry.js");

type Store = WeakMap<object, unknown> | WeakSet<object>;

/** By names that are the same on every thread. */
export type Stores = ReadonlyMap<string, Store>;

const known = new WeakMap<object, Stores>();

export function storesOf(prototype: object): Stores {
  let stores = known.get(prototype);
  if (!stores) known.set(prototype, (stores = new Map(search(prototype))));
  return stores;
}

function search(prototype: object): [string, Store][] {
  const isBuiltIn = (link: object, type = constructorOf(link)): boolean => type !== undefined && isNative(type);
  if (chainOf(prototype).every((link) => isBuiltIn(link))) return [];
  if (referenceTo(prototype)?.module.kind === "lineal") return [];
  try {
    return [...inOwnCode(graphOf(describeClass(prototype))), ...inPackages(prototype)];
  } catch {
    return []; // The class cannot travel at all. Whoever tries to store an instance hears why.
  }
}

/** Those that travel with the class. */
const inOwnCode = ({ nodes }: Graph): [string, Store][] =>
  nodes.flatMap((node): [string, Store][] => {
    if (node.kind === "shipped") return inOwnCode(node.graph);
    const store = node.kind.startsWith("weak") && node.identity && (originalOf(node.identity) ?? copyOf(node.identity));
    return store ? [[node.identity!, store as Store]] : [];
  });

/** Those around a package's class, of which each thread loads its own. */
const inPackages = (prototype: object): [string, Store][] =>
  ancestry()
    .ancestryOf(prototype)
    .classes.filter(({ constructor }) => referenceTo(constructor)?.module.kind === "package")
    .flatMap(({ constructor }) =>
      inspectFunction(constructor, true).scopes.flatMap((scope) =>
        Object.keys(scope.object).flatMap((name): [string, Store][] => {
          const value = readVariable(scope, name);
          return types.isWeakMap(value) || types.isWeakSet(value) ? [[`${constructor.name}.${name}`, value]] : [];
        }),
      ),
    );

/** The text of the class that has this prototype, without its methods: what runs when an instance is made. */
export function constructorText(prototype: object): string {
  const type = constructorOf(prototype);
  if (!type) return "";
  const methods = ownFunctions(prototype).filter(([, method]) => method !== type);
  return methods.reduce((text, [, method]) => text.replace(sourceOf(method), ""), sourceOf(type));
}

/** An ordinary Map is copied like any other captured value, so it cannot follow the instances as a WeakMap does. */
export function mapKeyedByInstances(prototype: object): string | undefined {
  for (const link of chainOf(prototype)) {
    for (const [, name = "", member] of constructorText(link).matchAll(/([\w$]+)(?:\.([\w$]+))?\.set\(\s*this\s*,/g)) {
      const type = constructorOf(link)!;
      const scope = inspectFunction(type, true).scopes.find(({ object }) => name in object);
      const holder = scope ? readVariable(scope, name) : type;
      if (types.isMap(member ? follow(holder, [member]) : holder)) return member ?? name;
    }
  }
  return undefined;
}
