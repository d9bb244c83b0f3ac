// Each directive quotes the sentence that the compiler must print; type-messages.slow.ts holds it to that.
import { type DataFrame, Window } from "lineal";
import {
  array,
  array_contains,
  avg,
  coalesce,
  col,
  date_trunc,
  desc,
  explode,
  greatest,
  lag,
  lit,
  rank,
  struct,
  sum,
  udf,
  upper,
  when,
} from "lineal/functions";

declare const people: DataFrame<{ age: number | null; id: number; name: string; place: { city: string } }>;
declare const orders: DataFrame<{ id: number; total: number }>;

// @ts-expect-error There is no column 'agee'. The columns are
people.col("agee");
// @ts-expect-error There is no column 'agee'.
people.select("id", "agee");
// @ts-expect-error There is no column 'agee'.
people.select(["id", "agee"]);
// @ts-expect-error There is no column 'agee'.
people.select(col("id"), col("agee").plus(1).as("next"));
// @ts-expect-error There is no column 'place.town'.
people.select("place.town");
// @ts-expect-error There is no column 'agee'.
people.select(struct("id", "agee"));
// @ts-expect-error There is no column 'agee'.
people.filter(col("id").gt(1).and(col("agee").isNull()));
// @ts-expect-error There is no column 'agee'.
people.withColumn("x", when(col("id").gt(1), 0).otherwise(col("agee")));
// @ts-expect-error There is no column 'agee'.
people.withColumn("x", when(col("agee").gt(1), 0));
// @ts-expect-error There is no column 'agee'.
people.withColumns({ x: lit(1), y: col("agee") });
// @ts-expect-error There is no column 'agee'.
people.withColumnRenamed("agee", "years");
// @ts-expect-error There is no column 'agee'.
people.withColumnsRenamed({ agee: "years" });
// @ts-expect-error There is no column 'agee'.
people.drop("agee");
// @ts-expect-error There is no column 'agee'.
people.dropDuplicates(["agee"]);
// @ts-expect-error There is no column 'agee'.
people.orderBy(desc("agee"));
// @ts-expect-error There is no column 'agee'.
people.orderBy(col("agee").asc().nullsLast());
// @ts-expect-error There is no column 'agee'.
people.groupBy("agee");
// @ts-expect-error There is no column 'agee'.
people.groupBy("name").agg(sum("agee").as("total"));
// @ts-expect-error There is no column 'agee'.
people.groupBy("name").pivot("agee");
// @ts-expect-error There is no column 'agee'.
people.select(rank().over(Window.partitionBy("name").orderBy("agee")));
// @ts-expect-error There is no column 'agee'.
people.repartition(2, "agee");
// @ts-expect-error There is no column 'agee'.
people.na.fill({ agee: 0 });
// @ts-expect-error There is no column 'agee'.
people.write.mode("append").partitionBy("agee");
// @ts-expect-error There is no column 'name'.
people.join(orders, "name");
// @ts-expect-error There is no column 'idd'.
people.join(orders, ["id", "idd"], "left");
// @ts-expect-error There is no column 'totall'.
people.join(orders, col("age").eq(col("totall")));

// A column that an earlier step removed.
const renamed = people.withColumnRenamed("age", "years");
const totals = people.groupBy("name").agg(sum("id").as("total"));
// @ts-expect-error There is no column 'age'.
renamed.select("age");
// @ts-expect-error There is no column 'id'.
totals.orderBy("id");

// @ts-expect-error sum needs numbers, but column 'name' holds text.
people.groupBy("id").agg(sum("name").as("total"));
// @ts-expect-error sum needs numbers, but column 'name' holds text.
people.agg(sum(col("name")));
// @ts-expect-error sum needs numbers, but column 'name' holds text.
sum(people.col("name"));
// @ts-expect-error sum needs numbers, but column 'name' holds text.
people.groupBy("id").sum("name");
// @ts-expect-error avg needs numbers, but this expression holds text.
avg(upper("name"));
// @ts-expect-error upper needs text, but column 'id' holds numbers.
people.select(upper("id"));
// @ts-expect-error explode needs arrays or maps, but column 'name' holds text.
people.select(explode("name"));
// @ts-expect-error times needs numbers, but column 'name' holds text.
people.col("name").times(2);
// @ts-expect-error times needs numbers, but column 'name' holds text.
people.select(col("name").times(2));
// @ts-expect-error This comparison needs text, but column 'age' holds numbers.
people.col("age").gt("old");
// @ts-expect-error This comparison needs numbers, but column 'name' holds text.
people.filter(col("name").eq(1));
// @ts-expect-error A condition needs booleans, but column 'id' holds numbers.
people.filter(col("id"));

const double = udf((n: number) => 2 * n, "double");
// @ts-expect-error This function needs numbers, but column 'name' holds text.
people.select(double("name"));
// @ts-expect-error This function takes no null, but column 'age' may be null.
people.select(double("age"));
// @ts-expect-error Expected 1 arguments, but got 2.
double("id", "id");

// @ts-expect-error There is no unit 'huor' to truncate this to.
date_trunc("huor", "name");

// A constant of the wrong type, wherever it stands.
// @ts-expect-error This comparison cannot mix numbers with booleans.
people.filter(col("id").eq(lit(true)));
// @ts-expect-error This comparison cannot mix numbers with booleans.
people.col("id").eq(lit(true));
// @ts-expect-error This comparison cannot mix booleans with numbers.
people.filter(lit(false).neq(col("age")));
// @ts-expect-error This comparison cannot mix numbers with booleans.
people.filter(col("id").plus(1).eq(true));
// @ts-expect-error This comparison cannot mix numbers with text.
people.filter(col("id").times(2).minus(col("age")).gt("many"));
// @ts-expect-error This comparison cannot mix numbers with dates.
people.filter(col("id").between(1, lit(new Date())));
// @ts-expect-error This comparison cannot mix numbers with text.
people.filter(col("id").isIn(lit(1), lit("two")));
// @ts-expect-error This comparison cannot mix numbers with booleans.
people.groupBy("name").agg(sum("id").gt(true));
// @ts-expect-error isIn cannot mix numbers with booleans.
people.col("id").isIn(true, false);
// @ts-expect-error array_contains cannot mix numbers with text.
people.select(array_contains(array("id", "age"), "old"));
// @ts-expect-error A condition cannot mix numbers with booleans.
people.filter(col("id").plus(1));
// @ts-expect-error coalesce cannot mix numbers with text.
people.select(coalesce("age", lit("unknown")));
// @ts-expect-error coalesce cannot mix numbers with booleans.
coalesce(people.col("age"), false);
// @ts-expect-error greatest cannot mix numbers with dates.
people.select(greatest("id", "age", new Date()));
// @ts-expect-error lag cannot mix numbers with text.
people.select(lag("age", 1, "none").over(Window.orderBy("id")));
// @ts-expect-error when cannot mix numbers with booleans.
when(col("id").gt(1), 1).otherwise(false);
// @ts-expect-error when cannot mix text with numbers.
when(col("id").gt(1), "big").when(col("id").gt(0), 1);
// @ts-expect-error when cannot mix numbers with text.
people.select(when(col("id").gt(1), col("age")).otherwise("young"));

// Two sides that do not match.
declare const days: DataFrame<{ id: Date; total: number }>;
// @ts-expect-error join cannot match column 'id', which holds numbers on the left and dates on the right.
people.join(days, "id");
// @ts-expect-error join cannot match column 'id', which holds numbers on the left and dates on the right.
orders.join(days, ["total", "id"], "left");
// @ts-expect-error This comparison cannot mix numbers with dates.
people.join(days, people.col("id").eq(days.col("id")));
// @ts-expect-error This comparison cannot mix numbers with dates.
people.as("p").join(days.as("d"), col("p.id").eq(col("d.id")));
// @ts-expect-error This comparison cannot mix numbers with dates.
people.join(days.withColumnRenamed("id", "day"), col("age").eq(col("day")));
// @ts-expect-error union needs as many columns on each side, but the left has more. Only it has total.
orders.union(orders.select("id"));
// @ts-expect-error except needs as many columns on each side, but the right has more.
orders.except(people);
// @ts-expect-error union cannot match id (numbers) on the left with id (dates) on the right.
orders.union(days);
// @ts-expect-error intersect cannot match total (numbers) on the left with paid (booleans) on the right.
orders.intersect(orders.select("id", lit(true).as("paid")));
// @ts-expect-error Only one side of unionByName has total.
orders.unionByName(orders.select("id"));
// @ts-expect-error unionByName cannot match column 'id', which holds numbers on the left and dates on the right.
orders.unionByName(days, true);

// A column that has no single value in a group.
// @ts-expect-error Column 'age' is neither a key nor inside an aggregate.
people.groupBy("name").agg(col("age"));
// @ts-expect-error Column 'age' is neither a key nor inside an aggregate.
people.rollup(upper("name").as("loud")).agg(sum("id").as("ids"), sum("id").plus(col("age")).as("mixed"));
// @ts-expect-error Column 'age' is neither a key nor inside an aggregate.
people.groupBy("name").agg(people.col("age"));
// @ts-expect-error Column 'name' is neither a key nor inside an aggregate.
people.agg(upper("name"), sum("id"));
