import { BOOLEAN } from "../../../columns/types.js";
import { attribute } from "../../../expressions/constructors.js";
import { call } from "../../../functions/calls/call.js";
import type { Resolved } from "../../logical/attributes.js";
import { allOf, anyOf, FALSE, filter, join, TRUE } from "../../logical/build.js";
import type { AnalyzedPlan, Subquery } from "../../logical/relation.js";
import { outputOf } from "../../logical/tree.js";
import { decorrelate, isCorrelated } from "./decorrelate.js";
import { attachSingleRow } from "./single-row.js";

/** The outer plan with what a subquery needs joined to it, and the subquery's value as an expression over that. */
export interface Attached {
  readonly plan: AnalyzedPlan;
  readonly value: Resolved;
}

/** As in Spark, IN is never null here. Where the standard says null it is false, or true if it is `negated` further up. */
export function attach(outer: AnalyzedPlan, subquery: Subquery, negated: boolean): Attached {
  const single = attachAggregate(outer, subquery);
  if (single && subquery.test !== "in") return single;
  if (single) return { ...single, value: call<Subquery>("coalesce", [single.value, negated ? TRUE : FALSE]) };
  if (subquery.test === "scalar") {
    const { plan, tests } = decorrelate(subquery.plan, outer);
    return { plan: join("single", outer, plan, tests), value: { ...outputOf(subquery.plan)[0]!, nullable: true } };
  }
  const { plan, tests } = matching(outer, subquery, negated ? perhapsEqual : equal);
  const mark = attribute("exists", BOOLEAN, false);
  return { plan: join("mark", outer, plan, tests, mark), value: mark };
}

/** The rows of `outer` for which an EXISTS or IN subquery gives `wanted`, and not null. */
export function keepWhere(outer: AnalyzedPlan, subquery: Subquery, wanted: boolean): AnalyzedPlan {
  const single = attachAggregate(outer, subquery);
  if (single) return filter(single.plan, [wanted ? single.value : call<Subquery>("not", [single.value])]);
  const { plan, tests } = matching(outer, subquery, wanted ? equal : perhapsEqual);
  return join(wanted ? "semi" : "anti", outer, plan, tests);
}

type Comparison = (value: Resolved, column: Resolved) => Resolved;

const equal: Comparison = (value, column) => call<Subquery>("=", [value, column]);

/** The engine knows this shape, and runs it as a hash join. */
const perhapsEqual: Comparison = (value, column) => {
  const test = equal(value, column);
  return test.nullable ? anyOf([test, call<Subquery>("isnull", [test])]) : test;
};

function matching(outer: AnalyzedPlan, subquery: Subquery, compare: Comparison): ReturnType<typeof decorrelate> {
  const { plan, tests } = decorrelate(subquery.plan, outer);
  const columns = outputOf(subquery.plan);
  const all = [...subquery.values.map((value, i) => compare(value, columns[i]!)), ...tests];
  return { plan: all.length === 0 ? { kind: "limit", child: plan, count: 1, offset: 0 } : plan, tests: all };
}

/** The short way for a correlated aggregate over all its rows, which gives one row unless HAVING removes it. */
function attachAggregate(outer: AnalyzedPlan, { plan, test, values }: Subquery): Attached | undefined {
  const single = isCorrelated(plan, outer) ? attachSingleRow(outer, plan) : undefined;
  if (!single) return undefined;
  const { row, conditions } = single;
  const result = test === "scalar" ? row[0]! : allOf(values.map((value, i) => equal(value, row[i]!)));
  const otherwise = test === "scalar" ? [] : [FALSE];
  const value = conditions.length === 0 ? result : call<Subquery>("case", [allOf(conditions), result, ...otherwise]);
  return { plan: single.plan, value };
}
