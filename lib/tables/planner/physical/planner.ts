import { references } from "../../expressions/traversal.js";
import { estimate } from "../estimates/estimate.js";
import type * as Logical from "../logical/plan.js";
import type { LogicalPlan } from "../logical/plan.js";
import { outputOf } from "../logical/tree.js";
import { planAggregate } from "./aggregates.js";
import { planJoin } from "./joins.js";
import { gathered, isSingle } from "./layout.js";
import type { PhysicalPlan } from "./plan.js";
import type { Planner, PlannerSettings } from "./settings.js";
import { exchange, keepOnly, pipe, project, withKeys, withOrder } from "./tree.js";
import { planWindow } from "./windows.js";

/** A top-k holds its rows in memory. Past this many, a sort that can spill is safer. */
const MAX_TOP_ROWS = 100_000;

/** Chooses an algorithm for each operator, and puts a shuffle wherever rows must meet. */
export function planPhysical(query: LogicalPlan, settings: PlannerSettings): PhysicalPlan {
  const planner: Planner = {
    ...settings,
    shared: new Map(),
    filteredRows: new Map(),
    plan: (node) => ({ ...planNode(node, planner), estimate: estimate(node).rows }),
  };
  const limit = query.kind === "project" ? query.child : query;
  if (limit.kind !== "limit" || limit.offset > 0) return planner.plan(query);
  const capped = firstRows(planner.plan(limit.child), limit.count);
  const child = query.kind === "project" ? project(capped, query.columns) : capped;
  return { kind: "collectLimit", child, count: limit.count, output: child.output };
}

function planNode(node: LogicalPlan, planner: Planner): PhysicalPlan {
  const output = outputOf(node);
  switch (node.kind) {
    case "scan":
    case "rows":
    case "range":
      return { kind: "leaf", source: node, output };
    case "shared": {
      const { plan, columns } = node;
      if (!planner.shared.has(plan))
        planner.shared.set(plan, exchange(planner.plan(plan), { kind: "shared" }, 1, true));
      // Never left out, so that the exchange stays one object for all its readers.
      const renamed = output.map((attribute, i) => ({ attribute, value: columns[i]! }));
      return pipe(planner.shared.get(plan)!, { kind: "project", columns: renamed }, output);
    }
    case "project":
      return project(narrowed(planner.plan(node.child), node), node.columns);
    case "filter": {
      const { child, condition } = node;
      const input = child.kind === "window" ? planWindow(child, planner, condition) : planner.plan(child);
      if (input.kind === "leaf") planner.filteredRows.set(input, estimate(node).rows);
      return pipe(input, { kind: "filter", condition }, output);
    }
    case "expand":
    case "generate":
    case "sample": {
      const { child, ...operator } = node;
      return pipe(planner.plan(child), operator, output);
    }
    case "aggregate":
      return planAggregate(node, planner);
    case "join":
      return planJoin(node, planner);
    case "sort":
      return keepOnly(planSort(node, planner), output);
    case "limit":
      return limited(planner.plan(node.child), node.count, node.offset);
    case "union":
      return { kind: "union", children: node.children.map(planner.plan), output };
    case "window":
      return planWindow(node, planner);
    case "repartition":
      return keepOnly(planRepartition(node, planner), output);
    case "hint":
      return planner.plan(node.child);
  }
}

/** Joins, filters and generators copy the columns that they give, so they are told which ones will be read. */
function narrowed(child: PhysicalPlan, { columns }: Logical.Project): PhysicalPlan {
  const copies =
    child.kind === "join" || (child.kind === "pipe" && ["filter", "generate"].includes(child.operator.kind));
  if (!copies) return child;
  const read = new Set(columns.flatMap(({ value }) => [...references(value)]));
  return { ...child, output: child.output.filter(({ id }) => read.has(id)) };
}

const firstRows = (child: PhysicalPlan, count: number): PhysicalPlan =>
  count === Infinity ? child : pipe(child, { kind: "limit", count, offset: 0 });

const limited = (child: PhysicalPlan, count: number, offset: number): PhysicalPlan =>
  pipe(isSingle(child) ? child : gathered(firstRows(child, count + offset)), { kind: "limit", count, offset });

function planSort({ child, keys: order, global, limit }: Logical.Sort, planner: Planner): PhysicalPlan {
  const { plan, keys } = withOrder(planner.plan(child), order);
  const isLocal = !global || isSingle(plan);
  if (limit !== undefined && limit <= MAX_TOP_ROWS) {
    const top = (input: PhysicalPlan): PhysicalPlan => pipe(input, { kind: "topK", keys, count: limit });
    return isLocal ? top(plan) : top(gathered(top(plan)));
  }
  const ranges = isLocal ? plan : exchange(plan, { kind: "range", keys }, planner.partitions);
  const sorted = pipe(ranges, { kind: "sort", keys });
  return limit === undefined ? sorted : limited(sorted, limit, 0);
}

function planRepartition(node: Logical.Repartition, planner: Planner): PhysicalPlan {
  const { plan, keys } = withKeys(planner.plan(node.child), node.keys);
  const partitions = node.partitions ?? planner.partitions;
  if (!node.shuffle) return { kind: "coalesce", child: plan, partitions, output: plan.output };
  const ranges = node.ranges?.map((direction, i) => ({ ...direction, value: keys[i]! }));
  const spread = keys.length > 0 ? ({ kind: "hash", keys } as const) : ({ kind: "roundRobin" } as const);
  return exchange(plan, ranges ? { kind: "range", keys: ranges } : spread, partitions, node.partitions !== undefined);
}
