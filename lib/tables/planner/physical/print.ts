import type { PlanNodeInfo } from "../../../core/scheduler/events.js";
import { generatedSource } from "../../functions/codegen/compile.js";
import { drawTree } from "../logical/draw-tree.js";
import type { LogicalPlan } from "../logical/plan.js";
import { describeOperator, list, show, sortKey } from "../logical/print.js";
import type { Exchange, JoinOperator, Operator, PhysicalPlan } from "./plan.js";
import { expressionsIn, inputsOf, isShared } from "./tree.js";

type Label = readonly [name: string, detail: string];

/** What is known of an operator besides its place in the plan. */
export type Figures = Pick<PlanNodeInfo, "rows" | "estimate" | "time">;

/** The plan as plain data, with Spark's names for its operators. A shared subplan is spelt out only once. */
export function describePlan(root: PhysicalPlan, figuresOf: (node: PhysicalPlan) => Figures): PlanNodeInfo {
  const shared = new Map<PhysicalPlan, string>();
  const describe = (plan: PhysicalPlan): PlanNodeInfo => {
    if (shared.has(plan)) return { name: "ReusedExchange", detail: shared.get(plan)!, children: [] };
    if (isShared(plan)) shared.set(plan, `shared ${shared.size + 1}`);
    const [name, detail] = labelOf(plan);
    return { name, detail: shared.get(plan) ?? detail, ...figuresOf(plan), children: inputsOf(plan).map(describe) };
  };
  return describe(root);
}

/** The estimates and times are left out unless the plan is `analyzed`. */
export function printPhysical(root: PlanNodeInfo, analyzed = false): string {
  const line = ({ name, detail, rows, estimate, time }: PlanNodeInfo): string => {
    const figures = [
      rows !== undefined && `rows: ${rows}`,
      analyzed && estimate !== undefined && `estimated: ${estimate}`,
      analyzed && time !== undefined && `time: ${time.toFixed(1)} ms`,
    ].filter(Boolean);
    return [name, detail, figures.length > 0 && `(${figures.join(", ")})`].filter(Boolean).join(" ");
  };
  return drawTree(root, line, ({ children }) => children);
}

export function labelOf(plan: PhysicalPlan): Label {
  switch (plan.kind) {
    case "leaf":
      return asLogical(plan.source);
    case "pipe":
      return operatorLabel(plan.operator);
    case "exchange":
      return ["Exchange", routingText(plan)];
    case "shuffleRead": {
      if (isShared(plan.child)) return ["AQEShuffleRead", ""];
      const [count, buckets] = [plan.slices?.length, plan.child.partitions];
      const how = plan.slices?.some(({ mapStart }) => mapStart !== undefined) ? "skewed" : count && "coalesced";
      return ["AQEShuffleRead", how ? `${how}, ${buckets} partitions as ${count}` : ""];
    }
    case "broadcast":
      return ["Broadcast", ""];
    case "join":
      return joinLabel(plan.operator);
    case "union":
      return ["Union", ""];
    case "coalesce":
      return ["Coalesce", `${plan.partitions}`];
    case "collectLimit":
      return ["CollectLimit", `${plan.count}`];
  }
}

function operatorLabel(operator: Operator): Label {
  if (operator.kind === "sort") return ["Sort", list(operator.keys, sortKey)];
  if (operator.kind === "keyFilter") return ["RuntimeFilter", `${show(operator.key)} in ${operator.keys.count} keys`];
  if (operator.kind === "topK") return ["TakeOrdered", `${operator.count} ${list(operator.keys, sortKey)}`];
  if (operator.kind === "groupLimit") {
    return [
      "WindowGroupLimit",
      `${operator.count} partition by ${list(operator.partitionBy, show)} order by ${sortKey(operator.key)}`,
    ];
  }
  const [name, detail] = asLogical(operator as LogicalPlan); // It lacks only the child, which is not described.
  return operator.kind === "aggregate" ? ["HashAggregate", `${operator.phase} ${detail}`] : [name, detail];
}

function asLogical(node: LogicalPlan): Label {
  const [name, ...detail] = describeOperator(node).split(" ");
  return [name!, detail.join(" ")];
}

function routingText({ routing, partitions }: Exchange): string {
  if (routing.kind === "hash") return `hashpartitioning(${routing.keys.map(show).join(", ")}, ${partitions})`;
  if (routing.kind === "range") return `rangepartitioning(${routing.keys.map(sortKey).join(", ")}, ${partitions})`;
  if (routing.kind === "shared") return "shared";
  return routing.kind === "single" ? "SinglePartition" : `RoundRobinPartitioning(${partitions})`;
}

const JOINS = { broadcast: "BroadcastHashJoin", hash: "ShuffledHashJoin", merge: "SortMergeJoin" };
const KEYLESS_JOINS = { ...JOINS, broadcast: "BroadcastNestedLoopJoin", hash: "NestedLoopJoin" };

function joinLabel({ type, strategy, build, keys, residual }: JoinOperator): Label {
  const on = list(keys, ({ left, right, nullSafe }) => `${show(left)} ${nullSafe ? "<=>" : "="} ${show(right)}`);
  const detail = [type, keys.length > 0 && on, `build ${build}`, residual && `where ${show(residual)}`];
  return [(keys.length > 0 ? JOINS : KEYLESS_JOINS)[strategy], detail.filter(Boolean).join(" ")];
}

/** The loop of each expression that a projection, filter or aggregate computes. */
export function printCode(plan: PhysicalPlan): string[] {
  const below = inputsOf(plan).flatMap(printCode);
  if (plan.kind !== "pipe") return below;
  const { operator, child } = plan;
  const use = operator.kind === "filter" ? "predicate" : "value";
  const own = expressionsIn(operator)
    .filter(({ kind }) => kind !== "attribute" && kind !== "literal")
    .map((value) => `${labelOf(plan)[0]} ${show(value)}:\n${generatedSource(value, child.output, use)}`);
  return [...below, ...own];
}
