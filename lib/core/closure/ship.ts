import { pack } from "./packing/pack.js";
import type { PackOptions } from "./packing/packer.js";
import { Shipped } from "./shipped.js";

/**
 * Copies a value or a closure, now, into a form that any executor can revive. The user's functions and data travel by
 * value; built-ins, packages and Lineal itself by reference. A `Shipped` inside the value revives as its own value.
 *
 * @param role - Names the value in errors, like "the function given to map".
 * @throws ClosureError with the path to whatever cannot travel.
 */
export function ship<T>(value: T | Shipped<T>, role: string, purpose?: PackOptions["purpose"]): Shipped<T> {
  if (value instanceof Shipped) return value;
  const { graph, handles } = pack(value, role, { purpose });
  return new Shipped(graph, handles);
}
