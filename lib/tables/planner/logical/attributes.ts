import type { Attribute, Expression } from "../../expressions/expression.js";
import { children, mapChildren, someNode } from "../../expressions/traversal.js";
import { isVolatile } from "../../functions/calls/determinism.js";
import { expressionKey } from "../../functions/calls/expression-key.js";
import { distinctAttributes, idsOf, twinOf } from "./build.js";
import { fingerprint } from "./fingerprint.js";
import type { Expand, Named } from "./plan.js";
import type { AnalyzedPlan, Subquery } from "./relation.js";
import { childrenOf, expressionsOf, mapExpressions, mapInputs, outputOf } from "./tree.js";

/** An expression of an analysed plan. */
export type Resolved = Expression<Subquery>;

const keys = new WeakMap<Resolved, string>();

export function keyOf(expression: Resolved): string {
  if (expression.kind === "attribute") return `#${expression.id}`;
  if (!keys.has(expression)) keys.set(expression, expressionKey<Subquery>(expression, subqueryKey));
  return keys.get(expression)!;
}

const subqueryKey = ({ test, values, plan }: Subquery): string =>
  `${test}(${[...values, ...outerAttributes(plan)].map(keyOf).join()}):${fingerprint(plan)}`;

/** Whether an expression calls `rand` or the like. A user's function is given the benefit of the doubt. */
export const isRandom = (expression: Resolved): boolean =>
  someNode<Subquery>(expression, (node) => node.kind === "call" && isVolatile(node));

/** The columns that an expression reads, those that its subqueries take from outside included. */
export const attributesIn = (expression: Resolved): Attribute[] => addAttributes(expression, []);

/** Most rules ask for these, and filling one array is several times quicker than `flatMap`. */
function addAttributes(expression: Resolved, found: Attribute[]): Attribute[] {
  if (expression.kind === "attribute") found.push(expression);
  else if (expression.kind === "subquery") {
    found.push(...expression.values.flatMap(attributesIn), ...outerAttributes(expression.plan));
  } else if (expression.kind === "lambda") {
    const parameters = idsOf(expression.parameters);
    found.push(...attributesIn(expression.body).filter(({ id }) => !parameters.has(id)));
  } else for (const child of children<Subquery>(expression)) addAttributes(child, found);
  return found;
}

export const readsOnly = (expression: Resolved, ids: { has(id: number): boolean }): boolean =>
  attributesIn(expression).every(({ id }) => ids.has(id));

export const readsAny = (expression: Resolved, ids: { has(id: number): boolean }): boolean =>
  attributesIn(expression).some(({ id }) => ids.has(id));

const outer = new WeakMap<AnalyzedPlan, readonly Attribute[]>();

/** The columns that a plan reads but does not produce: what makes a subquery correlated. */
export function outerAttributes(plan: AnalyzedPlan): readonly Attribute[] {
  let found = outer.get(plan);
  if (found === undefined) {
    const inputs = childrenOf(plan);
    const available = idsOf(inputs.flatMap((input) => outputOf(input)));
    const read = [...inputs.flatMap(outerAttributes), ...expressionsOf(plan).flatMap(attributesIn)];
    outer.set(plan, (found = distinctAttributes(read.filter(({ id }) => !available.has(id)))));
  }
  return found;
}

/** The ids of the columns that every copy of a row has as they came. */
export const unchangedColumns = ({ output, projections }: Expand<Subquery>): Set<number> =>
  idsOf(output.filter(({ id }, i) => projections.every((row) => keyOf(row[i]!) === `#${id}`)));

export type Substitution = ReadonlyMap<number, Resolved>;

export const definitionsOf = (columns: readonly Named<Resolved>[]): Map<number, Resolved> =>
  new Map(columns.map(({ attribute, value }) => [attribute.id, value]));

/** Replaces columns by expressions, inside subqueries too. */
export function substitute(expression: Resolved, values: Substitution): Resolved {
  const replace = (node: Resolved): Resolved => substitute(node, values);
  if (expression.kind === "attribute") return values.get(expression.id) ?? expression;
  if (expression.kind !== "subquery") return mapChildren<Subquery>(expression, replace);
  const inPlan = (plan: AnalyzedPlan): AnalyzedPlan =>
    outerAttributes(plan).some(({ id }) => values.has(id)) ? mapExpressions(mapInputs(plan, inPlan), replace) : plan;
  return { ...expression, plan: inPlan(expression.plan), values: expression.values.map(replace) };
}

export interface Copy {
  readonly plan: AnalyzedPlan;
  /** The copy's counterpart of a column of the original. */
  readonly rename: (attribute: Attribute) => Attribute;
}

/** The same plan with new ids for the columns it produces, so that both may stand in one query. Some may be `chosen`. */
export function copyPlan(original: AnalyzedPlan, chosen: readonly (readonly [from: number, to: number])[] = []): Copy {
  const ids = new Map(chosen);
  const rename = (attribute: Attribute): Attribute => ({ ...attribute, id: ids.get(attribute.id) ?? attribute.id });
  const define = (attribute: Attribute): Attribute => {
    if (!ids.has(attribute.id)) ids.set(attribute.id, twinOf(attribute).id);
    return rename(attribute);
  };
  const inExpression = (node: Resolved): Resolved => {
    if (node.kind === "attribute") return rename(node);
    if (node.kind !== "subquery") return mapChildren<Subquery>(node, inExpression);
    return { ...node, plan: inPlan(node.plan), values: node.values.map(inExpression) };
  };
  const inPlan = (plan: AnalyzedPlan): AnalyzedPlan =>
    mapDefinitions(mapExpressions(mapInputs(plan, inPlan), inExpression), define);
  return { plan: inPlan(original), rename };
}

/** Rewrites the attributes that this one operator declares. */
export function mapDefinitions(plan: AnalyzedPlan, f: (attribute: Attribute) => Attribute): AnalyzedPlan {
  const column = <E>({ attribute, value }: Named<E>): Named<E> => ({ attribute: f(attribute), value });
  switch (plan.kind) {
    case "scan":
    case "rows":
    case "shared":
    case "expand":
    case "union":
      return { ...plan, output: plan.output.map(f) };
    case "range":
      return { ...plan, attribute: f(plan.attribute) };
    case "project":
      return { ...plan, columns: plan.columns.map(column) };
    case "aggregate":
      return { ...plan, keys: plan.keys.map(column), aggregates: plan.aggregates.map(column) };
    case "window":
      return { ...plan, functions: plan.functions.map(column) };
    case "generate":
      return { ...plan, generated: plan.generated.map(f) };
    case "join":
      return plan.mark ? { ...plan, mark: f(plan.mark) } : plan;
    default:
      return plan;
  }
}

/** The outermost subqueries of an expression. */
export function subqueriesIn(expression: Resolved): Subquery[] {
  return expression.kind === "subquery" ? [expression] : children<Subquery>(expression).flatMap(subqueriesIn);
}
