import type { Settings } from "../../../base/config/configuration.js";
import { enabledRules, type OptimizerRule } from "../../../base/config/optimizer-rules.js";
import type { Integer } from "../../columns/value.js";
import { keepOnly } from "../logical/build.js";
import { withinStack } from "../logical/limits.js";
import type { LogicalPlan } from "../logical/plan.js";
import type { AnalyzedPlan } from "../logical/relation.js";
import { outputOf } from "../logical/tree.js";
import { aggregateEarly } from "./aggregate-early.js";
import { flattenUnions } from "./flatten-unions.js";
import { foldConstants } from "./fold-constants.js";
import { mergeProjections } from "./merge-projections.js";
import { pruneColumns } from "./prune-columns.js";
import { pushFilters } from "./push-filters.js";
import { pushIntoScans } from "./push-into-scans.js";
import { pushLimits } from "./push-limits.js";
import { removeEmpty } from "./remove-empty.js";
import { removeSorts } from "./remove-sorts.js";
import { reorderJoins } from "./joins/reorder-joins.js";
import { sinkOuterJoins } from "./joins/sink-outer-joins.js";
import { shareSubplans } from "./sharing/share-subplans.js";
import { rewriteSubqueries } from "./subqueries/rewrite-subqueries.js";

export interface OptimizerOptions {
  readonly settings: Settings;
  readonly timeZone: string;
  /** The time of the query in microseconds, for `current_date` and the like. */
  readonly now: Integer;
}

type Rule = (plan: AnalyzedPlan) => AnalyzedPlan;

const inTurn =
  (rules: readonly Rule[]): Rule =>
  (plan) =>
    rules.reduce((result, rule) => rule(result), plan);

/** A rewrite that adds a shuffle needs this many times the rows of a large input. */
const JOB_FACTOR = 10;

/**
 * A plan that the engine can run, with the same columns and rows. Each rule is one pass over the whole plan, and the
 * list runs once: there is no search for a fixed point, so the cost grows gently with the size of the query.
 */
export function optimize(plan: AnalyzedPlan, { settings, timeZone, now }: OptimizerOptions): LogicalPlan {
  const fold = foldConstants({ timeZone, now, partitionId: 0 });
  const applies = enabledRules(settings);
  const optional = (name: OptimizerRule, rule: Rule): Rule => (applies(name) ? rule : (same) => same);
  const largeRows = settings["sql.optimizer.largeInputRows"];
  const simplify = inTurn([
    pruneColumns,
    mergeProjections,
    flattenUnions,
    fold,
    pushFilters,
    fold,
    optional("removeEmpty", removeEmpty),
  ]);
  const arrange = inTurn([
    sinkOuterJoins,
    optional("reorderJoins", reorderJoins),
    mergeProjections,
    optional("aggregateEarly", (query) => aggregateEarly(query, largeRows * JOB_FACTOR)),
    pushLimits,
    removeSorts,
    pruneColumns,
    mergeProjections,
    pushIntoScans,
  ]);
  const rewrite = (query: AnalyzedPlan): AnalyzedPlan => {
    if (!settings["sql.optimizer.enabled"]) return query;
    // Only adaptive execution reads a shared part with more than one task.
    if (!applies("shareSubplans") || !settings["sql.adaptive.enabled"]) return arrange(simplify(query));
    return shareSubplans(query, { simplify, arrange }, largeRows * JOB_FACTOR);
  };
  // No subquery is left.
  return withinStack(() => keepOnly(rewrite(rewriteSubqueries(plan)), outputOf(plan)) as LogicalPlan);
}
