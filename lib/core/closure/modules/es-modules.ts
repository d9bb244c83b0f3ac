import { onDemand } from "../../../base/on-demand.js";
import type { Reference } from "../graph.js";
import { scriptSource, scriptUrl } from "../reflection/debugger.js";
import { type FunctionDetails, readVariable } from "../reflection/inspector.js";
import { type Callable, ownValue, sourceOf } from "../reflection/values.js";
import type { ModuleExports } from "../syntax/module-exports.js";
import { rememberReference } from "./exports-index.js";
import { moduleAt, pathOf } from "./packages.js";

const syntax = onDemand<typeof import("../syntax/module-exports.js")>(module, "../syntax/module-exports.js");
const exportsByScript = new Map<string, ModuleExports>();

/**
 * Recognises a function that a package's ES module exports. Node does not list the ES modules that it has loaded, so
 * this starts from the function: its script gives the file, and the variable that holds it gives the export.
 */
export function esModuleReference(fn: Callable, { location, scopes }: FunctionDetails): Reference | undefined {
  const scope = scopes.find(({ description }) => description === "Module");
  if (!scope || !location) return undefined;
  const variables = Object.keys(scope.object).filter((name) => readVariable(scope, name) === fn);
  if (variables.length === 0 && ownValue(fn, "name") !== "default") return undefined;

  const url = scriptUrl(location.scriptId);
  const found = url?.startsWith("file:") ? moduleAt(pathOf(url)) : undefined;
  if (found?.kind !== "package") return undefined;

  const exports = exportsByScript.get(location.scriptId) ?? syntax().exportsOf(scriptSource(location.scriptId));
  exportsByScript.set(location.scriptId, exports);
  const named = variables.map((name) => exports.byVariable.get(name)).find((name) => name !== undefined);
  const name = named ?? (exports.anonymousDefault === sourceOf(fn) ? "default" : undefined);
  if (name === undefined) return undefined;

  const reference = { module: { ...found, esm: true }, path: [name] };
  rememberReference(fn, reference);
  rememberReference(ownValue(fn, "prototype"), { ...reference, path: [name, "prototype"] });
  return reference;
}
