import { arrayType, BINARY, DOUBLE, isIntegral, isNumeric, LONG } from "../../columns/types.js";
import type { Integer } from "../../columns/value.js";
import type { AggregateCall } from "../../expressions/aggregate-call.js";
import { BoxedAccumulator } from "./accumulators/boxed.js";
import { type AggregateDefinition, constantOf, firstArgument } from "./definition.js";
import { CountMinLayout } from "./sketches/count-min.js";

const LEAST_ERROR = 1e-5;

const layoutOf = (call: AggregateCall): CountMinLayout =>
  new CountMinLayout(Number(constantOf(call, 1)), Number(constantOf(call, 2)), constantOf(call, 3) as Integer); // It is a long.

export const countMinSketch: AggregateDefinition = {
  kind: "aggregate",
  name: "count_min_sketch",
  doc: "A count-min sketch of whole numbers, strings or bytes, in Spark's binary form. It tells about how often a value occurs.",
  arity: [4, 4],
  empty: (call) => layoutOf(call).serialize(new Float64Array(layoutOf(call).cells)),
  resolve(args) {
    const { type } = args.at(0);
    if (!isIntegral(type) && type.kind !== "string" && type.kind !== "binary")
      args.mismatch(0, "an integer, a string or binary");
    const [error, confidence] = [args.constant(1, DOUBLE, isNumeric), args.constant(2, DOUBLE, isNumeric)];
    if (!(Number(error.value) >= LEAST_ERROR && Number(error.value) < Infinity))
      args.invalid(1, `at least ${LEAST_ERROR}`);
    if (!(Number(confidence.value) > 0 && Number(confidence.value) < 1)) args.invalid(2, "between 0 and 1");
    return { args: [args.at(0), error, confidence, args.constant(3, LONG, isIntegral)], type: BINARY };
  },
  reads: firstArgument,
  accumulator(call) {
    const layout = layoutOf(call);
    return new BoxedAccumulator<Float64Array>({
      inputTypes: [call.args[0]!.type],
      stateType: arrayType(DOUBLE),
      empty: () => new Float64Array(layout.cells),
      add: (table, [item]) => layout.add(table, item as Integer | string | Uint8Array), // `resolve` has seen to that.
      merge: (table, saved: readonly number[]) => saved.forEach((count, i) => void (table[i]! += count)),
      save: (table) => Array.from(table),
      value: (table) => layout.serialize(table),
      bytes: (table) => 100 + table.byteLength,
    });
  },
};
