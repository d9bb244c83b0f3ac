import * as E from "fp-ts/lib/Either.js";
import { pipe } from "fp-ts/lib/function.js";
import * as t from "io-ts";
import { Observation, Session } from "lineal";
import { collect, count, DF, tail, toDF, toRDD } from "lineal/fp";
import { col, desc, sum } from "lineal/functions";
import { assertDataFrameEquals } from "lineal/testing";
import { afterAll, expect, it } from "vitest";

const session = Session.builder().master("inline").create();
afterAll(() => session.stop());

const Sale = t.type({ shop: t.string, amount: t.number });
const records = [
  { shop: "a", amount: 1 },
  { shop: "b", amount: 5 },
  { shop: "a", amount: 3 },
  { shop: "a", amount: 3 },
];
const sales = pipe(session.parallelize(records, 2), toDF(Sale));
const others = session.createDataFrame([{ shop: "a", amount: 3 }], Sale);

it.each(
  Object.entries({
    select: ["amount"],
    selectExpr: ["amount + 1"],
    withColumn: ["twice", col("amount").times(2)],
    withColumnRenamed: ["shop", "store"],
    drop: ["shop"],
    filter: [(sale) => sale.amount > 1],
    orderBy: [desc("amount")],
    agg: [sum("amount")],
    join: [others.select("shop"), "shop", "left_anti"],
    union: [others],
    unionByName: [others.select("shop"), true],
    intersect: [others],
    except: [others],
    distinct: [],
    dropDuplicates: ["shop"],
    limit: [2],
    repartition: [3, "shop"],
    repartitionByRange: [2, desc("amount")],
    as: [t.type({ shop: t.string })],
  }),
)("%s does what the method does", (name, args) =>
  assertDataFrameEquals(DF[name](...args)(sales), sales[name](...args), { ordered: true }),
);

it("groups, names and persists, and goes back to an RDD", async () => {
  const totals = pipe(
    sales,
    DF.alias("s"),
    DF.groupBy(["s.shop"], sum("amount").as("total")),
    DF.orderBy("total"),
    DF.persist(),
  );
  expect(await collect(totals)()).toEqual(
    E.right([
      { shop: "b", total: 5 },
      { shop: "a", total: 7 },
    ]),
  );
  expect([await pipe(totals, toRDD, count)(), totals.storageLevel]).toEqual([E.right(2), "MEMORY_AND_DISK"]);
});

it("observes, gives the last rows, and writes rows as JSON", async () => {
  const observation = new Observation();
  const texts = pipe(sales, DF.observe(observation, sum("amount").as("total")), DF.toJSON);
  expect(await collect(texts)()).toEqual(E.right(await sales.toJSON().collect()));
  expect(await observation.get()).toEqual({ total: 12 });
  expect(await pipe(sales, tail(3))()).toEqual(E.right(records.slice(1)));
});
