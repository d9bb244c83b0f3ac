/*
 * Keys compare by value: NaN equals NaN, 0 equals -0, 1 differs from "1" and from 1n, and neither the order of an
 * object's fields nor that of a Set's or Map's members matters. A class may have a rule of its own (key-classes.ts).
 * Each cast here follows from `keyKind`.
 */
import { crc32 } from "node:zlib";
import { warn } from "../../base/errors/warnings.js";
import { keyClassOf } from "./key-classes.js";
import { className, type Fields, keyKind, KeyKind, type List, MAX_DEPTH, tooDeep } from "./key-kinds.js";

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
      return digestObject(key as Fields, depth);
    case KeyKind.set:
    case KeyKind.map:
      for (const member of key as Iterable<unknown>) sum = (sum + mix(kind, digest(member, depth))) | 0;
      return sum;
    default:
      return mix(-1, kind);
  }
}

function digestObject(key: Fields, depth: number): number {
  const type = keyClassOf(key);
  if (type?.equality) return mix(KeyKind.object, digest(type.equality.hash(key), depth));
  if (type?.doubt) warn(type.doubt);
  const fields = type ? type.fields(key) : key;
  let sum = 0;
  for (const name in fields) {
    if (!Object.prototype.hasOwnProperty.call(fields, name)) break;
    sum = (sum + mix(digestString(name), mix(KeyKind.object, digest(fields[name], depth)))) | 0;
  }
  return sum;
}

function digestBigint(key: bigint): number {
  let hash = 0;
  for (; key !== 0n && key !== -1n; key >>= 32n) hash = mix(hash + 1, Number(BigInt.asIntN(32, key)));
  return hash ^ Number(key);
}

export function keysEqual(a: unknown, b: unknown, depth = 0): boolean {
  if (typeof a === "string") return typeof b === "string" && a === b;
  if (typeof a === "number") return typeof b === "number" && (a === b || (a !== a && b !== b));
  if (!Array.isArray(a)) return a === b || othersEqual(a, b, depth + 1);
  return Array.isArray(b) && listsEqual(a, b, depth + 1);
}

function listsEqual(a: List, b: List, depth: number): boolean {
  if (depth > 4 * MAX_DEPTH) throw tooDeep();
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (!keysEqual(a.at(i), b.at(i), depth)) return false;
  return true;
}

function othersEqual(a: unknown, b: unknown, depth: number): boolean {
  if (depth > 4 * MAX_DEPTH) throw tooDeep();
  const kind = keyKind(a);
  if (kind !== keyKind(b)) return false;
  switch (kind) {
    case KeyKind.date:
      return keysEqual(Number(a), Number(b));
    case KeyKind.typedArray:
      return className(a as object) === className(b as object) && listsEqual(a as List, b as List, depth);
    case KeyKind.object:
      return objectsEqual(a as Fields, b as Fields, depth);
    case KeyKind.set:
    case KeyKind.map:
      return membersEqual(a as Set<unknown>, b as Set<unknown>, depth);
    default:
      return false;
  }
}

function objectsEqual(a: Fields, b: Fields, depth: number): boolean {
  const [left, right] = [keyClassOf(a), keyClassOf(b)];
  // A class's own rule may take in its subclasses.
  if (left?.equality && right?.equality) return left.family === right.family && left.equality.equals(a, b);
  if ((left || right) && className(a) !== className(b)) return false;
  return fieldsEqual(left ? left.fields(a) : a, right ? right.fields(b) : b, depth);
}

function fieldsEqual(a: Fields, b: Fields, depth: number): boolean {
  const names = Object.keys(b);
  let count = 0;
  for (const name in a) {
    if (!Object.prototype.hasOwnProperty.call(a, name)) break;
    if ((name !== names[count++] && !names.includes(name)) || !keysEqual(a[name], b[name], depth)) return false;
  }
  return count === names.length;
}

function membersEqual(a: Set<unknown>, b: Set<unknown>, depth: number): boolean {
  if (a.size !== b.size) return false;
  const unmatched = new Map<number, unknown[]>();
  for (const member of a) {
    const hash = digest(member, 0);
    unmatched.set(hash, [...(unmatched.get(hash) ?? []), member]);
  }
  return [...b].every((member) => {
    const candidates = unmatched.get(digest(member, 0)) ?? [];
    const match = candidates.findIndex((candidate) => keysEqual(candidate, member, depth));
    return match >= 0 && candidates.splice(match, 1).length > 0;
  });
}
