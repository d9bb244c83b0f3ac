/** Finds what a program has added to the language's built-ins or to Node's, or replaced in them. */
import { runInNewContext } from "node:vm";
import type { Reference } from "../graph.js";
import { isPackageCode } from "../modules/authorship.js";
import { watchedObjects } from "../modules/node-objects.js";
import { scriptUrl } from "../reflection/debugger.js";
import { inspectFunction } from "../reflection/inspector.js";
import { type Callable, isNative, isObject, ownValue, sourceOf } from "../reflection/values.js";
import type { Change } from "./changes.js";
import { Witness } from "./witness.js";

/** The reference leads to its owner. */
export type BuiltInChange = Change & Reference & { readonly kind: "property" };

const GLOBAL = { kind: "global" } as const;

/** Node has its own `console`, and test runners and source maps set `prepareStackTrace`. None changes an answer. */
const IGNORED = new Set<PropertyKey>(["globalThis", "console", "WebAssembly", "prepareStackTrace"]);

let pristine: object | undefined;

const isNodesFetch = (value: unknown): boolean =>
  typeof value === "function" && /internal\/deps\/undici|lazyUndici/.test(sourceOf(value as Callable));

export const builtInChanges = (): BuiltInChange[] => [...changesToLanguage(), ...changeOfFetch(), ...changesToNode()];

let latest: { readonly changes: BuiltInChange[]; readonly witness: Witness } | undefined;

function changesToLanguage(): BuiltInChange[] {
  if (latest?.witness.isUnchanged) return latest.changes;
  pristine ??= runInNewContext("globalThis") as object;
  const { changes, witness } = (latest = { changes: [] as BuiltInChange[], witness: new Witness() });
  const compare = (owner: object, fresh: object, path: readonly string[], only?: (string | symbol)[]): void => {
    witness.watchProperties(owner, only);
    for (const key of only ?? Reflect.ownKeys(owner)) {
      const descriptor = Object.getOwnPropertyDescriptor(owner, key);
      if (!descriptor || IGNORED.has(key)) continue;
      if (isChanged(descriptor, fresh, key))
        changes.push({ kind: "property", owner, key, descriptor, module: GLOBAL, path });
      else if ((path.length === 0 || key === "prototype") && isObject(descriptor.value) && path.length < 2)
        compare(descriptor.value, Reflect.get(fresh, key), [...path, String(key)]);
    }
  };
  compare(globalThis, pristine, [], Reflect.ownKeys(pristine));
  return changes;
}

function changeOfFetch(): BuiltInChange[] {
  const { fetch } = globalThis;
  if (fetch === undefined || isNodesFetch(fetch)) return [];
  const descriptor = { value: fetch, writable: true, enumerable: true };
  return [{ kind: "property", owner: globalThis, key: "fetch", descriptor, module: GLOBAL, path: [] }];
}

/** What packages put there, such as tracing or graceful-fs, is meant to change no answer. */
const changesToNode = (): BuiltInChange[] =>
  watchedObjects().flatMap(({ module, path, owner, keys = Object.getOwnPropertyNames(owner) }) =>
    keys.flatMap((key) => {
      const descriptor = Object.getOwnPropertyDescriptor(owner, key);
      return isUsersFunction(descriptor?.value) ? { kind: "property", owner, key, descriptor, module, path } : [];
    }),
  );

const verdicts = new WeakMap<object, boolean>();

function isUsersFunction(value: unknown): boolean {
  if (typeof value !== "function") return false;
  const fn = value as Callable;
  if (!verdicts.has(fn)) verdicts.set(fn, !isNative(fn) && !isPackageCode(inspectFunction(fn, false)));
  return verdicts.get(fn)!;
}

function isChanged({ value, get }: PropertyDescriptor, fresh: object, key: string | symbol): boolean {
  const part: unknown = get ?? value;
  if (typeof part !== "function") return typeof part !== "symbol" && !Object.hasOwn(fresh, key);
  if (!isNative(part as Callable)) return true;
  const original = get ? undefined : ownValue(fresh, key);
  return typeof original === "function" ? original.name !== part.name : part.name.startsWith("bound ");
}

function isBuiltIn(fn: Callable): boolean {
  const location = isNative(fn) ? undefined : inspectFunction(fn, false).location;
  return !location || !!scriptUrl(location.scriptId)?.startsWith("node:");
}

export const nameOf = ({ module, path, key }: BuiltInChange): string =>
  [...("name" in module ? [module.name] : []), ...path, String(key)].join(".");

/** An executor's own copy of what was changed, or of the original function, which a replacement often calls. */
export function builtInReference(value: WeakKey, changes: readonly BuiltInChange[]): Reference | undefined {
  for (const { owner, key, module, path, descriptor } of changes) {
    if (value === owner) return { module, path };
    if (typeof value !== "function" || typeof key !== "string" || value === descriptor?.value) continue;
    const isOriginal = key === "fetch" ? isNodesFetch(value) : value.name === key && isBuiltIn(value as Callable);
    const isAmbiguous = changes.some((other) => other.key === key && other.owner !== owner);
    if (isOriginal && !isAmbiguous) return { module, path: [...path, key] };
  }
  return undefined;
}
