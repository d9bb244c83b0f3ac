import type { DataType } from "../../columns/data-type.js";
import { hasherFor } from "../../columns/hashing.js";
import { comparatorFor } from "../../columns/ordering.js";
import { isNested } from "../../columns/types.js";
import type { Value } from "../../columns/value.js";

/** Distinct values of one type. As in grouping, NaN is one value, 0 is -0, and null is a member like any other. */
export interface ValueSet {
  has(value: Value): boolean;
  add(value: Value): unknown;
}

/** Makes sets for a type. */
export function setsOf(type: DataType): (initial?: readonly Value[]) => ValueSet {
  if (!isNested(type) && type.kind !== "binary") return (initial) => new Set(initial);
  const [hash, compare] = [hasherFor(type), comparatorFor(type)];
  return (initial = []) => {
    const buckets = new Map<number, Value[]>();
    const set: ValueSet = {
      has: (value) => buckets.get(hash(value))?.some((member) => compare(member, value) === 0) ?? false,
      add: (value) => set.has(value) || (buckets.get(hash(value))?.push(value) ?? buckets.set(hash(value), [value])),
    };
    for (const value of initial) set.add(value);
    return set;
  };
}

/** Equality that agrees with those sets. */
export function equalityFor(type: DataType): (a: Value, b: Value) => boolean {
  if (!isNested(type) && type.kind !== "binary") return (a, b) => a === b || (a !== a && b !== b);
  const compare = comparatorFor(type);
  return (a, b) => compare(a, b) === 0;
}
