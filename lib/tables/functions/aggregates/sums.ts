import { DataError } from "../../../base/errors/lineal-error.js";
import type { DataType } from "../../columns/data-type.js";
import { abs, divideRounding, fitsLong, multiply, powerOfTen } from "../../columns/integer.js";
import { sqlTypeName } from "../../columns/type-names.js";
import {
  dayTimeInterval,
  decimalType,
  DOUBLE,
  isIntegral,
  LONG,
  MAX_PRECISION,
  yearMonthInterval,
} from "../../columns/types.js";
import type { Integer } from "../../columns/value.js";
import type { AggregateCall } from "../../expressions/aggregate-call.js";
import type { Expression } from "../../expressions/expression.js";
import { coerce } from "../calls/call.js";
import type { Accumulator } from "./accumulators/accumulator.js";
import { ExactMean, ExactSum } from "./accumulators/exact-sum.js";
import { averaging, NumericAccumulator, type NumericFold, summing } from "./accumulators/numeric.js";
import type { Arguments } from "./arguments.js";
import type { AggregateDefinition } from "./definition.js";

const floatingSum = (): Accumulator => new NumericAccumulator(summing);

const floatingMean = (): Accumulator =>
  new NumericAccumulator(averaging, (state, at) => (state[at] === 0 ? null : state[at + 1]! / state[at]!));

/** A count and a product. */
const multiplying: NumericFold = {
  name: "product",
  inputs: 1,
  width: 2,
  add(state, at, x) {
    state[at + 1] = state[at]!++ === 0 ? x : state[at + 1]! * x;
  },
  merge(state, at, other) {
    state[at]! += other[0]!;
    state[at + 1]! *= other[1]!;
  },
};

function sumType(type: DataType): DataType {
  if (type.kind === "decimal") return decimalType(Math.min(type.precision + 10, MAX_PRECISION), type.scale);
  if (type.kind === "yearMonthInterval" || type.kind === "dayTimeInterval") return type;
  return isIntegral(type) ? LONG : DOUBLE;
}

/** The type of a value that lies between two others: any interval of the same family, or else a double. */
export function betweenType({ kind }: DataType): DataType {
  return kind === "yearMonthInterval" ? yearMonthInterval() : kind === "dayTimeInterval" ? dayTimeInterval() : DOUBLE;
}

function meanType(type: DataType): DataType {
  if (type.kind !== "decimal") return betweenType(type);
  return decimalType(Math.min(type.precision + 4, MAX_PRECISION), Math.min(type.scale + 4, MAX_PRECISION));
}

const surelyFitsBelow = (type: DataType): number =>
  type.kind === "decimal"
    ? Number(powerOfTen(Math.min(type.precision, 15)))
    : type.kind === "yearMonthInterval"
      ? 2 ** 31
      : 2 ** 53;

function fits(value: Integer, type: DataType): boolean {
  if (typeof value === "number" && Math.abs(value) < surelyFitsBelow(type)) return true;
  if (type.kind === "decimal") return abs(value) < powerOfTen(type.precision);
  return type.kind === "yearMonthInterval" ? value >= -(2 ** 31) && value < 2 ** 31 : fitsLong(value);
}

/** Sums are exact on the way, so only the end can overflow, whatever the order of the rows. */
function overflow({ name, type }: AggregateCall): null {
  if (name.startsWith("try_")) return null;
  throw new DataError(
    "ARITHMETIC_OVERFLOW",
    `The ${name} of a group overflows ${sqlTypeName(type)}. Cast the values to a wider type, ` +
      `or use try_${name === "sum" ? "sum" : "avg"} to get null instead.`,
  );
}

function exactMean(call: AggregateCall): Accumulator {
  const { type } = call;
  const input = call.args[0]!.type;
  const decimal = type.kind === "decimal" && input.kind === "decimal";
  const shift = decimal ? powerOfTen(type.scale - input.scale) : 1;
  return new ExactMean((sum, count) => {
    const mean = divideRounding(multiply(sum, shift), count);
    return fits(decimal ? mean : sum, type) ? mean : overflow(call);
  });
}

/** A timestamp counts as its seconds since 1970. */
const summand = (args: Arguments): Expression =>
  args.at(0).type.kind === "timestamp" ? coerce(args.at(0), DOUBLE) : args.numberOrInterval(0);

const sum = (name: string, doc: string): AggregateDefinition => ({
  kind: "aggregate",
  name,
  doc,
  arity: [1, 1],
  resolve: (args) => ({ args: [summand(args)], type: sumType(args.at(0).type) }),
  accumulator: (call) =>
    call.type.kind === "double"
      ? floatingSum()
      : new ExactSum((sum) => (fits(sum, call.type) ? sum : overflow(call)), surelyFitsBelow(call.type)),
});

const mean = (name: string, doc: string): AggregateDefinition => ({
  kind: "aggregate",
  name,
  doc,
  arity: [1, 1],
  resolve: (args) => ({ args: [summand(args)], type: meanType(args.at(0).type) }),
  accumulator: (call) => (call.type.kind === "double" ? floatingMean() : exactMean(call)),
});

const pairedMean = (name: string, doc: string, index: number): AggregateDefinition => ({
  kind: "aggregate",
  name,
  doc,
  arity: [2, 2],
  resolve: (args) => ({ args: [args.real(0), args.real(1)], type: DOUBLE }),
  reads: ({ args }) => ({ inputs: [args[index]!, args[1 - index]!], required: 2 }),
  accumulator: floatingMean,
});

export const sums: readonly AggregateDefinition[] = [
  sum("sum", "The sum of the values. It is an error if that overflows."),
  sum("try_sum", "The sum of the values, or null if that overflows."),
  { ...mean("avg", "The mean of the values."), aliases: ["mean"] },
  mean("try_avg", "The mean of the values, or null if their sum overflows."),
  {
    kind: "aggregate",
    name: "product",
    doc: "The product of the values, as a double.",
    arity: [1, 1],
    resolve: (args) => ({ args: [coerce(args.number(0), DOUBLE)], type: DOUBLE }),
    accumulator: () => new NumericAccumulator(multiplying, (state, at) => (state[at] === 0 ? null : state[at + 1]!)),
  },
  pairedMean("regr_avgy", "The mean of y over the pairs (y, x) in which neither is null.", 0),
  pairedMean("regr_avgx", "The mean of x over the pairs (y, x) in which neither is null.", 1),
];
