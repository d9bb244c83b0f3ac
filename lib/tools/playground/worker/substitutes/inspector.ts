/** In place of V8's inspector: what the program has said of its own functions. */
import { proxies } from "../../../../base/platform/types.js";
import type { FunctionDetails, Scope } from "../../../../core/closure/reflection/inspector.js";
import { bindings, closures, privateReaders, type Variables } from "../program/runtime.js";
import { LIBRARY_SCRIPT, PROGRAM_SCRIPT } from "./debugger.js";

function scopeOf(variables: Variables, index: number, all: readonly Variables[]): Scope {
  const getters = Object.entries(variables).map(([name, get]) => [name, { get, enumerable: true }]);
  return {
    description: index === all.length - 1 ? "Script" : "Closure (inner)",
    object: Object.create(null, Object.fromEntries(getters) as PropertyDescriptorMap) as Scope["object"],
  };
}

export function inspectFunction(fn: object): FunctionDetails {
  const closure = closures.get(fn);
  if (!closure) return { location: { scriptId: LIBRARY_SCRIPT, lineNumber: 0 }, scopes: [] };
  const { line, column, scopes } = closure;
  return {
    location: { scriptId: PROGRAM_SCRIPT, lineNumber: line - 1, columnNumber: column },
    scopes: scopes.map(scopeOf),
  };
}

const SLOTS = ["[[Target]]", "[[Handler]]", "[[TargetFunction]]", "[[BoundThis]]", "[[BoundArgs]]"];

export function internalSlots(value: object, names: readonly string[]): unknown[] {
  const slots = [...(proxies.get(value) ?? [undefined, undefined]), ...(bindings.get(value) ?? [])];
  return names.map((name) => slots[SLOTS.indexOf(name)]);
}

/** Only the copying of a package's settings asks, and here the driver and the executors share each package. */
export const classKeysOf = (): object[] => [];

export const privateFields = (value: object): [name: string, value: unknown][] =>
  privateReaders.flatMap((read) => read(value));

export const UNINITIALIZED = Symbol("uninitialized");

export function readVariable(scope: Scope, name: string): unknown {
  try {
    return scope.object[name];
  } catch {
    return UNINITIALIZED;
  }
}
