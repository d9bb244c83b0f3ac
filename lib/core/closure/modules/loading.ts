/** The executor's side of references: loading what the driver only named. */
import { existsSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { ClosureError } from "../../../base/errors/lineal-error.js";
import { onDemand } from "../../../base/on-demand.js";
import type { LoaderShape, ModuleName, Package, PackageModule, Reference } from "../graph.js";
import { builtinModule } from "../reflection/realm.js";
import { type Callable, follow, isNative } from "../reflection/values.js";
import { rememberReference } from "./exports-index.js";
import { presentFile } from "./former-files.js";
import { LINEAL_ROOT, packageFor, packageNameOf } from "./packages.js";
import { hookImport, hookRequire } from "./typescript.js";

const contents = onDemand<typeof import("../reflection/contents.js")>(module, "../reflection/contents.js");

let rootOf = (found: Package): string => found.root;
const namespaces = new Map<string, unknown>();

/** Tells an executor on another machine in which folder it has each package. Lineal is always its own copy. */
export function relocatePackages(locate: (found: Package) => string): void {
  rootOf = locate;
}

const fileOf = (found: PackageModule): string => path.join(rootOf(found), found.file ?? "");

type Import = (specifier: string, options?: object) => Promise<unknown>;
const importers = new Map<string, Import>();

/** Node's own `import()` as the file `from` would have it. Only a module compiled under that name resolves from there. */
export function importFrom(from: string): Import {
  if (!importers.has(from)) {
    const host = new (builtinModule("node:module").Module)(from) as NodeJS.Module & {
      _compile(code: string, file: string): void;
    };
    host._compile("module.exports = (specifier, options) => import(specifier, options);", from);
    importers.set(from, host.exports);
  }
  return importers.get(from)!;
}

export async function importModule(found: PackageModule): Promise<void> {
  const file = fileOf(found);
  if (namespaces.has(file)) return;
  try {
    namespaces.set(file, await importFrom(__filename)(pathToFileURL(file).href));
  } catch (cause) {
    throw unloadable(found, cause);
  }
}

export function loadModule(name: ModuleName): unknown {
  if (name.kind === "global") return globalThis;
  if (name.kind === "builtin") return module.require(name.name);
  if (name.kind === "lineal") return module.require(path.join(LINEAL_ROOT, name.file));
  try {
    return namespaces.get(fileOf(name)) ?? module.require(fileOf(name));
  } catch (cause) {
    throw unloadable(name, cause);
  }
}

const replaced = new WeakMap<object, unknown>();

/** Notes which function another has taken the place of, for the functions that have kept the first. */
export function noteReplacement(original: unknown, replacement: unknown): void {
  // One native function in the place of another is still the original of its own place.
  if (typeof replacement === "function" && !isNative(replacement as Callable)) replaced.set(replacement, original);
}

export function resolveReference(stored: Reference): unknown {
  const reference = stored.module.kind === "lineal" ? withFile(stored, stored.module.file) : stored;
  const value = follow(loadModule(reference.module), reference.path);
  if (value === undefined) {
    const owner = "name" in reference.module ? reference.module.name : reference.module.kind;
    throw new ClosureError(
      "MISSING_EXPORT",
      `A function uses "${reference.path.join(".")}" of ${owner}, which an executor's copy does not have. ` +
        "If the program added it, do that in Session.builder().setup(), which runs in each executor too.",
    );
  }
  if (reference.labels)
    return reference.labels.reduce((at, label) => contents().partOf(at as object, label), value as unknown);
  const original = reference.isOriginal && replaced.get(value as object);
  if (original) return original;
  rememberReference(value, reference);
  return value;
}

const withFile = ({ path }: Reference, file: string): Reference => ({
  module: { kind: "lineal", file: presentFile(file, path[0]) },
  path,
});

function unloadable(found: PackageModule, cause: unknown): ClosureError {
  return new ClosureError(
    "MISSING_PACKAGE",
    `A function uses the package "${found.name}", but an executor could not load ${fileOf(found)}. ` +
      "Check that the package is installed there and can be loaded in a worker thread.",
    { cause },
  );
}

/** Stands in for the `require`, or for the `import` keyword, of the file in which a function was written. */
export function createLoader({ kind, from, packages, tsx }: LoaderShape): unknown {
  const baseFor = (specifier: string): string => {
    const found = packages.find(({ name }) => name === packageNameOf(specifier));
    return found && rootOf(found) !== found.root ? path.join(rootOf(found), "package.json") : from;
  };
  /** The folder of tsx, if it is needed in order to load this. */
  const tsxFor = (specifier: string): string | undefined =>
    tsx && !isBuiltin(specifier) && !packageFor(specifier, from) && existsSync(rootOf(tsx)) ? rootOf(tsx) : undefined;
  const requireFor = (specifier: string): NodeJS.Require => {
    const root = tsxFor(specifier);
    if (root) hookRequire(root);
    return createRequire(baseFor(specifier));
  };
  const resolve = (specifier: string): string => requireFor(specifier).resolve(specifier);
  if (kind === "require") return Object.assign((id: string) => requireFor(id)(id), { resolve });

  const meta = {
    url: pathToFileURL(from).href,
    filename: from,
    dirname: path.dirname(from),
    resolve: (id: string) => (id.startsWith(".") ? new URL(id, meta.url) : pathToFileURL(resolve(id))).href,
  };
  const load: Import = async (id, options) => {
    const specifier = String(id);
    const root = tsxFor(specifier);
    if (root) {
      hookRequire(root);
      await hookImport(importFrom(path.join(root, "package.json")));
    }
    return importFrom(baseFor(specifier))(withoutVitePrefix(specifier), options);
  };
  return Object.assign(load, { meta });
}

/** Vitest rewrites specifiers to "/@fs/absolute/path" or to "/path/from/the/project". */
function withoutVitePrefix(specifier: string): string {
  if (specifier.startsWith("/@fs/")) return specifier.slice("/@fs".length);
  return specifier.startsWith("/") && !existsSync(specifier) ? path.join(process.cwd(), specifier) : specifier;
}
