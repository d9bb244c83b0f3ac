import type { DataType } from "../../columns/data-type.js";
import { abs, add, multiply, negate, subtract } from "../../columns/integer.js";
import { DOUBLE, isFloating, isIntegral, isInterval, isNumeric, LONG } from "../../columns/types.js";
import type { Integer } from "../../columns/value.js";
import { commonType } from "../../expressions/coercion.js";
import { calendarNegation, calendarProduct, calendarRatio, calendarShifts } from "./calendar-intervals.js";
import { datetimeDifferences, intervalProduct, intervalRatio, shifts, swapped } from "./datetime-arithmetic.js";
import {
  decimalDifference,
  decimalPositiveModulo,
  decimalProduct,
  decimalQuotient,
  decimalRatio,
  decimalRemainder,
  decimalSum,
  exactPositiveModulo,
  exactQuotient,
  exactRemainder,
} from "./decimal-arithmetic.js";
import {
  type Argument,
  attempting,
  define,
  form,
  type Form,
  type FunctionDefinition,
  type Parameter,
  staged,
} from "./definition.js";
import { checkedInt, checkedLong, checkerFor, divisionByZero } from "./overflow.js";
import { calendarInterval, double, likeFirst, number } from "./parameters.js";
import { additiveShortcut, productShortcut } from "./shortcuts.js";

const signed: Parameter<Integer> = {
  name: "number or interval",
  accept: (type, _) => (isInterval(type) ? type : number.accept(type, _)),
};

/** Brings both operands to their common type if it passes a test, or else to `target`. Decimals have their own forms. */
const meeting =
  (test: (type: DataType) => boolean, target = (type: DataType): DataType => type) =>
  (args: readonly Argument[]): DataType[] | undefined => {
    const common = commonType(args.map(({ type }) => type));
    const type = common?.kind === "null" ? (test(DOUBLE) ? DOUBLE : LONG) : common;
    return type && type.kind !== "decimal" && test(type) ? [target(type), target(type)] : undefined;
  };

interface Operator {
  /** Exact on integers of any size. */
  readonly exact: (a: Integer, b: Integer) => Integer;
  readonly floating: (a: number, b: number) => number;
  /** The JavaScript operator that does what `floating` does. */
  readonly sign?: string;
  /** Kernels written out for the commonest types. Sharing code with other operators would stop their being inlined. */
  readonly int?: (a: number, b: number) => number;
  readonly long?: (a: Integer, b: Integer) => Integer;
  readonly shortcut?: Form["shortcut"];
}

type Binary = (a: Integer, b: Integer) => Integer;

function sameTyped({ exact, floating, sign, int, long, shortcut }: Operator, operand = number): Form {
  const kernelFor = (type: DataType): ((a: never, b: never) => Integer) => {
    if (type.kind === "double") return floating;
    if (type.kind === "float") return (a, b) => Math.fround(floating(a, b));
    const check = checkerFor(type);
    return (type.kind === "int" ? int : type.kind === "long" ? long : undefined) ?? ((a, b) => check(exact(a, b)));
  };
  // Only the types whose values may be bigints get a kernel that must take them.
  return staged([operand, operand], likeFirst, ({ type }) => kernelFor(type) as Binary, {
    coerce: meeting((type) => isNumeric(type) || (operand === signed && isInterval(type))),
    inline: ([type], a, b) => (sign && type!.kind === "double" ? `${a} ${sign} ${b}` : undefined),
    shortcut,
  });
}

const plus = define(
  "+",
  "The sum of two numbers or intervals, or a date or timestamp moved forward.",
  sameTyped(
    {
      exact: add,
      floating: (a, b) => a + b,
      sign: "+",
      int: (a, b) => checkedInt(a + b),
      long: (a, b) => checkedLong(add(a, b)),
      shortcut: additiveShortcut("+"),
    },
    signed,
  ),
  decimalSum,
  ...shifts(1),
  ...shifts(1).map(swapped),
  ...calendarShifts(1),
);

const minus = define(
  "-",
  "The difference of two numbers, intervals, dates or timestamps, or a date or timestamp moved back.",
  sameTyped(
    {
      exact: subtract,
      floating: (a, b) => a - b,
      sign: "-",
      int: (a, b) => checkedInt(a - b),
      long: (a, b) => checkedLong(subtract(a, b)),
      shortcut: additiveShortcut("-"),
    },
    signed,
  ),
  decimalDifference,
  ...datetimeDifferences,
  ...shifts(-1),
  ...calendarShifts(-1),
);

const times = define(
  "*",
  "The product of two numbers, or of an interval and a number.",
  sameTyped({
    exact: multiply,
    floating: (a, b) => a * b,
    sign: "*",
    int: (a, b) => checkedInt(multiply(a, b)),
    long: (a, b) => checkedLong(multiply(a, b)),
    shortcut: productShortcut,
  }),
  decimalProduct,
  intervalProduct,
  swapped(intervalProduct),
  calendarProduct,
  swapped(calendarProduct),
);

const over = define(
  "/",
  "Division that keeps the fraction: a decimal if the operands are exact and one is a decimal, and otherwise a double.",
  form([double, double], DOUBLE, (a, b) => (b === 0 ? divisionByZero() : a / b), {
    coerce: meeting(isNumeric, () => DOUBLE),
  }),
  decimalRatio,
  intervalRatio,
  calendarRatio,
);

const modulo = define(
  "% mod",
  "The remainder of a division, with the sign of the dividend.",
  sameTyped({
    exact: exactRemainder,
    floating: (a, b) => (b === 0 ? divisionByZero() : a % b),
    int: (a, b) => (b === 0 ? divisionByZero() : (a % b) | 0),
    long: exactRemainder,
  }),
  decimalRemainder,
);

function floatingPositiveModulo(a: number, b: number): number {
  const left = b === 0 ? divisionByZero() : a % b;
  return left < 0 ? (left + b) % b : left;
}

const unary = (exact: (a: Integer) => Integer, floating: (a: number) => number): Form =>
  staged([signed], likeFirst, ({ type }) => {
    const check = checkerFor(type);
    return isFloating(type) ? (a) => floating(Number(a)) : (a) => check(exact(a));
  });

export const arithmetic: FunctionDefinition[] = [
  plus,
  minus,
  times,
  over,
  modulo,
  define(
    "div",
    "Division that drops the fraction.",
    form([signed, signed], LONG, (a, b) => checkedLong(exactQuotient(a, b)), {
      coerce: meeting(
        (type) => isIntegral(type) || isInterval(type),
        (type) => (isInterval(type) ? type : LONG),
      ),
    }),
    decimalQuotient,
  ),
  define(
    "pmod",
    "The remainder of a division, made non-negative for a positive divisor.",
    sameTyped({ exact: exactPositiveModulo, floating: floatingPositiveModulo }),
    decimalPositiveModulo,
  ),
  define(
    "negative",
    "The value with its sign changed.",
    unary(negate, (a) => -a),
    calendarNegation,
  ),
  define(
    "positive",
    "The value as it is.",
    form([signed], likeFirst, (a) => a),
    form([calendarInterval], likeFirst, (a) => a),
  ),
  define("abs", "The value without its sign.", unary(abs, Math.abs)),
  attempting("try_add", plus),
  attempting("try_subtract", minus),
  attempting("try_multiply", times),
  attempting("try_divide", over),
  attempting("try_mod", modulo),
];
