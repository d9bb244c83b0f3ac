/* The order of keys. Each cast here follows from `keyKind`. */
import { warn } from "../../base/errors/warnings.js";
import { type KeyClass, keyClassOf } from "./key-classes.js";
import { numberOf } from "./key-equality.js";
import { className, type Fields, keyKind, KeyKind, type List, MAX_DEPTH, tooDeep } from "./key-kinds.js";
import { keysEqual } from "./keys.js";

/**
 * A total order, zero for equal keys. NaN follows every other number, strings go by UTF-16 code unit, arrays element by
 * element, and plain objects by their fields in the order of the fields' names. An instance goes by its class's
 * comparison, or else by its numeric `valueOf`, so two that differ in other ways may tie.
 */
export function compareKeys(a: unknown, b: unknown): number {
  return compare(a, b, 0);
}

/** A key that takes the same place in the order, with numbers for the instances that go by `valueOf`. */
export function simplestKey(key: unknown): unknown {
  if (typeof key !== "object" || key === null) return key;
  if (Array.isArray(key)) return key.some((part) => typeof part === "object") ? key.map(simplestPart) : key;
  return simplestPart(key);
}

function simplestPart(part: unknown): unknown {
  if (typeof part !== "object" || part === null || keyKind(part) !== KeyKind.object) return part;
  const type = keyClassOf(part);
  return type && !type.compare ? (numberOf(part) ?? part) : part;
}

function compare(a: unknown, b: unknown, depth: number): number {
  if (typeof a === "number" && typeof b === "number") return a < b ? -1 : a > b ? 1 : a === b ? 0 : compareNaN(a, b);
  if (typeof a === "string" && typeof b === "string") return a < b ? -1 : a === b ? 0 : 1;
  return Array.isArray(a) && Array.isArray(b) ? compareLists(a, b, depth + 1) : compareOthers(a, b, depth + 1);
}

const compareNaN = (a: unknown, b: unknown): number => Number(a !== a) - Number(b !== b);

function compareLists(a: List, b: List, depth: number): number {
  if (depth > 4 * MAX_DEPTH) throw tooDeep();
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    const order = compare(a.at(i), b.at(i), depth);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

function compareOthers(a: unknown, b: unknown, depth: number): number {
  const [kind, otherKind] = [keyKind(a), keyKind(b)];
  if (kind === KeyKind.object || otherKind === KeyKind.object) {
    const order = byOwnRule(a, kind, b, otherKind, depth);
    if (order !== undefined) return order;
  }
  if (kind !== otherKind) return kind - otherKind;
  switch (kind) {
    case KeyKind.boolean:
    case KeyKind.date:
      return compare(Number(a), Number(b), depth);
    case KeyKind.numeric: {
      const [x, y] = [a as number | bigint, b as number | bigint];
      return x < y ? -1 : x > y ? 1 : compareNaN(x, y) || Number(typeof x === "bigint") - Number(typeof y === "bigint");
    }
    case KeyKind.typedArray:
      return compareLists(a as List, b as List, depth) || compareClasses(a as object, b as object);
    case KeyKind.object:
      return compareObjects(a as object, b as object, depth);
    case KeyKind.set:
    case KeyKind.map:
      return compareLists(
        sortedMembers(a as Iterable<unknown>, depth),
        sortedMembers(b as Iterable<unknown>, depth),
        depth,
      );
    default:
      return 0;
  }
}

/** Undefined unless the class of one or both decides. */
function byOwnRule(a: unknown, kind: KeyKind, b: unknown, otherKind: KeyKind, depth: number): number | undefined {
  const left = kind === KeyKind.object ? keyClassOf(a as object) : undefined;
  const right = otherKind === KeyKind.object ? keyClassOf(b as object) : undefined;
  if (left?.compare && left.family === right?.family) return byComparison(left.compare, a as object, b as object);
  const [x, y] = [left && numberOf(a as object), right && numberOf(b as object)];
  if (x !== undefined || y !== undefined) return compare(x ?? a, y ?? b, depth);
  if (!left?.isList || !right?.isList) return undefined;
  return compareLists([...(a as Iterable<unknown>)], [...(b as Iterable<unknown>)], depth);
}

/** A value that is not even equal to itself goes last, as NaN does. */
function byComparison(comparison: NonNullable<KeyClass["compare"]>, a: object, b: object): number {
  const order = comparison(a, b);
  if (typeof order === "number" && !Number.isNaN(order)) return order;
  return Number(comparison(a, a) !== 0) - Number(comparison(b, b) !== 0);
}

function compareObjects(a: object, b: object, depth: number): number {
  const [left, right] = [keyClassOf(a), keyClassOf(b)];
  if (left || right) warn((left ?? right)!.noOrder);
  if (left?.equality && keysEqual(a, b)) return 0;
  return compareLists(sortedFields(a, left), sortedFields(b, right), depth) || compareClasses(a, b);
}

const compareClasses = (a: object, b: object): number => compare(className(a), className(b), 0);

function sortedFields(key: object, type: KeyClass | undefined): unknown[] {
  const fields = type ? type.fields(key) : (key as Fields);
  const sorted: unknown[] = [];
  for (const name of Object.keys(fields).sort()) sorted.push(name, fields[name]);
  return sorted;
}

function sortedMembers(key: Iterable<unknown>, depth: number): unknown[] {
  // Wrapped, because `sort` puts undefined last without asking.
  return Array.from(key, (member) => [member]).sort((a, b) => compare(a, b, depth));
}
