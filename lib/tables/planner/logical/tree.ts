import type { AggregateCall, SortKey } from "../../expressions/aggregate-call.js";
import type { Attribute, Expression } from "../../expressions/expression.js";
import type { LogicalPlan, Named } from "./plan.js";

export function childrenOf<X>(plan: LogicalPlan<X>): readonly LogicalPlan<X>[] {
  if (plan.kind === "join") return [plan.left, plan.right];
  if (plan.kind === "union") return plan.children;
  return "child" in plan ? [plan.child] : [];
}

/** Gives `plan` itself when no child changes, so that rules can tell whether they did anything. */
export function mapInputs<X>(plan: LogicalPlan<X>, f: (child: LogicalPlan<X>) => LogicalPlan<X>): LogicalPlan<X> {
  const before = childrenOf(plan);
  const after = before.map((child) => f(child));
  if (after.every((child, i) => child === before[i])) return plan;
  if (plan.kind === "join") return { ...plan, left: after[0]!, right: after[1]! };
  if (plan.kind === "union") return { ...plan, children: after };
  return "child" in plan ? { ...plan, child: after[0]! } : plan;
}

const outputs = new WeakMap<object, readonly Attribute[]>();

/** The columns that a plan gives, in order. Those on the optional side of an outer join are nullable. */
export function outputOf<X>(plan: LogicalPlan<X>): readonly Attribute[] {
  let output = outputs.get(plan);
  if (output === undefined) outputs.set(plan, (output = computeOutput(plan)));
  return output;
}

function computeOutput<X>(plan: LogicalPlan<X>): readonly Attribute[] {
  const attributes = (columns: readonly Named<unknown>[]): Attribute[] => columns.map((column) => column.attribute);
  switch (plan.kind) {
    case "scan":
    case "rows":
    case "shared":
    case "expand":
    case "union":
      return plan.output;
    case "range":
      return [plan.attribute];
    case "project":
      return attributes(plan.columns);
    case "aggregate":
      return attributes([...plan.keys, ...plan.aggregates]);
    case "window":
      return [...outputOf(plan.child), ...attributes(plan.functions)];
    case "generate":
      return [...outputOf(plan.child), ...plan.generated];
    case "join": {
      const { type } = plan;
      const left = outputOf(plan.left);
      if (type === "semi" || type === "anti") return left;
      if (type === "mark") return [...left, plan.mark!];
      const right = outputOf(plan.right);
      return [
        ...(type === "right" || type === "full" ? left.map(asNullable) : left),
        ...(type === "inner" || type === "right" ? right : right.map(asNullable)),
      ];
    }
    default:
      return outputOf(plan.child);
  }
}

export function asNullable(attribute: Attribute): Attribute {
  return attribute.nullable ? attribute : { ...attribute, nullable: true };
}

/** The expressions that this one operator evaluates. */
export function expressionsOf<X>(plan: LogicalPlan<X>): Expression<X>[] {
  const found: Expression<X>[] = [];
  mapExpressions(plan, (expression) => (found.push(expression), expression));
  return found;
}

/** Rewrites the expressions of this one operator. Gives `plan` itself when none changes. */
export function mapExpressions<X>(plan: LogicalPlan<X>, rewrite: (e: Expression<X>) => Expression<X>): LogicalPlan<X> {
  let changed = false;
  const rewritten = withExpressions(plan, (before) => {
    const after = rewrite(before);
    changed ||= after !== before;
    return after;
  });
  return changed ? rewritten : plan;
}

function withExpressions<X>(plan: LogicalPlan<X>, f: (e: Expression<X>) => Expression<X>): LogicalPlan<X> {
  const valued = <T extends Named<Expression<X>> | SortKey<X>>(item: T): T => ({ ...item, value: f(item.value) });
  const called = <C extends AggregateCall<X>>({ attribute, value }: Named<C>): Named<C> => ({
    attribute,
    value: { ...value, args: value.args.map(f), ...(value.filter && { filter: f(value.filter) }) },
  });
  switch (plan.kind) {
    case "project":
      return { ...plan, columns: plan.columns.map(valued) };
    case "filter":
      return { ...plan, condition: f(plan.condition) };
    case "aggregate":
      return { ...plan, keys: plan.keys.map(valued), aggregates: plan.aggregates.map(called) };
    case "expand":
      return { ...plan, projections: plan.projections.map((projection) => projection.map(f)) };
    case "join":
      return plan.condition ? { ...plan, condition: f(plan.condition) } : plan;
    case "sort":
      return { ...plan, keys: plan.keys.map(valued) };
    case "window":
      return {
        ...plan,
        partitionBy: plan.partitionBy.map(f),
        orderBy: plan.orderBy.map(valued),
        functions: plan.functions.map(called),
      };
    case "generate":
      return { ...plan, collection: f(plan.collection) };
    case "repartition":
      return { ...plan, keys: plan.keys.map(f) };
    default:
      return plan;
  }
}
