import { DataError } from "../../../base/errors/lineal-error.js";
import type { DataType } from "../../columns/data-type.js";
import { fromDouble } from "../../columns/integer.js";
import { compareDoubles } from "../../columns/ordering.js";
import { arrayType, BOOLEAN, DOUBLE, isInterval, isNumeric, isTimestamp, LONG } from "../../columns/types.js";
import type { Integer, Value } from "../../columns/value.js";
import type { AggregateCall } from "../../expressions/aggregate-call.js";
import { literal } from "../../expressions/constructors.js";
import type { Expression, Literal } from "../../expressions/expression.js";
import type { Accumulator } from "./accumulators/accumulator.js";
import { BoxedAccumulator } from "./accumulators/boxed.js";
import { Samples } from "./accumulators/samples.js";
import { tally } from "./accumulators/tally.js";
import { Arguments } from "./arguments.js";
import { type AggregateDefinition, constantOf, firstArgument, type Signature } from "./definition.js";
import { QuantileSketch } from "./sketches/quantile-sketch.js";
import { selectorOf } from "./sketches/select.js";
import { betweenType } from "./sums.js";

/** Finds a percentile among `count` sorted values. */
type Method = (fraction: number, count: number, at: (rank: number) => number) => number;

const continuous: Method = (fraction, count, at) => {
  const position = (count - 1) * fraction;
  const [below, above] = [Math.floor(position), Math.ceil(position)];
  const low = at(below);
  const high = above === below ? low : at(above);
  return low === high ? low : (above - position) * low + (position - below) * high;
};

const discrete: Method = (fraction, count, at) => at(Math.max(0, Math.ceil(count * fraction) - 1));

/** One fraction, or an array of them. */
function fractionsArgument(args: Arguments, index: number): Literal {
  const many = args.at(index).type.kind === "array";
  const accept = (type: DataType): boolean => isNumeric(type.kind === "array" ? type.element : type);
  const fractions = args.constant(index, many ? arrayType(DOUBLE) : DOUBLE, accept);
  const valid = listOf(fractions.value).every((value) => typeof value === "number" && value >= 0 && value <= 1);
  return valid ? fractions : args.invalid(index, "from 0 to 1");
}

const listOf = (fractions: Value) => (Array.isArray(fractions) ? fractions : [fractions]) as number[]; // As resolved.

const shapedLike = (fractions: Literal, type: DataType): DataType =>
  fractions.type.kind === "array" ? arrayType(type) : type;

const measured = (args: Arguments): Expression => (isInterval(args.at(0).type) ? args.at(0) : args.real(0));

/** Gives the result from the number of values and a way to get each by its rank. */
function finisher(call: AggregateCall, fractions: Value, method: Method) {
  const whole = isInterval(call.args[0]!.type);
  return (count: number, at: (rank: number) => number): Value => {
    const results = listOf(fractions).map((fraction) => method(fraction, count, at));
    const typed = whole ? results.map(fromDouble) : results;
    return Array.isArray(fractions) ? (typed.length === 0 ? null : typed) : typed[0]!;
  };
}

function exact(call: AggregateCall, fractions: Value, method: Method, descending = false): Accumulator {
  const finish = finisher(call, fractions, method);
  return new Samples((values) => {
    const at = selectorOf(values, listOf(fractions).length * 2);
    return finish(values.length, descending ? (rank) => at(values.length - 1 - rank) : at);
  });
}

function weighted(call: AggregateCall): Accumulator {
  const finish = finisher(call, constantOf(call, 1), continuous);
  return tally([call.args[0]!.type, LONG], (counted) => {
    if (counted.some(([, times]) => times < 0)) {
      throw new DataError("NEGATIVE_VALUES_IN_FREQUENCY_EXPRESSION", "A frequency given to percentile is negative.");
    }
    const sorted = counted
      .map(([value, times]) => [Number(value), times] as const)
      .sort(([a], [b]) => compareDoubles(a, b));
    const count = sorted.reduce((sum, [, times]) => sum + times, 0);
    return count === 0 ? null : finish(count, (rank) => sorted.find(([, times]) => (rank -= times) < 0)![0]);
  });
}

function approximate(call: AggregateCall): Accumulator {
  const { type } = call.args[0]!;
  const fractions = constantOf(call, 1);
  return new BoxedAccumulator<QuantileSketch>({
    inputTypes: [type],
    stateType: arrayType(arrayType(type)),
    empty: () => new QuantileSketch(Number(constantOf(call, 2))),
    add: (sketch, [value]) => sketch.add(value as Integer), // Every accepted type is held as a number or a bigint.
    merge: (sketch, saved: Integer[][]) => sketch.merge(saved),
    save: (sketch) => sketch.save(),
    value(sketch) {
      const quantiles = sketch.quantiles(listOf(fractions));
      return quantiles.length === 0 ? null : Array.isArray(fractions) ? quantiles : quantiles[0]!;
    },
    bytes: (sketch) => sketch.bytes,
  });
}

const orderedSet = (name: string, doc: string, method: Method): AggregateDefinition => ({
  kind: "aggregate",
  name,
  doc,
  arity: [1, 1],
  accepts: "WITHIN GROUP",
  holistic: true,
  resolve(args) {
    const { value, descending } = args.soleKey(1);
    const fractions = fractionsArgument(args, 0);
    return {
      args: [measured(new Arguments(name, [value])), fractions, literal(descending, BOOLEAN)],
      type: shapedLike(fractions, betweenType(value.type)),
    };
  },
  format: (call, [value, fraction], head) =>
    `${head([fraction!])} WITHIN GROUP (ORDER BY ${value}${constantOf(call, 2) ? " DESC" : ""})`,
  reads: firstArgument,
  accumulator: (call) => exact(call, constantOf(call, 1), method, constantOf(call, 2) === true),
});

const isWeighted = (call: AggregateCall): boolean => constantOf(call, 2) !== 1;

export const percentiles: readonly AggregateDefinition[] = [
  {
    kind: "aggregate",
    name: "median",
    doc: "The exact median.",
    arity: [1, 1],
    holistic: true,
    resolve: (args) => ({ args: [measured(args)], type: betweenType(args.at(0).type) }),
    accumulator: (call) => exact(call, 0.5, continuous),
  },
  {
    kind: "aggregate",
    name: "percentile",
    doc: "The exact percentile at a fraction, or at each of an array of them. A third argument weighs each row.",
    arity: [2, 3],
    holistic: true,
    resolve(args: Arguments): Signature {
      const fractions = fractionsArgument(args, 1);
      return {
        args: [measured(args), fractions, args.all.length > 2 ? args.long(2) : literal(1, LONG)],
        type: shapedLike(fractions, betweenType(args.at(0).type)),
      };
    },
    reads: (call) => (isWeighted(call) ? { inputs: [call.args[0]!, call.args[2]!], required: 2 } : firstArgument(call)),
    accumulator: (call) => (isWeighted(call) ? weighted(call) : exact(call, constantOf(call, 1), continuous)),
  },
  orderedSet("percentile_cont", "The percentile of the WITHIN GROUP key, interpolated between two values.", continuous),
  orderedSet("percentile_disc", "The first value of the WITHIN GROUP key that reaches the percentile.", discrete),
  {
    kind: "aggregate",
    name: "percentile_approx",
    aliases: ["approx_percentile"],
    doc: "A value near the percentile, in little memory. Its rank is off by about 1 / accuracy (10,000 by default).",
    arity: [2, 3],
    holistic: true,
    resolve(args: Arguments): Signature {
      const { type } = args.at(0);
      const value = type.kind === "date" || isTimestamp(type) ? args.at(0) : args.numberOrInterval(0);
      const fractions = fractionsArgument(args, 1);
      return { args: [value, fractions, args.integer(2, 1, 10_000)], type: shapedLike(fractions, value.type) };
    },
    reads: firstArgument,
    accumulator: approximate,
  },
];
