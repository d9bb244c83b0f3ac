import * as fc from "fast-check";
import * as t from "io-ts";
import { type DataFrame, type RDD, Session } from "lineal";
import {
  arbitraryOf,
  assertRDDEquals,
  checkAggregator,
  checkDataFramePipeline,
  checkPipeline,
  checkReducer,
  dataFrames,
  rdds,
  skewedPairs,
} from "lineal/testing";
import { expectTypeOf } from "vitest";

const session = Session.builder().getOrCreate();
const Sale = t.type({ shop: t.string, amount: t.number });
type Sale = t.TypeOf<typeof Sale>;

expectTypeOf(arbitraryOf(Sale)).toEqualTypeOf<fc.Arbitrary<Sale>>();
expectTypeOf(skewedPairs(t.string, fc.nat())).toEqualTypeOf<fc.Arbitrary<[string, number]>>();
expectTypeOf(rdds(session, Sale)).toEqualTypeOf<fc.Arbitrary<RDD<Sale>>>();
expectTypeOf(dataFrames(session, Sale)).toEqualTypeOf<fc.Arbitrary<DataFrame<Sale>>>();

void checkPipeline({
  input: Sale,
  pipeline: (sales) => sales.map((sale) => sale.amount),
  model: (sales) => sales.map((sale) => sale.amount),
});
void checkPipeline({ input: fc.nat(), pipeline: async (numbers) => numbers.map((n) => n.toFixed()) });
// Whole numbers are branded, and their sums are not.
void checkReducer(t.Int, (a: number, b: number) => a + b);
void checkPipeline({
  input: t.tuple([t.string, t.Int]),
  pipeline: (pairs: RDD<[string, number]>) => pairs.reduceByKey((a, b) => a + b),
});
void checkAggregator(t.string, { zero: 0, add: (total, word) => total + word.length, merge: (a, b) => a + b });
void checkDataFramePipeline({
  input: Sale,
  pipeline: (sales) => sales.select("shop"),
  model: (sales) => sales.map(({ shop }) => ({ shop })),
});

// @ts-expect-error The pipeline takes other records.
void checkPipeline({ input: Sale, pipeline: (words: RDD<string>) => words });
// @ts-expect-error There is no such column.
void checkDataFramePipeline({ input: Sale, pipeline: (sales) => sales.select("city") });
// @ts-expect-error The records are numbers.
void assertRDDEquals(session.range(1), ["0"]);

void checkPipeline({
  inputs: { sales: Sale, bonuses: fc.nat() },
  pipeline: ({ sales, bonuses }) => sales.cartesian(bonuses).map(([sale, bonus]) => sale.amount + bonus),
  model: ({ sales, bonuses }) => sales.flatMap(({ amount }) => bonuses.map((bonus) => amount + bonus)),
  examples: [{ sales: [[{ shop: "north", amount: 1 }]], bonuses: [[1], [2]] }],
});
void checkDataFramePipeline({
  inputs: { sales: Sale, shops: t.type({ shop: t.string, city: t.string }) },
  pipeline: ({ sales, shops }) => sales.join(shops, "shop").select("city"),
});
// @ts-expect-error An example is partitions of the input's records.
void checkPipeline({ input: fc.nat(), pipeline: (numbers) => numbers, examples: [[["1"]]] });
