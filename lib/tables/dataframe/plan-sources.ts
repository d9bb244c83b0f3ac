import { AnalysisError } from "../../base/errors/lineal-error.js";
import type { TableSource } from "../formats/table-source.js";
import { subqueriesIn } from "../planner/logical/attributes.js";
import type { AnalyzedPlan } from "../planner/logical/relation.js";
import { childrenOf, expressionsOf } from "../planner/logical/tree.js";

const innerPlans = new WeakMap<TableSource, readonly AnalyzedPlan[]>();

/** Notes that a source runs plans of its own, so that `sourcesOf` looks into them. */
export function running<S extends TableSource>(source: S, plans: readonly AnalyzedPlan[]): S {
  innerPlans.set(source, plans);
  return source;
}

/** Every source that a plan reads, at any depth. */
export function sourcesOf(plan: AnalyzedPlan): TableSource[] {
  const plans = new Set([plan]);
  for (const each of plans) {
    const nested = expressionsOf(each).flatMap((expression) => subqueriesIn(expression).map(({ plan }) => plan));
    const inner = each.kind === "scan" ? (innerPlans.get(each.source) ?? []) : [];
    for (const input of [...childrenOf(each), ...nested, ...inner]) plans.add(input);
  }
  return [...new Set([...plans].flatMap((each) => (each.kind === "scan" ? [each.source] : [])))];
}

export const readsStream = (plan: AnalyzedPlan): boolean => sourcesOf(plan).some(({ isStream }) => isStream);

export function refuseAction(): never {
  throw new AnalysisError(
    "STREAM_NEEDS_START",
    "This DataFrame reads a stream, which has no end, so it cannot be collected, counted, cached or saved. " +
      "Run it with writeStream.start(). Inside foreachBatch, each batch is an ordinary DataFrame.",
  );
}
