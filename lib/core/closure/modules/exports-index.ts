/** Recognises, by identity, the values that built-ins, packages and Lineal export. */
import { isBuiltin } from "node:module";
import { types } from "node:util";
import type { ModuleName, Reference } from "../graph.js";
import { builtinModule, mainGlobal } from "../reflection/realm.js";
import {
  type Callable,
  constructorOf,
  follow,
  isCapitalised,
  isNative,
  isObject,
  ownValue,
  sourceOf,
} from "../reflection/values.js";
import { isUserGlobal } from "./globals.js";
import { moduleAt } from "./packages.js";

const references = new WeakMap<WeakKey, Reference>();
const indexed = new Set<string>();
let builtinsSeen = 0;

export function rememberReference(value: unknown, reference: Reference): void {
  const isUnique = isObject(value) || (typeof value === "symbol" && Symbol.keyFor(value) === undefined);
  if (isUnique && !references.has(value)) references.set(value, reference);
}

/** Answers as of the last `indexLoadedModules`. */
export const referenceTo = (value: WeakKey): Reference | undefined => references.get(value);

/** Takes in the modules that were loaded since the last call. It loads none itself. */
export function indexLoadedModules(): void {
  if (builtinsSeen === 0) for (const realm of new Set([globalThis, mainGlobal])) indexGlobals(realm);

  // Undocumented, but the only way to learn which built-ins are in use without loading them all.
  const loaded = Reflect.get(mainGlobal.process, "moduleLoadList") as string[];
  for (; builtinsSeen < loaded.length; builtinsSeen++) {
    const name = /^NativeModule (?!internal\/|_)(.+)/.exec(loaded[builtinsSeen]!)?.[1];
    if (name !== undefined && isBuiltin(`node:${name}`)) indexBuiltin(`node:${name}`);
  }

  for (const file of Object.keys(require.cache)) {
    if (indexed.has(file)) continue;
    const name = moduleAt(file);
    const loadedModule = require.cache[file];
    if (name && !loadedModule?.loaded) continue;
    indexed.add(file);
    if (name) indexExports(name, loadedModule!.exports);
  }
}

/** Reading any other lazy global would load a part of Node that the program may never use. */
const CHEAP_LAZY_GLOBALS = /^(?:process|Buffer|performance|atob|btoa|structuredClone|Text(?:En|De)coder|URL.*)$/;

function indexGlobals(realm: object): void {
  const module = { kind: "global" } as const;
  rememberReference(realm, { module, path: [] });
  // The base class of the typed arrays has no global name.
  const typedArray = ["Uint8Array", "__proto__"];
  indexValue(follow(realm, typedArray), { module, path: typedArray });
  for (const name of Object.getOwnPropertyNames(realm)) {
    if (isUserGlobal(name) || /^(?:module|_.*)$/.test(name)) continue;
    const value = CHEAP_LAZY_GLOBALS.test(name) ? Reflect.get(realm, name) : ownValue(realm, name);
    if (!isObject(value) || value === realm) continue;
    indexValue(value, { module, path: [name] });
    for (const path of [[name], [name, "prototype"]]) {
      const owner = path.length === 1 ? value : ownValue(value, "prototype");
      for (const [key, member] of membersOf(owner)) {
        // What a program has patched onto a built-in is its own code.
        const isStandard = typeof member === "function" && (isNative(member as Callable) || NODE_OWN.test(name));
        if (isStandard || typeof member === "symbol") indexValue(member, { module, path: [...path, key] });
        for (const [method, fn] of name === "Intl" ? membersOf(member) : [])
          if (typeof fn === "function" && isNative(fn as Callable))
            indexValue(fn, { module, path: [name, key, method] });
      }
    }
  }
}

const NODE_OWN = /^(?:process|console|Buffer|URL)$/;

/** The built-ins whose lazy members are cheap to read and print no deprecation warning. */
const HAS_SAFE_GETTERS = /^node:(?:fs|util|crypto|buffer|stream|timers|dns)$/;

function indexBuiltin(name: string): void {
  const module = { kind: "builtin", name } as const;
  const exports = builtinModule(name)!;
  indexValue(exports, { module, path: [] });
  const mayRead = (descriptor: PropertyDescriptor): boolean => HAS_SAFE_GETTERS.test(name) && !!descriptor.enumerable;
  for (const [key, member] of membersOf(exports, mayRead)) {
    // `process.argv` and the like describe this thread, so they are copied.
    if (key.startsWith("_") || (name === "node:process" && typeof member !== "function")) continue;
    indexValue(member, { module, path: [key] });
    for (const [innerKey, inner] of membersOf(member))
      if (typeof inner === "function") indexValue(inner, { module, path: [key, innerKey] });
  }
}

/** The getters that compilers write for exports: they return a variable and do nothing else. */
const FORWARDING_GETTER = /^(?:\(\)\s*=>\s*[\w$.[\]]+|[\w\s]*\(\)\s*\{\s*return [\w$.[\]"']+;?\s*\})$/;

export function indexExports(module: ModuleName, exports: unknown): void {
  const forwards = ({ get }: PropertyDescriptor): boolean => FORWARDING_GETTER.test(sourceOf(get!));
  const name = module.kind === "package" && types.isModuleNamespaceObject(exports) ? { ...module, esm: true } : module;
  indexValue(exports, { module: name, path: [] });
  const members = membersOf(exports, forwards);
  for (const [key, member] of members) {
    indexValue(member, { module: name, path: [key] });
    if (key !== "default") continue;
    for (const [innerKey, inner] of membersOf(member)) indexValue(inner, { module: name, path: [key, innerKey] });
  }
  // An export may be a namespace of classes, as `Temporal` is.
  for (const [key, member] of members) {
    if (typeof member !== "object" || !isCapitalised(key)) continue;
    for (const [innerKey, inner] of membersOf(member))
      if (typeof inner === "function" && isCapitalised(innerKey))
        indexValue(inner, { module: name, path: [key, innerKey] });
  }
}

function indexValue(value: unknown, reference: Reference): void {
  const isOriginal = reference.module.kind === "global" && typeof value === "function" && isNative(value as Callable);
  rememberReference(value, isOriginal ? { ...reference, isOriginal } : reference);
  const prototype = typeof value === "function" ? ownValue(value, "prototype") : undefined;
  if (isObject(prototype) && (constructorOf(prototype) === value || Reflect.ownKeys(prototype).length > 1))
    rememberReference(prototype, { ...reference, path: [...reference.path, "prototype"] });
}

function membersOf(owner: unknown, mayRead?: (getter: PropertyDescriptor) => boolean): [string, unknown][] {
  if (!isObject(owner) || (Array.isArray(owner) && owner.length > 0) || ArrayBuffer.isView(owner)) return [];
  return Object.getOwnPropertyNames(owner).flatMap((key): [string, unknown][] => {
    try {
      const descriptor = Object.getOwnPropertyDescriptor(owner, key)!;
      if (key === "prototype" || (descriptor.get && !mayRead?.(descriptor))) return [];
      return [[key, Reflect.get(owner, key)]];
    } catch {
      // An export that cannot be read yet is one that no closure holds.
      return [];
    }
  });
}
