// Forty steps and a summary, on a hundred columns. type-messages.slow.ts counts the compiler's work.
import type { DataFrame } from "lineal";
import { avg, col, desc, upper, when } from "lineal/functions";

type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;
type Name = `c${"" | Exclude<Digit, 0>}${Digit}`;
type Wide = {
  [N in Name]: N extends `${string}${2 | 6}` ? string : N extends `${string}${1 | 5 | 9}` ? number | null : number;
};

declare const wide: DataFrame<Wide>;
declare const others: DataFrame<{ c0: number; note: string }>;

export const result: DataFrame<{ s4: string; x4: number | null; mean: number }> = wide
  .withColumn("x0", col("c0").plus(col("c1")).times(2))
  .filter(col("c5").isNotNull().and(col("x0").gt(0)))
  .withColumnRenamed("c2", "r0")
  .join(others, "c0", "left")
  .select("*", when(col("note").isNull(), "none").otherwise(upper("r0")).as("s0"))
  .drop("note", "c3")
  .na.fill({ c9: 0 })
  .orderBy(desc("x0"))
  .withColumn("x1", col("c20").plus(col("c21")).times(2))
  .filter(col("c25").isNotNull().and(col("x1").gt(1)))
  .withColumnRenamed("c22", "r1")
  .join(others, "c0", "left")
  .select("*", when(col("note").isNull(), "none").otherwise(upper("r1")).as("s1"))
  .drop("note", "c23")
  .na.fill({ c29: 0 })
  .orderBy(desc("x1"))
  .withColumn("x2", col("c40").plus(col("c41")).times(2))
  .filter(col("c45").isNotNull().and(col("x2").gt(2)))
  .withColumnRenamed("c42", "r2")
  .join(others, "c0", "left")
  .select("*", when(col("note").isNull(), "none").otherwise(upper("r2")).as("s2"))
  .drop("note", "c43")
  .na.fill({ c49: 0 })
  .orderBy(desc("x2"))
  .withColumn("x3", col("c60").plus(col("c61")).times(2))
  .filter(col("c65").isNotNull().and(col("x3").gt(3)))
  .withColumnRenamed("c62", "r3")
  .join(others, "c0", "left")
  .select("*", when(col("note").isNull(), "none").otherwise(upper("r3")).as("s3"))
  .drop("note", "c63")
  .na.fill({ c69: 0 })
  .orderBy(desc("x3"))
  .withColumn("x4", col("c80").plus(col("c81")).times(2))
  .filter(col("c85").isNotNull().and(col("x4").gt(4)))
  .withColumnRenamed("c82", "r4")
  .join(others, "c0", "left")
  .select("*", when(col("note").isNull(), "none").otherwise(upper("r4")).as("s4"))
  .drop("note", "c83")
  .na.fill({ c89: 0 })
  .orderBy(desc("x4"))
  .groupBy("s4", "x4")
  .agg(avg("c85").plus(avg("c89")).as("mean"));
