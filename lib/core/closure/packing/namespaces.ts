import { types } from "node:util";

/** Whether an object is a module's exports: a real namespace, or what a compiler or test runner makes in its place. */
export function isNamespace(value: object): boolean {
  if (Reflect.get(value, Symbol.toStringTag) === "Module") return true;
  if (types.isProxy(value)) return false;
  if (Object.hasOwn(value, "__esModule")) return true;
  // Importing a CommonJS module wraps it in getters and adds `default`.
  return (
    Object.hasOwn(value, "default") &&
    Object.values(Object.getOwnPropertyDescriptors(value)).some(({ get }) => get && !/\bthis\b/.test(String(get)))
  );
}
