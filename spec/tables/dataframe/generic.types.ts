// Steps that are generic in their rows or in a column's name.
import { pipe } from "fp-ts/lib/function.js";
import type { Column, DataFrame } from "lineal";
import { DF } from "lineal/fp";
import { col, count, desc, lit, max, rank, sum, upper, when, Window } from "lineal/functions";
import { expectTypeOf } from "vitest";

declare function rowOf<T>(frame: DataFrame<T>): T;

type Fare = { fare: number };
type Tip = { tip: number | null };
declare const trips: DataFrame<{ zone: "north" | "south"; fare: number; tip: number | null }>;
declare const cities: DataFrame<{ zone: string; city: string }>;

// A step may say what it adds, keeps and takes away.
export const taxed = <R extends Fare>(df: DataFrame<R>): DataFrame<R & { x: number }> =>
  df.withColumn("x", col("fare").times(0.2));
export const own = <R extends Fare>(df: DataFrame<R>): DataFrame<R & { x: number }> =>
  df.withColumn("x", df.col("fare").times(0.2));
export const many = <R extends Fare & Tip>(df: DataFrame<R>): DataFrame<R & { a: number; e: number; f: string }> =>
  df
    .filter(col("tip").isNotNull())
    .withColumn("a", col("fare").plus(col("tip")))
    .withColumn("b", col("a").plus(1))
    .orderBy("b")
    .withColumns({ c: col("b").plus(1), f: lit("x") })
    .withColumn("d", col("c").plus(1))
    .withColumn("e", rank().over(Window.orderBy("d")))
    .limit(3);
export const marked = <R>(df: DataFrame<R>): DataFrame<R & { one: number; two: string }> =>
  df.withColumn("one", lit(1)).withColumn("two", lit("2"));
export const markedOpen = <R extends Record<string, unknown>>(df: DataFrame<R>): DataFrame<R & { one: number }> =>
  df.withColumn("one", lit(1));
export const starred = <R extends Fare>(df: DataFrame<R>): DataFrame<R & { x: number }> =>
  df.select("*", col("fare").plus(1).as("x"));
export const composed = <R extends Fare & Tip>(df: DataFrame<R>): DataFrame<R & { x: number; y: number | null }> =>
  taxed(df).withColumn("y", col("x").plus(col("tip")));
export const piped = <R extends Fare>(df: DataFrame<R>): DataFrame<R & { x: number }> =>
  pipe(df, DF.filter(col("fare").gt(1)), DF.withColumn("x", col("fare").plus(1)));
export const doubled = <R extends Fare>(df: DataFrame<R>): DataFrame<R> => df.withColumn("fare", col("fare").times(2));
export const asText = <R extends Fare>(df: DataFrame<R>): DataFrame<Omit<R, "fare"> & { fare: string }> =>
  df.withColumn("fare", col("fare").cast("string"));
export const tipped = <R extends Tip>(df: DataFrame<R>): DataFrame<R & { tip: number }> =>
  df.filter(col("tip").isNotNull());
export const filled = <R extends Tip>(df: DataFrame<R>): DataFrame<R & { tip: number }> => df.na.fill(0);
export const untipped = <R extends Tip>(df: DataFrame<R>): DataFrame<Omit<R, "tip">> => df.drop("tip");
export const priced = <R extends Fare>(df: DataFrame<R>): DataFrame<Omit<R, "fare"> & { price: number }> =>
  df.withColumnRenamed("fare", "price");
export const placed = <R extends { zone: string }>(df: DataFrame<R>): DataFrame<R & { city: string | null }> =>
  df.join(cities, "zone", "left");
export const totals = <R extends Fare & { zone: string }>(df: DataFrame<R>): DataFrame<{ zone: string; n: number }> =>
  df.groupBy("zone").agg(sum("fare").as("n"));
export const mixed = <R>(a: DataFrame<R>, b: DataFrame<R>): DataFrame<R> => a.union(b).unionByName(b).except(b);
expectTypeOf(rowOf(trips.transform(taxed).transform(tipped).select("zone", "x", "tip"))).toEqualTypeOf<{
  zone: "north" | "south";
  x: number;
  tip: number;
}>();

// It may not say more than is so.
export const wrongType = <R extends Fare>(df: DataFrame<R>): DataFrame<R & { x: string }> =>
  // @ts-expect-error x is a number
  df.withColumn("x", col("fare").times(2));
export const wrongConstant = <R>(df: DataFrame<R>): DataFrame<R & { x: string }> =>
  // @ts-expect-error x is a number
  df.withColumn("x", lit(1));
export const wrongAtLength = <R extends Fare>(df: DataFrame<R>): DataFrame<R & { a: string }> =>
  // @ts-expect-error a has become a number
  df.withColumn("a", lit("a")).withColumn("b", lit(1)).withColumn("c", lit(1)).withColumn("a", col("c"));
export const wrongName = <R extends Fare>(df: DataFrame<R>): DataFrame<R & { y: number }> =>
  // @ts-expect-error there is no y
  df.withColumn("x", col("fare").times(2));
export const wrongNull = <R extends Tip>(df: DataFrame<R>): DataFrame<R & { x: number }> =>
  // @ts-expect-error x may be null
  df.withColumn("x", col("tip").times(2));
export const changed = <R extends Fare>(df: DataFrame<R>): DataFrame<R> =>
  // @ts-expect-error fare has become text
  df.withColumn("fare", col("fare").cast("string"));
export const lost = <R extends Fare & Tip>(df: DataFrame<R>): DataFrame<R> =>
  // @ts-expect-error tip is gone
  df.withColumn("x", lit(1)).drop("tip");
export const narrowed = <R extends Fare>(df: DataFrame<R>): DataFrame<R> =>
  // @ts-expect-error the other columns are gone
  df.select("fare");
export const outer = <R extends { zone: string; fare: number }>(df: DataFrame<R>): DataFrame<R> =>
  // @ts-expect-error fare may be null
  df.join(cities, "zone", "right");

// Without a return type, the caller gets the exact row.
const withTax = <R extends Fare>(df: DataFrame<R>) => df.withColumn("fare", col("fare").cast("string")).drop("tip");
expectTypeOf(rowOf(withTax(trips))).toEqualTypeOf<{ zone: "north" | "south"; fare: string }>();
const topOf = <R, K extends keyof R & string>(df: DataFrame<R>, key: K) => df.agg(max(df.col(key)).as("top"));
expectTypeOf(rowOf(topOf(trips, "fare"))).toEqualTypeOf<{ top: number | null }>();
const countBy = <R, K extends keyof R & string>(df: DataFrame<R>, key: K) => df.groupBy(key).agg(count("*").as("n"));
expectTypeOf(rowOf(countBy(trips, "tip"))).toEqualTypeOf<{ tip: number | null; n: number }>();
const cents = <K extends string>(name: K) => col(name).times(100).as("cents");
expectTypeOf(rowOf(trips.select(cents("tip")))).toEqualTypeOf<{ cents: number | null }>();

// Inside a step, the rows are known as far as the constraint goes.
export async function inside<R extends Fare, K extends string, V>(df: DataFrame<R>, name: K, value: Column<V>) {
  const next = df.withColumn("x", col("fare").plus(1)).withColumn("y", col("x").plus(1)).withColumn("z", lit("z"));
  next.filter((row) => row.x > row.fare && row.z.length > row.y);
  const some = trips.filter(col(name).isNotNull().and(value.gt(1))).orderBy(desc(name));
  const same: typeof trips = some.filter((row) => row.fare > 1).filter(trips.col("fare").gt(value));
  const zone: string = (await some.select("zone").first()).zone;
  const total: number = (await some.groupBy("zone").agg(sum("fare").as("total")).first()).total;
  const column: Column = when(value.gt(1), upper(name)).otherwise(df.col("fare").cast("string")).as(name);
  const flag: Column<boolean | null> = col(name).eq(value);
  return [same, zone, total, column, flag] as unknown[];
}
