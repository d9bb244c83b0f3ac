/** Classic mistakes. Each is caught and shrunk to a few records, and its corrected twin passes. */
import * as t from "io-ts";
import type { RDD } from "lineal";
import { checkPipeline, PropertyError } from "lineal/testing";
import { describe, expect, it } from "vitest";

const Sale = t.type({ shop: t.string, amount: t.Int });
type Sales = RDD<{ shop: string; amount: number }>;
const amounts = (sales: Sales) => sales.map(({ shop, amount }): [string, number] => [shop, amount]);
const add = (a: number, b: number) => a + b;

const GALLERY = {
  "an average of averages": {
    code: "DEPENDS_ON_PARTITIONING",
    wrong: (sales: Sales) => amounts(sales).reduceByKey((a, b) => (a + b) / 2),
    right: (sales: Sales) =>
      amounts(sales)
        .mapValues((amount) => [amount, 1])
        .reduceByKey((a, b) => [a[0] + b[0], a[1] + b[1]])
        .mapValues(([sum, count]) => sum / count),
  },
  "subtraction as a reducer": {
    code: "DEPENDS_ON_PARTITIONING",
    wrong: (sales: Sales) => amounts(sales).reduceByKey((a, b) => a - b),
    right: (sales: Sales) =>
      amounts(sales)
        .mapValues((amount) => -amount)
        .reduceByKey(add),
  },
  "a zero that is not neutral": {
    code: "DEPENDS_ON_PARTITIONING",
    wrong: (sales: Sales) => amounts(sales).foldByKey(100, add),
    right: (sales: Sales) =>
      amounts(sales)
        .foldByKey(0, add)
        .mapValues((total) => total + 100),
  },
  "state kept across a partition": {
    code: "DEPENDS_ON_PARTITIONING",
    wrong: (sales: Sales) => {
      const seen = new Set<string>();
      return sales.map(({ shop }) => shop).filter((shop) => !seen.has(shop) && seen.add(shop));
    },
    right: (sales: Sales) => sales.map(({ shop }) => shop).distinct(),
  },
  "a reducer that mutates its input": {
    code: "MUTATES_INPUT",
    wrong: (sales: Sales) => sales.keyBy(({ shop }) => shop).reduceByKey((a, b) => ((a.amount += b.amount), a)),
    right: (sales: Sales) =>
      sales.keyBy(({ shop }) => shop).reduceByKey((a, b) => ({ ...a, amount: a.amount + b.amount })),
  },
  "reliance on order after a shuffle": {
    code: "DEPENDS_ON_ORDER",
    wrong: (sales: Sales) =>
      amounts(sales.sortBy(({ amount }) => amount))
        .groupByKey()
        .mapValues(([least]) => least),
    right: (sales: Sales) =>
      amounts(sales)
        .groupByKey()
        .mapValues((all) => Math.min(...all)),
  },
  "a random key": {
    code: "NOT_DETERMINISTIC",
    wrong: (sales: Sales) => sales.map(({ amount }) => [Math.floor(Math.random() * 100), amount]).reduceByKey(add),
    right: (sales: Sales) => sales.map(({ shop, amount }) => [shop.length % 100, amount]).reduceByKey(add),
  },
};

const seed = Number(process.env["LINEAL_TEST_SEED"] ?? 1);

describe.each(Object.entries(GALLERY))("%s", (_, { code, wrong, right }) => {
  it("is caught, and shrunk", async () => {
    const error = await checkPipeline({ input: Sale, pipeline: wrong as never, seed }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(PropertyError);
    expect(error, error.message).toMatchObject({ code, seed });
    expect(error.counterexample.flat().length, error.message).toBeLessThanOrEqual(5);
  });

  it("passes once corrected", () => checkPipeline({ input: Sale, pipeline: right as never, seed, numRuns: 25 }));
});
