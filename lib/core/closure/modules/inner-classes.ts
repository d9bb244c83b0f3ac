import type { Reference } from "../graph.js";
import { scriptSource, scriptUrl } from "../reflection/debugger.js";
import { type FunctionDetails, inspectFunction, readVariable, type Scope } from "../reflection/inspector.js";
import { type Callable, isObject, ownFunctions, ownValue, sourceOf } from "../reflection/values.js";
import { variableLabel } from "../reflection/contents.js";
import { esModuleReference } from "./es-modules.js";
import { referenceTo, rememberReference } from "./exports-index.js";
import { moduleAt, pathOf } from "./packages.js";

/** Looking at a function is slow, and one of the first few nearly always serves. */
const MOST_TRIES = 32;

/**
 * Recognises a class that a package does not export, but tests for with `instanceof`, or whose methods test for one of
 * the package's own objects with `===`. A copy would fail those tests in the executor's own package. So the executor
 * finds the real one, among the variables around an export.
 */
export function innerClassReference(fn: Callable, { location, scopes }: FunctionDetails): Reference | undefined {
  const name = String(ownValue(fn, "name"));
  const scope = scopes.find((each) => readVariable(each, name) === fn);
  if (!scope || !location) return undefined;
  const file = pathOf(scriptUrl(location.scriptId) ?? "");
  if (moduleAt(file)?.kind !== "package" || keepsSecrets(fn, scope)) return undefined;
  if (!isTested(name, location.scriptId) && !testsForSentinel(fn, scope)) return undefined;

  const exports: unknown = require.cache[file]?.exports;
  const neighbours = [
    ...Object.keys(scope.object).map((variable) => readVariable(scope, variable)),
    ...(isObject(exports) ? [exports, ...ownFunctions(exports).map(([, member]) => member)] : []),
  ].filter((value): value is Callable => typeof value === "function" && value !== fn);
  const isExport = (neighbour: Callable): boolean => !exports || referenceTo(neighbour)?.module.kind === "package";

  for (const neighbour of neighbours.filter(isExport).slice(0, MOST_TRIES)) {
    const details = inspectFunction(neighbour, true);
    const depth = details.scopes.findIndex((each) => readVariable(each, name) === fn);
    if (details.location?.scriptId !== location.scriptId || depth < 0) continue;
    const anchor = referenceTo(neighbour) ?? esModuleReference(neighbour, details);
    if (anchor?.module.kind !== "package") continue;

    const labels = [...(anchor.labels ?? []), variableLabel(depth, name)];
    rememberReference(fn, { ...anchor, labels });
    rememberReference(ownValue(fn, "prototype"), { ...anchor, labels: [...labels, ".prototype"] });
    return { ...anchor, labels };
  }
  return undefined;
}

const testedByScript = new Map<string, Set<string | undefined>>();

function isTested(name: string, scriptId: string): boolean {
  if (!testedByScript.has(scriptId)) {
    const tests = scriptSource(scriptId).matchAll(/\binstanceof ([\w$]+)/g);
    testedByScript.set(scriptId, new Set(Array.from(tests, ([, tested]) => tested)));
  }
  return testedByScript.get(scriptId)!.has(name);
}

function textOf(fn: Callable): string {
  const prototype = ownValue(fn, "prototype");
  const methods = isObject(prototype) ? ownFunctions(prototype).map(([, method]) => method) : [];
  return [fn, ...methods].map(sourceOf).join(" ");
}

const testsForSentinel = (fn: Callable, scope: Scope): boolean =>
  [...textOf(fn).matchAll(/[=!]==\s*([\w$]+)(?![\w$.[(])/g)].some(([, name]) => {
    const value = readVariable(scope, name!);
    return typeof value === "object" && value !== null;
  });

/** The state of such a class's instances travels only together with a copy of the class. */
function keepsSecrets(fn: Callable, scope: Scope): boolean {
  const words = textOf(fn).match(/(?<!\.)[\w$]+|\.#/g);
  return [...new Set(words)].some((word) => {
    const value = readVariable(scope, word);
    return (
      word === ".#" ||
      value instanceof WeakMap ||
      (typeof value === "symbol" && !referenceTo(value) && !Symbol.keyFor(value))
    );
  });
}
