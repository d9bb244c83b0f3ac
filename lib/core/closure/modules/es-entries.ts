/** Node does not list the ES modules that a program has imported. V8's list of scripts shows them. */
import { readFileSync } from "node:fs";
import path from "node:path";
import type { PackageModule } from "../graph.js";
import { loadedScripts, scriptUrl } from "../reflection/debugger.js";
import type { FunctionDetails } from "../reflection/inspector.js";
import { builtinModule } from "../reflection/realm.js";
import { indexExports } from "./exports-index.js";
import { moduleAt, pathOf } from "./packages.js";

function esModuleAt(url: string | undefined): PackageModule | undefined {
  const found = url?.startsWith("file:") && !(pathOf(url) in require.cache) ? moduleAt(pathOf(url)) : undefined;
  return found?.kind === "package" ? { ...found, esm: true } : undefined;
}

/** The first ES module of a package that was compiled, which is the one that the program asked for. */
export const importedEntry = (root: string): PackageModule | undefined =>
  [...loadedScripts()]
    .sort(([a], [b]) => Number(a) - Number(b))
    .map(([, url]) => esModuleAt(url))
    .find((found) => found?.root === root);

const indexed = new Set<string>();

/**
 * Takes in the exports of the packages in which these functions were written, and says whether any were new. An export
 * that a factory made, as `axios` is, cannot be recognised from its own scopes.
 */
export function indexEntriesOf(functions: readonly FunctionDetails[]): boolean {
  const before = indexed.size;
  for (const { location, scopes } of functions) {
    const isInModule = location && scopes.some(({ description }) => description === "Module");
    const root = isInModule ? esModuleAt(scriptUrl(location.scriptId))?.root : undefined;
    if (root === undefined || indexed.has(root)) continue;
    indexed.add(root);
    const entry = importedEntry(root)!;
    indexExports(entry, namespaceOf(path.join(root, entry.file!)));
  }
  return indexed.size > before;
}

/** Does what `require` does with an ES module, but without hooks such as tsx's, which would compile a second copy. */
function namespaceOf(file: string): unknown {
  const host = new (builtinModule("node:module").Module)(file) as NodeJS.Module & {
    _compile(code: string, file: string, format: "module"): void;
  };
  try {
    host._compile(readFileSync(file, "utf8"), file, "module");
    return host.exports;
  } catch {
    // It has a top-level await, or this Node cannot require ES modules.
    return undefined;
  }
}
