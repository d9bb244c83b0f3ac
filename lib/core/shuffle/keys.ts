/*
 * Keys compare by value: NaN equals NaN, 0 equals -0, 1 differs from "1" and from 1n, and neither the order of an
 * object's fields nor that of a Set's or Map's members matters. Each cast here follows from `keyKind`.
 */
import { crc32 } from "node:zlib";
import { className, keyKind, KeyKind, unsupportedKey } from "./key-kinds.js";

type Fields = Readonly<Record<string, unknown>>;
/** Read with `at`, for the reason given in storage/codec/column-writer.ts. */
type List = Pick<readonly unknown[], "length" | "at">;

const MAX_DEPTH = 500;
/** Beyond this length, a call into native code is quicker than a loop. */
const LONG_STRING = 96;
const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

/** An unsigned 32-bit hash, the same for equal keys on every thread and machine. It decides a key's partition. */
export function hashKey(key: unknown): number {
  return signedHash(key) >>> 0;
}

/** The bits of `hashKey` as a signed integer, which V8 passes around without allocating. */
export function signedHash(key: unknown): number {
  // MurmurHash3's finaliser, so that any subset of the bits is as good as any other.
  let hash = digest(key, 0);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

/** Stirs a word into a hash. */
export function mix(hash: number, word: number): number {
  const mixed = Math.imul(hash ^ word, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

function digest(key: unknown, depth: number): number {
  if (typeof key === "string") return digestString(key);
  if (typeof key === "number") return (key | 0) === key ? key | 0 : digestDouble(key);
  return Array.isArray(key) ? digestList(key, depth + 1) : digestOther(key, depth + 1);
}

function digestString(key: string): number {
  const { length } = key;
  if (length > LONG_STRING) return crc32(key) | 0;
  let hash = Math.imul(length + 1, 0x27d4eb2f);
  let i = 1;
  for (; i < length; i += 2) hash = mix(hash, key.charCodeAt(i - 1) | (key.charCodeAt(i) << 16));
  return i === length ? mix(hash, key.charCodeAt(i - 1)) : hash;
}

function digestDouble(key: number): number {
  if (Number.isNaN(key)) return 0x7ff80000;
  double[0] = key;
  return mix(mix(1, halves[0]!), halves[1]!);
}

function digestList(key: List, depth: number): number {
  if (depth > MAX_DEPTH) throw tooDeep();
  let hash = Math.imul(key.length + 1, 0x165667b1);
  for (let i = 0; i < key.length; i++) hash = mix(hash, digest(key.at(i), depth));
  return hash;
}

function digestOther(key: unknown, depth: number): number {
  if (depth > MAX_DEPTH) throw tooDeep();
  const kind = keyKind(key);
  let sum = 0;
  switch (kind) {
    case KeyKind.boolean:
    case KeyKind.date:
      return mix(kind, digest(Number(key), depth));
    case KeyKind.numeric:
      return digestBigint(key as bigint);
    case KeyKind.typedArray:
      return digestList(key as List, depth);
    case KeyKind.object:
      for (const name in key as Fields) {
        if (!Object.prototype.hasOwnProperty.call(key, name)) break;
        sum = (sum + mix(digestString(name), mix(kind, digest((key as Fields)[name], depth)))) | 0;
      }
      return sum;
    case KeyKind.set:
    case KeyKind.map:
      for (const member of key as Iterable<unknown>) sum = (sum + mix(kind, digest(member, depth))) | 0;
      return sum;
    default:
      return mix(-1, kind);
  }
}

function digestBigint(key: bigint): number {
  let hash = 0;
  for (; key !== 0n && key !== -1n; key >>= 32n) hash = mix(hash + 1, Number(BigInt.asIntN(32, key)));
  return hash ^ Number(key);
}

const tooDeep = (): Error => unsupportedKey(`holds itself, or is nested more than ${MAX_DEPTH} deep`);

export function keysEqual(a: unknown, b: unknown): boolean {
  if (typeof a === "string") return typeof b === "string" && a === b;
  if (typeof a === "number") return typeof b === "number" && (a === b || (a !== a && b !== b));
  if (!Array.isArray(a)) return a === b || sameFields(a, b) || compareKeys(a, b) === 0;
  if (!Array.isArray(b) || a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (!keysEqual(a.at(i), b.at(i))) return false;
  return true;
}

/** A quick yes for two plain objects with equal fields in the same order. */
function sameFields(a: unknown, b: unknown): boolean {
  if (a?.constructor !== Object || b?.constructor !== Object) return false;
  const names = Object.keys(b);
  let count = 0;
  for (const name in a) {
    if (name !== names[count++] || !keysEqual((a as Fields)[name], (b as Fields)[name])) return false;
  }
  return count === names.length;
}

/**
 * A total order, zero exactly for equal keys. NaN follows every other number, strings go by UTF-16 code unit, arrays
 * element by element, and objects by their fields in the order of the fields' names.
 */
export function compareKeys(a: unknown, b: unknown): number {
  return compare(a, b, 0);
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
  const kind = keyKind(a);
  const difference = kind - keyKind(b);
  if (difference !== 0) return difference;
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
      return (
        compareLists(sortedFields(a as Fields), sortedFields(b as Fields), depth) ||
        compareClasses(a as object, b as object)
      );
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

function compareClasses(a: object, b: object): number {
  // The same bytes are the same key, whether they came as a Buffer or not.
  const nameOf = (key: object): string => (Buffer.isBuffer(key) ? "Uint8Array" : className(key));
  return compare(nameOf(a), nameOf(b), 0);
}

function sortedFields(key: Fields): unknown[] {
  const fields: unknown[] = [];
  for (const name of Object.keys(key).sort()) fields.push(name, key[name]);
  return fields;
}

function sortedMembers(key: Iterable<unknown>, depth: number): unknown[] {
  // Wrapped, because `sort` puts undefined last without asking.
  return Array.from(key, (member) => [member]).sort((a, b) => compare(a, b, depth));
}
