/** What a value holds, under labels that mean the same in every copy of a package. */
import { types } from "node:util";
import { isBridge } from "./bridges.js";
import { inspectFunction, internalSlots, privateFields, readVariable, type Scope } from "./inspector.js";
import { type Callable, isClassSyntax, isNative, ownValue, sourceOf } from "./values.js";

/**
 * A label's first character says what it names.
 *
 * - `.key` is a property, and `<key` and `>key` are its getter and setter. A symbol is spelt `@@description`.
 * - `^` is the prototype, and `#name` a private field.
 * - `*3` is an item of an array or a set. A map's keys and values take turns.
 * - `&0` is what a proxy or a bound function wraps.
 * - `$1:name` is a variable around a function, with the depth of its scope.
 */
export type Label = string;

export const spell = (key: string | symbol): string => (typeof key === "string" ? key : `@@${key.description}`);

export const variableLabel = (depth: number, name: string): Label => `$${depth}:${name}`;

export function variableOf(label: Label): { depth: number; name: string } {
  const colon = label.indexOf(":");
  return { depth: Number(label.slice(1, colon)), name: label.slice(colon + 1) };
}

/** The items of an array, a set or a map. Other values have none. */
export function itemsOf(value: object): unknown[] | undefined {
  if (Array.isArray(value)) return value;
  if (types.isSet(value)) return [...Set.prototype.values.call(value)];
  return types.isMap(value) ? [...Map.prototype.entries.call(value)].flat() : undefined;
}

/** All that a value holds but its variables. It runs no getter. */
export function contentsOf(value: object): Map<Label, unknown> {
  const contents = new Map<Label, unknown>();
  wrappedBy(value).forEach((part, index) => contents.set(`&${index}`, part));
  if (types.isProxy(value)) return contents;
  if (types.isModuleNamespaceObject(value)) return exportsOf(value);

  itemsOf(value)?.forEach((item, index) => contents.set(`*${index}`, item));
  if (Array.isArray(value)) return contents;
  for (const key of Reflect.ownKeys(value)) {
    if (typeof value === "function" && isAutomatic(key)) continue;
    const descriptor = Object.getOwnPropertyDescriptor(value, key)!;
    if (isBridge(descriptor.value)) continue;
    if ("value" in descriptor) contents.set(`.${spell(key)}`, descriptor.value);
    else contents.set(`<${spell(key)}`, descriptor.get).set(`>${spell(key)}`, descriptor.set);
  }
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype !== Object.prototype && prototype !== Function.prototype) contents.set("^", prototype);
  if (hasPrivateFields(value)) for (const [name, field] of privateFields(value)) contents.set(name, field);
  return contents;
}

/** Compilers turn exports into getters, which are as safe to read as a real module's. */
export const exportsOf = (namespace: object): Map<Label, unknown> =>
  new Map(Object.entries(namespace).map(([key, member]) => [`.${key}`, member]));

function wrappedBy(value: object): unknown[] {
  if (types.isProxy(value)) return internalSlots(value, ["[[Target]]", "[[Handler]]"]);
  const isBound = typeof value === "function" && String(ownValue(value, "name")).startsWith("bound ");
  return isBound && isNative(value as Callable) ? internalSlots(value, ["[[TargetFunction]]", "[[BoundThis]]"]) : [];
}

const isAutomatic = (key: string | symbol): boolean =>
  key === "name" || key === "length" || key === "arguments" || key === "caller";

const privacy = new WeakMap<object, boolean>();

/** Asking the inspector is slow, so it is asked only where the class's text has a `#`. */
function hasPrivateFields(value: object): boolean {
  const prototype = Object.getPrototypeOf(value) as object | null;
  const maker = typeof value === "function" ? value : prototype && ownValue(prototype, "constructor");
  if (typeof maker !== "function") return false;
  if (!privacy.has(maker))
    privacy.set(maker, isClassSyntax(maker as Callable) && /\.#\w/.test(sourceOf(maker as Callable)));
  return privacy.get(maker)!;
}

export const scopesOf = (fn: object): readonly Scope[] => inspectFunction(fn as Callable, true).scopes;

/** What one label leads to. */
export function partOf(value: object, label: Label): unknown {
  if (!label.startsWith("$")) return contentsOf(value).get(label);
  const { depth, name } = variableOf(label);
  return readVariable(scopesOf(value)[depth]!, name);
}
