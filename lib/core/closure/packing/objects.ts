import { types } from "node:util";
import type { Node, Slot } from "../graph.js";
import { identityOf, provenanceOf } from "../identity.js";
import { internalSlots, privateFields } from "../reflection/inspector.js";
import { type Callable, constructorOf, isClassSyntax, sourceOf } from "../reflection/values.js";
import { type Ancestry, ancestryOf, syntax } from "./ancestry.js";
import { packBuiltIn, packItems } from "./built-ins.js";
import { isNamespace } from "./namespaces.js";
import type { Packer } from "./packer.js";
import { describeByValue, type Key, packProperties } from "./properties.js";
import { CREATE_IT_THERE, type Visit, withArticle } from "./visit.js";

/** Built-in classes whose instances keep all their state in ordinary properties. */
const TRANSPARENT = new Set(["Object", "EventEmitter", "Error"]);

const ADVICE: Readonly<Record<string, string>> = {
  Promise: "Await it first, and capture its result.",
  Generator: "Collect its items into an array first, or create it inside the function.",
  SharedArrayBuffer:
    "Executors may be on other machines, so they share no memory. Use an accumulator to count, or a broadcast to read.",
};

const REGISTER_IT = `${CREATE_IT_THERE} Or say how its class travels, with registerClass.`;

export function packObject(packer: Packer, visit: Visit<object>): Node {
  const { value } = visit;
  if (isNamespace(value) || value === process.env)
    return packProperties(packer, visit, { kind: "object", slots: [] }, Object.keys(value), describeByValue);
  if (types.isProxy(value)) {
    const parts = internalSlots(value, ["[[Target]]", "[[Handler]]"]);
    return { kind: "proxy", slots: parts.map((part) => packer.slot(part, visit, "", "part")) };
  }
  const constructor = Object.hasOwn(value, "constructor") ? constructorOf(value) : undefined;
  if (constructor) return packPrototype(packer, visit, constructor);

  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype === Array.prototype && Array.isArray(value)) return packArray(packer, visit, value);
  if (prototype === Object.prototype || prototype === null) {
    const node: Node = prototype ? { kind: "object", slots: [] } : { kind: "object", slots: [], prototype };
    if (types.isArgumentsObject(value)) return packArray(packer, visit, Array.from(value));
    return withIdentity(visit, packProperties(packer, visit, node, Reflect.ownKeys(value)));
  }
  return withIdentity(visit, packInstance(packer, visit, prototype));
}

/** An object that serves as a prototype without having a class must be one object on each executor, like a class. */
const barePrototypes = new WeakSet<object>();

export function markAsPrototype(prototype: object): void {
  if (!constructorOf(prototype)) barePrototypes.add(prototype);
}

function withIdentity({ value }: Visit<object>, node: Node): Node {
  if (barePrototypes.has(value)) node.identity = identityOf(value);
  return node;
}

function packArray(packer: Packer, visit: Visit<object>, items: readonly unknown[]): Node {
  if (hasOnlyItems(items) && Object.isExtensible(items))
    return { kind: "array", slots: packItems(packer, visit, items) };
  return packProperties(packer, visit, { kind: "array", slots: [] }, Reflect.ownKeys(items));
}

/** No holes and no named properties. Counting values is far quicker than listing a long array's keys. */
const hasOnlyItems = (items: readonly unknown[]): boolean =>
  Object.values(items).length === items.length && Object.getOwnPropertySymbols(items).length === 0;

function packInstance(packer: Packer, visit: Visit<object>, prototype: object): Node {
  const { value } = visit;
  const ancestry = ancestryOf(prototype);
  const { builtin, classes, isCustom } = ancestry;
  const name = classes[0]?.constructor.name || builtin;
  const keepsSecrets = classes.some((ancestor) => ancestor.fromPackage && ancestor.privacy);
  if (keepsSecrets)
    throw packer.refuse(visit, `${withArticle(name)}, whose private fields only its package can set`, REGISTER_IT);

  let node = Array.isArray(value) ? packArray(packer, visit, value) : packBuiltIn(packer, visit, builtin);
  if (!node && !TRANSPARENT.has(builtin)) throw packer.refuse(visit, withArticle(name), ADVICE[builtin]);
  node ??= { kind: "object", slots: [] };
  if (classes.some((ancestor) => ancestor.privacy === "native")) node.brands = packBrands(packer, visit, ancestry);
  if (isCustom || node.kind === "error" || (node.kind === "object" && builtin !== "Object")) {
    markAsPrototype(prototype);
    packer.referenceTo(prototype);
    node.prototype = packer.slot(prototype, visit, "", "part");
  }
  if (node.kind === "array" || ((ArrayBuffer.isView(value) || node.kind === "construct") && !isCustom)) return node;

  const keys = Reflect.ownKeys(value).filter((key) => isOwnState(packer, visit, key, ancestry));
  const describe = (owner: object, key: Key): PropertyDescriptor | undefined =>
    key === "stack" && node.kind === "error"
      ? describeByValue(owner, key)
      : Object.getOwnPropertyDescriptor(owner, key);
  return packProperties(packer, visit, node, keys, describe);
}

/** Leaves out what the object's built-in part already covers. */
function isOwnState(packer: Packer, visit: Visit<object>, key: Key, { builtin, classes }: Ancestry): boolean {
  if (typeof key === "string") return !(ArrayBuffer.isView(visit.value) && /^\d+$/.test(key));
  if (builtin === "EventEmitter" && /^(?:kCapture|shapeMode)$/.test(key.description ?? "")) return false;
  const owner = classes[0];
  if (owner?.fromPackage && Symbol.keyFor(key) === undefined && !packer.referenceTo(key)) {
    const what = `${withArticle(owner.constructor.name)}, which keeps state under its package's own ${String(key)}`;
    throw packer.refuse(visit, what);
  }
  return true;
}

function packBrands(packer: Packer, visit: Visit<object>, { classes }: Ancestry): Slot[] {
  const fields = privateFields(visit.value);
  return classes
    .filter(({ privacy }) => privacy === "native")
    .reverse()
    .flatMap(({ constructor }) => [
      packer.slot(constructor, visit, "constructor", "property"),
      packPrivateFields(packer, visit, fields, syntax().analyse(sourceOf(constructor))!.classSyntax!.privateFields),
    ]);
}

/** Packs the named fields as an array, and takes them out of `fields`, where a subclass may repeat a name. */
export function packPrivateFields(
  packer: Packer,
  visit: Visit,
  fields: [string, unknown][],
  names: readonly string[],
): Slot {
  const slots = names.map((name) => {
    const index = fields.findIndex(([found]) => found === name);
    return index < 0 ? undefined : packer.slot(fields.splice(index, 1)[0]![1], visit, name, "property");
  });
  return packer.add({ kind: "array", slots });
}

/** A class's prototype comes with the class. Only what was added to it afterwards has to be listed. */
function packPrototype(packer: Packer, visit: Visit<object>, constructor: Callable): Node {
  const { value } = visit;
  const node: Node = { kind: "prototype", slots: [packer.slot(constructor, visit, "constructor", "property")] };
  const parent = Object.getPrototypeOf(value) as object | null;
  if (provenanceOf(constructor) || packer.referenceTo(constructor)) return node;
  if (!isClassSyntax(constructor)) {
    if (parent) markAsPrototype(parent);
    node.prototype = packer.slot(parent, visit, "", "part");
  }
  const keys = Reflect.ownKeys(value).filter((key) => key !== "constructor" && !isDeclared(constructor, value, key));
  return { ...packProperties(packer, visit, node, keys), nonExtensible: false };
}

/** Whether a property of a class, or of its prototype, still holds the method that the class body declares. */
export function isDeclared(constructor: Callable, owner: object, key: Key): boolean {
  const methods = isClassSyntax(constructor) ? syntax().analyse(sourceOf(constructor))?.classSyntax?.methods : [];
  const { value, get, set } = Object.getOwnPropertyDescriptor(owner, key)!;
  const parts = get || set ? [get, set].filter((part) => part !== undefined) : [value];
  return parts.every((part) => typeof part === "function" && methods?.some((text) => text.endsWith(sourceOf(part))));
}
