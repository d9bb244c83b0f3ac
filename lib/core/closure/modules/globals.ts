import { isBuiltin } from "node:module";

/** Globals of Node's that look like a program's own, in plain Node or under a test runner. */
const NODE_GLOBALS = new Set(
  `global globalThis process console Buffer performance crypto navigator fetch atob btoa structuredClone queueMicrotask
   setTimeout setInterval setImmediate clearTimeout clearInterval clearImmediate localStorage sessionStorage
   Symbol Promise ArrayBuffer Uint8Array URL URLSearchParams TextEncoder TextDecoder AbortController AbortSignal
   Event EventTarget`.split(/\s+/),
);

/** Whether the program, or the REPL on its behalf, put this name on the global object. Executors lack such names. */
export function isUserGlobal(name: string): boolean {
  const descriptor = Object.getOwnPropertyDescriptor(globalThis, name);
  if (!descriptor || NODE_GLOBALS.has(name)) return false;
  return descriptor.enumerable === true || name === "require" || isBuiltin(name);
}
