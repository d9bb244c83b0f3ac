import type { DataType } from "../../columns/data-type.js";
import { UTC } from "../../columns/time-zone.js";
import { typeName } from "../../columns/type-names.js";
import { isFloating, mapType } from "../../columns/types.js";
import { formatterFor } from "../../columns/value-text.js";
import type { Value } from "../../columns/value.js";
import { isHashable } from "../../expressions/coercion.js";
import { fail, refuse } from "./definition.js";
import type { List } from "./parameters.js";
import { setsOf } from "./value-set.js";

export const checkedMapType = (key: DataType, value: DataType): DataType =>
  isHashable(key) ? mapType(key, value) : refuse(`A map's keys cannot be of type ${typeName(key)}.`);

/** Passes on `[key, value]` pairs as a map, and fails, or calls `otherwise`, if a key is null or occurs twice. */
export function checkedEntries<R = never>(
  keyType: DataType,
  otherwise: (code: string, message: string) => R = fail,
): (entries: readonly List[]) => readonly List[] | R {
  const [newSet, hasFloatingKeys] = [setsOf(keyType), isFloating(keyType)];
  return (entries) => {
    const seen = newSet();
    for (const entry of entries) {
      const key: Value = entry[0]!;
      if (key === null) return otherwise("NULL_MAP_KEY", "A map's key cannot be null. Filter it out or replace it.");
      if (seen.has(key)) {
        const text = formatterFor(keyType, UTC)(key);
        return otherwise("DUPLICATED_MAP_KEY", `The key ${text} occurs twice in a map. Remove one of its entries.`);
      }
      seen.add(key);
    }
    return hasFloatingKeys ? entries.map(([key, value]) => [Number(key) + 0, value!]) : entries; // -0 becomes 0.
  };
}
