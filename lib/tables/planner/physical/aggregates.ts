import { attribute } from "../../expressions/constructors.js";
import type { Attribute } from "../../expressions/expression.js";
import { aggregateOf } from "../../functions/aggregates/registry.js";
import { isDeterministic } from "../../functions/calls/determinism.js";
import { estimate } from "../estimates/estimate.js";
import { readsOnly, unchangedColumns } from "../logical/attributes.js";
import { distinctAttributes, passThrough } from "../logical/build.js";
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
  const output = outputOf(node);
  const keys = node.keys.map((key) => key.attribute);
  const states = node.aggregates.flatMap(({ value }) =>
    aggregateOf(value)
      .accumulator(value)
      .stateTypes.map((type) => attribute("state", type)),
  );
  const finished = (partial: PhysicalPlan): PhysicalPlan =>
    pipe(clustered(partial, keys, planner.partitions), { ...operator, phase: "final" }, output);

  const rolledUp = fromFinestGroups(node, states, planner);
  if (rolledUp) return finished(pipe(rolledUp, { ...operator, phase: "merge" }));
  const input = planner.plan(child);
  const plainKeys = node.keys.flatMap(({ value }) => (value.kind === "attribute" ? [value] : []));
  if (isClustered(input, plainKeys)) return pipe(input, { ...operator, phase: "complete" }, output);
  return finished(pipe(input, { ...operator, phase: "partial" }, [...keys, ...states]));
}

/** The aggregates whose state is a few numbers, which may be merged into several groups and in any order. */
const MERGEABLE = /^(sum|avg|count|count_if|min|max|(stddev|var)_(samp|pop)|stddev|variance)$/;

/**
 * ROLLUP, CUBE and GROUPING SETS repeat each row for each set. It is quicker to group by all their columns first, and to
 * repeat only the states of those groups.
 */
function fromFinestGroups({ child, keys, aggregates }: Aggregate, states: readonly Attribute[], planner: Planner) {
  if (child.kind !== "expand" || child.projections.length < 2 || !planner.applies("rollUp")) return undefined;
  const { projections, output } = child;
  const unchanged = unchangedColumns(child);
  const fits = ({ value }: Aggregate["aggregates"][number]): boolean =>
    MERGEABLE.test(aggregateOf(value).name) &&
    [...value.args, ...(value.filter ? [value.filter] : [])].every(
      (arg) => readsOnly(arg, unchanged) && isDeterministic(arg),
    );
  const positions = keys.map(({ value }) =>
    output.findIndex(({ id }) => value.kind === "attribute" && value.id === id),
  );
  if (positions.includes(-1) || !aggregates.every(fits) || estimate(child.child).rows < planner.largeRows)
    return undefined;

  const sets = projections.map((row) => positions.map((position) => row[position]!));
  const finest = distinctAttributes(sets.flat().filter((value) => value.kind === "attribute"));
  if (finest.length === 0 || sets.flat().some(({ kind }) => kind !== "attribute" && kind !== "literal"))
    return undefined;
  const partial = pipe(
    planner.plan(child.child),
    { kind: "aggregate", phase: "partial", keys: finest.map(passThrough), aggregates },
    [...finest, ...states],
  );
  const expanded = [...keys.map((key) => key.attribute), ...states];
  return pipe(
    partial,
    { kind: "expand", output: expanded, projections: sets.map((set) => [...set, ...states]) },
    expanded,
  );
}
