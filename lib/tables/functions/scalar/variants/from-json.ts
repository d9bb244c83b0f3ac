import { readDecimal } from "../../../columns/decimal.js";
import { abs, fitsLong } from "../../../columns/integer.js";
import { MAX_PRECISION } from "../../../columns/types.js";
import { decimalVariant, type Variant, VARIANT_NULL, type VariantMember } from "../../../columns/variant.js";
import { isObject, type Json, membersOf, Numeral, writtenMembers } from "../../../formats/json/json-value.js";
import { objectVariant } from "./casts.js";

/** Parsed JSON as a variant, with every digit that a decimal can hold. Undefined if an object repeats a key. */
export function variantOfJson(json: Json): Variant | undefined {
  if (json === null) return VARIANT_NULL;
  if (typeof json === "boolean") return ["boolean", json];
  if (typeof json === "string") return ["string", json];
  if (typeof json === "number" || json instanceof Numeral)
    return numberVariant(json instanceof Numeral ? json.text : String(json));
  if (!isObject(json)) {
    const elements = json.map(variantOfJson);
    return elements.every((element) => element !== undefined) ? ["array", elements] : undefined;
  }
  const members = membersOf(json).map(([key, value]) => [key, variantOfJson(value)] as const);
  const isWhole = members.every((member): member is VariantMember => member[1] !== undefined);
  return isWhole && !writtenMembers.has(json) ? objectVariant(members) : undefined;
}

function numberVariant(text: string): Variant {
  const exact = /^-?[\d.]+$/.test(text) ? readDecimal(text) : undefined;
  if (!exact || exact.scale > MAX_PRECISION || String(abs(exact.unscaled)).length > MAX_PRECISION)
    return ["double", Number(text)];
  return !text.includes(".") && fitsLong(exact.unscaled)
    ? ["long", exact.unscaled]
    : decimalVariant(exact.unscaled, exact.scale);
}
