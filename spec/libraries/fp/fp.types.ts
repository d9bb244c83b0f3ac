import * as E from "fp-ts/lib/Either.js";
import { flow, pipe } from "fp-ts/lib/function.js";
import { flap } from "fp-ts/lib/Functor.js";
import * as N from "fp-ts/lib/number.js";
import * as O from "fp-ts/lib/Option.js";
import * as Ord from "fp-ts/lib/Ord.js";
import type { Separated } from "fp-ts/lib/Separated.js";
import * as TE from "fp-ts/lib/TaskEither.js";
import * as t from "io-ts";
import { type DataFrame, HashPartitioner, type LinealError, type RDD, Session } from "lineal";
import * as L from "lineal/fp";
import { DF } from "lineal/fp";
import { col, desc, sum } from "lineal/functions";
import { expectTypeOf } from "vitest";

const session = Session.builder().getOrCreate();
const lines = session.textFile("books");
const flags = session.parallelize([["a", true]]);

const wordCount = flow(
  L.flatMap((line: string) => line.split(" ")),
  L.filter((word) => word.length > 0),
  L.map((word) => [word, 1]),
  L.reduceByKey(N.SemigroupSum),
  L.sortBy(([, count]) => count, false),
  L.cache,
);
expectTypeOf(wordCount).toEqualTypeOf<L.Pipeline<string, [string, number]>>();

const counts = pipe(
  lines,
  L.map((word) => [word, 1]),
  L.reduceByKey((a, b) => a + b),
  L.repartition(2),
  L.distinct(),
);
expectTypeOf(counts).toEqualTypeOf<RDD<[string, number]>>();
expectTypeOf(
  pipe(
    counts,
    L.mapValues((n) => [n, n > 1]),
    L.values,
  ),
).toEqualTypeOf<RDD<[number, boolean]>>();
expectTypeOf(
  pipe(
    counts,
    L.flatMapValues((n) => [n.toFixed()]),
    L.sortByKey(),
  ),
).toEqualTypeOf<RDD<[string, string]>>();
expectTypeOf(pipe(counts, L.groupByKey(new HashPartitioner(2)))).toEqualTypeOf<RDD<[string, number[]]>>();
expectTypeOf(
  pipe(
    counts,
    L.foldByKey(0, (a, b) => a + b),
    L.foldByKey(N.MonoidSum, 2),
  ),
).toEqualTypeOf<typeof counts>();
expectTypeOf(
  pipe(
    counts,
    L.aggregateByKey(
      "",
      (text, n) => text + n.toFixed(),
      (a, b) => a + b,
    ),
  ),
).toEqualTypeOf<RDD<[string, string]>>();
expectTypeOf(
  pipe(
    counts,
    L.combineByKey(
      (n) => n.toFixed(),
      (text, n) => text + n,
      (a, b) => a + b,
    ),
  ),
).toEqualTypeOf<RDD<[string, string]>>();
expectTypeOf(pipe(counts, L.leftOuterJoin(flags))).toEqualTypeOf<RDD<[string, [number, O.Option<boolean>]]>>();
expectTypeOf(
  pipe(
    lines,
    L.mapAsync(async (line) => [line, 1]),
  ),
).toEqualTypeOf<typeof counts>();
expectTypeOf(
  pipe(
    lines,
    L.mapPartitions((items) => [...items].map((line) => line.length)),
  ),
).toEqualTypeOf<RDD<number>>();
expectTypeOf(
  pipe(
    lines,
    L.union(session.range(1)),
    L.filter((x) => typeof x === "number"),
  ),
).toEqualTypeOf<RDD<number>>();
expectTypeOf(pipe(counts, L.sortBy(Ord.trivial))).toEqualTypeOf<typeof counts>();
expectTypeOf(
  pipe(
    lines,
    L.filterMap((line) => (line ? O.some(line.length) : O.none)),
  ),
).toEqualTypeOf<RDD<number>>();
expectTypeOf(
  pipe(
    lines,
    L.partitionMap((line) => (line ? E.right(line.length) : E.left(line))),
  ),
).toEqualTypeOf<Separated<RDD<string>, RDD<number>>>();
expectTypeOf(flap(L.Functor)("a")(session.parallelize([(text: string) => text.length]))).toEqualTypeOf<RDD<number>>();

// @ts-expect-error Only pairs have keys.
pipe(lines, L.reduceByKey(N.SemigroupSum));
// @ts-expect-error The values are not numbers.
pipe(flags, L.reduceByKey(N.SemigroupSum));
// @ts-expect-error The keys are of different types.
pipe(session.parallelize([[1, 1]]), L.join(flags));
// @ts-expect-error It is an order of numbers.
pipe(lines, L.sortBy(N.Ord));

expectTypeOf(pipe(counts, L.collect)).toEqualTypeOf<TE.TaskEither<LinealError, [string, number][]>>();
expectTypeOf(pipe(lines, L.take(1))).toEqualTypeOf<L.Action<string[]>>();
expectTypeOf(pipe(lines, L.top(1))).toEqualTypeOf<L.Action<string[]>>();
expectTypeOf(pipe(counts, L.lookup("a"))).toEqualTypeOf<L.Action<number[]>>();
expectTypeOf(
  pipe(
    counts,
    L.values,
    L.reduce((a, b) => a + b),
  ),
).toEqualTypeOf<L.Action<number>>();
expectTypeOf(
  pipe(
    lines,
    L.foldMap(N.MonoidSum)((line) => line.length),
  ),
).toEqualTypeOf<L.Action<number>>();
expectTypeOf(
  pipe(
    lines,
    L.aggregate(
      0,
      (n, line) => n + line.length,
      (a, b) => a + b,
    ),
  ),
).toEqualTypeOf<L.Action<number>>();
expectTypeOf(L.withSession(() => TE.left<"mine", number>("mine"))).toEqualTypeOf<
  TE.TaskEither<"mine" | LinealError, number>
>();

const Sale = t.type({ shop: t.string, amount: t.number });
type Sale = t.TypeOf<typeof Sale>;
expectTypeOf(pipe(lines, L.decode(Sale))).toEqualTypeOf<L.Decoded<Sale, string>>();

const sales = pipe(lines, L.toDF(Sale));
const shops = session.createDataFrame([{ shop: "a", city: "b" }]);
expectTypeOf(sales).toEqualTypeOf<DataFrame<Sale>>();
expectTypeOf(
  pipe(
    sales,
    DF.filter((sale) => sale.amount > 0),
    L.collect,
  ),
).toEqualTypeOf<L.Action<Sale[]>>();

const ranked = pipe(
  sales,
  DF.filter(col("amount").gt(0)),
  DF.withColumn("gross", col("amount").times(2)),
  DF.groupBy(["shop"], sum("gross").as("total")),
  DF.join(shops, "shop"),
  DF.withColumnRenamed("city", "town"),
  DF.orderBy(desc("total")),
  DF.drop("shop"),
  DF.limit(3),
);
expectTypeOf(ranked).toEqualTypeOf<DataFrame<{ total: number; town: string }>>();

const bestShops = flow(DF.as(Sale), DF.filter(col("amount").gt(9)), DF.select("shop"), DF.distinct());
expectTypeOf(bestShops(sales)).toEqualTypeOf<DataFrame<{ shop: string }>>();
const anyShops = flow(DF.select("shop"), DF.distinct());
expectTypeOf(anyShops(shops)).toEqualTypeOf<DataFrame<{ shop: string }>>();

// @ts-expect-error There is no such column.
pipe(sales, DF.select("city"));
// @ts-expect-error It has been dropped.
pipe(sales, DF.drop("amount"), DF.filter(col("amount").gt(0)));
// @ts-expect-error Text has no sum.
pipe(sales, DF.agg(sum("shop")));
