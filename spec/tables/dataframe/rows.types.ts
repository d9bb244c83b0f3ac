import * as t from "io-ts";
import { codecs, type Column, type DataFrame, type Decimal, type Row, type Session, Window } from "lineal";
import * as F from "lineal/functions";
import {
  avg,
  coalesce,
  col,
  concat,
  count,
  desc,
  explode,
  lit,
  max,
  struct,
  sum,
  udf,
  upper,
  when,
} from "lineal/functions";
import { expectTypeOf } from "vitest";

declare const session: Session;
declare function rowOf<T>(frame: DataFrame<T>): T;

type Person = { id: number; name: string; age: number | null; tags: string[]; home: { city: string } };
declare const people: DataFrame<Person>;
declare const orders: DataFrame<{ id: number; price: Decimal; at: Date }>;
declare const loose: DataFrame;

// A codec is the schema.
const Reading = t.intersection([
  t.type({ id: t.Int, kind: t.keyof({ a: null, b: null }), cost: codecs.decimal(10, 2), at: codecs.date }),
  t.partial({ note: t.string, more: t.readonlyArray(t.partial({ x: t.number })) }),
]);
type Reading = {
  id: t.Int;
  kind: "a" | "b";
  cost: Decimal;
  at: Date;
  note: string | null;
  more: { x: number | null }[] | null;
};
expectTypeOf(rowOf(session.createDataFrame([], Reading))).toEqualTypeOf<Reading>();
expectTypeOf(rowOf(loose.as(Reading))).toEqualTypeOf<Reading>();
expectTypeOf(session.read.schema(Reading).option("header", true).csv("x").then(rowOf)).toEqualTypeOf<
  Promise<Reading>
>();
expectTypeOf(session.read.csv("x")).toEqualTypeOf<Promise<DataFrame<Row>>>();
expectTypeOf(rowOf(session.createDataFrame([{ a: 1, b: "x" }, { a: 2 }]))).toEqualTypeOf<{
  a: number;
  b: string | null;
}>();
expectTypeOf(rowOf(session.createDataFrame(session.range(0, 3), t.type({ n: t.number })))).toEqualTypeOf<{
  n: number;
}>();

// select, withColumn, drop and rename.
expectTypeOf(rowOf(people.select("id", "age"))).toEqualTypeOf<{ id: number; age: number | null }>();
expectTypeOf(rowOf(people.select(["id", "name"]))).toEqualTypeOf<{ id: number; name: string }>();
expectTypeOf(rowOf(people.select("*"))).toEqualTypeOf<Person>();
expectTypeOf(rowOf(people.select(col("age"), people.col("name").as("n"), "home.city"))).toEqualTypeOf<{
  age: number | null;
  n: string;
  city: string;
}>();
expectTypeOf(
  rowOf(
    people.select(
      col("age").plus(1).as("next"),
      col("id").times(2).as("twice"),
      coalesce("age", lit(0)).as("known"),
      upper("name").as("loud"),
      col("id").cast("string"),
      col("id").gt(3).and(col("name").like("a%")).as("test"),
      when(col("id").gt(1), "big").as("maybe"),
      when(col("id").gt(1), "big").otherwise("small").as("size"),
      explode("tags").as("tag"),
      struct("id", col("name").as("n")).as("pair"),
      col("home").getField("city").as("city"),
      F.transform("tags", (tag) => tag.eq("x")).as("flags"),
    ),
  ),
).toEqualTypeOf<{
  next: number | null;
  twice: number;
  known: number;
  loud: string;
  id: string;
  test: boolean;
  maybe: string | null;
  size: string;
  tag: string;
  pair: { id: number; n: string };
  city: string;
  flags: boolean[];
}>();
const slim = people.drop("tags", "home");
expectTypeOf(rowOf(slim)).toEqualTypeOf<{ id: number; name: string; age: number | null }>();
expectTypeOf(rowOf(slim.withColumn("id", concat(slim.col("name"), lit("!"))))).toEqualTypeOf<{
  id: string;
  name: string;
  age: number | null;
}>();
expectTypeOf(rowOf(slim.withColumns({ age: lit(true), b: col("name") }))).toEqualTypeOf<{
  id: number;
  name: string;
  age: boolean;
  b: string;
}>();
expectTypeOf(rowOf(slim.withColumnRenamed("age", "years").withColumnsRenamed({ id: "key" }))).toEqualTypeOf<{
  key: number;
  name: string;
  years: number | null;
}>();
expectTypeOf(rowOf(slim.na.fill(0)).age).toEqualTypeOf<number>();
expectTypeOf(rowOf(slim.na.fill("x")).age).toEqualTypeOf<number | null>();
expectTypeOf(rowOf(slim.na.fill({ age: 0 })).age).toEqualTypeOf<number>();
expectTypeOf(rowOf(slim.na.drop()).age).toEqualTypeOf<number>();
expectTypeOf(rowOf(slim.na.drop(["name"])).age).toEqualTypeOf<number | null>();
expectTypeOf(
  slim
    .filter((row) => row.id > 1)
    .where("id > 1")
    .orderBy(desc("id"), "name"),
).toEqualTypeOf(slim);

// Aggregates.
expectTypeOf(
  rowOf(people.groupBy("name").agg(sum("id").as("ids"), avg("age").as("age"), max("name"), count("*"))),
).toEqualTypeOf<{ name: string; ids: number; age: number | null; "max(name)": string; "count(1)": number }>();
expectTypeOf(rowOf(people.agg(sum("id").as("ids")))).toEqualTypeOf<{ ids: number | null }>();
expectTypeOf(rowOf(orders.groupBy("id").sum("price"))).toEqualTypeOf<{ id: number; "sum(price)": Decimal }>();
expectTypeOf(rowOf(people.rollup("name").count())).toEqualTypeOf<{ name: string | null; count: number }>();
expectTypeOf(rowOf(people.groupBy("id").pivot("name", ["a", "b"]).agg(sum("id")))).toEqualTypeOf<{
  id: number;
  a: number | null;
  b: number | null;
}>();
const byName = Window.partitionBy("name").orderBy(desc("id"));
expectTypeOf(
  rowOf(
    people.select(
      F.row_number().over(byName).as("n"),
      sum("id").over(byName.rowsBetween(Window.unboundedPreceding, Window.currentRow)).as("running"),
      sum("id").over(byName.rowsBetween(-2, -1)).as("before"),
      F.lag("name").over(byName).as("previous"),
    ),
  ),
).toEqualTypeOf<{ n: number; running: number; before: number | null; previous: string | null }>();

// Joins.
const names = people.select("id", "name");
expectTypeOf(rowOf(names.join(orders, "id"))).toEqualTypeOf<{ id: number; name: string; price: Decimal; at: Date }>();
expectTypeOf(rowOf(names.join(orders, ["id"], "left"))).toEqualTypeOf<{
  id: number;
  name: string;
  price: Decimal | null;
  at: Date | null;
}>();
expectTypeOf(rowOf(names.join(orders.drop("price"), "id", "outer"))).toEqualTypeOf<{
  id: number;
  name: string | null;
  at: Date | null;
}>();
expectTypeOf(names.join(orders, "id", "anti")).toEqualTypeOf(names);
const paired = names.join(orders.drop("price"), names.col("id").eq(orders.col("id")), "left");
expectTypeOf(rowOf(paired)).toEqualTypeOf<{ id: number; name: string; id_1: number | null; at: Date | null }>();
expectTypeOf(rowOf(paired.drop(orders.col("id")))).toEqualTypeOf<{ id: number; name: string; at: Date | null }>();
expectTypeOf(rowOf(paired.select(orders.col("at")))).toEqualTypeOf<{ at: Date | null }>();
expectTypeOf(
  rowOf(
    names
      .as("a")
      .join(names.as("b"), col("a.id").lt(col("b.id")))
      .select("a.id", col("b.name").as("other")),
  ),
).toEqualTypeOf<{ id: number; other: string }>();
expectTypeOf(rowOf(names.unionByName(orders.select("id"), true))).toEqualTypeOf<{ id: number; name: string | null }>();

// UDFs.
const shout = udf((name: string, age: number | null) => (age === null ? null : name.length), codecs.int);
expectTypeOf(rowOf(people.select(shout("name", "age").as("n")))).toEqualTypeOf<{ n: number | null }>();
expectTypeOf(rowOf(people.select(udf((id: number) => `#${id}`)("id").as("n")))).toEqualTypeOf<{ n: string }>();
// @ts-expect-error a number is not the text that the codec promises
udf((id: number) => id, t.string);

// Untyped rows accept anything, and stay untyped.
expectTypeOf(
  loose
    .withColumn("x", upper("y"))
    .filter(loose.col("z").gt(1))
    .drop("w")
    .groupBy("k")
    .agg(sum("v").as("t"))
    .orderBy(desc("t")),
).toEqualTypeOf<DataFrame<Row>>();
expectTypeOf(names.join(loose, "id")).toEqualTypeOf<DataFrame<Row>>();

// Names that only run time knows open the row, and are never an error.
declare const someName: string;
declare const someNames: string[];
declare const either: "id" | "name";
declare const annotated: Column;
expectTypeOf(rowOf(people.select(someName))).toEqualTypeOf<Row>();
expectTypeOf(rowOf(people.select(...someNames))).toEqualTypeOf<Row>();
expectTypeOf(rowOf(people.select(either))).toEqualTypeOf<Row>();
expectTypeOf(rowOf(people.drop(someName))).toEqualTypeOf<Row>();
expectTypeOf(rowOf(people.select("id", annotated, F.expr("1 AS one"))).id).toEqualTypeOf<number>();
people.withColumn(`score_${someName}`, col(someName).plus(1)).select("score_a");
people
  .groupBy(...someNames)
  .agg(...someNames.map((name) => sum(name).as(name)))
  .orderBy("anything");
people.select(someNames.map((name) => col(name)).reduce<Column>((a, b) => a.plus(b), lit(0)));
people.filter(annotated).join(orders, someNames).select("price");
let condition = col("id").gt(1);
condition = condition.and(col("name").eq("x"));
people.filter(condition);

// A typed DataFrame goes wherever fewer columns are wanted, and generic code compiles.
export const widened: [DataFrame, DataFrame<{ id: number }>, Column<number>] = [people, people, people.col("id")];
export function adults<T extends { age: number }>(frame: DataFrame<T>): DataFrame<T> {
  frame.withColumn("next", frame.col("age").plus(1)).select("next");
  frame.groupBy("age").agg(sum("age"), max(frame.col("age")));
  return frame.filter(col("age").gte(18)).filter(frame.col("age").lt(99)).orderBy("age");
}
export const top = <T, K extends keyof T & string>(frame: DataFrame<T>, key: K): DataFrame<T> =>
  frame.orderBy(desc(key), key, frame.col(key).asc());

// Awkward names.
declare const awkward: DataFrame<{ "a.b": number; "two words": string }>;
expectTypeOf(rowOf(awkward.select("a.b", col("two words")))).toEqualTypeOf<{ "a.b": number; "two words": string }>();
expectTypeOf(rowOf(awkward.select(col("`a.b`")))).toEqualTypeOf<{ "a.b": number }>();

// Nulls inside arrays and structs.
declare const nested: DataFrame<{ n: number | null; at: Date; box: { label: string | null }; tags: string[] }>;
expectTypeOf(
  rowOf(
    nested.select(
      F.array("n", 1).as("pair"),
      upper(col("box").getField("label")).as("label"),
      concat("tags", "tags").as("twice"),
      F.date_trunc("hour", "at").as("hour"),
      F.date_trunc(someName, "at").as("unsure"),
    ),
  ),
).toEqualTypeOf<{ pair: (number | null)[]; label: string | null; twice: string[]; hour: Date; unsure: Date | null }>();
