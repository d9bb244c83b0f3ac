import type { DataType } from "../../../columns/data-type.js";
import { compareStrings } from "../../../columns/ordering.js";
import type { TimeZone } from "../../../columns/time-zone.js";
import { sqlTypeName } from "../../../columns/type-names.js";
import { isIntegral } from "../../../columns/types.js";
import type { Integer, Value } from "../../../columns/value.js";
import {
  type AtomicVariant,
  decimalVariant,
  typeOfAtom,
  type Variant,
  VARIANT_NULL,
  variantJson,
  type VariantMember,
} from "../../../columns/variant.js";
import { canCast } from "../../../expressions/coercion.js";
import { fail } from "../definition.js";
import type { Entries, List, Present } from "../parameters.js";

export const objectVariant = (members: readonly VariantMember[]): Variant => [
  "object",
  members.toSorted(([a], [b]) => compareStrings(a, b)),
];

/** Wraps the values of a type. Structs and maps become objects. */
export function toVariant(type: DataType): (value: Value) => Variant {
  const wrap = presentToVariant(type) as (value: Value) => Variant; // The type says what it will meet.
  return (value) => (value === null ? VARIANT_NULL : wrap(value));
}

function presentToVariant(type: DataType): (value: never) => unknown {
  switch (type.kind) {
    case "variant":
      return (variant) => variant;
    case "decimal":
      return (unscaled: Integer) => decimalVariant(unscaled, type.scale);
    case "array": {
      const element = toVariant(type.element);
      return (elements: List) => ["array", elements.map(element)];
    }
    case "map": {
      const wrap = toVariant(type.value);
      return (entries: Entries) => objectVariant(entries.map(([key, value]) => [String(key), wrap(value)]));
    }
    case "struct": {
      const fields = type.fields.map(({ name, type }) => ({ name, wrap: toVariant(type) }));
      return (values: List) => objectVariant(fields.map(({ name, wrap }, i) => [name, wrap(values[i]!)]));
    }
    default:
      return (value) => [isIntegral(type) ? "long" : type.kind, value];
  }
}

/** A lenient cast between two plain types. */
type PlainCast = (from: DataType, to: DataType) => (value: Present) => Value;

/** Casts variants to a type. A variant's null gives null, and so does a part that does not fit if it is `lenient`. */
export function fromVariant(
  to: DataType,
  zone: TimeZone,
  lenient: boolean,
  plainCast: PlainCast,
): (variant: Variant) => Value {
  const inner = (type: DataType) => fromVariant(type, zone, lenient, plainCast);
  const attempt = ((): ((variant: Variant) => Value | undefined) => {
    switch (to.kind) {
      case "array": {
        const element = inner(to.element);
        return ([kind, elements]) => (kind === "array" ? elements.map(element) : undefined);
      }
      case "map": {
        const convert = inner(to.value);
        return ([kind, members]) =>
          kind === "object" ? members.map(([key, value]) => [key, convert(value)]) : undefined;
      }
      case "struct": {
        const fields = to.fields.map(({ name, type }) => ({ name, convert: inner(type) }));
        return ([kind, members]) =>
          kind === "object"
            ? fields.map(({ name, convert }) => {
                const member = members.find(([key]) => key === name);
                return member ? convert(member[1]) : null;
              })
            : undefined;
      }
      default:
        return (variant) => {
          if (variant[0] !== "array" && variant[0] !== "object") return castAtom(variant, to, plainCast);
          return to.kind === "string" ? variantJson(variant, zone) : undefined;
        };
    }
  })();
  if (to.kind === "variant") return (variant) => variant;
  return (variant) => {
    if (variant[0] === "null") return null;
    return attempt(variant) ?? (lenient ? null : misfit(variantJson(variant, zone), to));
  };
}

function castAtom(atom: AtomicVariant, to: DataType, plainCast: PlainCast): Value {
  const from = typeOfAtom(atom);
  return canCast(from, to) ? plainCast(from, to)(atom[1]!) : null;
}

const misfit = (json: string, to: DataType): never =>
  fail(
    "INVALID_VARIANT_CAST",
    `The variant ${json.length > 100 ? `${json.slice(0, 100)}...` : json} cannot be cast to ${sqlTypeName(to)}. ` +
      "Use try_variant_get or try_cast to get null for it.",
  );
