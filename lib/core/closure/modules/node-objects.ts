/** Node's own modules and globals are too many to look through, so only those that some function uses are watched. */
import type { Reference } from "../graph.js";
import { isObject, ownValue } from "../reflection/values.js";

export interface Watched extends Reference {
  readonly owner: object;
  /** Absent if all members are watched. */
  readonly keys?: readonly string[];
}

const watched = new Map<string, Watched>();

/** What is replaced in `console`, `process` and the timers serves the driver's own output and clock. */
const UNWATCHED_MODULE = /^node:(?:console|process|timers|module)$/;
const GLOBAL_OBJECT = /^(?:crypto|performance|Buffer|URL|URLSearchParams|TextEncoder|TextDecoder)$/;
const GLOBAL_FUNCTION = /^(?:atob|btoa|structuredClone)$/;

export const watchedObjects = (): Watched[] => [...watched.values()];

export function watchModule(name: string): void {
  if (!UNWATCHED_MODULE.test(name))
    watched.set(name, { module: { kind: "builtin", name }, path: [], owner: module.require(name) as object });
}

export function watchGlobal(name: string): void {
  const module = { kind: "global" } as const;
  if (GLOBAL_FUNCTION.test(name)) watched.set(name, { module, path: [], owner: globalThis, keys: [name] });
  const owner: unknown = GLOBAL_OBJECT.test(name) && Reflect.get(globalThis, name);
  if (!isObject(owner)) return;
  watched.set(name, { module, path: [name], owner });
  const prototype = ownValue(owner, "prototype");
  if (isObject(prototype)) watched.set(`${name}.prototype`, { module, path: [name, "prototype"], owner: prototype });
}
