import { builtInFunctions } from "#lib/tables/sql/built-in-functions";
import * as t from "io-ts";
import * as F from "lineal/functions";
import { describe, expect, it } from "vitest";
import { testSession } from "./people.ts";

/** The exports that are not calls of a built-in function. */
const OWN = /^(Column|Window|col|lit|expr|udf|when|broadcast|call_function|call_udf|default|(asc|desc)(_nulls_\w+)?)$/;

/** What TypeScript writes with a method of Column, with `when`, or with `percentile`. */
const SQL_ONLY = new Set([
  ...[
    "and",
    "or",
    "in",
    "between",
    "case",
    "if",
    "getitem",
    "getfield",
    "withfield",
    "dropfield",
    "percentile_cont",
    "percentile_disc",
  ],
  ...[
    "boolean",
    "tinyint",
    "smallint",
    "int",
    "bigint",
    "float",
    "double",
    "decimal",
    "string",
    "binary",
    "date",
    "timestamp",
  ],
]);

/** The name of the function that a wrapper calls, whichever arguments it wants. */
function calledBy(wrapper: (...args: unknown[]) => { syntax: { name: string } }): string {
  const [value, lambda] = [F.col("x"), () => F.col("x")];
  for (const args of [
    [value, value],
    [value, lambda],
    [value, value, lambda],
    [value, "a INT"],
  ]) {
    try {
      return wrapper(...args).syntax.name;
    } catch {
      continue;
    }
  }
  return "nothing";
}

describe("lineal/functions", () => {
  const wrappers = Object.entries(F).filter(([name]) => !OWN.test(name));

  it("has no wrapper that lacks its function, or calls another", () => {
    const wrong = wrappers.filter(([name, wrapper]) => {
      const doc = builtInFunctions.get(calledBy(wrapper as never));
      return doc === undefined || (builtInFunctions.has(name) && builtInFunctions.get(name) !== doc);
    });
    expect(wrappers.length).toBeGreaterThan(300);
    expect(wrong.map(([name]) => name)).toEqual([]);
  });

  it("has a wrapper for every function", () => {
    const names = [...builtInFunctions.keys()].filter((name) => /^\w+$/.test(name) && !SQL_ONLY.has(name));
    expect(names.filter((name) => !(name in F))).toEqual([]);
  });

  const row = testSession().createDataFrame([
    { s: " a-b ", n: 2.567, at: new Date("2024-03-10T12:34:56Z"), list: ["n", "s"] },
  ]);

  it.each([
    [F.concat_ws("n", "s", F.lit("!")), " a-b n!"],
    [F.regexp_replace("s", /A/i, "s"), " s-b "],
    [F.split(F.trim("s"), "-"), ["a", "b"]],
    [F.trim("s", " ab"), "-"],
    [F.lpad(F.lit(7), 3, "n"), "nn7"],
    [F.locate("b", "s"), 4],
    [F.round("n", 1), 2.6],
    [F.round("n", undefined), 3],
    [F.coalesce(undefined, "n"), 2.567],
    [F.date_trunc("hour", "at"), new Date("2024-03-10T12:00:00Z")],
    [F.date_format(F.trunc("at", "month"), "d MMM"), "1 Mar"],
    [F.array_contains("list", "s"), true],
    [F.named_struct("n", F.col("s")), { n: " a-b " }],
    [F.struct("n", F.col("s").as("t")), { n: 2.567, t: " a-b " }],
    [F.aggregate("list", "", (all, one) => F.concat(all, one), F.upper), "NS"],
    [F.call_function("UPPER", "s"), " A-B "],
    [F.from_json(F.to_json(F.struct("n", "at")), t.type({ n: t.number, s: t.string })), { n: 2.567, s: null }],
    [F.from_json(F.lit("[1]"), F.schema_of_json("[0]")), [1]],
    [F.to_csv(F.struct("n", "at"), { sep: ";", timestampFormat: "yyyy" }), "2.567;2024"],
    [F.format_string("n=%.1f", "n"), "n=2.6"],
    [F.variant_get(F.parse_json(F.to_json(F.struct("n"))), "$.n", "int"), 2],
    [F.to_variant_object(F.struct("list")), '{"list":["n","s"]}'],
    [F.xpath(F.to_xml(F.struct("list"), { rowTag: "s" }), "s/list/text()"), ["n", "s"]],
    [F.from_xml(F.lit('<a n="1"/>'), t.type({ _n: t.Int })), { _n: 1 }],
    [F.listagg_distinct("s", "n"), " a-b "],
    [F.format_number("n", "0.0"), "2.6"],
    [F.struct(F.struct("n").as("in"), "s").withField("in.m", "n").dropFields("s", "in.n", "none"), { in: { m: "n" } }],
  ])("tells names from text in %s", async (column, expected) => {
    expect(await row.select(column).collectArrays()).toEqual([[expected]]);
  });

  it("groups by windows of time", async () => {
    const counts = row
      .groupBy(F.window("at", "2 hours", "1 hour"))
      .count()
      .orderBy("window");
    expect(await counts.collect()).toEqual([
      { window: { start: new Date("2024-03-10T11:00Z"), end: new Date("2024-03-10T13:00Z") }, count: 1 },
      { window: { start: new Date("2024-03-10T12:00Z"), end: new Date("2024-03-10T14:00Z") }, count: 1 },
    ]);
  });
});
