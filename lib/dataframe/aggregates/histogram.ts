import type { DataType } from "../../columns/data-type.js";
import { fromDouble } from "../../columns/integer.js";
import { arrayType, DOUBLE, field, isTimestamp, structType } from "../../columns/types.js";
import type { Value } from "../../columns/value.js";
import { BoxedAccumulator } from "./accumulators/boxed.js";
import { type AggregateDefinition, constantOf, firstArgument } from "./definition.js";

type Bin = readonly [center: number, height: number];

const binsOf = (type: DataType): DataType => arrayType(structType([field("x", type), field("y", DOUBLE)]));

/** Ben-Haim and Tom-Tov's streaming histogram: a new bin for each value, and then the closest two become one. */
function insert(bins: Bin[], [center, height]: Bin, most: number): void {
  const place = bins.findLastIndex(([x]) => x < center) + 1;
  if (bins[place]?.[0] === center) bins[place] = [center, bins[place][1] + height];
  else bins.splice(place, 0, [center, height]);
  if (bins.length <= most) return;
  const gap = (i: number): number => bins[i + 1]![0] - bins[i]![0];
  let closest = 0;
  for (let i = 1; i < most; i++) if (gap(i) < gap(closest)) closest = i;
  const [[x1, y1], [x2, y2]] = [bins[closest]!, bins[closest + 1]!];
  bins.splice(closest, 2, [x1 * (y1 / (y1 + y2)) + (x2 / (y1 + y2)) * y2, y1 + y2]);
}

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
    return new BoxedAccumulator<Bin[]>({
      inputTypes: [type],
      stateType: binsOf(DOUBLE),
      empty: () => [],
      add: (bins, [value]) => insert(bins, [Number(value), 1], most),
      merge: (bins, saved: readonly Bin[]) => saved.forEach((bin) => insert(bins, bin, most)),
      save: (bins) => [...bins],
      value: (bins) => (bins.length === 0 ? null : bins.map(([center, height]) => [typed(center, type), height])),
      bytes: (bins) => 100 + bins.length * 80,
    });
  },
};
