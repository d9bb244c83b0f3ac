import type { DataType } from "../../columns/data-type.js";
import { rescale } from "../../columns/decimal.js";
import { add, divide, divideRounding, multiply, powerOfTen, remainder, subtract } from "../../columns/integer.js";
import { decimalType, type DecimalType, isIntegral, LONG, MAX_PRECISION } from "../../columns/types.js";
import type { Integer } from "../../columns/value.js";
import { asDecimal } from "../../expressions/coercion.js";
import { type Argument, derived, type Form, staged } from "./definition.js";
import { checkerFor, divisionByZero } from "./overflow.js";
import { decimal } from "./parameters.js";
import { additiveShortcut, productShortcut } from "./shortcuts.js";

const LEAST_SCALE = 6;

/** A decimal type for a result. When 38 digits are too few, the fraction gives way, down to six digits. */
function adjusted(whole: number, scale: number): DecimalType {
  if (whole + scale <= MAX_PRECISION) return decimalType(whole + scale, scale);
  return decimalType(MAX_PRECISION, Math.max(MAX_PRECISION - whole, Math.min(scale, LEAST_SCALE)));
}

const wholeDigits = ({ precision, scale }: DecimalType): number => precision - scale;

/** Decimals keep their own types. An integer beside one becomes a decimal, and a literal one as short as it can be. */
function decimalOperands(args: readonly Argument[]): DataType[] | undefined {
  const other = args.find(({ type }) => type.kind === "decimal")?.type;
  if (!other || !args.every(({ type }) => type.kind === "decimal" || type.kind === "null" || isIntegral(type)))
    return undefined;
  return args.map((arg) => {
    if (arg.type.kind === "null") return other;
    const value = arg.isLiteral && isIntegral(arg.type) && arg.type.kind !== "byte" ? arg.constant() : null;
    return value === null ? asDecimal(arg.type) : decimalType(String(value).replace("-", "").length, 0);
  });
}

type Operation = (a: Integer, b: Integer) => Integer;

function decimalForm(
  result: (a: DecimalType, b: DecimalType) => DataType,
  operation: (a: DecimalType, b: DecimalType, scale: number) => Operation,
  name = "decimal",
): Form {
  const operands = (types: readonly DataType[]) => [asDecimal(types[0]!), asDecimal(types[1]!)] as const;
  return staged(
    [decimal, decimal],
    derived(name, (types) => result(...operands(types))),
    ({ types, type }) => {
      const compute = operation(...operands(types), asDecimal(type).scale);
      const check = checkerFor(type);
      return (a, b) => check(compute(a, b));
    },
    { coerce: decimalOperands },
  );
}

/** Brings both operands to the larger scale first. */
function aligned(operation: Operation, x: DecimalType, y: DecimalType): Operation {
  const scale = Math.max(x.scale, y.scale);
  const [up, across] = [powerOfTen(scale - x.scale), powerOfTen(scale - y.scale)];
  return x.scale === y.scale ? operation : (a, b) => operation(multiply(a, up), multiply(b, across));
}

const rounded = (operation: Operation, from: number, to: number): Operation =>
  from === to ? operation : (a, b) => rescale(operation(a, b), from, to);

const additive = (operation: Operation, whole: (a: number, b: number) => number): Form =>
  decimalForm(
    (x, y) => adjusted(whole(wholeDigits(x), wholeDigits(y)), Math.max(x.scale, y.scale)),
    (x, y, scale) => rounded(aligned(operation, x, y), Math.max(x.scale, y.scale), scale),
  );

const withCarry = (a: number, b: number): number => Math.max(a, b) + 1;

export const exactRemainder: Operation = (a, b) => (b === 0 ? divisionByZero() : remainder(a, b));
export const exactQuotient: Operation = (a, b) => (b === 0 ? divisionByZero() : divide(a, b));

export const exactPositiveModulo: Operation = (a, b) => {
  const left = exactRemainder(a, b);
  return left < 0 ? remainder(add(left, b), b) : left;
};

export const decimalSum: Form = { ...additive(add, withCarry), shortcut: additiveShortcut("+") };
export const decimalDifference: Form = { ...additive(subtract, withCarry), shortcut: additiveShortcut("-") };
export const decimalRemainder = additive(exactRemainder, Math.min);
export const decimalPositiveModulo = additive(exactPositiveModulo, Math.min);

export const decimalProduct: Form = {
  ...decimalForm(
    (x, y) => adjusted(wholeDigits(x) + wholeDigits(y) + 1, x.scale + y.scale),
    (x, y, scale) => rounded(multiply, x.scale + y.scale, scale),
  ),
  shortcut: productShortcut,
};

export const decimalRatio = decimalForm(
  (x, y) => adjusted(wholeDigits(x) + y.scale, Math.max(LEAST_SCALE, x.scale + y.precision + 1)),
  (x, y, scale) => {
    const shift = scale + y.scale - x.scale;
    const [up, down] = [powerOfTen(Math.max(shift, 0)), powerOfTen(Math.max(-shift, 0))];
    return (a, b) => (b === 0 ? divisionByZero() : divideRounding(multiply(a, up), multiply(b, down)));
  },
);

export const decimalQuotient = decimalForm(
  () => LONG,
  (x, y) => aligned(exactQuotient, x, y),
  "bigint",
);
