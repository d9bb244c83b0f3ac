/**
 * In place of the search for a package's export. What a library's function captures cannot be seen in a browser. But
 * executors share the worker with the driver, so any such function can travel as a reference to itself.
 */
import type { Reference } from "../../../../core/closure/graph.js";
import { rememberReference } from "../../../../core/closure/modules/exports-index.js";
import { ownValue } from "../../../../core/closure/reflection/values.js";
import { RUNTIME } from "../program/marks.js";
import { closures, kept } from "../program/runtime.js";

export function esModuleReference(fn: object): Reference | undefined {
  if (closures.has(fn)) return undefined;
  const reference = { module: { kind: "global" }, path: [RUNTIME, "kept", String(kept.push(fn) - 1)] } as const;
  rememberReference(fn, reference);
  rememberReference(ownValue(fn, "prototype"), { ...reference, path: [...reference.path, "prototype"] });
  return reference;
}
