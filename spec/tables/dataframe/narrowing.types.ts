// Where a row's type gains or loses `null`, or another type, and what must still compile because it can run.
import { pipe } from "fp-ts/lib/function.js";
import { type Column, type DataFrame, type Decimal, type GroupedData, type Row, Window } from "lineal";
import { DF } from "lineal/fp";
import * as F from "lineal/functions";
import { coalesce, col, count, lit, max, sum, upper, when } from "lineal/functions";
import { expectTypeOf } from "vitest";

declare function rowOf<T>(frame: DataFrame<T>): T;
declare const flag: boolean;
declare const loose: DataFrame;

// An alias tells the sides of a join apart.
declare const sides: DataFrame<{ k: number; s: string }>;
const [p, q, r] = [sides.as("p"), sides.alias("q"), sides.as("r")];
const on = col("p.k").eq(col("q.k"));
const both = [col("p.s").as("p"), col("q.s").as("q")] as const;
const all = [...both, col("r.s").as("r")] as const;
type Maybe = string | null;
expectTypeOf(rowOf(p.join(q, on, "left").select("q.s"))).toEqualTypeOf<{ s: Maybe }>();
expectTypeOf(rowOf(p.join(q, on, "left").select("p.s", "q.s"))).toEqualTypeOf<{ s: string; s_1: Maybe }>();
expectTypeOf(rowOf(p.join(q, on, "right").select(both))).toEqualTypeOf<{ p: Maybe; q: string }>();
expectTypeOf(rowOf(p.join(q, on, "full").select(both))).toEqualTypeOf<{ p: Maybe; q: Maybe }>();
expectTypeOf(rowOf(p.crossJoin(q).select(both))).toEqualTypeOf<{ p: string; q: string }>();
expectTypeOf(rowOf(p.join(q, on, "left").select(p.col("s"), q.col("s")))).toEqualTypeOf<{ s: string; s_1: Maybe }>();
expectTypeOf(rowOf(p.join(q, "k", "left").select("k", "p.k", "q.k"))).toEqualTypeOf<{
  k: number;
  k_1: number;
  k_2: number | null;
}>();
expectTypeOf(rowOf(p.join(q, "k", "full").select("p.k"))).toEqualTypeOf<{ k: number | null }>();
expectTypeOf(rowOf(p.join(q, "k", "left").join(r, "k").select(all))).toEqualTypeOf<{
  p: string;
  q: Maybe;
  r: string;
}>();
expectTypeOf(rowOf(p.join(q, "k").join(r, "k", "right").select(all))).toEqualTypeOf<{
  p: Maybe;
  q: Maybe;
  r: string;
}>();
const inner = p.join(q.join(r, "k", "left"), "k");
expectTypeOf(rowOf(inner)).toEqualTypeOf<{ k: number; s: string; s_1: string; s_2: Maybe }>();
expectTypeOf(rowOf(inner.select(all))).toEqualTypeOf<{ p: string; q: string; r: Maybe }>();
const left = p.join(q, "k", "left");
const later = left.filter(col("k").gt(1)).withColumn("n", lit(1)).orderBy("n").limit(5).distinct().drop("n").cache();
expectTypeOf(rowOf(later.select(both))).toEqualTypeOf<{ p: string; q: Maybe }>();
expectTypeOf(rowOf(left.withColumn("u", upper("q.s"))).u).toEqualTypeOf<Maybe>();
expectTypeOf(rowOf(left.groupBy("q.s").agg(max("p.s").as("m")))).toEqualTypeOf<{ s: Maybe; m: string }>();
expectTypeOf(rowOf(left.filter(col("q.s").isNotNull()).select("q.s"))).toEqualTypeOf<{ s: string }>();
expectTypeOf(rowOf(left.drop(col("p.s")))).toEqualTypeOf<{ k: number; s: Maybe }>();
expectTypeOf(rowOf(left.drop(col("q.s")))).toEqualTypeOf<{ k: number; s: string }>();
expectTypeOf(rowOf(left.drop("s"))).toEqualTypeOf<{ k: number }>();
expectTypeOf(rowOf(pipe(sides, DF.alias("p"), DF.join(q, "k", "left"), DF.limit(1), DF.select(both)))).toEqualTypeOf<{
  p: string;
  q: Maybe;
}>();
expectTypeOf(rowOf(left.na.fill(0).na.drop(["k"]).select(both))).toEqualTypeOf<{ p: string; q: Maybe }>();
expectTypeOf(rowOf(p.join(F.broadcast(q), "k", "right").select(both))).toEqualTypeOf<{ p: Maybe; q: string }>();
expectTypeOf(rowOf(p.select("k", "s").join(q, "k", "left").select(both))).toEqualTypeOf<{ p: string; q: Maybe }>();
// Where an annotation has hidden the aliases, a name may mean either side.
const hidden: DataFrame<{ k: number; s: string; s_1: Maybe }> = left;
expectTypeOf(rowOf(hidden.select("q.s"))).toEqualTypeOf<{ s: Maybe }>();
let reassigned = sides.as("p");
reassigned = flag ? sides.as("q") : sides;
export const aliased: DataFrame[] = [reassigned, left];

// With no alias, a DataFrame's own column is told apart by the other columns of its side.
declare const names: DataFrame<{ id: number; name: string }>;
declare const orders: DataFrame<{ id: number; total: number }>;
const sameId = names.col("id").eq(orders.col("id"));
const paired = names.join(orders, sameId, "left");
expectTypeOf(rowOf(paired.select(names.col("id")))).toEqualTypeOf<{ id: number }>();
expectTypeOf(rowOf(paired.select(orders.col("id")))).toEqualTypeOf<{ id: number | null }>();
expectTypeOf(rowOf(names.join(orders, sameId).select(orders.col("id")))).toEqualTypeOf<{ id: number }>();
expectTypeOf(rowOf(paired.drop(names.col("id"))).id).toEqualTypeOf<number | null>();
expectTypeOf(rowOf(names.join(orders, sameId, "full").filter(orders.col("id").isNotNull())).id).toEqualTypeOf<
  number | null
>();

// A key is null in a total, also inside an expression. Inside an aggregate it is not.
type Trip = { zone: string; fare: number; tip: number | null; price: Decimal; day: Date; home: { city: Maybe } | null };
declare const trips: DataFrame<Trip>;
expectTypeOf(
  rowOf(
    trips
      .cube("zone", col("fare"))
      .agg(
        upper("zone").as("z"),
        trips.col("fare").plus(count("*")).as("f"),
        F.struct("zone").as("box"),
        max("zone").as("top"),
        coalesce("zone", lit("all")).as("label"),
        F.grouping("zone").as("level"),
      ),
  ),
).toEqualTypeOf<{
  zone: Maybe;
  fare: number | null;
  z: Maybe;
  f: number | null;
  box: { zone: Maybe };
  top: string;
  label: string;
  level: number;
}>();
expectTypeOf(rowOf(trips.groupingSets([["zone"], []], "zone").agg(upper("zone").as("z"))).z).toEqualTypeOf<Maybe>();
const known = coalesce("tip", lit(0));
expectTypeOf(rowOf(trips.rollup(known.as("k")).agg(known.as("again"))).again).toEqualTypeOf<number | null>();
expectTypeOf(rowOf(trips.groupBy("zone").agg(upper("zone").as("z"))).z).toEqualTypeOf<string>();

// A filter that keeps only values takes null out of the type.
const hasTip = col("tip").isNotNull();
const tipOf = <T extends { tip: unknown }>(frame: DataFrame<T>): T["tip"] => rowOf(frame).tip;
expectTypeOf(tipOf(trips.filter(hasTip))).toEqualTypeOf<number>();
expectTypeOf(tipOf(trips.where(trips.col("tip").isNotNull()))).toEqualTypeOf<number>();
expectTypeOf(tipOf(trips.filter(col("fare").gt(1).and(hasTip).and(true)))).toEqualTypeOf<number>();
expectTypeOf(tipOf(trips.filter(F.isnotnull("tip")))).toEqualTypeOf<number>();
expectTypeOf(tipOf(pipe(trips, DF.filter(hasTip)))).toEqualTypeOf<number>();
expectTypeOf(tipOf(trips.na.drop("any", ["tip"]))).toEqualTypeOf<number>();
expectTypeOf(tipOf(trips.na.drop("any"))).toEqualTypeOf<number>();
expectTypeOf(rowOf(trips.filter(col("home.city").isNotNull())).home).toEqualTypeOf<{ city: string }>();
expectTypeOf(tipOf(trips.na.drop("all", ["tip", "fare"]))).toEqualTypeOf<number | null>();
expectTypeOf(trips.filter(hasTip.or(col("fare").gt(1)))).toEqualTypeOf(trips);
expectTypeOf(trips.filter(hasTip.not())).toEqualTypeOf(trips);
expectTypeOf(trips.filter(F.not(hasTip.and(true)))).toEqualTypeOf(trips);
expectTypeOf(trips.filter(hasTip.eq(false))).toEqualTypeOf(trips);
expectTypeOf(trips.filter(coalesce("tip", "fare").as("tip").isNotNull())).toEqualTypeOf(trips);
expectTypeOf(trips.filter(flag ? hasTip : lit(true))).toEqualTypeOf(trips);
expectTypeOf(trips.filter(flag ? hasTip : col("home").isNotNull())).toEqualTypeOf(trips);
const open = trips.select("zone", "tip", F.expr("1 AS one")).filter(hasTip);
expectTypeOf([rowOf(open).zone, rowOf(open).tip, rowOf(open).one] as const).toEqualTypeOf<
  readonly [string, number, Row[string]]
>();
expectTypeOf(loose.filter(hasTip)).toEqualTypeOf(loose);
let condition = hasTip;
condition = condition.and(col("home").isNotNull());
trips.filter([condition, col("home").isNotNull()].reduce((a, b) => a.or(b)));

// Decimals and dates.
expectTypeOf(
  rowOf(
    trips.select(
      col("price").times(2).plus(lit(1)).div(3n).as("a"),
      lit(100).minus(trips.col("price")).as("b"),
      col("price").times(col("fare")).as("c"),
      col("price").times(10000000000000000).as("d"),
      lit(1).plus(2).as("e"),
      F.try_add(1, "price").as("f"),
      col("day").plus(1).minus(col("tip")).as("g"),
      trips.col("day").minus(7).as("h"),
    ),
  ),
).toEqualTypeOf<{
  a: Decimal;
  b: Decimal;
  c: number | Decimal;
  d: number | Decimal;
  e: number;
  f: Decimal | null;
  g: Date | null;
  h: Date;
}>();
expectTypeOf(rowOf(trips.select(col("day").minus(col("day").plus(1)).as("gap"))).gap).toBeAny();
expectTypeOf(rowOf(trips.select(F.try_subtract("day", "day").as("gap"))).gap).toBeAny();

// unpivot.
const amounts = trips.select("zone", "fare", "tip");
type Amount<V> = { zone: string; kind: string; amount: V };
expectTypeOf(rowOf(amounts.unpivot(["zone"], ["fare"], "kind", "amount"))).toEqualTypeOf<Amount<number>>();
expectTypeOf(rowOf(amounts.unpivot(["zone"], undefined, "kind", "amount"))).toEqualTypeOf<Amount<number | null>>();

// The two sides of a set operation take a common type.
const [fares, prices] = [trips.select("zone", "fare"), trips.select("zone", col("price").as("fare"))];
type Fare<V> = { zone: string; fare: V };
expectTypeOf(rowOf(fares.except(prices))).toEqualTypeOf<Fare<number | Decimal>>();
expectTypeOf(rowOf(prices.intersectAll(fares))).toEqualTypeOf<Fare<number | Decimal>>();
expectTypeOf(rowOf(fares.intersect(trips.select("zone", "price")))).toEqualTypeOf<Fare<number | Decimal>>();
expectTypeOf(rowOf(fares.union(trips.select(col("zone").as("z"), "tip")))).toEqualTypeOf<Fare<number | null>>();
expectTypeOf(rowOf(trips.select("zone").except(trips.select("day")))).toEqualTypeOf<{ zone: string | Date }>();
expectTypeOf(fares.exceptAll(trips.select("zone", "tip"))).toEqualTypeOf(fares);
type Tree = { children: Tree[] };
declare const trees: DataFrame<{ tree: Tree; n: { all: number[] } }>;
declare const exact: DataFrame<{ tree: Tree; n: { all: Decimal[] } }>;
expectTypeOf(trees.except(trees)).toEqualTypeOf(trees);
expectTypeOf(rowOf(trees.except(exact)).n.all.at(0)).toEqualTypeOf<number | Decimal | undefined>();
expectTypeOf(fares.except(loose)).toEqualTypeOf(fares);

// These can run, so they compile.
declare const annotated: Column;
declare const someText: string;
trips.filter(
  col("fare")
    .eq(lit("12.5"))
    .or(col("day").plus(1).gt("2024-01-01"))
    .or(col("fare").eq(lit(someText))),
);
trips.filter(
  col("fare")
    .div(2)
    .eq("NaN")
    .or(col("zone").eq(col("fare")))
    .or(col("price").gt(col("tip"))),
);
trips.select(coalesce("tip", lit(null), lit("0"), "price"), coalesce("zone", 0), F.nvl2("day", "fare", 0));
trips.select(when(hasTip, null).when(hasTip, col("zone")).otherwise("none"), F.lag("day", 1).over(Window));
trips.select(when(hasTip, flag ? 1 : null).otherwise(flag ? col("fare") : 0));
trips.filter(
  trips
    .col("fare")
    .isIn([1, 2])
    .or(trips.col("day").isIn(new Set(["2024-01-01"])))
    .or(trips.col("zone").isIn([])),
);
trips.select(F.length(lit("words")).gt(col("fare")), F.concat(lit("x"), "zone").eq(col("day")));
trips.select("zone", "fare").join(trips.select(col("fare").as("zone")), "zone");
trips.select("zone", "zone").union(trips.select("zone", "day"));
trips.select("fare", "day").union(trips.select(col("fare").as("day"), col("day").as("fare")));
trips.select("fare").unionByName(trips.select(col("tip").as("FARE")));
trips.unionByName(fares, flag).unionByName(fares, { allowMissingColumns: true }).union(loose);
trips.groupBy(upper("zone").as("z")).agg(upper("zone").as("again"), lit(1), F.count_distinct("fare"), F.stddev("tip"));
trips.groupBy("home").agg(col("home.city"), F.collect_list("fare"), F.call_function("sum", "tip"), annotated);
trips.groupBy(F.expr("upper(zone)").as("z")).agg(upper("zone"));
trips.groupBy(annotated, col(someText)).agg(upper("zone"));
trips
  .as("t")
  .groupBy(trips.col("zone").as("z"))
  .agg(col("t.zone"), F.rank().over(Window.orderBy(sum("fare"))));
export const groups: GroupedData<Trip, Row[string]> = trips.groupBy("zone");
groups.agg(col("zone"), sum("fare"));

// Text and a decimal meet as a double.
type TextOrDecimal = string | Decimal | number;
expectTypeOf(rowOf(trips.select(coalesce("price", lit("0")).as("x"))).x).toEqualTypeOf<TextOrDecimal>();
const priceOrZone = when(col("fare").gt(1), col("price")).otherwise(col("zone"));
expectTypeOf(rowOf(trips.withColumn("x", priceOrZone)).x).toEqualTypeOf<TextOrDecimal>();
expectTypeOf(rowOf(trips.select(F.array("price", "zone").as("x"))).x).toEqualTypeOf<TextOrDecimal[]>();
// @ts-expect-error A null does not hide that a number meets a date.
trips.select(coalesce(lit(null), "fare", "day"));

// After agg, a filter or a sort may aggregate the columns that were grouped.
const totals = trips.groupBy("zone").agg(sum("fare").as("total"));
totals.filter(max("tip").gt(1).and(col("total").gt(1))).orderBy(sum("fare").desc(), "zone");
pipe(totals, DF.filter(sum("fare").gt(1)), DF.orderBy(max("tip")));
// @ts-expect-error Outside an aggregate, the column is gone.
totals.filter(max("tip").gt(col("tip")));
// @ts-expect-error A column that is still there must still be of the right kind.
totals.orderBy(sum("zone"));

const visits = trips.groupBy(F.session_window("day", "5 minutes")).count();
expectTypeOf(rowOf(visits)).toEqualTypeOf<{ session_window: { start: Date; end: Date }; count: number }>();

// The key of a join by name belongs to both sides, so it does not show which side a column is from.
declare const people: DataFrame<{ id: number; name: string; age: number }>;
const named = people.join(names, "id", "left");
expectTypeOf(rowOf(named.select(names.col("name")))).toEqualTypeOf<{ name: Maybe }>();
expectTypeOf(rowOf(named.select(people.col("name")))).toEqualTypeOf<{ name: string }>();
expectTypeOf(rowOf(people.join(names, "id").select(names.col("name")))).toEqualTypeOf<{ name: string }>();
const ordered = names.join(orders, "id", "left");
expectTypeOf(rowOf(ordered.select(orders.col("id")))).toEqualTypeOf<{ id: number | null }>();
expectTypeOf(rowOf(ordered.select(names.col("id")))).toEqualTypeOf<{ id: number }>();
expectTypeOf(rowOf(names.join(names, "id", "left").drop(names.col("name"))).name).toEqualTypeOf<Maybe>();

// A name that a join has repeated stands for all of its columns. One that only looks repeated does not.
type Person = { id: number; age: number };
expectTypeOf(rowOf(named.drop("name"))).toEqualTypeOf<Person>();
expectTypeOf(rowOf(pipe(people, DF.join(names, "id"), DF.drop("name")))).toEqualTypeOf<Person>();
expectTypeOf(rowOf(named.join(names, "id").drop("name"))).toEqualTypeOf<Person>();
expectTypeOf(rowOf(names.join(named, "id").drop("name"))).toEqualTypeOf<Person>();
expectTypeOf(rowOf(named.drop("name", "age").withColumn("name", lit(1)))).toEqualTypeOf<{ id: number; name: number }>();
expectTypeOf(rowOf(named.withColumn("name", lit(1))).name_1).toEqualTypeOf<number>();
expectTypeOf(rowOf(named.withColumns({ name: lit(1) })).name_1).toEqualTypeOf<number>();
expectTypeOf(rowOf(left.withColumnRenamed("s", "t"))).toEqualTypeOf<{ k: number; t: string; t_1: Maybe }>();
expectTypeOf(rowOf(named.withColumnsRenamed({ name: "n" })).n_1).toEqualTypeOf<Maybe>();
declare const lines: DataFrame<{ line: string; line_1: string }>;
expectTypeOf(rowOf(lines.drop("line"))).toEqualTypeOf<{ line_1: string }>();
export function someNamed<R extends { id: number }>(frame: DataFrame<R>): DataFrame<unknown> {
  let joined = frame.join(names, "id", "left");
  if (flag) joined = joined.filter(col("name").eq("Ada"));
  if (flag) joined = joined.orderBy("id");
  return joined;
}
