import { AnalysisError } from "../../../base/errors/lineal-error.js";
import type { DataType } from "../../columns/data-type.js";
import { sqlTypeName } from "../../columns/type-names.js";
import { BOOLEAN, DOUBLE, isFloating, isIntegral, isInterval, isNumeric, LONG } from "../../columns/types.js";
import type { Value } from "../../columns/value.js";
import type { SortKey } from "../../expressions/aggregate-call.js";
import { isOrderable } from "../../expressions/coercion.js";
import { literal } from "../../expressions/constructors.js";
import type { Expression, Literal } from "../../expressions/expression.js";
import { coerce } from "../calls/call.js";
import { isFoldable } from "../calls/determinism.js";
import { evaluateConstant } from "../calls/evaluate.js";

/** The constants of aggregates are numbers, flags and delimiters, which need no clock. */
const TIMELESS = { timeZone: "UTC", now: 0, partitionId: 0 };

/** The arguments of one call. Each method gives an argument in the form it names, or says what is wrong with it. */
export class Arguments {
  constructor(
    readonly name: string,
    readonly all: readonly Expression[],
    /** The keys of WITHIN GROUP (ORDER BY ...). */
    readonly order: readonly SortKey[] = [],
  ) {}

  at(index: number): Expression {
    return this.all[index]!;
  }

  orderable(index: number): Expression {
    return isOrderable(this.at(index).type) ? this.at(index) : this.mismatch(index, "of a type that has an order");
  }

  boolean(index: number): Expression {
    return this.converted(index, BOOLEAN, ({ kind }) => kind === "boolean", "a boolean");
  }

  long(index: number): Expression {
    return this.converted(index, LONG, isIntegral, "an integer");
  }

  /** A number of any type. Text and untyped nulls become doubles. */
  number(index: number, expected = "a number"): Expression {
    return isNumeric(this.at(index).type) ? this.at(index) : this.converted(index, DOUBLE, () => false, expected);
  }

  numberOrInterval(index: number): Expression {
    return isInterval(this.at(index).type) ? this.at(index) : this.number(index, "a number or an interval");
  }

  /** A number that is stored as its own value, which a decimal is not. */
  real(index: number): Expression {
    const arg = this.number(index);
    return isIntegral(arg.type) || isFloating(arg.type) ? arg : coerce(arg, DOUBLE);
  }

  /** A constant of the given type, or the fallback if the call stops short of it. Only a null fallback allows null. */
  constant(index: number, type: DataType, accept: (type: DataType) => boolean, fallback?: Value): Literal {
    if (index >= this.all.length) return literal(fallback ?? null, type);
    const expected = `a constant of type ${sqlTypeName(type)}`;
    if (!isFoldable(this.at(index))) this.invalid(index, expected);
    const value = evaluateConstant(this.converted(index, type, accept, expected), TIMELESS);
    return value === null && fallback !== null ? this.invalid(index, `${expected}, not null`) : literal(value, type);
  }

  flag(index: number): boolean {
    return this.constant(index, BOOLEAN, ({ kind }) => kind === "boolean", false).value === true;
  }

  /** A constant integer that is at least `least`. */
  integer(index: number, least: number, fallback?: number): Literal {
    const constant = this.constant(index, LONG, isIntegral, fallback);
    return Number(constant.value) >= least ? constant : this.invalid(index, `at least ${least}`);
  }

  /** The one key of WITHIN GROUP, for a function that then takes this many arguments. */
  soleKey(arity: number): SortKey {
    if (this.order.length === 1 && this.all.length === arity) return this.order[0]!;
    throw new AnalysisError(
      "INVALID_WITHIN_GROUP_EXPRESSION",
      `Write ${this.name}(${arity === 0 ? "" : "fraction"}) WITHIN GROUP (ORDER BY value), with exactly one key.`,
    );
  }

  mismatch(index: number, expected: string): never {
    return this.invalid(index, `${expected}, but it is of type ${sqlTypeName(this.at(index).type)}`);
  }

  invalid(index: number, expected: string): never {
    throw new AnalysisError("DATATYPE_MISMATCH", `Argument ${index + 1} of ${this.name} must be ${expected}.`);
  }

  private converted(index: number, type: DataType, accept: (type: DataType) => boolean, expected: string): Expression {
    const arg = this.at(index);
    const convertible = accept(arg.type) || arg.type.kind === "string" || arg.type.kind === "null";
    return convertible ? coerce(arg, type) : this.mismatch(index, expected);
  }
}
