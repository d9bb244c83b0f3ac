import { randomUUID } from "node:crypto";
import type { Wire } from "./shipped.js";

const wires = new WeakMap<object, Wire>();
const prototypes = new Map<string, object>();

/** Packs the class of a record, given its prototype. */
export function describeClass(prototype: object): Wire {
  let wire = wires.get(prototype);
  if (!wire) wires.set(prototype, (wire = { id: randomUUID() }));
  prototypes.set(wire.id, prototype);
  return wire;
}

/** The prototype that stands for a described class on this thread. */
export function resolveClass(wire: Wire): object {
  return prototypes.get(wire.id) ?? Object.prototype;
}
