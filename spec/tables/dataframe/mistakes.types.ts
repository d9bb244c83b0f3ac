// Each directive quotes the sentence that the compiler must print; type-messages.slow.ts holds it to that.
import { type DataFrame, Window } from "lineal";
import { avg, col, date_trunc, desc, explode, lit, rank, struct, sum, udf, upper, when } from "lineal/functions";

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
