import type { DataType } from "../../columns/data-type.js";
import { fitsPrecision, formatDecimal } from "../../columns/decimal.js";
import { fitsLong } from "../../columns/integer.js";
import { sqlTypeName } from "../../columns/type-names.js";
import { INT, LONG } from "../../columns/types.js";
import type { Integer } from "../../columns/value.js";
import { fail } from "./definition.js";

export function overflow(result: Integer, type: DataType): never {
  const advice = "Cast to a wider type first, or use a try_ function to get null.";
  if (type.kind === "decimal") {
    const text = formatDecimal(result, type.scale);
    fail("NUMERIC_VALUE_OUT_OF_RANGE", `The result ${text} does not fit in ${sqlTypeName(type)}. ${advice}`);
  }
  fail("ARITHMETIC_OVERFLOW", `The result ${result} does not fit in ${sqlTypeName(type)}. ${advice}`);
}

export const divisionByZero = (): never =>
  fail("DIVIDE_BY_ZERO", "Division by zero. Guard the divisor, or use try_divide or try_mod to get null.");

export const checkedInt = (result: Integer): number =>
  typeof result === "number" && (result | 0) === result ? result | 0 : overflow(result, INT);

export const checkedLong = (result: Integer): Integer =>
  typeof result === "number" || fitsLong(result) ? result : overflow(result, LONG);

/** Passes on an exact result, and fails if the type, which is any whose values are integers, cannot hold it. */
export function checkerFor(type: DataType): (result: Integer) => Integer {
  switch (type.kind) {
    case "byte":
    case "short": {
      const limit = type.kind === "byte" ? 2 ** 7 : 2 ** 15;
      return (result) => (result >= -limit && result < limit ? result : overflow(result, type));
    }
    case "int":
    case "date":
    case "yearMonthInterval":
      return checkedInt;
    case "decimal": {
      const { precision } = type;
      const limit = Number(`1e${precision}`);
      return (result) =>
        (typeof result === "number" ? Math.abs(result) < limit : fitsPrecision(result, precision))
          ? result
          : overflow(result, type);
    }
    default:
      return checkedLong;
  }
}
