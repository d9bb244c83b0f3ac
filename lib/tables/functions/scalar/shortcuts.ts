/**
 * Longs and decimals are nearly always safe integers, on which a double's arithmetic is exact. Their kernels must take
 * bigints too, so V8 boxes every number that passes through them. These shortcuts keep the usual case in registers.
 */
import type { DataType } from "../../columns/data-type.js";
import { isIntegral } from "../../columns/types.js";
import { asDecimal } from "../../expressions/coercion.js";
import type { Form, Shortcut } from "./definition.js";

/** The largest power of ten that a double holds exactly. */
const MAX_EXPONENT = 22;

const isExact = (type: DataType): boolean => type.kind === "decimal" || isIntegral(type);
const scaleOf = (type: DataType): number => asDecimal(type).scale;

function within(type: DataType, source: string): Shortcut | undefined {
  if (type.kind === "decimal") return { source, below: Math.min(2 ** 53, Number(`1e${type.precision}`)) };
  return type.kind === "long"
    ? { source, below: 2 ** 53 }
    : type.kind === "int"
      ? { source, below: 2 ** 31 }
      : undefined;
}

const shifted = (operand: string, digits: number): string => (digits === 0 ? operand : `${operand} * 1e${digits}`);

/**
 * At most one operand is brought to a larger scale. It is then even, and so exact up to 2^54, beyond which the other
 * cannot bring the result back within the bound.
 */
export const additiveShortcut =
  (sign: "+" | "-"): Form["shortcut"] =>
  (types, type, a, b) => {
    if (!types.every(isExact) || !isExact(type)) return undefined;
    const [x, y, scale] = [scaleOf(types[0]!), scaleOf(types[1]!), scaleOf(type)];
    if (scale !== Math.max(x, y) || Math.abs(x - y) > MAX_EXPONENT) return undefined;
    return within(type, `${shifted(a, scale - x)} ${sign} ${shifted(b, scale - y)}`);
  };

/** Adding 0 turns -0 into 0. */
export const productShortcut: Form["shortcut"] = (types, type, a, b) =>
  types.every(isExact) && isExact(type) && scaleOf(type) === scaleOf(types[0]!) + scaleOf(types[1]!)
    ? within(type, `${a} * ${b} + 0`)
    : undefined;

export function castShortcut(from: DataType, to: DataType, value: string): Shortcut | undefined {
  if (!isExact(from)) return undefined;
  const scale = scaleOf(from);
  if (to.kind === "double") {
    return scale > MAX_EXPONENT ? undefined : { source: scale === 0 ? value : `${value} / 1e${scale}`, below: 2 ** 53 };
  }
  const digits = isExact(to) ? scaleOf(to) - scale : -1;
  return digits >= 0 && digits <= MAX_EXPONENT ? within(to, shifted(value, digits)) : undefined;
}
