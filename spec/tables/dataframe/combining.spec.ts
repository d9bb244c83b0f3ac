import * as F from "lineal/functions";
import { broadcast, col, sum } from "lineal/functions";
import { describe, expect, it } from "vitest";
import { PEOPLE, Person, refusal, testSession } from "./people.ts";

const session = testSession();
const people = session.createDataFrame(PEOPLE, Person);
const names = people.select("id", "name");
const orders = session.createDataFrame([
  { id: 1, total: 5 },
  { id: 1, total: 7 },
  { id: 9, total: 1 },
]);
const sorted = async (frame) => (await frame.collectArrays()).map((row) => row.map(String).join(" ")).sort();

describe("join", () => {
  const matched = ["1 Ada 5", "1 Ada 7"];
  const leftOnly = ["2 Alan null", "3 Grace null", "4 Edsger null"];

  it.each([
    ["inner", matched],
    ["left", [...matched, ...leftOnly]],
    ["right_outer", [...matched, "9 null 1"]],
    ["outer", [...matched, ...leftOnly, "9 null 1"]],
    ["leftsemi", ["1 Ada"]],
    ["anti", ["2 Alan", "3 Grace", "4 Edsger"]],
  ] as const)("%s, by name", async (how, expected) => {
    expect(await sorted(names.join(orders, "id", how))).toEqual(expected);
  });

  it("keeps both sides' columns on a condition, and tells them apart", async () => {
    const joined = names.join(orders, names.col("id").eq(orders.col("id")), "right").orderBy("total");
    expect(await joined.first()).toEqual({ id: null, name: null, id_1: 9, total: 1 });
    expect(await joined.drop(names.col("id")).first()).toEqual({ name: null, id: 9, total: 1 });
    expect(refusal(() => joined.select("id"))).toMatch(/^AMBIGUOUS/);
  });

  it("joins a DataFrame to itself by alias", async () => {
    const pairs = people.as("a").join(
      people.alias("b"),
      col("a.city")
        .eq(col("b.city"))
        .and(col("a.id").lt(col("b.id"))),
    );
    expect(await pairs.select("a.name", col("b.name").as("neighbour")).collect()).toEqual([
      { name: "Ada", neighbour: "Alan" },
    ]);
  });

  it("crosses", async () => {
    expect(await names.crossJoin(orders).count()).toBe(12);
  });

  it("broadcasts when asked to", async () => {
    session.conf.set("sql.autoBroadcastJoinThreshold", -1);
    expect(names.join(orders, "id").explainString()).not.toMatch(/Broadcast/);
    expect(names.join(broadcast(orders), "id").explainString()).toMatch(/Broadcast/);
    session.conf.unset("sql.autoBroadcastJoinThreshold");
  });

  it("refuses a DataFrame of another session", () => {
    expect(refusal(() => names.join(other.createDataFrame(PEOPLE), "id"))).toMatch(/^DIFFERENT_SESSIONS/);
  });
  const other = testSession();
});

it("has the set operations", async () => {
  const [a, b] = [session.createDataFrame([1, 1, 1, 2]), session.createDataFrame([1, 1, 3])];
  const results = [a.union(b), a.intersect(b), a.intersectAll(b), a.except(b), a.exceptAll(b)];
  expect((await Promise.all(results.map(sorted))).map((rows) => rows.join(""))).toEqual([
    "1111123",
    "1",
    "11",
    "2",
    "12",
  ]);
  expect(await names.limit(1).unionByName(names.select("name", "id").limit(1)).collect()).toEqual(
    Array(2).fill({ id: 1, name: "Ada" }),
  );
  expect(await sorted(names.limit(1).unionByName(orders.limit(1), true))).toEqual(["1 Ada null", "1 null 5"]);
  expect(refusal(() => names.unionByName(orders))).toMatch(/name/);
});

describe("groups", () => {
  it("aggregates", async () => {
    const totals = people
      .groupBy("city")
      .agg(sum("age").as("years"), F.countDistinct("name").as("names"), F.collect_list("id").as("ids"));
    expect(await totals.orderBy("city").collect()).toEqual([
      { city: null, years: 72, names: 1, ids: [4] },
      { city: "London", years: 77, names: 2, ids: [1, 2] },
      { city: "New York", years: null, names: 1, ids: [3] },
    ]);
    expect(await orders.agg(F.sum_distinct("id").as("ids")).collect()).toEqual([{ ids: 10 }]);
    expect(await people.groupBy().max().collect()).toEqual([{ "max(id)": 4, "max(age)": 72 }]);
  });

  it("rolls up and cubes", async () => {
    expect(await sorted(orders.rollup("id").sum("total"))).toEqual(["1 12", "9 1", "null 13"]);
    expect(await orders.cube("id", "total").count().count()).toBe(9);
  });

  it("pivots on given values, and unpivots", async () => {
    const wide = orders.groupBy().pivot("id", [1, 2]).agg(sum("total"));
    expect(await wide.collect()).toEqual([{ 1: 12, 2: null }]);
    expect(await sorted(wide.unpivot([], undefined, "id", "total"))).toEqual(["1 12", "2 null"]);
    expect(orders.groupBy().pivot("id", [1]).agg(sum("total").as("s"), F.max("total").as("m")).columns).toEqual([
      "1_s",
      "1_m",
    ]);
  });

  it("waits for a job to find a pivot's values", async () => {
    const before = session.status.jobs().length;
    const wide = people.groupBy().pivot("city").count();
    const london = wide.select("London");
    expect(refusal(() => wide.columns)).toMatch(/^SCHEMA_PENDING.*await df.ready\(\)/);
    expect(session.status.jobs()).toHaveLength(before);
    expect(await london.collect()).toEqual([{ London: 2 }]);
    expect(wide.columns).toEqual(["null", "London", "New York"]);
  });

  it("describes", async () => {
    expect(await orders.describe("total").collectArrays()).toEqual([
      ["count", "3"],
      ["mean", "4.333333333333333"],
      ["stddev", expect.stringMatching(/^3\.05505/)],
      ["min", "1"],
      ["max", "7"],
    ]);
    expect(await people.summary("min", "50%").collect()).toEqual([
      { summary: "min", id: "1", name: "Ada", city: "London", age: "36" },
      { summary: "50%", id: "2", name: null, city: null, age: "41" },
    ]);
  });
});
