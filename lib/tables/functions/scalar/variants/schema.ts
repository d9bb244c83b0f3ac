import type { DataType } from "../../../columns/data-type.js";
import { compareStrings } from "../../../columns/ordering.js";
import { sqlTypeName, quoteName } from "../../../columns/type-names.js";
import {
  arrayType,
  decimalType,
  DOUBLE,
  field,
  isNumeric,
  MAX_PRECISION,
  NULL,
  structType,
  typesEqual,
  VARIANT,
} from "../../../columns/types.js";
import { typeOfAtom, type Variant } from "../../../columns/variant.js";
import { asDecimal, commonType, isDatetime } from "../../../expressions/coercion.js";

/** The narrowest type that holds a variant's content. */
export function variantType(variant: Variant): DataType {
  if (variant[0] === "array") return arrayType(variant[1].map(variantType).reduce((a, b) => mergedType(a, b), NULL));
  if (variant[0] === "object") return structType(variant[1].map(([key, value]) => field(key, variantType(value))));
  return typeOfAtom(variant);
}

/** The type that holds the values of two, or `fallback` where they have nothing in common. Structs pool their fields. */
export function mergedType(a: DataType, b: DataType, fallback = VARIANT): DataType {
  if (a.kind === "null" || typesEqual(a, b)) return b;
  if (b.kind === "null") return a;
  if (a.kind === "array" && b.kind === "array") return arrayType(mergedType(a.element, b.element, fallback));
  if (a.kind === "struct" && b.kind === "struct") {
    const types = new Map(a.fields.map(({ name, type }) => [name, type]));
    for (const { name, type } of b.fields) types.set(name, mergedType(types.get(name) ?? NULL, type, fallback));
    return structType([...types].sort(([x], [y]) => compareStrings(x, y)).map(([name, type]) => field(name, type)));
  }
  if (isDatetime(a) && isDatetime(b)) return commonType([a, b])!;
  if (!isNumeric(a) || !isNumeric(b)) return fallback;
  if (commonType([a, b])!.kind !== "decimal") return DOUBLE;
  const [x, y] = [asDecimal(a), asDecimal(b)];
  const scale = Math.max(x.scale, y.scale);
  const precision = Math.max(x.precision - x.scale, y.precision - y.scale) + scale;
  return precision > MAX_PRECISION ? DOUBLE : decimalType(precision, scale);
}

/** As SQL writes a type, but with OBJECT for STRUCT. */
export function variantTypeName(type: DataType): string {
  if (type.kind === "array") return `ARRAY<${variantTypeName(type.element)}>`;
  if (type.kind !== "struct") return sqlTypeName(type);
  return `OBJECT<${type.fields.map(({ name, type }) => `${quoteName(name)}: ${variantTypeName(type)}`).join(", ")}>`;
}
