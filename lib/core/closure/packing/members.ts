import { types } from "node:util";
import { HIDDEN, type Node } from "../graph.js";
import { type Callable, chainOf, constructorOf, isNative, sourceOf } from "../reflection/values.js";
import { noUsage, type Usage } from "../syntax/usage.js";
import { ancestryOf, syntax } from "./ancestry.js";
import { isNamespace } from "./namespaces.js";
import { type Packer, PENDING } from "./packer.js";
import { describeByValue, flagsOf, packDescriptor } from "./properties.js";
import type { Visit } from "./visit.js";

interface Member {
  readonly key: string;
  readonly descriptor: PropertyDescriptor;
  readonly inherited: boolean;
  readonly usage: Usage;
}

const WHOLE: Usage = { ...noUsage(), whole: true };

/**
 * Packs only the members of an object that a function names, and those that their methods name in turn through `this`.
 * So `this.rate` works beside a `this.session` that could never travel, and one import does not bring a whole module.
 * Later usages add to the same node, and a use of the whole object replaces it.
 */
export function packMembers(packer: Packer, visit: Visit<object>, usage: Usage): boolean {
  const { value } = visit;
  const namespace = isNamespace(value);
  const members = namespace ? exportedMembers(value, usage) : ordinaryMembers(packer, value, usage);
  if (!members) return false;
  const onThis = members.flatMap(methodsOf).flatMap((method) => receiverUsage(packer, method, namespace) ?? []);
  if (onThis.some(({ whole }) => whole)) return false;

  const node = partialNode(packer, visit);
  for (const { key, descriptor, inherited, usage: ofMember } of members) {
    const slot = packDescriptor(packer, visit, key, descriptor, ofMember);
    if (node.keys.includes(key)) continue;
    node.keys.push(key);
    node.values.push(slot);
    node.flags.push(flagsOf(descriptor) | (inherited ? HIDDEN : 0));
  }
  for (const further of onThis) packer.slot(value, visit, "", "part", further);
  return true;
}

type PartialNode = Node & { keys: string[]; values: unknown[]; flags: number[] };

function partialNode(packer: Packer, { link, value }: Visit<object>): PartialNode {
  if (packer.nodes[link.at] === PENDING) {
    const bare = Object.getPrototypeOf(value) === null ? { prototype: null } : {};
    packer.nodes[link.at] = { kind: "object", slots: [], keys: [], values: [], flags: [], isPartial: true, ...bare };
  }
  return packer.nodes[link.at] as PartialNode;
}

const exportedMembers = (namespace: object, { members }: Usage): Member[] =>
  [...members].map(([key, usage]) => ({ key, descriptor: describeByValue(namespace, key), inherited: false, usage }));

/** Gives undefined if a member belongs to a built-in or to a package, whose code may need any part of the object. */
function ordinaryMembers(packer: Packer, value: object, { members }: Usage): Member[] | undefined {
  if (types.isProxy(value) || Array.isArray(value) || types.isNativeError(value) || constructorOf(value))
    return undefined;
  const chain = chainOf(value);
  // Tracing the ancestry is what recognises the classes of ES modules.
  const builtin = chain[1] ? ancestryOf(chain[1]).builtin : "Object";
  if (builtin !== "Object" && builtin !== "Module") return undefined;

  const found: Member[] = [];
  for (const [key, usage] of members) {
    const holder = chain.find((link) => Object.hasOwn(link, key));
    if (!holder) continue;
    if (packer.referenceTo(holder) || (usage.assigned && usage.called)) return undefined;
    found.push({ key, descriptor: Object.getOwnPropertyDescriptor(holder, key)!, inherited: holder !== value, usage });
  }
  return found;
}

/** The functions that will run with the object as `this`. */
const methodsOf = ({ descriptor: { value, get, set }, usage }: Member): Callable[] =>
  [usage.called ? value : undefined, get, set].filter((part) => typeof part === "function");

/** What a function does with the `this` that it is called with. */
export function receiverUsage(packer: Packer, method: Callable, ofNamespace = false): Usage | undefined {
  if (isNative(method) || packer.referenceTo(method)) {
    const ignoresIt = ofNamespace || method.name.startsWith("bound ");
    return ignoresIt || !/\bthis\b|\[native code\]/.test(sourceOf(method)) ? undefined : WHOLE;
  }
  const analysis = syntax().analyse(sourceOf(method));
  return analysis?.form === "arrow" ? undefined : analysis ? analysis.receiver : WHOLE;
}
