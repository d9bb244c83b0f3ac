import type { Node, Slot } from "../graph.js";
import { hasIdentity, identityOf } from "../identity.js";
import { esModuleReference } from "../modules/es-modules.js";
import { lazyGlobalReference } from "../modules/lazy-globals.js";
import { innerClassReference } from "../modules/inner-classes.js";
import { evaluateInside } from "../reflection/debugger.js";
import { inspectFunction, internalSlots, privateFields, readVariable } from "../reflection/inspector.js";
import {
  type Callable,
  chainOf,
  constructorOf,
  follow,
  isCapitalised,
  isNative,
  isObject,
  ownFunctions,
  ownValue,
  sourceOf,
} from "../reflection/values.js";
import { isBridge } from "../reflection/bridges.js";
import { originOf } from "../stack.js";
import type { ClassSyntax, Operand } from "../syntax/class-syntax.js";
import { marked } from "../syntax/edits.js";
import { noUsage } from "../syntax/usage.js";
import { syntax } from "./ancestry.js";
import { packImport } from "./loaders.js";
import { receiverUsage } from "./members.js";
import { isDeclared, packPrivateFields } from "./objects.js";
import type { Packer } from "./packer.js";
import { type Key, packProperties } from "./properties.js";
import { bind, type Draft, packVariables } from "./variables.js";
import type { Route, Visit } from "./visit.js";

const UNSUPPORTED = "UNSUPPORTED_FUNCTION";
const COPY_IT_OUT = "Copy what the function needs into a const, and use that instead.";

/** Packs a function or class by value, and adds it to `drafts`, unless it turns out to be a package's export. */
export function packFunction(packer: Packer, visit: Visit<Callable>, drafts: Draft[]): Node {
  const fn = visit.value;
  if (isNative(fn)) return packBound(packer, visit);
  const analysis = syntax().analyse(sourceOf(fn));
  if (!analysis || (analysis.form === "arrow" && analysis.usesSuper))
    throw packer.refuse(visit, "an arrow function that uses `super` or `new.target`", COPY_IT_OUT, UNSUPPORTED);

  const isClass = analysis.form === "class" || isConstructorFunction(fn);
  const details = inspectFunction(fn, isClass || analysis.variables.size > 0 || analysis.privateNames.length > 0);
  const reference =
    (isClass ? lazyGlobalReference(fn, details) : undefined) ??
    esModuleReference(fn, details, [String(visit.from?.step), String(visit.step)]) ??
    (isClass ? innerClassReference(fn, details) : undefined);
  if (reference && packer.referenceTo(fn)) return packer.referenceNode(reference);

  const name = ownValue(fn, "name");
  const node: Draft["node"] = {
    kind: "function",
    name: typeof name === "string" ? name : "",
    source: "",
    origin: originOf(details.location, analysis.source, analysis.anchor),
    isMethod: analysis.form === "method",
    strict: analysis.canBeStrict && !isSloppy(fn),
    variables: [],
    slots: [],
  };
  const draft: Draft = { visit, analysis, details, node, edits: [], captures: [], inputs: [] };
  drafts.push(draft);
  if (isClass) node.identity = identityOf(fn);
  packVariables(packer, draft);
  if (analysis.usesImport) bind(draft, marked("import"), packImport(packer, draft));
  packSurroundings(packer, draft);
  if (analysis.classSyntax) packClassParts(packer, draft, analysis.classSyntax);
  else packFunctionPrototype(packer, draft);

  const keys = Reflect.ownKeys(fn).filter((key) => isAdded(fn, key, isClass));
  packProperties(packer, visit, node, keys);
  // An executor gives the statics of its one copy of a class their shipped values again for each task.
  if (isClass) node.nonExtensible = false;
  return node;
}

function packBound(packer: Packer, visit: Visit<Callable>): Node {
  const [target, receiver, args] = internalSlots(visit.value, ["[[TargetFunction]]", "[[BoundThis]]", "[[BoundArgs]]"]);
  if (typeof target !== "function") {
    const what = `the native function ${visit.value.name || "(anonymous)"}, which no module exports`;
    throw packer.refuse(visit, what, "Call it from an arrow function, through the object that it belongs to.");
  }
  const usage = receiverUsage(packer, target as Callable) ?? noUsage();
  const slots = [
    packer.slot(target, visit, "target", "part", undefined, receiver),
    packer.slot(receiver, visit, "this", "variable", usage),
    ...Array.from(args as unknown[], (arg, index) => packer.slot(arg, visit, `arguments[${index}]`, "variable")),
  ];
  const keys = Reflect.ownKeys(visit.value).filter((key) => key !== "name" && key !== "length");
  return packProperties(packer, visit, { kind: "bound", slots }, keys);
}

/** A `function` that is used as a class, so that `instanceof` must hold for it across tasks. */
function isConstructorFunction(fn: Callable): boolean {
  const prototype = ownValue(fn, "prototype");
  if (!isObject(prototype) || Symbol.toStringTag in fn) return false;
  const isUntouched =
    constructorOf(prototype) === fn && Reflect.ownKeys(prototype).length === 1 && chainOf(prototype).length === 2;
  return !isUntouched || isCapitalised(fn.name) || hasIdentity(fn);
}

/** Only a plain `function` shows its mode. Arrows and methods are taken to be strict, where mistakes are loud. */
function isSloppy(fn: Callable): boolean {
  try {
    return fn.caller !== undefined;
  } catch {
    return false;
  }
}

/** Whether a function's own property is one that evaluating its text would not give it. */
function isAdded(fn: Callable, key: Key, isClass: boolean): boolean {
  if (key === "prototype") return isClass;
  if (key === "name" || key === "length") return Object.getOwnPropertyDescriptor(fn, key)!.enumerable === true;
  if (key === "arguments" || key === "caller") return ownValue(fn, key) !== null;
  return !isBridge(ownValue(fn, key)) && !isDeclared(fn, fn, key);
}

const receivers = new WeakMap<Callable, { value: unknown } | undefined>();

/** Packs what `this`, `super` and `#names` mean where the function was written. */
function packSurroundings(packer: Packer, draft: Draft): void {
  const { visit, analysis, details, node } = draft;
  const fn = visit.value;
  let receiver: unknown = visit.owner ?? visit.from?.value;
  if (analysis.form === "arrow" && analysis.receiver) {
    const found = receivers.get(fn) ?? evaluateInside(fn, "this");
    if (!found) throw packer.refuse(routeTo(visit, "this"), "not available here", COPY_IT_OUT, UNSUPPORTED);
    receivers.set(fn, found);
    receiver = found.value;
    draft.inputs.push({ name: "this", value: receiver, effects: analysis.receiverEffects });
    bind(draft, marked("this"), packer.slot(receiver, visit, "this", "variable", analysis.receiver));
  }
  if (!analysis.usesSuper && analysis.privateNames.length === 0) return;

  const inScope = details.scopes.flatMap((scope) => Object.keys(scope.object).map((name) => readVariable(scope, name)));
  const candidates = [receiver, ...inScope.filter((value) => typeof value === "function")]
    .filter(isObject)
    .flatMap((candidate) => [...chainOf(candidate), ownValue(candidate, "prototype")])
    .filter(isObject);
  if (analysis.usesSuper) {
    const home = candidates.find((candidate) => ownFunctions(candidate).some(([, method]) => method === fn));
    if (!home) throw packer.refuse(visit, "a method that uses `super`, apart from its object", BIND_IT, UNSUPPORTED);
    node.parent = packer.slot(Object.getPrototypeOf(home), visit, "super", "variable");
  }
  if (analysis.privateNames.length > 0) {
    const classes = candidates.map((found) =>
      typeof found === "function" ? (found as Callable) : constructorOf(found),
    );
    const within = classes.find((candidate) => candidate && declaresPrivateNames(candidate, draft));
    if (!within || packer.referenceTo(within)) {
      const route = routeTo(visit, analysis.privateNames[0]!);
      throw packer.refuse(route, "private to a class that does not travel with it", COPY_IT_OUT, UNSUPPORTED);
    }
    node.within = packer.slot(within, visit, within.name, "variable");
  }
}

const BIND_IT = "Call it from an arrow function, or bind it to its object.";

const routeTo = (from: Visit, step: string): Route => ({ from, step, via: "variable" });

function declaresPrivateNames(candidate: Callable, { visit, analysis }: Draft): boolean {
  if (candidate === visit.value || !sourceOf(candidate).includes(sourceOf(visit.value))) return false;
  const declared = syntax().analyse(sourceOf(candidate))?.classSyntax?.privateNames;
  return analysis.privateNames.every((name) => declared?.includes(name));
}

function packClassParts(
  packer: Packer,
  draft: Draft,
  { operands, privateNames, privateStaticFields }: ClassSyntax,
): void {
  const { visit, node } = draft;
  node.operands = operands.map((operand) => packOperand(packer, draft, operand));
  node.hasPrivateNames = privateNames.length > 0;
  if (privateStaticFields.length > 0)
    node.privateStatics = packPrivateFields(packer, visit, privateFields(visit.value), privateStaticFields);
}

function packOperand(packer: Packer, { visit, details }: Draft, operand: Operand): Slot {
  const fn = visit.value;
  if (operand.kind === "base") {
    const base = Object.getPrototypeOf(fn.prototype) === null ? null : Object.getPrototypeOf(fn);
    return packer.slot(base, visit, base?.name ?? "", "variable");
  }
  if (operand.kind === "method-key") {
    const methods = ownFunctions(operand.isStatic ? fn : fn.prototype);
    // If the method is gone, something has replaced it, and that travels as a property.
    const [key = Symbol("replaced")] = methods.find(([, method]) => operand.method.endsWith(sourceOf(method))) ?? [];
    return packer.slot(key, visit, key, "part");
  }
  const [name = "", ...path] = operand.path ?? [];
  const scope = details.scopes.find(({ object }) => name in object);
  const key = follow(scope ? readVariable(scope, name) : Reflect.get(globalThis, name), path);
  if (key !== undefined) return packer.slot(key, visit, name, "variable");
  const what = "a class with a computed field name that cannot be recovered";
  throw packer.refuse(visit, what, "Assign that field in the constructor instead.", UNSUPPORTED);
}

/** Old-style inheritance, and libraries that make callable objects, change the prototype of a function itself. */
function packFunctionPrototype(packer: Packer, { visit, node }: Draft): void {
  const parent = Object.getPrototypeOf(visit.value) as object | null;
  const maker = parent && constructorOf(parent);
  if (!maker || !isNative(maker)) node.prototype = packer.slot(parent, visit, "", "part");
}
