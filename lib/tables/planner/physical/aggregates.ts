import { attribute } from "../../expressions/constructors.js";
import { aggregateOf } from "../../functions/aggregates/registry.js";
import type { Aggregate } from "../logical/plan.js";
import { outputOf } from "../logical/tree.js";
import { withoutDistinct } from "./distinct-aggregates.js";
import { clustered, isClustered } from "./layout.js";
import type { PhysicalPlan } from "./plan.js";
import type { Planner } from "./settings.js";
import { pipe } from "./tree.js";

/** Each partition reduces its rows to one state for each group, so only those cross the shuffle. */
export function planAggregate(node: Aggregate, planner: Planner): PhysicalPlan {
  if (node.aggregates.some(({ value }) => value.distinct)) return planner.plan(withoutDistinct(node));
  const { child, ...operator } = node;
  const [input, output] = [planner.plan(child), outputOf(node)];
  const plainKeys = node.keys.flatMap(({ value }) => (value.kind === "attribute" ? [value] : []));
  if (isClustered(input, plainKeys)) return pipe(input, { ...operator, phase: "complete" }, output);

  const keys = node.keys.map((key) => key.attribute);
  const states = node.aggregates.flatMap(({ value }) =>
    aggregateOf(value)
      .accumulator(value)
      .stateTypes.map((type) => attribute("state", type)),
  );
  const partial = pipe(input, { ...operator, phase: "partial" }, [...keys, ...states]);
  return pipe(clustered(partial, keys, planner.partitions), { ...operator, phase: "final" }, output);
}
