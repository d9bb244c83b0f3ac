import type { PlanNodeInfo } from "../../../core/scheduler/events.js";
import type { Expression } from "../../expressions/expression.js";
import { generatedSource } from "../../functions/codegen/compile.js";
import { drawTree } from "../logical/draw-tree.js";
import type { LogicalPlan } from "../logical/plan.js";
import { describeOperator, list, show, sortKey } from "../logical/print.js";
import type { Exchange, JoinOperator, Operator, PhysicalPlan } from "./plan.js";
import { inputsOf } from "./tree.js";

type Label = readonly [name: string, detail: string];

/** The plan as plain data, with Spark's names for its operators. */
export function describePlan(plan: PhysicalPlan, rowsOf: (node: PhysicalPlan) => number | undefined): PlanNodeInfo {
  const [[name, detail], rows] = [labelOf(plan), rowsOf(plan)];
  const children = inputsOf(plan).map((input) => describePlan(input, rowsOf));
  return { name, detail, ...(rows !== undefined && { rows }), children };
}

export const printPhysical = (root: PlanNodeInfo): string =>
  drawTree(
    root,
    ({ name, detail, rows }) => [name, detail, rows === undefined ? "" : `(rows: ${rows})`].filter(Boolean).join(" "),
    ({ children }) => children,
  );

export function labelOf(plan: PhysicalPlan): Label {
  switch (plan.kind) {
    case "leaf":
      return asLogical(plan.source);
    case "pipe":
      return operatorLabel(plan.operator);
    case "exchange":
      return ["Exchange", routingText(plan)];
    case "shuffleRead": {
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

function expressionsIn(operator: Operator): readonly Expression[] {
  if (operator.kind === "filter") return [operator.condition];
  if (operator.kind === "project") return operator.columns.map(({ value }) => value);
  if (operator.kind !== "aggregate" || operator.phase === "final") return [];
  return [...operator.keys.map(({ value }) => value), ...operator.aggregates.flatMap(({ value }) => value.args)];
}
