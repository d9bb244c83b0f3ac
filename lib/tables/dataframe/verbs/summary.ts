import { DOUBLE, isNumeric, STRING } from "../../columns/types.js";
import type { RelationColumn } from "../../planner/logical/relation.js";
import type { Syntax } from "../../planner/syntax/tree.js";
import { choice, nameList } from "../arguments.js";
import type { Query } from "../query.js";
import { alias, bound, call, literalOf } from "../syntax.js";
import { columnsNamed } from "./columns.js";

type Statistic = (value: Syntax, number: Syntax) => Syntax;

const STATISTICS: Record<string, Statistic> = {
  count: (value) => call("count", [value]),
  count_distinct: (value) => ({ ...call("count", [value]), distinct: true }),
  approx_count_distinct: (value) => call("approx_count_distinct", [value]),
  mean: (_, number) => call("avg", [number]),
  stddev: (_, number) => call("stddev", [number]),
  min: (value) => call("min", [value]),
  max: (value) => call("max", [value]),
};

function statistic(name: string): Statistic {
  if (!/^\d+(\.\d+)?%$/.test(name)) return choice(name, STATISTICS, 'a statistic, nor a percentile such as "75%"');
  return (_, number) => call("percentile_approx", [number, literalOf(parseFloat(name) / 100)]);
}

export const describe = (query: Query, names: readonly unknown[]): Query =>
  summarize(query, ["count", "mean", "stddev", "min", "max"], nameList(names, "describe"));

export function summary(query: Query, given: readonly unknown[]): Query {
  const usual = ["count", "mean", "stddev", "min", "25%", "50%", "75%", "max"];
  return summarize(query, given.length === 0 ? usual : nameList(given, "summary"), []);
}

/** One aggregation computes every cell, and `stack` folds that one row into a row for each statistic. */
function summarize(query: Query, wanted: readonly string[], names: readonly string[]): Query {
  const statistics = wanted.map(statistic);
  return query.derive((child) => {
    const chosen = names.length === 0 ? query.columns : names.flatMap((name) => columnsNamed(query, name));
    const columns = chosen.filter(({ attribute: { type } }) => isNumeric(type) || type.kind === "string");
    const cells = statistics.flatMap((compute, row) => [
      literalOf(wanted[row]),
      ...columns.map((column) => cell(compute, column)),
    ]);
    const stacked = call("stack", [
      literalOf(wanted.length),
      ...cells.map((_, i): Syntax => ({ kind: "name", parts: [`cell${i}`] })),
    ]);
    return {
      kind: "select",
      child: { kind: "select", child, groupBy: [], columns: cells.map((value, i) => alias(value, `cell${i}`)) },
      columns: [{ kind: "alias", child: stacked, names: ["summary", ...columns.map((column) => column.name)] }],
    };
  });
}

function cell(compute: Statistic, column: RelationColumn): Syntax {
  const value = bound(column);
  const textual = column.attribute.type.kind === "string";
  const number: Syntax = textual ? { kind: "cast", child: value, type: DOUBLE, lenient: true } : value;
  return { kind: "cast", child: compute(value, number), type: STRING, lenient: false };
}
