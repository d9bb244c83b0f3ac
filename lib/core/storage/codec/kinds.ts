import { types } from "node:util";
import { registrationOf } from "../../closure/registrations.js";
import type { ViewType } from "./bytes.js";

/** How a column is laid out. These numbers are stored in frames: add to them, and never renumber. */
export const Kind = {
  undefined: 0,
  null: 1,
  boolean: 2,
  number: 3,
  string: 4,
  bigint: 5,
  date: 6,
  typedArray: 7,
  array: 8,
  object: 9,
  map: 10,
  set: 11,
  /** Values of several kinds or shapes: a tag for each value, then a column for each tag. */
  union: 12,
  /** Arrays of one short length: a column for each position. */
  tuple: 13,
  /** Arrays of strings, of which equal ones are stored once. */
  dictionary: 14,
  /** Long Int32Arrays or Float64Arrays, each in as few bytes as its values need. */
  narrowed: 15,
  /** Instances that are more than their fields: their form (forms.ts), then a column of their states. */
  encoded: 16,
} as const;
export type Kind = (typeof Kind)[keyof typeof Kind];

/** The operations that all typed arrays share. */
export interface TypedArray {
  readonly length: number;
  set(source: TypedArray, offset: number): void;
  slice(start: number, end: number): TypedArray;
}

/** Positions in this list are stored in frames. A Buffer, stored as bytes, has the position after the last. */
export const TYPED_ARRAYS = [
  Uint8Array,
  Int32Array,
  Float64Array,
  Float32Array,
  Uint32Array,
  Int8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  BigInt64Array,
  BigUint64Array,
  // Each one's `set` accepts only its own kind of element, which is all that the codec gives it.
] as unknown as readonly (ViewType<TypedArray> & { readonly name: string })[];
export const BUFFER = TYPED_ARRAYS.length;

const TYPED_ARRAY_NAMES = new Map(TYPED_ARRAYS.map((type, index) => [type.name, index]));

/** Where a typed array's class stands in `TYPED_ARRAYS`, in any realm; undefined for a subclass or a DataView. */
export function typedArrayType(view: object): number | undefined {
  const index = TYPED_ARRAYS.indexOf(view.constructor as never);
  if (index >= 0) return index;
  return Buffer.isBuffer(view) ? BUFFER : TYPED_ARRAY_NAMES.get(view.constructor.name);
}

/** True for an object whose state is all in its properties: no Promise, URL, WeakMap or other built-in. */
export function isOrdinary(value: object): boolean {
  if (types.isNativeError(value)) return false;
  if (!(Symbol.toStringTag in value)) return Object.prototype.toString.call(value) === "[object Object]";
  // Built-ins have a read-only tag. A class of the user's has a getter or a field, and no built-in ancestor.
  for (let at: object | null = value; at !== null; at = Object.getPrototypeOf(at) as object | null) {
    if (Object.getOwnPropertyDescriptor(at, Symbol.toStringTag)?.writable === false) return false;
  }
  return !ArrayBuffer.isView(value) && !types.isBoxedPrimitive(value);
}

const ordinaryClasses = new WeakMap<object, boolean>();

/** The column that can hold a value, or undefined if only the general path can store it or explain why not. */
export function kindOf(value: unknown): Kind | undefined {
  if (typeof value === "number") return Kind.number;
  if (typeof value === "string") return Kind.string;
  if (typeof value === "object")
    return value === null ? Kind.null : (kindOfObject(value) ?? (registrationOf(value) && Kind.object));
  if (typeof value === "boolean") return Kind.boolean;
  if (typeof value === "bigint") return Kind.bigint;
  return value === undefined ? Kind.undefined : undefined;
}

function kindOfObject(value: object): Kind | undefined {
  // The result of a RegExp match is the one common array with named properties.
  if (Array.isArray(value)) return value.constructor === Array && !("index" in value) ? Kind.array : undefined;
  const type: unknown = value.constructor;
  if (type === Object) return Kind.object;
  if (ArrayBuffer.isView(value)) return typedArrayType(value) === undefined ? undefined : Kind.typedArray;
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype === Date.prototype) return Kind.date;
  if (prototype === Map.prototype) return Kind.map;
  if (prototype === Set.prototype) return Kind.set;
  if (prototype === null) return Kind.object;
  let ordinary = ordinaryClasses.get(prototype);
  if (ordinary === undefined) ordinaryClasses.set(prototype, (ordinary = isOrdinary(value)));
  return ordinary ? Kind.object : undefined;
}
