/** What a cell can use without importing it. */
import { builtinModules, createRequire } from "node:module";
import path from "node:path";
import * as t from "io-ts";
import { importFrom } from "../../core/closure/modules/loading.js";
import { packageFor, packageNameOf } from "../../core/closure/modules/packages.js";
import * as functions from "../../functions.js";
import * as lineal from "../../index.js";
import { IMPORT } from "./cell.js";

const HERE = path.resolve("shell.js");

/** Lineal is always the copy that made the session. Its two companions are its own too, if the folder has none. */
function importerOf(specifier: string): string {
  const name = packageNameOf(specifier);
  const isOurs = name === "lineal" || ((name === "io-ts" || name === "fp-ts") && !packageFor(specifier, HERE));
  return isOurs ? __filename : HERE;
}

async function load(specifier: string, byName: unknown): Promise<unknown> {
  const options = typeof byName === "object" && byName !== null ? byName : undefined;
  const namespace = (await importFrom(importerOf(specifier))(specifier, options)) as { default?: object };
  // Node finds the named exports of a CommonJS package by reading its text, and misses some.
  return byName === true ? { ...namespace.default, ...namespace } : namespace;
}

export function installGlobals(session: lineal.Session): void {
  const own = createRequire(HERE);
  const require = Object.assign((specifier: string): unknown => createRequire(importerOf(specifier))(specifier), own);
  Object.assign(globalThis, lineal, functions, { session, F: functions, t, require });
  // Packages take a global of this name to mean a browser. The function is still F.window.
  Reflect.deleteProperty(globalThis, "window");
  Object.defineProperty(globalThis, IMPORT, { value: load });
  for (const name of builtinModules.filter(
    (one) => /^[a-z]\w+$/.test(one) && one !== "module" && !(one in globalThis),
  )) {
    const set = (value: unknown): void => void Object.defineProperty(globalThis, name, { value, writable: true });
    Object.defineProperty(globalThis, name, { get: () => own(name) as unknown, set, configurable: true });
  }
}
