import { Window } from "lineal";
import * as F from "lineal/functions";
import { col, desc, lit, sum, when } from "lineal/functions";
import { describe, expect, it } from "vitest";
import { PEOPLE, Person, refusal, testSession } from "./people.ts";

const session = testSession();
const people = session.createDataFrame(PEOPLE, Person);
const loose = people.selectExpr("*");
const ids = async (frame) => (await frame.collect()).map((row) => row.id);

describe("columns", () => {
  it("selects, computes, renames and drops", async () => {
    const result = people
      .withColumn("next", col("age").plus(1))
      .withColumns({ name: F.upper("name"), old: when(col("age").gt(40), "yes").otherwise("no") })
      .withColumnRenamed("id", "key")
      .drop("city", col("age"));
    expect(await result.take(2)).toEqual([
      { key: 1, name: "ADA", next: 37, old: "no" },
      { key: 2, name: "ALAN", next: 42, old: "yes" },
    ]);
    expect(result.columns).toEqual(["key", "name", "next", "old"]);
  });

  it("gives aggregates the titles that their types promise", () => {
    const titled = people
      .groupBy("city")
      .agg(sum("id"), F.avg(col("id")), F.mean(people.col("age")), F.max("name"), F.count("*"));
    expect(titled.columns).toEqual(["city", "sum(id)", "avg(id)", "avg(age)", "max(name)", "count(1)"]);
    expect(people.select(col("id").cast("string"), people.col("age").tryCast("byte")).columns).toEqual(["id", "age"]);
  });

  it("has an operator for each method", async () => {
    const [id, name] = [col("id"), col("name")];
    const numbers = [
      id.plus(1),
      id.minus(5),
      id.times(3),
      id.div(4),
      id.mod(2),
      id.bitwiseAND(3),
      id.bitwiseOR(1),
      id.bitwiseXOR(3),
    ];
    const truths = [
      id.eq(2),
      id.neq(3),
      id.gt(1),
      id.gte(2),
      id.lt(3),
      id.lte(2),
      id.between(2, 3),
      id.isIn(1, 2),
      id.isIn(new Set([2])),
    ];
    const matches = [
      name.like("A_a%"),
      name.ilike("aLAN"),
      name.rlike(/^al/i),
      name.contains("la"),
      name.startsWith("Al"),
      name.endsWith("n"),
    ];
    const lies = [
      id.isIn([]),
      id.isNull(),
      id.eqNullSafe(null),
      id.isNotNull().not(),
      id.eq(2).and(false),
      id.eq(1).or(false),
    ];
    const alan = people.filter(id.eq(2));
    expect(await alan.select(numbers).collectArrays()).toEqual([[3, -3, 6, 0.5, 0, 2, 3, 1]]);
    expect((await alan.select(truths, matches).collectArrays())[0]).toEqual(Array(15).fill(true));
    expect((await alan.select(lies).collectArrays())[0]).toEqual(Array(6).fill(false));
  });

  it("turns JavaScript values into constants and back", async () => {
    const values = [
      1.5,
      -0,
      2 ** 40,
      2n ** 62n,
      "it's",
      null,
      new Date(1e12),
      new Uint8Array([1]),
      [1, null],
      new Map([["a", 1]]),
      { x: 1 },
    ];
    expect(await people.select(values.map(lit)).limit(1).collectArrays()).toEqual([values]);
    expect(refusal(() => lit(Symbol("s")))).toMatch(/no column type can hold/);
    expect(refusal(() => lit(new Date(NaN)))).toMatch(/^INVALID_LITERAL/);
  });

  it("reaches into structs, arrays and maps", async () => {
    const nested = session.createDataFrame([{ home: { city: "Oslo" }, tags: ["a", "b"], scores: new Map([["x", 1]]) }]);
    const parts = ["home.city", col("home").getField("city"), col("tags").getItem(1), col("scores").getItem("x")];
    expect(await nested.select(parts).collectArrays()).toEqual([["Oslo", "Oslo", "b", 1]]);
    expect(await nested.select(F.explode("tags").as("tag")).collect()).toEqual([{ tag: "a" }, { tag: "b" }]);
    expect(await nested.select(F.posexplode("tags").as(["i", "tag"])).first()).toEqual({ i: 0, tag: "a" });
    const marked = F.transform("tags", (tag, i) => F.concat(tag, i.cast("string")));
    expect(
      await nested
        .select(
          marked,
          F.exists("tags", (tag) => tag.eq("b")),
        )
        .collectArrays(),
    ).toEqual([[["a0", "b1"], true]]);
  });

  it.each(["a.b", "two words", "__proto__", "constructor", "back`tick", "*x", "größe", ""])(
    "works with a column called %j",
    async (name) => {
      const frame = session.createDataFrame([{ [name]: 1 }, { [name]: 2 }]);
      const result = frame
        .filter(col(name).gt(1))
        .withColumn(name, frame.col(name).plus(1))
        .groupBy(name)
        .count()
        .drop("count");
      const rows = await result.orderBy(name).select(name).na.fill(0).dropDuplicates(name).collect();
      expect(rows.map(Object.entries)).toEqual([[[name, 3]]]);
      expect(Object.getPrototypeOf(rows[0])).toBe(Object.prototype);
    },
  );

  it("keeps every column when names repeat", async () => {
    const repeated = people.select("id", col("name").as("id"), col("age").as("id_1")).limit(1);
    expect(repeated.columns).toEqual(["id", "id", "id_1"]);
    expect(await repeated.collect()).toEqual([{ id: 1, id_2: "Ada", id_1: 36 }]);
    expect(await repeated.rdd.collect()).toEqual(await repeated.collect());
  });
});

describe("rows", () => {
  it("filters by a column, SQL text or a function", async () => {
    const least = 40;
    expect(await ids(people.filter(col("age").gt(least)))).toEqual([2, 4]);
    expect(await ids(people.where("age > 40 AND city IS NOT NULL"))).toEqual([2]);
    expect(await ids(people.filter((row) => row.name.length < 5 && row.id < least))).toEqual([1, 2]);
  });

  it("sorts, with nulls where they are asked for", async () => {
    expect(await ids(people.orderBy("age"))).toEqual([3, 1, 2, 4]);
    expect(await ids(people.orderBy(desc("age")))).toEqual([4, 2, 1, 3]);
    expect(await ids(people.sort(col("city").asc().nullsLast(), desc("id")))).toEqual([2, 1, 3, 4]);
    expect(await ids(people.orderBy("id").offset(1).limit(2))).toEqual([2, 3]);
  });

  it("removes duplicates", async () => {
    expect(await people.select("city").distinct().count()).toBe(3);
    expect(await ids(people.dropDuplicates(["city"]).orderBy("id"))).toEqual([1, 3, 4]);
  });

  it("samples and splits repeatably", async () => {
    const many = session.createDataFrame(Array.from({ length: 4000 }, (_, id) => ({ id })));
    const tenth = many.sample(0.1);
    expect(await ids(tenth)).toEqual(await ids(tenth));
    expect(Math.abs((await many.sample(0.1, 7).count()) - 400)).toBeLessThan(80);
    const [most, rest] = await Promise.all(many.randomSplit([3, 1], 1).map(ids));
    expect([...most, ...rest].sort((a, b) => a - b)).toEqual(await ids(many));
    expect(Math.abs(rest.length - 1000)).toBeLessThan(120);
  });

  it("repartitions", async () => {
    expect(await people.repartition(3).rdd.glom().count()).toBe(3);
    expect(await people.repartition(3, "city").coalesce(2).rdd.glom().count()).toBe(2);
  });

  it("drops, fills and replaces missing values", async () => {
    expect(await ids(people.na.drop())).toEqual([1, 2]);
    expect(await ids(people.na.drop(["age"]))).toEqual([1, 2, 4]);
    expect(await ids(people.na.drop("all", ["age", "city"]))).toEqual([1, 2, 3, 4]);
    expect(await ids(people.na.drop(4))).toEqual([1, 2]);
    expect((await people.na.fill(0).na.fill({ city: "?" }).collectArrays()).slice(2)).toEqual([
      [3, "Grace", "New York", 0],
      [4, "Edsger", "?", 72],
    ]);
    expect(await ids(people.na.replace("*", { London: null }).filter(col("city").isNull()))).toEqual([1, 2, 4]);
    const odd = session.createDataFrame([{ x: NaN }, { x: 0.5 }]);
    expect([await odd.na.fill(1).collectArrays(), await odd.na.drop().count()]).toEqual([[[1], [0.5]], 1]);
    expect(refusal(() => people.na.fill(0.5))).toMatch(/0.5 does not fit column "id"/);
  });

  it("computes over windows", async () => {
    const byId = Window.orderBy("id");
    const result = people.select(
      F.row_number().over(Window.partitionBy("city").orderBy(desc("id"))),
      sum("id").over(byId),
      sum("id").over(byId.rowsBetween(-1, 1)),
      F.count("*").over(byId.rangeBetween(Window.currentRow, Window.unboundedFollowing)),
      F.lag("name", 1, "nobody").over(byId),
      F.max("id").over(),
    );
    expect(await result.orderBy("id").collectArrays()).toEqual([
      [2, 1, 3, 4, "nobody", 4],
      [1, 3, 6, 3, "Ada", 4],
      [1, 6, 9, 2, "Alan", 4],
      [1, 10, 7, 1, "Grace", 4],
    ]);
  });
});

describe("mistakes on untyped rows", () => {
  it.each<[string, () => unknown]>([
    ["col", () => loose.col("nmae")],
    ["select", () => loose.select("nmae")],
    ["withColumn", () => loose.withColumn("x", F.upper("nmae"))],
    ["withColumnRenamed", () => loose.withColumnRenamed("nmae", "x")],
    ["drop", () => loose.drop("nmae")],
    ["drop of a column", () => loose.drop(col("nmae"))],
    ["where", () => loose.where("nmae = 'x'")],
    ["orderBy", () => loose.orderBy(desc("nmae"))],
    ["groupBy", () => loose.groupBy("nmae")],
    ["agg", () => loose.groupBy("id").agg(F.max("nmae"))],
    ["pivot", () => loose.groupBy("id").pivot("city").agg(F.max("nmae"))],
    ["join", () => loose.join(loose, "nmae")],
    ["dropDuplicates", () => loose.dropDuplicates("nmae")],
    ["describe", () => loose.describe("nmae")],
    ["na.fill", () => loose.na.fill({ nmae: "" })],
    ["partitionBy", () => loose.write.partitionBy("nmae")],
  ])("%s fails at the call, with the nearest name", (_, call) => {
    expect(refusal(call)).toMatch(/Did you mean .name./);
  });

  it("refuses to sum text", () => {
    expect(refusal(() => loose.agg(sum("name")))).toMatch(/^DATATYPE_MISMATCH/);
  });

  it("explains JavaScript's own operators, and other slips", () => {
    expect(refusal(() => (col("id") as never) > 1)).toMatch(/^COLUMN_IS_NOT_A_VALUE/);
    expect(refusal(() => loose.filter(false as never))).toMatch(/not with ===/);
    expect(refusal(() => loose.withColumn("x", 1 as never))).toMatch(/lit\(\)/);
    expect(refusal(() => loose.union(Promise.resolve(loose) as never))).toMatch(/await missing/);
    expect(refusal(() => loose.limit(-1))).toMatch(/whole number/);
    expect(refusal(() => loose.join(loose, "id", "lfet" as never))).toMatch(/Did you mean "left"/);
    expect(refusal(() => sum("id").as("x").over())).toMatch(/^NOT_A_WINDOW_FUNCTION/);
    expect(refusal(() => session.range(0, 1).map(() => loose.columns))).toMatch(/loose.*DataFrame cannot be used/s);
  });
});
