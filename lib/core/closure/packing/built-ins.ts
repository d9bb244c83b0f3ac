import { types } from "node:util";
import type { Node, Slot } from "../graph.js";
import { classKeysOf } from "../reflection/inspector.js";
import type { Packer } from "./packer.js";
import type { Visit } from "./visit.js";

/** The node for the internal state of a built-in object, or undefined if it is of no kind that can be copied. */
export function packBuiltIn(packer: Packer, visit: Visit<object>, builtin: string): Node | undefined {
  const { value } = visit;
  if (types.isMap(value)) return { kind: "map", slots: packEntries(packer, visit, Map.prototype.entries.call(value)) };
  if (types.isSet(value))
    return { kind: "set", slots: packItems(packer, visit, [...Set.prototype.values.call(value)]) };
  if (types.isWeakMap(value) || types.isWeakSet(value)) return packWeak(packer, visit, value);
  if (types.isNativeError(value)) return { kind: "error", slots: [] };
  if (types.isArrayBuffer(value))
    return { kind: "bytes", as: "ArrayBuffer", bytes: copy(new Uint8Array(value)), slots: [] };
  if (ArrayBuffer.isView(value)) return packView(packer, visit, value, builtin);

  const isIntl = Reflect.get(value, Symbol.toStringTag) === `Intl.${builtin}`;
  const args = isIntl ? intlArguments(value) : constructorArguments(value, builtin);
  return args && { kind: "construct", path: isIntl ? ["Intl", builtin] : [builtin], args, slots: [] };
}

const copy = (bytes: Uint8Array): Uint8Array => new Uint8Array(bytes);

export const packItems = (packer: Packer, visit: Visit, items: readonly unknown[]): Slot[] =>
  Array.from(items, (item, index) => packer.slot(item, visit, index, "property"));

function packEntries(packer: Packer, visit: Visit, entries: Iterable<[unknown, unknown]>): Slot[] {
  const slots: Slot[] = [];
  for (const [key, value] of entries) {
    const step = typeof key === "string" || typeof key === "number" ? key : slots.length / 2;
    slots.push(packer.slot(key, visit, step, "property"), packer.slot(value, visit, step, "property"));
  }
  return slots;
}

function packWeak(packer: Packer, visit: Visit, collection: WeakMap<WeakKey, unknown> | WeakSet<WeakKey>): Node {
  const slots: Slot[] = [];
  // Among settings, such a map holds what decorators have noted about classes, and any of them may turn up in a task.
  if (packer.options.locate) for (const key of classKeysOf(collection)) packer.slot(key, visit, "", "part");
  packer.whenKeysAreKnown((key) => {
    if (!collection.has(key)) return;
    slots.push(packer.slot(key, visit, "", "part"));
    if ("get" in collection) slots.push(packer.slot(collection.get(key), visit, "", "part"));
  });
  const node: Node = { kind: "get" in collection ? "weak-map" : "weak-set", slots };
  packer.weakNodes.set(node, collection);
  return node;
}

/** Views of one buffer still share it afterwards. A Buffer does not, as it is often a slice of Node's own pool. */
function packView(packer: Packer, visit: Visit, view: ArrayBufferView, type: string): Node {
  const { buffer, byteOffset, byteLength } = view;
  if (type === "Buffer" && !types.isSharedArrayBuffer(buffer))
    return { kind: "bytes", as: "Buffer", bytes: copy(new Uint8Array(buffer, byteOffset, byteLength)), slots: [] };
  const length = types.isTypedArray(view) ? view.length : byteLength;
  return { kind: "view", type, slots: [packer.slot(buffer, visit, "buffer", "property"), byteOffset, length] };
}

function constructorArguments(value: object, builtin: string): unknown[] | undefined {
  if (types.isDate(value)) return [Date.prototype.getTime.call(value)];
  if (types.isRegExp(value)) return [value.source, value.flags];
  if (types.isNumberObject(value) || types.isStringObject(value) || types.isBooleanObject(value))
    return [value.valueOf()];
  if (builtin === "URL" || builtin === "URLSearchParams") return [String(value)];
  if (builtin === "TextEncoder") return [];
  if (builtin === "DOMException") return [Reflect.get(value, "message"), Reflect.get(value, "name")];
  if (builtin !== "TextDecoder") return undefined;
  const { encoding, fatal, ignoreBOM } = value as InstanceType<typeof TextDecoder>;
  return [encoding, { fatal, ignoreBOM }];
}

function intlArguments(value: object): unknown[] | undefined {
  if (Reflect.get(value, Symbol.toStringTag) === "Intl.Locale") return [String(value)];
  const { locale, ...options }: Record<string, unknown> = { ...(value as Intl.Collator).resolvedOptions() };
  // `hour12` is reported beside the more exact `hourCycle`, and would override it.
  delete options["hour12"];
  return [locale, options];
}
