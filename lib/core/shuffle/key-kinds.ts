import { types } from "node:util";
import { SerializationError } from "../../base/errors/lineal-error.js";
import { registrationOf } from "../closure/registrations.js";
import { isOrdinary } from "../storage/codec/kinds.js";

/** The kinds of key, in the order in which keys of different kinds sort. Numbers and bigints sort together. */
export const KeyKind = {
  undefined: 0,
  null: 1,
  boolean: 2,
  numeric: 3,
  string: 4,
  date: 5,
  array: 6,
  typedArray: 7,
  object: 8,
  set: 9,
  map: 10,
} as const;
export type KeyKind = (typeof KeyKind)[keyof typeof KeyKind];

export type Fields = Readonly<Record<string, unknown>>;
/** Read with `at`, for the reason given in storage/codec/column-writer.ts. */
export type List = Pick<readonly unknown[], "length" | "at">;

export const MAX_DEPTH = 500;

/** Throws UNSUPPORTED_KEY for a value that has no meaning by value. */
export function keyKind(key: unknown): KeyKind {
  if (typeof key === "string") return KeyKind.string;
  if (typeof key === "number" || typeof key === "bigint") return KeyKind.numeric;
  if (typeof key === "boolean") return KeyKind.boolean;
  if (key === undefined) return KeyKind.undefined;
  if (key === null) return KeyKind.null;
  if (typeof key !== "object") throw unsupportedKey(`holds a ${typeof key}`);
  if (Array.isArray(key)) return KeyKind.array;
  if (key.constructor === Object && !(Symbol.toStringTag in key)) return KeyKind.object;
  if (registrationOf(key)) return KeyKind.object;
  if (types.isDate(key)) return KeyKind.date;
  if (types.isTypedArray(key)) return KeyKind.typedArray;
  if (types.isSet(key)) return KeyKind.set;
  if (types.isMap(key)) return KeyKind.map;
  if (isOrdinary(key)) return KeyKind.object;
  throw unsupportedKey(`holds an instance of ${className(key)}`);
}

/** Classes are told apart by name, which unlike a prototype is the same on every executor. */
export function className(key: object): string {
  const prototype = Object.getPrototypeOf(key) as object | null;
  if (prototype === null || prototype === Object.prototype) return "Object";
  // The same bytes are the same key, whether they came as a Buffer or not.
  if (Buffer.isBuffer(key)) return "Uint8Array";
  return (typeof key.constructor === "function" ? key : prototype).constructor?.name ?? "Object";
}

export const tooDeep = (): Error => unsupportedKey(`holds itself, or is nested more than ${MAX_DEPTH} deep`);

function unsupportedKey(problem: string): SerializationError {
  return new SerializationError(
    "UNSUPPORTED_KEY",
    `A key ${problem}, so it cannot be compared by value. Keys may be primitives, Dates and typed arrays, and ` +
      "arrays, objects, Sets and Maps of those. Derive such a key first, with keyBy or map, or use registerClass.",
  );
}
