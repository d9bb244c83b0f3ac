import { BOOLEAN } from "../../columns/types.js";
import { attribute, literal } from "../../expressions/constructors.js";
import type { Attribute, Expression, Extension } from "../../expressions/expression.js";
import { coreNode } from "../../expressions/traversal.js";
import type { Join, JoinType, LogicalPlan, Named } from "./plan.js";
import { outputOf } from "./tree.js";

export const TRUE = literal(true, BOOLEAN);
export const FALSE = literal(false, BOOLEAN);

/** A new column with the same name and type. */
export const twinOf = ({ name, type, nullable }: Attribute): Attribute => attribute(name, type, nullable);

export const passThrough = (column: Attribute): Named<Attribute> => ({ attribute: column, value: column });

export function named<E extends Extension>(name: string, value: E): Named<E> {
  return { attribute: attribute(name, value.type, value.nullable), value };
}

export function isPassThrough<X extends Extension>({ attribute, value }: Named<Expression<X>>): boolean {
  const node = coreNode(value);
  return node?.kind === "attribute" && node.id === attribute.id;
}

export const idsOf = (attributes: readonly Attribute[]): Set<number> => new Set(attributes.map(({ id }) => id));

/** The first of each id. */
export function distinctAttributes(attributes: readonly Attribute[]): Attribute[] {
  const seen = new Set<number>();
  return attributes.filter(({ id }) => !seen.has(id) && seen.add(id));
}

/** A projection, unless it would change nothing. */
export function project<X extends Extension>(
  child: LogicalPlan<X>,
  columns: readonly Named<Expression<X>>[],
): LogicalPlan<X> {
  const input = outputOf(child);
  const unchanged = (column: Named<Expression<X>>, i: number): boolean =>
    isPassThrough(column) && column.attribute.id === input[i]!.id && column.attribute.name === input[i]!.name;
  if (columns.length === input.length && columns.every(unchanged)) return child;
  return { kind: "project", child, columns: columns.map(({ attribute, value }) => ({ attribute, value })) };
}

export function keepOnly<X extends Extension>(child: LogicalPlan<X>, columns: readonly Attribute[]): LogicalPlan<X> {
  return project(child, columns.map(passThrough));
}

export function append<X extends Extension>(
  child: LogicalPlan<X>,
  columns: readonly Named<Expression<X>>[],
): LogicalPlan<X> {
  return project(child, [...outputOf(child).map(passThrough), ...columns]);
}

export function filter<X extends Extension>(child: LogicalPlan<X>, tests: readonly Expression<X>[]): LogicalPlan<X> {
  return tests.length === 0 ? child : { kind: "filter", child, condition: allOf(tests) };
}

export function join<X extends Extension>(
  type: JoinType,
  left: LogicalPlan<X>,
  right: LogicalPlan<X>,
  tests: readonly Expression<X>[],
  mark?: Attribute,
): Join<X> {
  return {
    kind: "join",
    type,
    left,
    right,
    ...(tests.length > 0 && { condition: allOf(tests) }),
    ...(mark && { mark }),
  };
}

export function distinct<X extends Extension>(child: LogicalPlan<X>): LogicalPlan<X> {
  return { kind: "aggregate", child, keys: outputOf(child).map(passThrough), aggregates: [] };
}

export const allOf = <X extends Extension>(tests: readonly Expression<X>[]): Expression<X> =>
  tests.length === 0 ? TRUE : connect("and", tests);

export const anyOf = <X extends Extension>(tests: readonly Expression<X>[]): Expression<X> =>
  tests.length === 0 ? FALSE : connect("or", tests);

/** Keeps the order of evaluation, in a balanced tree so that a long list does not make a deep one. */
function connect<X extends Extension>(name: "and" | "or", tests: readonly Expression<X>[]): Expression<X> {
  if (tests.length === 1) return tests[0]!;
  const middle = Math.ceil(tests.length / 2);
  const args = [connect(name, tests.slice(0, middle)), connect(name, tests.slice(middle))];
  return { kind: "call", name, args, type: BOOLEAN, nullable: args.some((arg) => arg.nullable) };
}

/** The arguments of `expression` if it calls the function of that name. */
export function argumentsOf<X extends Extension>(
  name: string,
  expression: Expression<X>,
): readonly Expression<X>[] | undefined {
  const node = coreNode(expression);
  return node?.kind === "call" && node.name === name ? node.args : undefined;
}

export function conjuncts<X extends Extension>(test: Expression<X> | undefined): Expression<X>[] {
  return test === undefined ? [] : (argumentsOf("and", test)?.flatMap((arg) => conjuncts(arg)) ?? [test]);
}

export function disjuncts<X extends Extension>(test: Expression<X>): Expression<X>[] {
  return argumentsOf("or", test)?.flatMap((arg) => disjuncts(arg)) ?? [test];
}
