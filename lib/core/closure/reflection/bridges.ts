/** The `Symbol.hasInstance` methods that Lineal itself has put on classes. They are no part of any class's state. */
export const bridges = new WeakSet<object>();

export const isBridge = (value: unknown): boolean => typeof value === "function" && bridges.has(value);
