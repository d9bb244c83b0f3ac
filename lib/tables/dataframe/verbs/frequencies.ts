import { types } from "node:util";
import { STRING } from "../../columns/types.js";
import type { ParsedPlan, Syntax } from "../../planner/syntax/tree.js";
import { columnSyntax, fraction, nameList, text } from "../arguments.js";
import { valueSyntax } from "../column.js";
import { invalidArgument } from "../invalid-argument.js";
import type { Query } from "../query.js";
import { alias, call, cast, literalOf, named, STAR } from "../syntax.js";
import { pivoted } from "./pivot.js";
import { seedOf } from "./rows.js";

const select = (child: ParsedPlan, ...columns: Syntax[]): ParsedPlan => ({ kind: "select", child, columns });

export function crosstab(query: Query, rows: unknown, columns: unknown): Query {
  const [down, across] = [text(rows, "crosstab"), text(columns, "crosstab")];
  const label = (name: string): Syntax => call("coalesce", [cast(named(name), STRING), literalOf("null")]);
  const labels = query.derive(
    (child) => select(child, alias(label(down), "down"), alias(label(across), "across")),
    false,
  );
  const counts = pivoted(labels, [named("down")], named("across"), undefined)(() => [call("count", [STAR])]);
  return counts.derive((child) => {
    // The labels may be any text, so the columns are renamed by position to tell them apart.
    const names = counts.columns.map(({ name }) => name);
    const places = names.map((_, i) => `c${i}`);
    const cells = places.map((place, i) =>
      i === 0
        ? alias(named(place), `${down}_${across}`)
        : alias(call("coalesce", [named(place), literalOf(0)]), names[i]!),
    );
    return select({ kind: "alias", child, columns: places }, ...cells);
  });
}

/** Counts exactly, where Spark may also give values that are rarer. The most frequent value comes first. */
export function freqItems(query: Query, given: unknown, support: unknown = 0.01): Query {
  const names = nameList([given], "freqItems");
  if (names.length === 0) throw invalidArgument("freqItems", "at least one column", given);
  const least = literalOf(fraction(support, "freqItems", "a support", 0.0001));
  const scalar = (rows: ParsedPlan): Syntax => ({ kind: "subquery", test: "scalar", query: rows, values: [] });
  return query.derive((child) => {
    const share = call("/", [named("n"), scalar(select(child, call("count", [STAR])))]);
    const itemsOf = (name: string): Syntax => {
      const counted: ParsedPlan = {
        kind: "select",
        child: select(child, alias(named(name), "item")),
        columns: [named("item"), alias(call("count", [STAR]), "n")],
        groupBy: [{ kind: "key", value: named("item") }],
      };
      const ranked = call("collect_list", [call("struct", [call("negative", [named("n")]), named("item")])]);
      const items: Syntax = { kind: "extract", child: call("sort_array", [ranked]), key: literalOf("item") };
      return alias(
        scalar(select({ kind: "filter", child: counted, condition: call(">=", [share, least]) }, items)),
        `${name}_freqItems`,
      );
    };
    return select({ kind: "values", rows: [[]] }, ...names.map(itemsOf));
  });
}

export function sampleBy(query: Query, column: unknown, given: unknown, seed: unknown): Query {
  if (typeof given !== "object" || given === null || Array.isArray(given)) {
    throw invalidArgument("sampleBy", "a Map or an object of fractions", given);
  }
  const stratum = columnSyntax(column, "sampleBy");
  const fractions = types.isMap(given) ? [...given] : Object.entries(given);
  const cases = fractions.flatMap(([value, share]) => [
    call("<=>", [stratum, valueSyntax(value)]),
    literalOf(fraction(share, "sampleBy", "fractions")),
  ]);
  const chance = call("case", [...cases, call("isnull", [stratum]), literalOf(0), literalOf(0)]);
  const condition = call("<", [call("rand", [literalOf(seedOf(seed, "sampleBy"))]), chance]);
  return query.derive((child) => ({ kind: "filter", child, condition }));
}
