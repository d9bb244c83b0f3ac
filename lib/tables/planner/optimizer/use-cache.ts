import { mapChildren } from "../../expressions/traversal.js";
import type { TableSource } from "../../formats/table-source.js";
import { attributesIn, outerAttributes, type Resolved } from "../logical/attributes.js";
import { withinStack } from "../logical/limits.js";
import type { AnalyzedPlan, Subquery } from "../logical/relation.js";
import { samePlan } from "../logical/same-result.js";
import { expressionsOf, mapExpressions, mapInputs, outputOf } from "../logical/tree.js";

export interface CachedPlan {
  readonly plan: AnalyzedPlan;
  /** Has a field for each column of the plan, in order. */
  readonly source: TableSource;
}

/** Replaces each part of a query that is cached, the largest first, by a scan of the cache. */
export function useCached(query: AnalyzedPlan, cached: readonly CachedPlan[]): AnalyzedPlan {
  /** The columns read above the operator being visited. Ids are unique, so those of other branches do no harm. */
  const needed = new Set<number>();
  const whole = (plan: AnalyzedPlan): AnalyzedPlan => {
    for (const { id } of outputOf(plan)) needed.add(id);
    return visit(plan);
  };
  const inExpression = (node: Resolved): Resolved =>
    node.kind === "subquery"
      ? { ...node, plan: whole(node.plan), values: node.values.map(inExpression) }
      : mapChildren<Subquery>(node, inExpression);
  const visit = (plan: AnalyzedPlan): AnalyzedPlan => {
    for (const entry of cached) {
      const scan = scanInstead(plan, entry, needed);
      if (scan) return plan.kind === "hint" ? { ...plan, child: scan } : scan;
    }
    for (const { id } of expressionsOf(plan).flatMap(attributesIn)) needed.add(id);
    const lateral = plan.kind === "join" ? outerAttributes(plan.right) : [];
    for (const { id } of lateral) needed.add(id);
    return mapExpressions(mapInputs(plan, plan.kind === "union" ? whole : visit), inExpression);
  };
  return withinStack(() => whole(query));
}

function scanInstead(plan: AnalyzedPlan, entry: CachedPlan, needed: ReadonlySet<number>): AnalyzedPlan | undefined {
  const fields = fieldsFor(plan, entry.plan);
  const output = outputOf(plan);
  if (!fields || output.some(({ id }, i) => fields[i]! < 0 && needed.has(id))) return undefined;
  const columns = fields.filter((field) => field >= 0);
  return { kind: "scan", source: entry.source, output: output.filter((_, i) => fields[i]! >= 0), columns, filters: [] };
}

/**
 * For each column of `plan`, its position in the cached plan, or -1. A DataFrame's plan ends in a projection that only
 * picks and orders its columns, which a query built on that DataFrame lacks; so that projection need not match.
 */
function fieldsFor(plan: AnalyzedPlan, cached: AnalyzedPlan): number[] | undefined {
  if (samePlan(plan, cached)) return outputOf(plan).map((_, i) => i);
  if (cached.kind !== "project" || !samePlan(plan, cached.child)) return undefined;
  const picked = cached.columns.map(({ value }) => (value.kind === "attribute" ? value.id : undefined));
  return picked.includes(undefined) ? undefined : outputOf(cached.child).map(({ id }) => picked.indexOf(id));
}
