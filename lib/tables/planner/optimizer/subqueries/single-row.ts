import { definitionsOf, type Resolved, substitute } from "../../logical/attributes.js";
import { join } from "../../logical/build.js";
import type { Aggregate } from "../../logical/plan.js";
import type { AnalyzedPlan, Subquery } from "../../logical/relation.js";
import { outputOf } from "../../logical/tree.js";
import { sizeOf } from "../effects.js";
import { groupByBindings } from "./bind-outer.js";
import { matchBindings } from "./bindings.js";

export interface SingleRow {
  readonly plan: AnalyzedPlan;
  /** The subquery's columns, as expressions over `plan`. */
  readonly row: readonly Resolved[];
  /** The row exists where these are all true. */
  readonly conditions: readonly Resolved[];
}

const MAX_INLINED_SIZE = 500;

/**
 * Joins an aggregate without GROUP BY to the outer rows, grouped by what correlates them, and evaluates the projections
 * and filters above it after the join. An outer row that finds no group thus sees `count(*)` as 0, and not as null.
 */
export function attachSingleRow(outer: AnalyzedPlan, subquery: AnalyzedPlan): SingleRow | undefined {
  let row: readonly Resolved[] = outputOf(subquery);
  let conditions: readonly Resolved[] = [];
  let plan = subquery;
  const inline = (columns: Parameters<typeof definitionsOf>[0]): void => {
    const definitions = definitionsOf(columns);
    row = row.map((value) => substitute(value, definitions));
    conditions = conditions.map((test) => substitute(test, definitions));
  };
  for (; !isGlobalAggregate(plan); plan = plan.child) {
    if (plan.kind === "project") inline(plan.columns);
    else if (plan.kind === "filter") conditions = [plan.condition, ...conditions];
    else if (plan.kind !== "sort" && !(plan.kind === "limit" && plan.count > 0 && plan.offset === 0)) return undefined;
    if ([...row, ...conditions].some((value) => sizeOf(value) > MAX_INLINED_SIZE)) return undefined;
  }
  const grouped = groupByBindings(plan, outer);
  inline(grouped.results);
  return { plan: join("left", outer, grouped.plan, matchBindings(grouped.bindings)), row, conditions };
}

const isGlobalAggregate = (plan: AnalyzedPlan): plan is Aggregate<Subquery> & { keys: readonly [] } =>
  plan.kind === "aggregate" && plan.keys.length === 0;
