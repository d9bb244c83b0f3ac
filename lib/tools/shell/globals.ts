/** What a cell can use without importing it. */
import { builtinModules, createRequire } from "node:module";
import path from "node:path";
import * as t from "io-ts";
import { UsageError } from "../../base/errors/lineal-error.js";
import { didYouMean } from "../../base/errors/suggestion.js";
import { importFrom } from "../../core/closure/modules/loading.js";
import { packageFor, packageNameOf } from "../../core/closure/modules/packages.js";
import { hookImport, hookRequire } from "../../core/closure/modules/typescript.js";
import * as functions from "../../functions.js";
import * as lineal from "../../index.js";
import { IMPORT } from "./cell.js";
import { peek } from "./evaluation.js";

const HERE = path.resolve("shell.js");

/** Lineal is always the copy that made the session. Its two companions are its own too, if the folder has none. */
function importerOf(specifier: string): string {
  const name = packageNameOf(specifier);
  const isOurs = name === "lineal" || ((name === "io-ts" || name === "fp-ts") && !packageFor(specifier, HERE));
  return isOurs ? __filename : HERE;
}

/** Has tsx load TypeScript files from now on. Without it, only a recent Node can. */
async function allowTypeScript(specifier: string): Promise<void> {
  const tsx = packageFor("tsx", HERE);
  if (tsx) {
    hookRequire(tsx.root);
    await hookImport(importFrom(path.join(tsx.root, "package.json")));
  } else if (!Reflect.get(process.features, "typescript")) {
    throw new UsageError("MISSING_DEPENDENCY", `Importing ${specifier} needs the package tsx. Run: npm install tsx`);
  }
}

/** Given a name, it gives that export, boxed so that a promise stays one. Otherwise it is `import()`. */
async function load(specifier: string, nameOrOptions?: string | object): Promise<unknown> {
  if (/\.[cm]?ts$/.test(specifier) && !packageFor(specifier, HERE)) await allowTypeScript(specifier);
  const importing = importFrom(importerOf(specifier));
  if (typeof nameOrOptions !== "string") return importing(specifier, nameOrOptions);
  const [name, namespace] = [nameOrOptions, (await importing(specifier)) as { default?: object }];
  // Node finds the named exports of a CommonJS package by reading its text, and misses some.
  const exported: Record<string, unknown> = { ...namespace.default, ...namespace };
  // A type leaves no export behind, and only its capital tells it from a mistake.
  if (Object.hasOwn(exported, name) || /^\p{Lu}/u.test(name)) return [exported[name]];
  throw new SyntaxError(`"${specifier}" has no export "${name}".${didYouMean(name, Object.keys(exported))}`);
}

/** The session that the name `session` stands for now, since a cell may have made another. */
export async function namedSession(first: lineal.Session): Promise<lineal.Session> {
  const [named] = (await peek("session")) ?? [];
  return named instanceof lineal.Session ? named : first;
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
