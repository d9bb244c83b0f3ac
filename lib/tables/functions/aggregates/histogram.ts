import type { DataType } from "../../columns/data-type.js";
import { fromDouble } from "../../columns/integer.js";
import { arrayType, DOUBLE, field, isTimestamp, structType } from "../../columns/types.js";
import type { Value } from "../../columns/value.js";
import { BoxedAccumulator } from "./accumulators/boxed.js";
import { type AggregateDefinition, constantOf, firstArgument } from "./definition.js";
import { type Bin, StreamingHistogram } from "./sketches/streaming-histogram.js";

const binsOf = (type: DataType): DataType => arrayType(structType([field("x", type), field("y", DOUBLE)]));

const typed = (center: number, { kind }: DataType): Value =>
  kind === "double" ? center : kind === "float" ? Math.fround(center) : fromDouble(center);

export const histogram: AggregateDefinition = {
  kind: "aggregate",
  name: "histogram_numeric",
  doc: "An approximate histogram with the given number of uneven bins: an array of their centres x and heights y.",
  arity: [2, 2],
  resolve(args) {
    const { type } = args.at(0);
    const value = type.kind === "date" || isTimestamp(type) ? args.at(0) : args.numberOrInterval(0);
    return { args: [value, args.integer(1, 2)], type: binsOf(value.type) };
  },
  reads: firstArgument,
  accumulator(call) {
    const { type } = call.args[0]!;
    const most = Number(constantOf(call, 1));
    return new BoxedAccumulator<StreamingHistogram>({
      inputTypes: [type],
      stateType: binsOf(DOUBLE),
      empty: () => new StreamingHistogram(most),
      add: (sketch, [value]) => sketch.add(Number(value)),
      merge: (sketch, saved: readonly Bin[]) => sketch.merge(saved),
      save: ({ bins }) => [...bins],
      value: ({ bins }) => (bins.length === 0 ? null : bins.map(([center, height]) => [typed(center, type), height])),
      bytes: ({ bins }) => 100 + bins.length * 80,
    });
  },
};
