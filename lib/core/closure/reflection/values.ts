/** Any function or class, whatever it takes. */
export type Callable = (...args: unknown[]) => unknown;

export const isObject = (value: unknown): value is object =>
  (typeof value === "object" && value !== null) || typeof value === "function";

export const sourceOf = (fn: Callable): string => Function.prototype.toString.call(fn);

export function isNative(fn: Callable): boolean {
  const source = sourceOf(fn);
  return source.length < 200 && /^function[^(]*\(\) \{\s*\[native code\]\s*\}$/.test(source);
}

export const isClassSyntax = (fn: Callable): boolean => /^class\b(?!\s*\()/.test(sourceOf(fn));

/** By convention, the name of a class or a namespace. */
export const isCapitalised = (name: string): boolean => /^[A-Z]/.test(name);

/** Reads an own data property, and never runs a getter. */
export const ownValue = (owner: object, key: PropertyKey): unknown =>
  Object.getOwnPropertyDescriptor(owner, key)?.value;

/** The function whose `prototype` this object is, if it says so. */
export function constructorOf(prototype: object): Callable | undefined {
  const candidate = ownValue(prototype, "constructor");
  return typeof candidate === "function" && ownValue(candidate, "prototype") === prototype
    ? (candidate as Callable)
    : undefined;
}

/** An object and then each of its prototypes. */
export function chainOf(start: object | null): object[] {
  const chain: object[] = [];
  for (let link = start; link !== null; link = Object.getPrototypeOf(link)) chain.push(link);
  return chain;
}

/** The functions that an object holds in its own properties, getters and setters included. */
export function ownFunctions(owner: object): [key: string | symbol, fn: Callable][] {
  return Reflect.ownKeys(owner).flatMap((key) => {
    const { value, get, set } = Object.getOwnPropertyDescriptor(owner, key)!;
    return [value, get, set]
      .filter((part) => typeof part === "function")
      .map((fn): [typeof key, Callable] => [key, fn]);
  });
}

export const follow = (start: unknown, path: readonly string[]): unknown =>
  path.reduce((value, key) => (value === undefined || value === null ? undefined : Object(value)[key]), start);
