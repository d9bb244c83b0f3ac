import type { AggregateCall, FrameBound, SortKey } from "../../expressions/aggregate-call.js";
import type { Attribute } from "../../expressions/expression.js";
import { formatAggregate } from "../../functions/aggregates/resolve.js";
import { formatExpression } from "../../functions/calls/format.js";
import { type Resolved, subqueriesIn } from "./attributes.js";
import { isPassThrough } from "./build.js";
import { drawTree } from "./draw-tree.js";
import type { Named, Scan } from "./plan.js";
import type { AnalyzedPlan, Subquery } from "./relation.js";
import { childrenOf, expressionsOf, outputOf } from "./tree.js";

/** One line an operator, with its subqueries and then its inputs indented below it. */
export function printPlan(plan: AnalyzedPlan): string {
  const shown = new Set<AnalyzedPlan>();
  const below = (node: AnalyzedPlan | Subquery): readonly (AnalyzedPlan | Subquery)[] => {
    if (node.kind === "subquery") return [node.plan];
    if (node.kind === "shared") return shown.has(node.plan) ? [] : (shown.add(node.plan), [node.plan]);
    return [...expressionsOf(node).flatMap(subqueriesIn), ...childrenOf(node)];
  };
  return drawTree(plan, (node) => (node.kind === "subquery" ? `Subquery ${node.test}` : describeOperator(node)), below);
}

export function describeOperator(plan: AnalyzedPlan): string {
  switch (plan.kind) {
    case "scan":
      return `Scan ${plan.source.description} ${list(plan.output, show)}${pushedDown(plan)}`;
    case "rows":
      return `Rows ${plan.rows.length} ${list(plan.output, show)}`;
    case "range":
      return `Range (${plan.start}, ${plan.end}, step ${plan.step}) [${show(plan.attribute)}]`;
    case "shared":
      return `Shared ${list(plan.columns, show)} AS ${list(plan.output, show)}`;
    case "project":
      return `Project ${list(plan.columns, column)}`;
    case "filter":
      return `Filter ${show(plan.condition)}`;
    case "aggregate":
      return `Aggregate ${list(plan.keys, column)} ${list(plan.aggregates, aggregate)}`;
    case "expand":
      return `Expand ${list(plan.projections, (row) => list(row, show))} AS ${list(plan.output, show)}`;
    case "join": {
      const type = plan.type === "inner" && !plan.condition ? "cross" : plan.type;
      return `Join ${type}${plan.condition ? ` ON ${show(plan.condition)}` : ""}${plan.mark ? as(plan.mark) : ""}`;
    }
    case "sort": {
      const top = plan.limit === undefined ? "" : ` top ${plan.limit}`;
      return `Sort ${list(plan.keys, sortKey)}${plan.global ? "" : " within partitions"}${top}`;
    }
    case "limit":
      return `Limit ${plan.count === Infinity ? "all" : plan.count}${plan.offset > 0 ? ` offset ${plan.offset}` : ""}`;
    case "union":
      return `Union ${list(plan.output, show)}`;
    case "window": {
      const functions = list(plan.functions, ({ attribute, value }) => {
        const { unit, start, end } = value.frame;
        return `${formatAggregate(value, show)} ${unit} ${bound(start)} to ${bound(end)}${as(attribute)}`;
      });
      return `Window ${functions} partition by ${list(plan.partitionBy, show)} order by ${list(plan.orderBy, sortKey)}`;
    }
    case "generate":
      return `Generate${plan.outer ? " outer" : ""} ${show(plan.collection)} AS ${list(plan.generated, show)}`;
    case "sample":
      return `Sample ${plan.fraction}${plan.withReplacement ? " with replacement" : ""} seed ${plan.seed}`;
    case "repartition":
      return plan.shuffle
        ? `Repartition${plan.ranges ? "ByRange" : ""} ${plan.partitions ?? "default"} ${list(plan.keys, show)}`
        : `Coalesce ${plan.partitions}`;
    case "hint":
      return `Hint ${plan.strategy}`;
  }
}

function pushedDown({ source, filters, limit }: Scan): string {
  const tests = list(filters, ({ kind, column }) => `${source.schema[column]!.name} ${kind}`);
  return (filters.length > 0 ? ` filters ${tests}` : "") + (limit === undefined ? "" : ` limit ${limit}`);
}

export function show(expression: Resolved): string {
  return formatExpression<Subquery>(expression, ({ test, values, plan }) => {
    const subquery = `subquery${list(outputOf(plan), show)}`;
    if (test === "in") return `(${values.map(show).join(", ")} IN ${subquery})`;
    return test === "exists" ? `EXISTS ${subquery}` : subquery;
  });
}

export const list = <T>(items: readonly T[], format: (item: T) => string): string =>
  `[${items.map((item) => format(item)).join(", ")}]`;

const as = (attribute: Attribute): string => ` AS ${show(attribute)}`;

const column = (named: Named<Resolved>): string =>
  isPassThrough(named) ? show(named.attribute) : show(named.value) + as(named.attribute);

const aggregate = ({ attribute, value }: Named<AggregateCall<Subquery>>): string =>
  formatAggregate(value, show) + as(attribute);

export const sortKey = ({ value, descending, nullsFirst }: SortKey<Subquery>): string =>
  `${show(value)} ${descending ? "DESC" : "ASC"}${nullsFirst === descending ? ` NULLS ${nullsFirst ? "FIRST" : "LAST"}` : ""}`;

const bound = (edge: FrameBound): string => ("offset" in edge ? `${show(edge.offset)} ${edge.kind}` : edge.kind);
