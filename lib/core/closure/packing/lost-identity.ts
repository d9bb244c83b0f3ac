/** A function compares its record with a captured object by identity, but that record is a copy of the object. */
import type { Warning } from "../../../base/errors/warnings.js";
import { copiedRecords } from "../copied-records.js";
import { isObject } from "../reflection/values.js";
import { valueAt } from "./lookup.js";
import type { Packer } from "./packer.js";
import type { Draft } from "./variables.js";

export function lostIdentity(packer: Packer, drafts: readonly Draft[]): Warning[] {
  const compared = new Map<WeakKey, string>();
  for (const { name, value, effects } of drafts.find(({ visit }) => !visit.from)?.inputs ?? []) {
    for (const { path } of effects.filter((effect) => effect.isComparedWithArgument)) {
      const object = valueAt(value, path);
      if (isObject(object) && copiedRecords.has(object) && !packer.referenceTo(object))
        compared.set(object, [name, ...path].join("."));
    }
  }
  // A function that captures the object for another purpose may return it, and then the comparison holds.
  for (const { value } of packer.visits()) if (!compared.has(value)) copiedRecords.delete(value);
  return [...compared.values()].map((name) => ({
    code: "COMPARES_WITH_COPY",
    message:
      `${packer.role.replace(/^t/, "T")} compares a record with "${name}" by identity. That object was also given to ` +
      "parallelize, which copies its records, so none of those is the same object. Compare a field, such as an id, instead.",
  }));
}
