import type { AggregateCall, SortKey } from "../../expressions/aggregate-call.js";
import type { Attribute, Expression } from "../../expressions/expression.js";
import { named, passThrough } from "../logical/build.js";
import type { Named } from "../logical/plan.js";
import type { AggregateOperator, ColumnOrder, Exchange, Operator, PhysicalPlan, Pipe, Routing } from "./plan.js";

export function inputsOf(plan: PhysicalPlan): readonly PhysicalPlan[] {
  if (plan.kind === "join") return [plan.left, plan.right];
  if (plan.kind === "union") return plan.children;
  return plan.kind === "leaf" ? [] : [plan.child];
}

/** The node over other inputs. A shuffle that has been written keeps its own. */
export function withInputs(plan: PhysicalPlan, inputs: readonly PhysicalPlan[]): PhysicalPlan {
  if (plan.kind === "leaf" || plan.kind === "shuffleRead") return plan;
  if (inputsOf(plan).every((input, i) => input === inputs[i])) return plan;
  if (plan.kind === "join") return { ...plan, left: inputs[0]!, right: inputs[1]! };
  return plan.kind === "union" ? { ...plan, children: inputs } : { ...plan, child: inputs[0]! };
}

export const pipe = (child: PhysicalPlan, operator: Operator, output = child.output): Pipe => ({
  kind: "pipe",
  operator,
  child,
  output,
});

export const exchange = (child: PhysicalPlan, routing: Routing, partitions: number, fixed = false): Exchange => ({
  kind: "exchange",
  child,
  routing,
  partitions,
  fixed,
  output: child.output,
  estimate: child.estimate,
});

export const isShared = (plan: PhysicalPlan): boolean => plan.kind === "exchange" && plan.routing.kind === "shared";

/** Whether it computes its keys and arguments from rows, or is given keys and states. */
export const takesRows = ({ phase }: AggregateOperator): boolean => phase === "partial" || phase === "complete";

/** The expressions that an operator evaluates for each row. */
export function expressionsIn(operator: Operator): readonly Expression[] {
  const ofCalls = (calls: readonly Named<AggregateCall>[]): Expression[] =>
    calls.flatMap(({ value }) => (value.filter ? [...value.args, value.filter] : value.args));
  switch (operator.kind) {
    case "filter":
      return [operator.condition];
    case "project":
      return operator.columns.map(({ value }) => value);
    case "aggregate":
      return takesRows(operator) ? [...operator.keys.map(({ value }) => value), ...ofCalls(operator.aggregates)] : [];
    case "window":
      return ofCalls(operator.functions);
    case "expand":
      return operator.projections.flat();
    case "generate":
      return [operator.collection];
    default:
      return [];
  }
}

export function project(child: PhysicalPlan, columns: readonly Named<Expression>[]): PhysicalPlan {
  const keeps = ({ attribute, value }: Named<Expression>, i: number): boolean =>
    value.kind === "attribute" && value.id === attribute.id && value.id === child.output[i]!.id;
  if (columns.length === child.output.length && columns.every(keeps)) return child;
  const output = columns.map(({ attribute }) => attribute);
  return { ...pipe(child, { kind: "project", columns }, output), estimate: child.estimate };
}

export const keepOnly = (child: PhysicalPlan, columns: readonly Attribute[]): PhysicalPlan =>
  project(child, columns.map(passThrough));

/** Shuffles, sorts and joins take their keys as columns. This appends those that have to be computed. */
export function withKeys(child: PhysicalPlan, keys: readonly Expression[]): { plan: PhysicalPlan; keys: Attribute[] } {
  const added: Named<Expression>[] = [];
  const columns = keys.map((key) =>
    key.kind === "attribute" ? key : added[added.push(named("key", key)) - 1]!.attribute,
  );
  return { plan: project(child, [...child.output.map(passThrough), ...added]), keys: columns };
}

export function withOrder(child: PhysicalPlan, order: readonly SortKey[]): { plan: PhysicalPlan; keys: ColumnOrder[] } {
  const { plan, keys } = withKeys(
    child,
    order.map(({ value }) => value),
  );
  return { plan, keys: order.map((key, i) => ({ ...key, value: keys[i]! })) };
}
