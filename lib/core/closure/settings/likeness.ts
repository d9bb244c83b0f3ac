/** Tells whether a value on one thread could be the counterpart of a value on another. */
import { types } from "node:util";
import { referenceTo } from "../modules/exports-index.js";
import { type Callable, chainOf, isNative, isObject, ownValue, sourceOf } from "../reflection/values.js";

/** Larger collections are tables of data. Only their size is compared. */
const MOST_ITEMS = 5000;

/** What a cache holds is no setting: each executor fills its own. */
export const CACHE = /cache|memoiz|pool|lru/i;

const TRANSPARENT = /^(?:Object|Array|Map|Set|WeakMap|WeakSet|EventEmitter)$/;
/** Node's own classes that no module exports, and whose instances lead to the whole process. */
const UNLISTED = /^(?:Module|Timeout|Immediate|FileHandle)$/;

const ofFunctions = new WeakMap<object, string>();

/**
 * Describes a value without what it holds. Counterparts have equal descriptions. One that starts with "opaque" or
 * "bytes" is all that there is to know about its value.
 */
export function likenessOf(value: WeakKey): string {
  if (typeof value === "symbol") return `opaque ${String(value)}`;
  if (types.isProxy(value)) return "proxy";
  if (typeof value === "function") {
    if (!ofFunctions.has(value)) ofFunctions.set(value, describeFunction(value as Callable));
    return ofFunctions.get(value)!;
  }
  if (types.isModuleNamespaceObject(value)) return "namespace";
  if (ArrayBuffer.isView(value)) return `bytes ${value.byteLength} ${sample(value)}`;
  if (types.isRegExp(value)) return `opaque /${value.source}/${value.flags}`;
  if (types.isDate(value)) return `opaque Date ${Date.prototype.getTime.call(value)}`;
  if (isNodes(value) || value === process.env) return "opaque";

  const ancestors = chainOf(value).slice(1);
  const name = nameOf(ancestors[0]);
  const base = nameOf(ancestors.find(isNodes));
  if (!TRANSPARENT.test(base) || UNLISTED.test(name)) return `opaque ${madeFrom(value, base)}`;
  if (CACHE.test(name)) return `opaque ${name}`;
  const size = sizeOf(value);
  if (size > MOST_ITEMS) return `opaque ${name} of ${size}`;
  return `${types.isWeakMap(value) ? "weak" : base} ${name}`;
}

export const isOpaque = (likeness: string): boolean => /^(?:opaque|bytes)/.test(likeness);

/** Whether the language or Node provides this very value. */
export function isNodes(value: object): boolean {
  const kind = referenceTo(value)?.module.kind;
  return kind === "global" || kind === "builtin";
}

function describeFunction(fn: Callable): string {
  const source = sourceOf(fn);
  return `function ${source.length} ${isNative(fn) ? String(ownValue(fn, "name")) : source.slice(0, 240)}`;
}

function nameOf(prototype: object | undefined): string {
  const constructor = prototype && ownValue(prototype, "constructor");
  const name = isObject(constructor) ? ownValue(constructor, "name") : undefined;
  return typeof name === "string" ? name : "Object";
}

const sample = ({ buffer, byteOffset, byteLength }: ArrayBufferView): string =>
  Buffer.from(buffer, byteOffset, Math.min(byteLength, 64)).toString("hex");

function madeFrom(value: object, builtin: string): string {
  if (builtin === "URL") return String(value);
  const isFormatter = /^(?:NumberFormat|DateTimeFormat|Collator|PluralRules|ListFormat|RelativeTimeFormat)$/;
  return isFormatter.test(builtin) ? JSON.stringify((value as Intl.Collator).resolvedOptions()) : "";
}

function sizeOf(value: object): number {
  if (Array.isArray(value)) return value.length;
  return types.isMap(value) || types.isSet(value) ? value.size : Object.keys(value).length;
}
