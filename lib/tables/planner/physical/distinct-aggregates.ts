import { INT } from "../../columns/types.js";
import type { AggregateCall } from "../../expressions/aggregate-call.js";
import { attribute, literal } from "../../expressions/constructors.js";
import type { Attribute, Expression } from "../../expressions/expression.js";
import { emptyResultOf } from "../../functions/aggregates/registry.js";
import { resolveAggregate } from "../../functions/aggregates/resolve.js";
import { call } from "../../functions/calls/call.js";
import { expressionKey } from "../../functions/calls/expression-key.js";
import { passThrough, twinOf } from "../logical/build.js";
import type { Aggregate, LogicalPlan, Named } from "../logical/plan.js";

/**
 * Rewrites DISTINCT aggregates as two plain ones, which spill like any other: the first removes repeats, and the
 * second computes. Calls that differ in their arguments or filter each get a tagged copy of every row, as do the calls
 * without DISTINCT, whose results the second aggregate only passes on.
 */
export function withoutDistinct({ child, keys, aggregates }: Aggregate): LogicalPlan {
  const copies = new Map<string, Copy>();
  const tag = attribute("copy", INT);
  const first: Named<AggregateCall>[] = [];
  const second: Named<AggregateCall>[] = [];
  const results = aggregates.map(({ attribute: result, value }): Named<Expression> => {
    const { filter, ...plain } = { ...value, distinct: false };
    const name = value.distinct
      ? JSON.stringify([value.args.map((arg) => expressionKey(arg)), filter && expressionKey(filter)])
      : "";
    if (!copies.has(name)) copies.set(name, new Copy(copies.size, value.distinct, value.distinct ? filter : undefined));
    const copy = copies.get(name)!;
    const args = value.args.map((arg) => copy.column(arg, filter));
    const isOwn = call("=", [tag, literal(copy.number, INT)]);
    if (value.distinct) {
      second.push({ attribute: result, value: { ...plain, args, filter: isOwn } });
      return passThrough(result);
    }
    const early = twinOf(result);
    first.push({ attribute: early, value: { ...plain, args, ...(filter && { filter: copy.column(filter) }) } });
    const late = attribute(result.name, result.type);
    second.push({ attribute: late, value: resolveAggregate<never>("first", [early], { filter: isOwn }) });
    const empty = emptyResultOf(value);
    return {
      attribute: result,
      value: empty === null ? late : call("coalesce", [late, literal(empty, result.type)]),
    };
  });

  const all = [...copies.values()];
  const groups = keys.map((key) => twinOf(key.attribute));
  const columnsOf = (some: readonly Copy[]): Attribute[] =>
    some.flatMap((copy) => copy.columns().map((column) => column.attribute));
  const expanded: LogicalPlan = {
    kind: "expand",
    child,
    output: [...groups, tag, ...columnsOf(all)],
    projections: all.map((own) => [
      ...keys.map(({ value }) => value),
      when(own.filter, literal(own.number, INT)),
      ...all.flatMap((copy) => copy.columns().map(({ value }) => (copy === own ? value : literal(null, value.type)))),
    ]),
  };
  const unique = [...groups, tag, ...columnsOf(all.filter(({ isDistinct }) => isDistinct))].map(passThrough);
  return {
    kind: "project",
    columns: [...keys.map((key) => passThrough(key.attribute)), ...results],
    child: {
      kind: "aggregate",
      keys: keys.map((key, i) => ({ attribute: key.attribute, value: groups[i]! })),
      aggregates: second,
      child: { kind: "aggregate", child: expanded, keys: unique, aggregates: first },
    },
  };
}

/** A row that a filter rejects must not raise an error in an argument. */
const when = (filter: Expression | undefined, value: Expression): Expression =>
  filter ? call("if", [filter, value, literal(null, value.type)]) : value;

/** The columns that one copy of the rows fills. They are null in every other. */
class Copy {
  readonly #columns = new Map<string, Named<Expression>>();

  constructor(
    readonly number: number,
    readonly isDistinct: boolean,
    readonly filter: Expression | undefined,
  ) {}

  columns(): Named<Expression>[] {
    return [...this.#columns.values()];
  }

  column(argument: Expression, filter?: Expression): Expression {
    if (argument.kind === "literal") return argument;
    const value = when(filter, argument);
    const key = expressionKey(value);
    const name = argument.kind === "attribute" ? argument.name : "argument";
    if (!this.#columns.has(key)) this.#columns.set(key, { attribute: attribute(name, value.type), value });
    return this.#columns.get(key)!.attribute;
  }
}
