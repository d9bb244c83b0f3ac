import { types } from "node:util";
import { keyClassOf } from "../../../core/shuffle/key-classes.js";
import { unmatched } from "./matching.js";

/**
 * Deep equality as keys have it: NaN equals NaN, 0 equals -0, and the order of fields does not matter. Numbers may
 * differ by `tolerance`, which is relative above 1 and absolute below.
 */
export function equal(
  a: unknown,
  b: unknown,
  tolerance = 0,
  comparing: readonly (readonly [object, object])[] = [],
): boolean {
  if (a === b || Object.is(a, b)) return true;
  if (typeof a === "number" && typeof b === "number") {
    return (
      Number.isFinite(a) && Number.isFinite(b) && Math.abs(a - b) <= tolerance * Math.max(1, Math.abs(a), Math.abs(b))
    );
  }
  if (!isObject(a) || !isObject(b) || kindOf(a) !== kindOf(b)) return false;
  if (comparing.some(([left, right]) => left === a && right === b)) return true; // A cycle.
  const deeper = [...comparing, [a, b] as const];
  const same = (left: unknown, right: unknown): boolean => equal(left, right, tolerance, deeper);

  if (types.isDate(a)) return Object.is(a.getTime(), (b as Date).getTime());
  if (types.isMap(a) || types.isSet(a)) {
    return unmatched([...a], [...(b as Iterable<unknown>)], same, tolerance > 0).every((rest) => rest.length === 0);
  }
  if (types.isAnyArrayBuffer(a)) return same(new Uint8Array(a), new Uint8Array(b as ArrayBuffer));
  if (Array.isArray(a) || types.isTypedArray(a)) {
    const other = b as ArrayLike<unknown>;
    return a.length === other.length && Array.from<unknown>(a).every((element, i) => same(element, other[i]));
  }
  if ((types.isRegExp(a) || types.isNativeError(a) || types.isBoxedPrimitive(a)) && String(a) !== String(b))
    return false;
  const [type, otherType] = [keyClassOf(a), keyClassOf(b)];
  // The same value may be laid out in several ways, as Immutable's are. Where `equals` says no, the fields may still match.
  if (type?.equality?.equals(a, b)) return true;
  const [left, right] = [type?.fields(a) ?? a, otherType?.fields(b) ?? b];
  const names = Object.keys(left);
  return (
    names.length === Object.keys(right).length &&
    names.every((name) => Object.hasOwn(right, name) && same(Reflect.get(left, name), Reflect.get(right, name)))
  );
}

const isObject = (value: unknown): value is object => typeof value === "object" && value !== null;

/** By name, because a test runner may give its tests their own `Object` and `Array`. */
const kindOf = (value: object): string =>
  types.isUint8Array(value) ? "Uint8Array" : (Object.getPrototypeOf(value)?.constructor?.name ?? "Object");
