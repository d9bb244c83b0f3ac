import { sqlTypeName } from "../../columns/type-names.js";
import { STRING } from "../../columns/types.js";
import { canCast, isOrderable } from "../../expressions/coercion.js";
import { attribute, literal } from "../../expressions/constructors.js";
import { resolveAggregate } from "../../functions/aggregates/resolve.js";
import { call, cast } from "../../functions/calls/call.js";
import { attributesIn, keyOf, readsAny, type Resolved } from "../logical/attributes.js";
import { idsOf, named, passThrough, project } from "../logical/build.js";
import { at, fail } from "../logical/failure.js";
import type { AnalyzedPlan, Relation, Subquery } from "../logical/relation.js";
import type { Pivot, Syntax } from "../syntax/tree.js";
import { constantValue, nameOf, resolve, resolveItems } from "./expressions.js";
import { planAggregation } from "./grouping.js";
import { columnOf, visibleColumns } from "./relations.js";
import { type Aggregation, type Context, type Scope, scopeOver } from "./scope.js";
import { type Item, itemOf } from "./star.js";

/** Aggregates by the keys and the pivot column, and then gathers the results of each key into one row. */
export function analyzePivot(pivot: Pivot, input: Relation, context: Context): Relation {
  const scope = scopeOver(input.columns, "PIVOT", context);
  const column = resolve(pivot.column, scope);
  if (!isOrderable(column.type)) {
    fail("INCOMPARABLE_PIVOT_COLUMN", `Cannot pivot on ${nameOf(column)}: its values cannot be compared.`);
  }
  const aggregation: Aggregation = { calls: new Map(), groupingCalls: [] };
  const measures = pivot.aggregates.flatMap((syntax) => resolveMeasures(syntax, { ...scope, aggregation }));
  const calls = [...aggregation.calls.values()].flatMap(({ value }) => [
    ...value.args,
    ...(value.filter ? [value.filter] : []),
  ]);
  const keys = pivot.groupBy?.flatMap((key) => resolveItems(key, scope)) ?? unmentioned(input, [column, ...calls]);

  const keyValues = [...keys.map(({ value }) => value), column];
  const distinctKeys = keyValues.filter((key, i) => keyValues.findIndex((other) => keyOf(other) === keyOf(key)) === i);
  const { plan: grouped, lift } = planAggregation(input.plan, { keys: distinctKeys }, aggregation);
  const lifted = ({ name, value }: Item) => named(name, lift(value));
  const [groups, results, selector] = [keys.map(lifted), measures.map(lifted), named("pivot", lift(column))];

  const cells = pivot.values.flatMap((syntax) => {
    const { name, value } = at(syntax, () => resolvePivotValue(syntax, column, context));
    const selected = call<Subquery>("<=>", [selector.attribute, value]);
    return results.map(({ attribute: result }) => ({
      attribute: attribute(results.length === 1 ? name : `${name}_${result.name}`, result.type),
      value: resolveAggregate<Subquery>("first", [result], { filter: selected }),
      isList: result.type.kind === "array" && !result.nullable,
    }));
  });
  const plan: AnalyzedPlan = {
    kind: "aggregate",
    child: project<Subquery>(grouped, [...groups, selector, ...results]),
    keys: groups.map(({ attribute }) => passThrough(attribute)),
    aggregates: cells.map(({ attribute, value }) => ({ attribute, value })),
  };
  // Where no row has the value, Spark gives null for a count, but an empty list for `collect_list`.
  const filled = cells.map(({ attribute: cell, isList }) =>
    isList ? named(cell.name, call("coalesce", [cell, literal([], cell.type)])) : passThrough(cell),
  );
  const keyColumns = groups.map(({ attribute }, i) => ({ ...keys[i]!.source, ...columnOf(attribute) }));
  return {
    plan: project<Subquery>(plan, [...plan.keys, ...filled]),
    columns: [...keyColumns, ...filled.map(({ attribute }) => columnOf(attribute))],
  };
}

function resolveMeasures(syntax: Syntax, scope: Scope): Item[] {
  const items = resolveItems(syntax, scope);
  const aggregates = idsOf([...scope.aggregation!.calls.values()].map(({ attribute }) => attribute));
  const plain = items.find(({ value }) => !readsAny(value, aggregates));
  if (plain)
    at(syntax, () => fail("AGGREGATE_REQUIRED_FOR_PIVOT", `PIVOT needs an aggregate, but ${plain.name} is none.`));
  return items;
}

export function unmentioned(input: Relation, expressions: readonly Resolved[]): Item[] {
  const mentioned = idsOf(expressions.flatMap(attributesIn));
  return visibleColumns(input).flatMap((column) => (mentioned.has(column.attribute.id) ? [] : itemOf(column)));
}

function resolvePivotValue(syntax: Syntax, { type }: Resolved, context: Context): Item {
  const written = resolve(syntax, scopeOver([], "the values of PIVOT", context));
  if (!canCast(written.type, type)) {
    const found = `${nameOf(written)} is ${sqlTypeName(written.type)}`;
    fail("PIVOT_VALUE_DATA_TYPE_MISMATCH", `The pivot column is ${sqlTypeName(type)}, but ${found}.`);
  }
  const evaluate = (value: Resolved) => constantValue(value, "A value of PIVOT", context);
  const name = syntax.kind === "alias" ? syntax.names[0]! : String(evaluate(cast<Subquery>(written, STRING)));
  return { name, value: literal(evaluate(cast<Subquery>(written, type)), type) };
}
