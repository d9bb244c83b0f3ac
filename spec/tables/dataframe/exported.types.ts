// What a library of pipelines exports. spec/project/declarations.slow.ts writes this file's declarations and reads them.
import { flow, pipe } from "fp-ts/lib/function.js";
import * as t from "io-ts";
import { codecs, type Column, type DataFrame, type RDD, type Session } from "lineal";
import * as L from "lineal/fp";
import { DF } from "lineal/fp";
import * as F from "lineal/functions";
import { avg, coalesce, col, count, desc, lit, sum, upper, when, Window } from "lineal/functions";

export interface Trip {
  zone: string;
  fare: number;
  tip: number | null;
  at: Date;
  tags: string[];
}
type Trips = DataFrame<Trip>;
type Zones = DataFrame<{ zone: string; tip: number }>;

// Columns.
export const total = sum("fare").as("total");
export const paid = col("fare")
  .plus(coalesce("tip", lit(0)))
  .times(2)
  .minus(col("fare"))
  .div(3)
  .minus(1)
  .mod(7);
export const isGood = col("tip")
  .isNotNull()
  .and(col("fare").gt(col("tip")))
  .and(col("zone").like("n%"));
export const size = when(col("fare").gt(15), "long").when(col("fare").gt(5), col("zone")).otherwise("short");
export const unfinished = when(col("fare").between(1, 2), 1);
export const pair = F.struct("zone", col("tip").as("extra"));
export const loud = F.transform("tags", (tag) => upper(tag));
export const hour = F.date_trunc("hour", "at");
export const parts = [col("tags").getItem(0), col("home").getField("city"), F.array("tip", 1), F.expr("1")] as const;
export const order = [desc("fare"), col("tip").asc().nullsLast()] as const;
export const byZone = Window.partitionBy("zone").orderBy(desc("fare")).rowsBetween(-2, -1);
export const before = sum("fare").over(byZone);
export const zones = F.count_distinct("zone");
export const initial = F.udf((zone: string) => zone.charAt(0), t.string);
export const initials = initial("zone");
export const parsed = F.from_json("zone", t.type({ n: t.number }));
export const builtIn = { sum, upper, desc };

// Functions of columns.
export const cents = <K extends string>(name: K) => col(name).times(100).plus(1).cast("int").as("cents");
export const summed = <K extends string>(name: K) => sum(name).as(name);
export const doubled = <C extends Column<number>>(value: C) => F.round(value.times(2), 1);
export const orZero = <V>(value: Column<V>) => when(value.isNotNull().and(value.gt(0)), value).otherwise(0);
export const share = (part: Column<number>, whole: Column) => part.div(whole).as("share");

// Steps.
export const means = (df: Trips) => df.groupBy("zone").agg(avg("tip").as("mean"));
export const sums = (df: Trips) => df.groupBy("zone").sum("fare");
export const grouped = (df: Trips) => df.groupBy("zone", F.year("at").as("year"));
export const rolled = (df: Trips) => df.rollup("zone");
export const pivoted = (df: Trips) => df.groupBy("at").pivot("zone", ["north", "south"]);
export const eight = (df: Trips) =>
  df
    .withColumn("a", col("tip").plus(1))
    .withColumn("b", col("a").plus(1))
    .withColumn("c", col("b").plus(1))
    .withColumn("d", col("c").plus(1))
    .withColumn("e", col("d").plus(1))
    .withColumn("f", col("e").plus(1))
    .withColumn("g", col("f").plus(1))
    .withColumn("h", col("g").plus(1));
export const nested = (df: Trips) => df.select(pair.as("pair"), loud.as("loud"), paid.as("paid"), size.as("size"));
export const joined = (p: Trips, q: Zones) => p.as("p").join(q.as("q"), "zone", "full").filter(col("q.tip").gt(1));
export const combined = (a: Trips, b: Zones) => a.select("zone", "tip").except(b).union(b).unionByName(a, true);
export const melted = (df: Trips) => df.unpivot(["zone"], ["fare", "tip"], "kind", "amount");
export const ownColumn = (df: Trips) => df.col("tip").plus(1);
export const pieces = (df: Trips) => ({ na: df.na, write: df.write, rdd: df.rdd, schema: df.schema });
export const rows = (df: Trips) => df.filter(isGood).na.fill(0).collect();

// Generic steps.
export const withTax = <R extends { fare: number }>(df: DataFrame<R>) => df.withColumn("tax", col("fare").times(0.2));
export const withOwn = <R extends { fare: number }>(df: DataFrame<R>) =>
  df.withColumn("tax", df.col("fare").times(0.2).plus(1)).filter(df.col("fare").gt(1));
export const withNamed = <R extends { fare: number }, K extends string>(df: DataFrame<R>, name: K) =>
  df.withColumn(name, col("fare").plus(1));
export const tripsWith = <K extends string>(df: Trips, name: K) => df.withColumn(name, lit(1)).select(name, "zone");
export const totalBy = <R, K extends keyof R & string>(df: DataFrame<R>, key: K) =>
  df.groupBy(key).agg(count("*").as("n"));
export const tidied = <R extends Trip>(df: DataFrame<R>) =>
  df
    .filter(col("tip").isNotNull())
    .withColumns({ zone: upper("zone"), paid: col("fare").plus(col("tip")) })
    .withColumnRenamed("at", "time")
    .drop("tags")
    .na.fill(0)
    .orderBy("paid");
export const report = <R extends Trip>(df: DataFrame<R>, cities: DataFrame<{ zone: string; city: string }>) =>
  df.as("t").join(cities.as("c"), "zone", "left").rollup("city").agg(total);
export const genericSums = <R extends Trip>(df: DataFrame<R>) => df.groupBy("zone").sum("fare");
export const stacked = <R, S>(a: DataFrame<R>, b: DataFrame<S>) => a.union(b).except(b).unionByName(b).toDF("x");
export const genericMelt = <R extends Trip>(df: DataFrame<R>) => df.unpivot(["zone"], ["tip"], "kind", "amount");

// lineal/fp.
export const addPaid = DF.withColumn("paid", col("fare").plus(col("tip")));
export const keepGood = DF.filter(isGood);
export const steps = {
  select: DF.select("zone", total),
  groupBy: DF.groupBy(["zone"], total),
  agg: DF.agg(total),
  drop: DF.drop("tip"),
  rename: DF.withColumnRenamed("tip", "extra"),
  orderBy: DF.orderBy(desc("fare")),
  limit: DF.limit(1),
  alias: DF.alias("t"),
  as: DF.as(t.type({ zone: t.string })),
};
export const withZones = (z: Zones) =>
  [DF.join(z, "zone", "left"), DF.union(z), DF.unionByName(z), DF.except(z)] as const;
export const piped = (df: Trips) => pipe(df, addPaid, keepGood, steps.groupBy, steps.limit);
export const flowed = flow((df: Trips) => df, addPaid, steps.drop);
export const words = flow(
  L.flatMap((line: string) => line.split(" ")),
  L.map((word) => [word, 1]),
  L.reduceByKey((a, b) => a + b),
);
export const adding = L.reduceByKey((a: number, b: number) => a + b);
export const halves = L.partition((n: number) => n > 0);
export const decoding = L.decode(t.string);

// Sessions, readers and RDDs.
export const Sale = t.type({ day: codecs.date, price: codecs.decimal(10, 2), note: codecs.nullable(t.string) });
export const catalog = codecs;
export const reader = (session: Session) => session.read.schema(Sale).option("header", true);
export const sales = (session: Session) => reader(session).csv("sales.csv");
export const made = (session: Session) => session.createDataFrame([{ a: 1, b: { c: [1n] } }, { a: 2 }]);
export const registered = (session: Session) => session.udf.register("twice", (n: number) => 2 * n, "double");
export const shared = (session: Session) => [session.broadcast([1]), session.catalog, session.conf] as const;
export const pairs = (rdd: RDD<Trip>) =>
  rdd.keyBy((trip) => trip.zone).leftOuterJoin(rdd.map((trip) => [trip.zone, 1]));
export const figures = (rdd: RDD<number>) => [rdd.stats(), rdd.histogram(2), rdd.countByValue()] as const;
export const kinds = (df: Trips) => df.schema.map(({ type }) => [type, type.kind] as const);
export const progress = (session: Session) => {
  const jobs = session.status.jobs();
  return {
    states: jobs.map((job) => job.state),
    operators: jobs.flatMap((job) => job.stages).flatMap((stage) => stage.operators),
  };
};
export const typedBy = <A>(session: Session, codec: t.Type<A>) => session.read.schema(codec).json("rows.json");
export const converted = <S extends string>(type: S) => col("fare").cast(type);
export const spread = <V extends string>(df: Trips, values: readonly [V]) => df.groupBy().pivot("zone", values).count();
export const frequent = <R extends Trip>(df: DataFrame<R>) => df.stat.freqItems(["zone"]);
export const gaps = <R>(df: DataFrame<R>) => df.as("t").na;
export const initialOf = <K extends string>(name: K) => initial(name);
