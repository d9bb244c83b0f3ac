import type { Attribute } from "../../../expressions/expression.js";
import { call } from "../../../functions/calls/call.js";
import type { Resolved } from "../../logical/attributes.js";
import { distinctAttributes, join } from "../../logical/build.js";
import type { AnalyzedPlan } from "../../logical/relation.js";
import { outputOf } from "../../logical/tree.js";
import { domainOf } from "./domain.js";

/** A column of the outer query, and the column of the rewritten subquery that holds its value. */
export interface Binding {
  readonly outer: Attribute;
  readonly inner: Attribute;
}

/** A subquery computed for all outer rows at once. Its rows for one of them are those whose bindings match it. */
export interface Bound {
  readonly plan: AnalyzedPlan;
  readonly bindings: readonly Binding[];
}

export const innerColumns = (bindings: readonly Binding[]): Attribute[] => bindings.map(({ inner }) => inner);
export const outerColumns = (bindings: readonly Binding[]): Attribute[] => bindings.map(({ outer }) => outer);

export const substitutionOf = (bindings: readonly Binding[]): Map<number, Attribute> =>
  new Map(bindings.map(({ outer, inner }) => [outer.id, inner]));

/** Null is a value like any other here. */
export const sameValue = (a: Attribute, b: Attribute): Resolved => call(a.nullable && b.nullable ? "<=>" : "=", [a, b]);

export const matchBindings = (bindings: readonly Binding[]): Resolved[] =>
  bindings.map(({ outer, inner }) => sameValue(outer, inner));

/** One row for each value that `columns` take in `outer`. */
export function boundDomain(outer: AnalyzedPlan, columns: readonly Attribute[]): Bound {
  const plan = domainOf(outer, columns);
  return { plan, bindings: outputOf(plan).map((inner, i) => ({ outer: columns[i]!, inner })) };
}

/** Binds those of `wanted` that are not yet bound, by pairing every row with each of their values. */
export function bindAll(bound: Bound, wanted: readonly Attribute[], outer: AnalyzedPlan): Bound {
  const known = substitutionOf(bound.bindings);
  const missing = distinctAttributes(wanted).filter(({ id }) => !known.has(id));
  if (missing.length === 0) return bound;
  const domain = boundDomain(outer, missing);
  return { plan: join("inner", bound.plan, domain.plan, []), bindings: [...bound.bindings, ...domain.bindings] };
}
