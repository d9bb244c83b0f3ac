import { runInThisContext } from "node:vm";

/** Node's own global object. Under Jest, `globalThis` is a sandbox with its own `Object`, `Map` and `process`. */
export const mainGlobal = runInThisContext("globalThis") as typeof globalThis;

/** A built-in module as Node gives it, not as a test runner has wrapped it. */
export const builtinModule: typeof process.getBuiltinModule = mainGlobal.process.getBuiltinModule;
