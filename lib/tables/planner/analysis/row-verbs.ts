import { answeringTo } from "../../columns/name-matching.js";
import { isIntegral, LONG } from "../../columns/types.js";
import type { Attribute } from "../../expressions/expression.js";
import { resolveAggregate } from "../../functions/aggregates/resolve.js";
import { coerce } from "../../functions/calls/call.js";
import { attributesIn } from "../logical/attributes.js";
import { distinct, distinctAttributes, idsOf, keepOnly, passThrough, twinOf } from "../logical/build.js";
import { at, fail } from "../logical/failure.js";
import type { AnalyzedPlan, Relation, RelationColumn, Subquery } from "../logical/relation.js";
import { expressionsOf, mapInputs, outputOf } from "../logical/tree.js";
import type { Syntax } from "../syntax/tree.js";
import { constantValue, resolve, resolveCondition } from "./expressions.js";
import { unknownColumn } from "./names.js";
import { resolveOrder } from "./order.js";
import { visibleColumns } from "./relations.js";
import { type Context, type Scope, scopeOver } from "./scope.js";
import type { Ordering } from "./select.js";

export function analyzeFilter(condition: Syntax, input: Relation, context: Context): Relation {
  const resolved = resolveCondition(condition, scopeWithDropped(input, "WHERE", context));
  return withDropped(input, { kind: "filter", child: input.plan, condition: resolved });
}

export function analyzeSort({ keys, global }: Ordering, input: Relation, context: Context): Relation {
  const resolved = resolveOrder(keys, visibleColumns(input), scopeWithDropped(input, "ORDER BY", context));
  return keys.length === 0 ? input : withDropped(input, { kind: "sort", child: input.plan, keys: resolved, global });
}

/** As in Spark, `df.select("a").orderBy("b")` finds `b` beneath the projection. */
export function scopeWithDropped(input: Relation, clause: string, context: Context): Scope {
  const tiers = [input.columns];
  for (let below = input.input; below; below = below.input) tiers.push(below.columns);
  return { ...scopeOver(input.columns, clause, context), tiers };
}

/** Carries up to `operator` the dropped columns that it reads, and drops them again above it. */
export function withDropped(input: Relation, operator: AnalyzedPlan): Relation {
  const output = outputOf(input.plan);
  const present = idsOf(output);
  const missing = distinctAttributes(expressionsOf(operator).flatMap(attributesIn)).filter(
    ({ id }) => !present.has(id),
  );
  const plan = keepOnly(
    mapInputs(operator, (child) => widen(child, missing)),
    output,
  );
  return { ...input, plan };
}

function widen(plan: AnalyzedPlan, wanted: readonly Attribute[]): AnalyzedPlan {
  const present = idsOf(outputOf(plan));
  const missing = wanted.filter(({ id }) => !present.has(id));
  if (missing.length === 0 || plan.kind === "join" || plan.kind === "union" || plan.kind === "aggregate") return plan;
  if (plan.kind !== "project") return mapInputs(plan, (child) => widen(child, missing));
  const child = widen(plan.child, missing);
  const reached = idsOf(outputOf(child));
  return {
    ...plan,
    child,
    columns: [...plan.columns, ...missing.filter(({ id }) => reached.has(id)).map(passThrough)],
  };
}

export function analyzeLimit(
  count: Syntax | undefined,
  offset: Syntax | undefined,
  input: Relation,
  context: Context,
): Relation {
  const plan: AnalyzedPlan = {
    kind: "limit",
    child: input.plan,
    count: count ? wholeNumber(count, "LIMIT", context) : Infinity,
    offset: offset ? wholeNumber(offset, "OFFSET", context) : 0,
  };
  return { ...input, plan };
}

export function wholeNumber(syntax: Syntax, role: string, context: Context): number {
  return at(syntax, () => {
    const given = resolve(syntax, scopeOver([], role, context));
    // The command line has only text to give as a parameter.
    const expression =
      syntax.kind === "parameter" && given.type.kind === "string" ? coerce<Subquery>(given, LONG) : given;
    const value = constantValue(expression, role, context);
    if (!isIntegral(expression.type) || typeof value !== "number" || value < 0) {
      fail("INVALID_LIMIT_LIKE_EXPRESSION", `${role} must be a whole number that is not negative.`);
    }
    return value;
  });
}

/** Keeps the first row of each group of rows that agree on the named columns. */
export function analyzeDistinct(names: readonly string[] | undefined, input: Relation): Relation {
  const columns = visibleColumns(input);
  const attributes = distinctAttributes(columns.map(({ attribute }) => attribute));
  if (names === undefined) return { plan: distinct(keepOnly(input.plan, attributes)), columns };

  const matching = (name: string): RelationColumn[] => {
    const found = answeringTo(columns, name);
    return found.length > 0 ? found : unknownColumn([name], columns);
  };
  const keys = distinctAttributes(names.flatMap(matching).map(({ attribute }) => attribute));
  if (keys.length === 0) return { plan: { kind: "limit", child: input.plan, count: 1, offset: 0 }, columns };
  const keyIds = idsOf(keys);
  const others = attributes.filter(({ id }) => !keyIds.has(id));
  const firsts = new Map(
    others.map((other) => [
      other.id,
      { attribute: twinOf(other), value: resolveAggregate<Subquery>("first", [other]) },
    ]),
  );
  return {
    plan: { kind: "aggregate", child: input.plan, keys: keys.map(passThrough), aggregates: [...firsts.values()] },
    columns: columns.map((column) => ({
      ...column,
      attribute: firsts.get(column.attribute.id)?.attribute ?? column.attribute,
    })),
  };
}
