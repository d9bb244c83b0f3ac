import { ACCESSOR, type Body, HIDDEN, PERMANENT, READ_ONLY, type Slot } from "../graph.js";
import type { Usage } from "../syntax/usage.js";
import type { Packer } from "./packer.js";
import type { Visit } from "./visit.js";

export type Key = string | symbol;

export function flagsOf({ writable, enumerable, configurable }: PropertyDescriptor): number {
  const access = writable === undefined ? ACCESSOR : writable ? 0 : READ_ONLY;
  return access | (enumerable ? 0 : HIDDEN) | (configurable ? 0 : PERMANENT);
}

export function packDescriptor(packer: Packer, owner: Visit, key: Key, found: PropertyDescriptor, usage?: Usage): Slot {
  if ("value" in found) return packer.slot(found.value, owner, key, "property", usage);
  return packer.add({
    kind: "array",
    slots: [found.get, found.set].map((fn) => packer.slot(fn, owner, key, "property")),
  });
}

/** Rows of a table have equal lists of keys. Sharing one list makes their wire much smaller. */
let lastKeys: readonly Slot[] = [];

/** Copies the given own properties, with their attributes, into `body`. */
export function packProperties<B extends Body>(
  packer: Packer,
  visit: Visit<object>,
  body: B,
  keys: readonly Key[],
  describe: (owner: object, key: Key) => PropertyDescriptor | undefined = Object.getOwnPropertyDescriptor,
): B {
  if (!Object.isExtensible(visit.value)) body.nonExtensible = true;
  if (keys.length === 0) return body;
  body.values = keys.map((key, index) => {
    const descriptor = describe(visit.value, key)!;
    const flags = flagsOf(descriptor);
    if (flags !== 0) (body.flags ??= keys.map(() => 0))[index] = flags;
    return packDescriptor(packer, visit, key, descriptor);
  });
  if (keys.length !== lastKeys.length || keys.some((key, index) => key !== lastKeys[index]))
    lastKeys = keys.map((key) => packer.slot(key, visit, key, "part"));
  body.keys = lastKeys;
  return body;
}

/** Describes a property by the value that reading it gives now, even if it is a getter. */
export const describeByValue = (owner: object, key: Key): PropertyDescriptor => ({
  value: Reflect.get(owner, key),
  writable: true,
  configurable: true,
  enumerable: Object.getOwnPropertyDescriptor(owner, key)?.enumerable ?? true,
});
