import { createHash } from "node:crypto";
import { serialize } from "node:v8";
import { ClosureError } from "../../../base/errors/lineal-error.js";
import type { PackageModule, Reference } from "../graph.js";
import { referenceTo } from "../modules/exports-index.js";
import { loadModule } from "../modules/loading.js";
import { pack } from "../packing/pack.js";
import { isObject, ownValue } from "../reflection/values.js";
import type { Change } from "./changes.js";
import type { Patch } from "./settings.js";

/**
 * Packs changes for the executors. What a fresh copy has too travels as a reference, and all else by value.
 *
 * @param counterpart - Finds what a fresh copy has, where that is not an export.
 * @param compared - The modules that `counterpart` covers.
 * @throws ClosureError if some value cannot travel.
 */
export function packPatch(
  subject: string,
  changes: readonly Change[],
  counterpart: (value: WeakKey) => Reference | undefined,
  compared: readonly PackageModule[] = [],
): Patch {
  const changed = new Map<unknown, Set<PropertyKey>>();
  for (const change of changes)
    if (change.kind === "property") changed.set(change.owner, (changed.get(change.owner) ?? new Set()).add(change.key));

  /** False for an export that exists only because of one of the changes. */
  const isFresh = ({ module, path }: Reference): boolean => {
    // Of an ES module that was compared, the exports that are still fresh have counterparts.
    if (module.kind === "package" && module.esm)
      return !compared.some(({ root, file }) => root === module.root && file === module.file);
    let owner = loadModule(module);
    return path.every((key) => {
      const isChanged = changed.get(owner)?.has(key);
      owner = isObject(owner) ? ownValue(owner, key) : undefined;
      return !isChanged;
    });
  };
  const locate = (value: WeakKey): Reference | undefined => {
    const exported = referenceTo(value);
    return counterpart(value) ?? (exported && isFresh(exported) ? exported : undefined);
  };

  const role = `what was changed in ${subject}`;
  const { graph, handles } = pack(changes, role, { locate });
  if (handles.length > 0)
    throw new ClosureError("UNSHIPPABLE_VALUE", `Cannot send ${role}: it holds a broadcast or an accumulator.`);
  // Equal changes get equal names, so an executor that has made them does not make them again.
  const bytes = serialize({ ...graph, id: "" });
  return { id: createHash("sha256").update(bytes).digest("hex"), bytes, modules: graph.modules };
}
