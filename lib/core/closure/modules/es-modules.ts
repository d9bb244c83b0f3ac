import { types } from "node:util";
import { onDemand } from "../../../base/on-demand.js";
import type { Reference } from "../graph.js";
import { scriptSource, scriptUrl } from "../reflection/debugger.js";
import { type FunctionDetails, readVariable } from "../reflection/inspector.js";
import { type Callable, isCapitalised, isObject, ownValue, sourceOf } from "../reflection/values.js";
import type { ModuleExports } from "../syntax/module-exports.js";
import { rememberReference } from "./exports-index.js";
import { moduleAt, pathOf } from "./packages.js";

const syntax = onDemand<typeof import("../syntax/module-exports.js")>(module, "../syntax/module-exports.js");
const exportsByScript = new Map<string, ModuleExports>();

/**
 * Recognises a function that a package's ES module exports. Node does not list the ES modules that it has loaded, so
 * this starts from the function: its script gives the file, and the variable that holds it gives the export.
 *
 * @param members - The last two keys by which the function was reached, such as `["Now", "instant"]`.
 */
export function esModuleReference(
  fn: Callable,
  { location, scopes }: FunctionDetails,
  members: readonly string[] = [],
): Reference | undefined {
  const scope = scopes.find(({ description }) => description === "Module");
  if (!scope || !location) return undefined;
  const ownName = String(ownValue(fn, "name"));
  // An export may be a namespace of classes, as `Temporal` is.
  const paths = [[], ...[[ownName], members].filter(([first = ""]) => isCapitalised(first))];
  const holders = Object.keys(scope.object).flatMap((variable) =>
    paths.filter((path) => ownAt(readVariable(scope, variable), path) === fn).map((path) => ({ variable, path })),
  );
  if (holders.length === 0 && ownName !== "default") return undefined;

  const url = scriptUrl(location.scriptId);
  const found = url?.startsWith("file:") ? moduleAt(pathOf(url)) : undefined;
  if (found?.kind !== "package") return undefined;

  const exports = exportsByScript.get(location.scriptId) ?? syntax().exportsOf(scriptSource(location.scriptId));
  exportsByScript.set(location.scriptId, exports);
  const [named] = holders
    .filter(({ variable }) => exports.byVariable.has(variable))
    .map(({ variable, path }) => [exports.byVariable.get(variable)!, ...path])
    .sort((a, b) => a.length - b.length);
  const path = named ?? (exports.anonymousDefault === sourceOf(fn) ? ["default"] : undefined);
  if (path === undefined) return undefined;

  const reference = { module: { ...found, esm: true }, path };
  rememberReference(fn, reference);
  rememberReference(ownValue(fn, "prototype"), { ...reference, path: [...path, "prototype"] });
  return reference;
}

const ownAt = (start: unknown, path: readonly string[]): unknown =>
  path.reduce((value, key) => (isOrdinary(value) ? ownValue(value, key) : undefined), start);

const isOrdinary = (value: unknown): value is object =>
  isObject(value) && !types.isProxy(value) && !types.isModuleNamespaceObject(value);
