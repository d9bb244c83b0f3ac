import { didYouMean } from "../../../base/errors/suggestion.js";
import type { FrameBound, SortKey, WindowFrame } from "../../expressions/aggregate-call.js";
import { attribute } from "../../expressions/constructors.js";
import type { Attribute, Expression } from "../../expressions/expression.js";
import { formatAggregate, resolveFrame } from "../../functions/aggregates/resolve.js";
import { isFoldable } from "../../functions/calls/determinism.js";
import { keyOf, type Resolved } from "../logical/attributes.js";
import { at, fail } from "../logical/failure.js";
import type { Subquery } from "../logical/relation.js";
import type { BoundSyntax, CallSyntax, WindowSyntax } from "../syntax/tree.js";
import { resolveAggregateCall } from "./aggregate-calls.js";
import type { Resolver } from "./resolver.js";
import type { Scope, Windowing } from "./scope.js";

/** Adds the call to the windows of its SELECT, and gives the column that will hold its result. */
export function setAsideWindow(syntax: CallSyntax, over: WindowSyntax, scope: Scope, resolver: Resolver): Attribute {
  const { windowing } = scope;
  if (windowing === undefined) {
    return fail(
      "MISPLACED_WINDOW_FUNCTION",
      `The window function ${syntax.name} is not allowed in ${scope.clause}. Compute it in an earlier step.`,
    );
  }
  const tiers = [scope.input, windowing.aliases ?? []];
  const inside: Scope = { ...scope, clause: "a window function", tiers, windowing: undefined };
  const window = definitionOf(over, windowing);
  const call = resolveAggregateCall(syntax, inside, resolver);
  const partitionBy = window.partitionBy.map((key) => resolver.resolve(key, inside));
  const orderBy = window.orderBy.map((key) => resolver.resolveSortKey(key, inside));
  const bound = (edge: BoundSyntax): FrameBound => resolveFrameBound(edge, inside, resolver);
  const written = window.frame && { ...window.frame, start: bound(window.frame.start), end: bound(window.frame.end) };
  const frame = resolveFrame<Subquery>(call, orderBy, written);

  const clauses = describeWindow(partitionBy, orderBy, frame, resolver);
  const column = attribute(`${formatAggregate(call, resolver.nameOf)} OVER (${clauses})`, call.type, call.nullable);
  const key = JSON.stringify([
    partitionBy.map(keyOf),
    orderBy.map((k) => [keyOf(k.value), k.descending, k.nullsFirst]),
  ]);
  const functions = [
    ...(windowing.windows.get(key)?.functions ?? []),
    { attribute: column, value: { ...call, frame } },
  ];
  windowing.windows.set(key, { kind: "window", partitionBy, orderBy, functions });
  return column;
}

function definitionOf(window: WindowSyntax, { definitions }: Windowing): WindowSyntax {
  let current = window;
  for (let hops = 0; current.name !== undefined; hops++) {
    const { name } = current;
    const next = hops < definitions.size ? definitions.get(name.toLowerCase()) : undefined;
    const advice = didYouMean(name, definitions.keys()) || " Define it in a WINDOW clause.";
    current = next ?? fail("MISSING_WINDOW_SPECIFICATION", `There is no window "${name}".${advice}`);
  }
  return current;
}

function resolveFrameBound(edge: BoundSyntax, scope: Scope, { resolve }: Resolver): FrameBound {
  if (!("offset" in edge)) return edge;
  return at(edge.offset, () => {
    const offset = resolve(edge.offset, scope);
    if (!isFoldable<Subquery>(offset)) fail("NON_FOLDABLE_ARGUMENT", "The bound of a window frame must be a constant.");
    return { kind: edge.kind, offset: offset as Expression }; // A foldable expression has no subquery.
  });
}

/** The window as it appears in Spark's default column name. */
function describeWindow(
  partitionBy: readonly Resolved[],
  orderBy: readonly SortKey<Subquery>[],
  { unit, start, end }: WindowFrame,
  { nameOf }: Resolver,
): string {
  const sortKey = ({ value, descending, nullsFirst }: SortKey<Subquery>): string =>
    `${nameOf(value)} ${descending ? "DESC" : "ASC"} NULLS ${nullsFirst ? "FIRST" : "LAST"}`;
  const bound = (edge: FrameBound, side: string): string => {
    if ("offset" in edge) return `${nameOf(edge.offset)} ${edge.kind.toUpperCase()}`;
    return edge.kind === "current" ? "CURRENT ROW" : `UNBOUNDED ${side}`;
  };
  return [
    ...(partitionBy.length > 0 ? [`PARTITION BY ${partitionBy.map(nameOf).join(", ")}`] : []),
    ...(orderBy.length > 0 ? [`ORDER BY ${orderBy.map(sortKey).join(", ")}`] : []),
    `${unit.toUpperCase()} BETWEEN ${bound(start, "PRECEDING")} AND ${bound(end, "FOLLOWING")}`,
  ].join(" ");
}
