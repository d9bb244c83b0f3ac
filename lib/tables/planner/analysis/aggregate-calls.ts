import { BYTE, INT, LONG } from "../../columns/types.js";
import type { AggregateCall } from "../../expressions/aggregate-call.js";
import { attribute, literal } from "../../expressions/constructors.js";
import type { Attribute } from "../../expressions/expression.js";
import { formatAggregate, resolveAggregate } from "../../functions/aggregates/resolve.js";
import { attributesIn, isRandom, keyOf } from "../logical/attributes.js";
import { fail } from "../logical/failure.js";
import type { Subquery } from "../logical/relation.js";
import type { CallSyntax, Syntax } from "../syntax/tree.js";
import type { Resolver } from "./resolver.js";
import type { GroupingCall, Scope } from "./scope.js";

const countsRows = ({ name, args, distinct }: CallSyntax): boolean =>
  name === "count" && !distinct && args.length === 1 && args[0]!.kind === "star" && args[0]!.qualifier.length === 0;

/** Resolves the call of an aggregate or window function, without its OVER clause. */
export function resolveAggregateCall(syntax: CallSyntax, scope: Scope, resolver: Resolver): AggregateCall<Subquery> {
  const [first] = syntax.args;
  if (syntax.name === "count" && syntax.args.length === 1 && first!.kind === "star" && first!.qualifier.length > 0) {
    const table = first!.qualifier.join(".");
    if (!syntax.distinct)
      fail("INVALID_USAGE_OF_STAR", `count(${table}.*) is ambiguous. Write count(*), or list columns.`);
  }
  const args = countsRows(syntax)
    ? [literal(1, INT)]
    : syntax.args.flatMap((arg) => resolver.resolveItems(arg, scope).map(({ value }) => value));
  if (syntax.refusesText && args[0]?.type.kind === "string") {
    const name = resolver.nameOf(args[0]);
    fail(
      "DATATYPE_MISMATCH",
      `${syntax.name} needs numbers, but "${name}" is text. Cast it first, as in col("${name}").cast("double").`,
    );
  }
  const filter = syntax.filter && resolver.resolveCondition(syntax.filter, { ...scope, clause: "FILTER" });
  if (filter && isRandom(filter)) fail("INVALID_AGGREGATE_FILTER", "The condition of FILTER must be deterministic.");
  const withinGroup = syntax.withinGroup?.map((key) => resolver.resolveSortKey(key, scope));
  const { distinct, ignoreNulls } = syntax;
  return resolveAggregate<Subquery>(syntax.name, args, { distinct, ignoreNulls, filter, withinGroup });
}

export const aggregateKey = ({ name, args, distinct, ignoreNulls, filter }: AggregateCall<Subquery>): string =>
  JSON.stringify([name, args.map(keyOf), distinct, ignoreNulls, filter && keyOf(filter)]);

/** Adds the call to the aggregation of its SELECT, and gives the column that will hold its result. */
export function setAsideAggregate(syntax: CallSyntax, scope: Scope, resolver: Resolver): Attribute {
  const clause = "the argument of an aggregate function";
  const inside: Scope = { context: scope.context, clause, input: scope.input, tiers: [scope.input] };
  const call = resolveAggregateCall(syntax, inside, resolver);
  const { aggregation } = ownerOf(call, scope);
  if (aggregation === undefined) return misplaced(syntax.name, scope);
  const key = aggregateKey(call);
  if (!aggregation.calls.has(key)) {
    const name = formatAggregate(call, resolver.nameOf);
    aggregation.calls.set(key, { attribute: attribute(name, call.type, call.nullable), value: call });
  }
  return aggregation.calls.get(key)!.attribute;
}

/** By the SQL standard, an aggregate that reads only columns of an outer query is computed by that query. */
function ownerOf({ name, args, filter }: AggregateCall<Subquery>, scope: Scope): Scope {
  const read = [...args, ...(filter ? [filter] : [])].flatMap(attributesIn);
  for (let level: Scope | undefined = scope; level; level = level.context.outer) {
    const { input } = level;
    const own = read.filter(({ id }) => input.some(({ attribute }) => attribute.id === id));
    if (own.length === read.length) return level;
    if (own.length > 0) {
      fail(
        "UNSUPPORTED_SUBQUERY_EXPRESSION",
        `${name} cannot mix columns of a subquery with those of the outer query.`,
      );
    }
  }
  return scope;
}

function misplaced(name: string, { clause }: Scope): never {
  const advice = clause === "WHERE" ? "Use HAVING, or filter after aggregating." : "Compute it in an earlier step.";
  return fail("MISPLACED_AGGREGATE", `The aggregate function ${name} is not allowed in ${clause}. ${advice}`);
}

export function setAsideGrouping(
  name: GroupingCall["name"],
  written: readonly Syntax[],
  scope: Scope,
  { resolve, nameOf }: Resolver,
): Attribute {
  if (scope.aggregation === undefined) return misplaced(name, scope);
  if (name === "grouping" && written.length !== 1) fail("WRONG_NUM_ARGS", "grouping takes one grouping column.");
  const args = written.map((arg) => resolve(arg, { ...scope, tiers: [scope.input] }));
  const label = `${name}(${args.map(nameOf).join(", ")})`;
  const column = attribute(label, name === "grouping" ? BYTE : LONG, false);
  scope.aggregation.groupingCalls.push({ attribute: column, name, args });
  return column;
}
