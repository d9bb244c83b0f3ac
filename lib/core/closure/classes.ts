/** For the record codec: an instance is stored as its fields and a description of its class. */
import { ClosureError, SerializationError } from "../../base/errors/lineal-error.js";
import { onDemand } from "../../base/on-demand.js";
import { BoundedCache } from "./bounded-cache.js";
import type { Graph, PackageModule, Reference } from "./graph.js";
import { identityOf } from "./identity.js";
import { indexLoadedModules, referenceTo } from "./modules/exports-index.js";
import { constructorOf } from "./reflection/values.js";
import { revive } from "./revive.js";
import type { Ticket, Wire } from "./shipped.js";

const ancestry = onDemand<typeof import("./packing/ancestry.js")>(module, "./packing/ancestry.js");
const objects = onDemand<typeof import("./packing/objects.js")>(module, "./packing/objects.js");
const packing = onDemand<typeof import("./packing/pack.js")>(module, "./packing/pack.js");

const descriptions = new WeakMap<object, Wire>();
const recordModules = new Map<string, PackageModule>();
const prototypes = new BoundedCache<object>(1024);

/**
 * Packs the class of a record, given its prototype; or its constructor, where several share a prototype. The wire's `id`
 * is the same for that class on every thread.
 */
export function describeClass(prototype: object): Wire {
  let wire = descriptions.get(prototype);
  if (!wire) descriptions.set(prototype, (wire = describe(prototype)));
  return wire;
}

/** The prototype that stands for a described class on this thread: on the driver, the user's own. */
export function resolveClass(wire: Wire): object {
  return prototypes.get(wire.id, () => {
    const prototype = revive<object>(wire, unavailable);
    if (!descriptions.has(prototype)) descriptions.set(prototype, wire);
    return prototype;
  });
}

function describe(prototype: object): Graph {
  const secretive = ancestry()
    .ancestryOf(prototype)
    .classes.find(({ privacy }) => privacy);
  if (secretive) {
    throw new SerializationError(
      "UNSUPPORTED_RECORD",
      `An instance of ${secretive.constructor.name} cannot be a record, because its #private members would be lost. ` +
        "Say how it travels with registerClass, use ordinary fields (TypeScript's `private` is fine), or map the " +
        "instance to plain data first.",
    );
  }
  const constructor = constructorOf(prototype);
  if (typeof prototype === "function") indexLoadedModules();
  const reference = referenceTo(prototype);
  const id = reference ? nameOf(reference) : identityOf(constructor ?? prototype);
  if (typeof prototype !== "function") objects().markAsPrototype(prototype);
  const { graph } = packing().pack(prototype, `the class ${constructor?.name ?? "of a record"}`);
  for (const found of graph.modules) recordModules.set(`${found.root}/${found.file}`, found);
  return { ...graph, id, namesClasses: true };
}

/** The package modules that the classes of this thread's records use. No function need mention those. */
export const modulesOfRecords = (): PackageModule[] => [...recordModules.values()];

const nameOf = ({ module, path, labels = [] }: Reference): string =>
  [...Object.values(module), ...path, ...labels].join(":");

/** A class that arrives only with its records has no task to get broadcasts and accumulators from. */
export function unavailable({ kind }: Ticket): object {
  const fail = (): never => {
    throw new ClosureError(
      "UNAVAILABLE_HANDLE",
      `A method of a record uses a captured ${kind}, which does not travel with records. Pass it as an argument instead.`,
    );
  };
  return Object.defineProperties({}, { value: { get: fail }, add: { value: fail } });
}
