import { isBuiltin } from "node:module";

/** Globals of Node's that look like a program's own, in plain Node or under a test runner. */
const NODE_GLOBALS = new Set(
  `global globalThis process console Buffer performance crypto navigator fetch atob btoa structuredClone queueMicrotask
   setTimeout setInterval setImmediate clearTimeout clearInterval clearImmediate localStorage sessionStorage
   Symbol Promise ArrayBuffer Uint8Array URL URLSearchParams TextEncoder TextDecoder AbortController AbortSignal
   Event EventTarget`.split(/\s+/),
);

/** The globals that a function given to `setup` has made. Each executor makes its own. */
const provided = new Set<ReadonlyMap<string, unknown>>();

/** Has these globals count as the executors' own while they keep these values. Gives what ends that. */
export function provideGlobals(globals: Iterable<[string, unknown]>): () => void {
  const values = new Map(globals);
  provided.add(values);
  return () => provided.delete(values);
}

/** Whether the program, or the REPL on its behalf, put this name on the global object. Executors lack such names. */
export function isUserGlobal(name: string): boolean {
  const descriptor = Object.getOwnPropertyDescriptor(globalThis, name);
  if (!descriptor || NODE_GLOBALS.has(name)) return false;
  for (const values of provided) if (values.has(name) && Object.is(values.get(name), descriptor.value)) return false;
  return descriptor.enumerable === true || name === "require" || isBuiltin(name);
}
