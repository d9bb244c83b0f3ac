import * as fc from "fast-check";
import * as t from "io-ts";
import { codecs, Session } from "lineal";
import { broadcast, col, count, first, sum } from "lineal/functions";
import { assertDataFrameEquals, assertPlan, checkDataFramePipeline, dataFrames } from "lineal/testing";
import { afterAll, describe, expect, it } from "vitest";

const session = Session.builder().master("inline").config("sql.shuffle.partitions", 2).create();
afterAll(() => session.stop());

const Sale = t.type({ shop: t.string, amount: codecs.int });
const quick = { input: Sale, seed: 1, numRuns: 15, maxRecords: 8 };

describe("checkDataFramePipeline", () => {
  it("passes a query that equals its model", () =>
    checkDataFramePipeline({
      ...quick,
      pipeline: (sales) => sales.groupBy("shop").agg(count("amount").as("n")),
      model: (sales) =>
        [...new Set(sales.map(({ shop }) => shop))].map((shop) => ({
          shop,
          n: sales.filter((sale) => sale.shop === shop).length,
        })),
    }));

  it("catches reliance on the order of rows", async () => {
    const error = await checkDataFramePipeline({ ...quick, pipeline: (sales) => sales.agg(first("amount")) }).catch(
      (thrown) => thrown,
    );
    expect(error.code).toBe("DEPENDS_ON_ORDER");
    expect(error.counterexample.flat()).toHaveLength(2);
  });

  it("finds the null that a model forgot", async () => {
    const check = checkDataFramePipeline({
      ...quick,
      input: t.partial({ n: codecs.int }),
      pipeline: (rows) => rows.filter(col("n").neq(1)),
      model: (rows) => rows.filter(({ n }) => n !== 1),
    });
    await expect(check).rejects.toMatchObject({ code: "DIFFERS_FROM_MODEL", counterexample: [[{}]] });
  });

  it("takes rows from an arbitrary", () =>
    checkDataFramePipeline({
      ...quick,
      rows: fc.record({ shop: fc.constant("a"), amount: fc.integer({ min: 1, max: 9 }) }),
      pipeline: (sales) => sales.filter(col("amount").gt(0)),
      model: (sales) => sales,
      ordered: true,
    }));

  it("passes the identity on the edge values of every column type", () => {
    const { byte, short, long, float, binary, date, timestamp, timestampNtz } = codecs;
    const input = t.type({
      ...{ byte, short, long, float, binary, date, timestamp, timestampNtz },
      ...{
        double: t.number,
        text: codecs.nullable(t.string),
        whole: t.Int,
        big: t.bigint,
        money: codecs.decimal(38, 2),
      },
      ...{ list: t.array(t.boolean), record: t.record(t.string, t.number), map: codecs.map(codecs.int, t.string) },
    });
    return checkDataFramePipeline({ ...quick, input, pipeline: (rows) => rows.repartition(2), model: (rows) => rows });
  });
});

it("generated DataFrames have the codec's columns", () =>
  fc.assert(
    fc.asyncProperty(dataFrames(session, Sale), async (sales) => {
      expect(sales.dtypes).toEqual([
        ["shop", "string"],
        ["amount", "int"],
      ]);
      expect((await sales.collect()).every(Sale.is)).toBe(true);
    }),
    { seed: 1, numRuns: 10 },
  ));

it("assertDataFrameEquals compares rows, and the columns of two DataFrames", async () => {
  const sales = session.createDataFrame(
    [
      { shop: "a", amount: 1 },
      { shop: "b", amount: 2 },
    ],
    Sale,
  );
  await assertDataFrameEquals(sales, sales.orderBy(col("amount").desc()));
  await expect(assertDataFrameEquals(sales, [{ shop: "a", amount: 1 }])).rejects.toThrow("+ { shop: 'b', amount: 2 }");
  await expect(assertDataFrameEquals(sales, sales.withColumn("amount", col("amount").cast("double")))).rejects.toThrow(
    "- shop: string, amount: double\n+ shop: string, amount: int",
  );
});

it("assertPlan counts a DataFrame's shuffles, and not its broadcasts", async () => {
  const sales = session.createDataFrame(session.parallelize([{ shop: "a", amount: 1 }], 2), Sale);
  const totals = sales.groupBy("shop").agg(sum("amount"));
  assertPlan(sales.filter(col("amount").gt(0)), { shuffles: 0 });
  assertPlan(totals, { shuffles: 1 });
  assertPlan(totals.rdd, { shuffles: 1 });
  assertPlan(sales.join(broadcast(sales.select("shop")), "shop"), { shuffles: 0 });
  expect(() => assertPlan(totals.repartition(3), { maxShuffles: 1 })).toThrow(/has 2\.\n\n== Physical Plan/);
  await totals.collect();
  assertPlan(totals, { shuffles: 1 });
});
