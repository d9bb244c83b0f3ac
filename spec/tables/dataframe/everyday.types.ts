import { type DataFrame, Observation, type RDD, type Row } from "lineal";
import { col, sum } from "lineal/functions";
import { expectTypeOf } from "vitest";

type Trip = { zone: string; fare: number; tip: number | null };
declare const trips: DataFrame<Trip>;
declare function rowOf<T>(frame: DataFrame<T>): T;

expectTypeOf(trips.tail(1)).toEqualTypeOf<Promise<Trip[]>>();
expectTypeOf(trips.toJSON()).toEqualTypeOf<RDD<string>>();
expectTypeOf(trips.checkpoint()).toEqualTypeOf<Promise<DataFrame<Trip>>>();
expectTypeOf(rowOf(trips.localCheckpoint(false).repartitionByRange(2, col("fare").desc()))).toEqualTypeOf<Trip>();
expectTypeOf(
  rowOf(trips.observe(new Observation(), sum("fare")).stat.sampleBy("zone", { a: 1 })),
).toEqualTypeOf<Trip>();
expectTypeOf(trips.stat.approxQuantile("tip", [0.5], 0)).toEqualTypeOf<Promise<number[]>>();
expectTypeOf(trips.approxQuantile(["fare", "tip"], [0.5], 0)).toEqualTypeOf<Promise<number[][]>>();
expectTypeOf(rowOf(trips.stat.freqItems(["zone", "tip"]))).toEqualTypeOf<{
  zone_freqItems: string[];
  tip_freqItems: (number | null)[];
}>();
expectTypeOf(rowOf(trips.groupingSets([["zone"], []], "zone").count())).toEqualTypeOf<{
  zone: string | null;
  count: number;
}>();
expectTypeOf(rowOf(trips.select("zone").lateralJoin(trips.select("fare"), undefined, "left"))).toEqualTypeOf<{
  zone: string;
  fare: number | null;
}>();
expectTypeOf(rowOf(trips.select(trips.colRegex(/e/)))).toEqualTypeOf<Row>();

// @ts-expect-error A zone is text.
void trips.stat.corr("zone", "fare");
// @ts-expect-error There is no such column.
trips.crosstab("zone", "fair");
// @ts-expect-error It is not an aggregate.
trips.observe(new Observation(), col("fare"));
