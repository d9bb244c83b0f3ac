import type { DataType } from "./data-type.js";
import type { Integer, Value } from "./value.js";
import { type Variant, variantKey } from "./variant.js";

// Hashes are signed 32-bit integers with all bits mixed, the same on every thread and machine.

export type Hasher<T = Value> = (value: T) => number;

export const NULL_HASH = 0x2545f491;

/** A hash that agrees with `comparatorFor`: values that compare equal hash alike. */
export function hasherFor(type: DataType): Hasher {
  const hash = hashPresent(type) as Hasher; // The type says which values it will meet.
  return (value) => (value === null ? NULL_HASH : hash(value));
}

function hashPresent(type: DataType): Hasher<never> {
  switch (type.kind) {
    case "boolean":
      return (value: boolean) => hashNumber(Number(value));
    case "string":
      return hashString;
    case "binary":
      return (bytes: Uint8Array) => hashInt(bytes.reduce((hash, byte) => Math.imul(hash ^ byte, FNV_PRIME), FNV_BASIS));
    case "variant":
      return (variant: Variant) => hashString(variantKey(variant));
    case "array":
      return inOrder([hasherFor(type.element)]);
    case "struct":
      return inOrder(type.fields.map((field) => hasherFor(field.type)));
    case "map": {
      const hashEntry = inOrder([hasherFor(type.key), hasherFor(type.value)]);
      return (entries: Value[][]) => entries.reduce((sum, entry) => (sum + hashEntry(entry)) | 0, 0);
    }
    default:
      return hashInteger;
  }
}

const inOrder =
  (hashers: readonly Hasher[]): Hasher<readonly Value[]> =>
  (values) =>
    values.reduce<number>((hash, value, i) => combineHashes(hash, hashers[i % hashers.length]!(value)), 1);

/** MurmurHash3's finalizer. */
export function hashInt(value: number): number {
  let hash = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

export const combineHashes = (earlier: number, next: number): number =>
  hashInt((Math.imul(earlier, 0x9e3779b1) + next) | 0);

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

/** Equals `hashInt` on 32-bit integers. All NaNs hash alike, and so do 0 and -0. */
export function hashNumber(value: number): number {
  if ((value | 0) === value) return hashInt(value | 0);
  if (Number.isNaN(value)) return 0x7ff80000;
  double[0] = value;
  return combineHashes(halves[0]!, halves[1]!);
}

export const hashInteger = (value: Integer): number =>
  typeof value === "number"
    ? hashNumber(value)
    : combineHashes(hashNumber(Number(value)), Number(BigInt.asIntN(32, value)));

const FNV_BASIS = 0x811c9dc5 | 0;
const FNV_PRIME = 0x01000193;

export function hashString(text: string): number {
  let hash = FNV_BASIS;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), FNV_PRIME);
  return hashInt(hash);
}

/** Equals `hashString` of a substring. The loop is its own, so that it meets only flat strings. */
export function hashStretch(text: string, start: number, end: number): number {
  let hash = FNV_BASIS;
  for (let i = start; i < end; i++) hash = Math.imul(hash ^ text.charCodeAt(i), FNV_PRIME);
  return hashInt(hash);
}
