import { types } from "node:util";
import { DataError } from "../../../base/errors/lineal-error.js";
import type { DataType } from "../../columns/data-type.js";
import { ANY_LONG } from "../../columns/marks.js";
import {
  arrayType,
  BINARY,
  BOOLEAN,
  decimalType,
  DOUBLE,
  field,
  LONG,
  mapType,
  MAX_PRECISION,
  NULL,
  STRING,
  structType,
  TIMESTAMP,
} from "../../columns/types.js";
import { brief } from "../invalid-argument.js";

type Sort = "string" | "boolean" | "number" | "date" | "binary" | "array" | "map" | "object";

const MAX_DEPTH = 100;

function sortOf(value: unknown): Sort | undefined {
  if (typeof value === "string") return "string";
  if (typeof value === "number" || typeof value === "bigint") return "number";
  if (typeof value === "boolean") return "boolean";
  if (Array.isArray(value)) return "array";
  if (types.isDate(value)) return "date";
  if (types.isUint8Array(value)) return "binary";
  if (types.isMap(value)) return "map";
  return Object.prototype.toString.call(value) === "[object Object]" ? "object" : undefined;
}

export const isObject = (value: unknown): value is Record<string, unknown> => sortOf(value) === "object";

/** The one type that holds all these values. Numbers are bigint if every one is whole, and otherwise double. */
export function inferType(values: readonly unknown[], subject: string, depth = 0): DataType {
  const present = values.filter((value) => value !== null && value !== undefined);
  if (present.length === 0) return NULL;
  const sort = sortOf(present[0]);
  const refuse = (problem: string): DataError => new DataError("CANNOT_INFER_TYPE", `${subject} ${problem}`);
  if (sort === undefined) throw refuse(`is ${brief(present[0])}, which no column type can hold.`);
  if (depth > MAX_DEPTH) throw refuse(`is nested more than ${MAX_DEPTH} deep. Does it contain itself?`);
  const odd = present.find((value) => sortOf(value) !== sort);
  if (odd !== undefined) {
    const where = depth === 0 ? ` in row ${values.indexOf(odd)}` : "";
    throw refuse(`has ${brief(present[0])}, but ${brief(odd)}${where}. Convert its values to one type.`);
  }
  const inner = (parts: readonly unknown[], name = subject): DataType => inferType(parts, name, depth + 1);
  // Each cast below states what `sort` has just established for every value.
  switch (sort) {
    case "string":
      return STRING;
    case "boolean":
      return BOOLEAN;
    case "date":
      return TIMESTAMP;
    case "binary":
      return BINARY;
    case "number":
      return numberType(present as (number | bigint)[]);
    case "array":
      return arrayType(inner(present.flat()));
    case "map": {
      const entries = (present as Map<unknown, unknown>[]).flatMap((map) => [...map]);
      return mapType(inner(entries.map(([key]) => key)), inner(entries.map(([, value]) => value)));
    }
    case "object":
      return structType(columnsOf(present as object[]).map(([name, parts]) => field(name, inner(parts))));
  }
}

function numberType(values: readonly (number | bigint)[]): DataType {
  if (values.some((value) => typeof value === "number" && (!Number.isSafeInteger(value) || Object.is(value, -0))))
    return DOUBLE;
  const huge = values.some((value) => typeof value === "bigint" && BigInt.asIntN(64, value) !== value);
  if (huge) return decimalType(MAX_PRECISION, 0);
  return values.some((value) => typeof value === "bigint") ? ANY_LONG : LONG;
}

/** Every key of any of the objects, in the order met, with each object's value for it. */
export function columnsOf(objects: readonly object[]): [name: string, values: unknown[]][] {
  const names = new Set<string>();
  for (const object of objects) for (const name of Object.keys(object)) names.add(name);
  return [...names].map((name) => [
    name,
    objects.map((object) => (Object.hasOwn(object, name) ? Reflect.get(object, name) : null)),
  ]);
}
