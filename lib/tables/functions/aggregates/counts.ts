import { hasherFor } from "../../columns/hashing.js";
import { arrayType, BINARY, DOUBLE, field, INT, isNumeric, LONG, structType } from "../../columns/types.js";
import type { AggregateCall } from "../../expressions/aggregate-call.js";
import type { Accumulator } from "./accumulators/accumulator.js";
import { BoxedAccumulator } from "./accumulators/boxed.js";
import { counter, counting, type NumericFold } from "./accumulators/numeric.js";
import type { Arguments } from "./arguments.js";
import { type AggregateDefinition, constantOf, firstArgument, type Reads, type Signature } from "./definition.js";
import { HyperLogLog } from "./sketches/hyper-log-log.js";

const countingTrue: NumericFold = {
  ...counting,
  name: "countTrue",
  inputs: 1,
  add: (state, at, flag) => void (state[at]! += flag),
};

function distinctEstimator(call: AggregateCall): Accumulator {
  const { type } = call.args[0]!;
  const hash = hasherFor(type);
  const deviation = Number(constantOf(call, 1));
  return new BoxedAccumulator<HyperLogLog>({
    inputTypes: [type],
    stateType: structType([field("hashes", arrayType(INT)), field("registers", BINARY)]),
    empty: () => new HyperLogLog(deviation),
    add: (sketch, [value]) => sketch.add(hash(value!)),
    merge: (sketch, saved: ReturnType<HyperLogLog["save"]>) => sketch.merge(saved),
    save: (sketch) => sketch.save(),
    value: (sketch) => sketch.estimate(),
    bytes: (sketch) => sketch.bytes,
  });
}

export const counts: readonly AggregateDefinition[] = [
  {
    kind: "aggregate",
    name: "count",
    doc: "The number of rows in which no argument is null.",
    arity: [1, Infinity],
    empty: 0,
    resolve: (args) => ({ args: args.all, type: LONG }),
    reads({ args }: AggregateCall): Reads {
      const inputs = args.filter((arg) => arg.kind !== "literal" || arg.value === null);
      return { inputs, required: inputs.length };
    },
    accumulator: () => counter(counting),
  },
  {
    kind: "aggregate",
    name: "count_if",
    doc: "The number of rows for which the condition is true.",
    arity: [1, 1],
    empty: 0,
    resolve: (args) => ({ args: [args.boolean(0)], type: LONG }),
    accumulator: () => counter(countingTrue),
  },
  {
    kind: "aggregate",
    name: "regr_count",
    doc: "The number of pairs (y, x) in which neither is null.",
    arity: [2, 2],
    empty: 0,
    resolve: (args) => ({ args: [args.number(0), args.number(1)], type: LONG }),
    accumulator: () => counter(counting),
  },
  {
    kind: "aggregate",
    name: "approx_count_distinct",
    doc: "An estimate of the number of distinct values, with the given relative standard deviation (0.05 by default).",
    arity: [1, 2],
    empty: 0,
    resolve(args: Arguments): Signature {
      const deviation = args.constant(1, DOUBLE, isNumeric, 0.05);
      const value = Number(deviation.value);
      if (!(value >= 0.001 && value <= 0.39)) args.invalid(1, "from 0.001 to 0.39");
      return { args: [args.at(0), deviation], type: LONG };
    },
    format: (_call, args, head) => head(args.slice(0, 1)),
    reads: firstArgument,
    accumulator: distinctEstimator,
  },
];
