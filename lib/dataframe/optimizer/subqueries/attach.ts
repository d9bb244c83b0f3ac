import { BOOLEAN } from "../../../columns/types.js";
import { call } from "../../expressions/call.js";
import { attribute, literal } from "../../expressions/constructors.js";
import { copyPlan, isRandom, type Resolved } from "../../logical/attributes.js";
import { allOf, anyOf, append, FALSE, filter, join, named, TRUE } from "../../logical/build.js";
import type { AnalyzedPlan, Subquery } from "../../logical/relation.js";
import { outputOf } from "../../logical/tree.js";
import { decorrelate, isCorrelated } from "./decorrelate.js";
import { attachSingleRow } from "./single-row.js";

/** The outer plan with what a subquery needs joined to it, and the subquery's value as an expression over that. */
export interface Attached {
  readonly plan: AnalyzedPlan;
  readonly value: Resolved;
}

/** With `onlyTruth`, the value may be false where it should be null. */
export function attach(outer: AnalyzedPlan, subquery: Subquery, onlyTruth: boolean): Attached {
  const single = attachAggregate(outer, subquery);
  if (single) return single;
  if (subquery.test === "scalar") {
    const { plan, tests } = decorrelate(subquery.plan, outer);
    return { plan: join("single", outer, plan, tests), value: { ...outputOf(subquery.plan)[0]!, nullable: true } };
  }
  if (onlyTruth || !subquery.nullable) return marked(outer, subquery, equal);

  // IN is true if some row is equal, and otherwise null if some row might be. The values are read by both joins.
  const values = subquery.values.map((value) => named("value", value));
  const stable = subquery.values.some(isRandom)
    ? { ...subquery, values: values.map((column) => column.attribute) }
    : subquery;
  const surely = marked(stable === subquery ? outer : append(outer, values), stable, equal);
  const maybe = marked(surely.plan, { ...stable, plan: copyPlan(subquery.plan).plan }, perhapsEqual);
  return {
    plan: maybe.plan,
    value: call<Subquery>("case", [surely.value, TRUE, maybe.value, literal(null, BOOLEAN), FALSE]),
  };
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

function marked(outer: AnalyzedPlan, subquery: Subquery, compare: Comparison): Attached {
  const { plan, tests } = matching(outer, subquery, compare);
  const mark = attribute("exists", BOOLEAN, false);
  return { plan: join("mark", outer, plan, tests, mark), value: mark };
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
