import { LONG, typesEqual } from "../../../columns/types.js";
import type { AggregateCall } from "../../../expressions/aggregate-call.js";
import { attribute, literal } from "../../../expressions/constructors.js";
import type { Attribute } from "../../../expressions/expression.js";
import { emptyResultOf } from "../../../functions/aggregates/registry.js";
import { call } from "../../../functions/calls/call.js";
import {
  attributesIn,
  isRandom,
  outerAttributes,
  readsAny,
  readsOnly,
  type Resolved,
  substitute,
} from "../../logical/attributes.js";
import {
  append,
  argumentsOf,
  conjuncts,
  filter,
  idsOf,
  join,
  keepOnly,
  named,
  passThrough,
  project,
  twinOf,
} from "../../logical/build.js";
import { fail } from "../../logical/failure.js";
import { numberRows } from "../../logical/number-rows.js";
import type { Aggregate, Filter, Join, Limit, Named, Union } from "../../logical/plan.js";
import type { AnalyzedPlan, Subquery } from "../../logical/relation.js";
import { asNullable, childrenOf, expressionsOf, mapExpressions, outputOf } from "../../logical/tree.js";
import { bindAll, type Bound, boundDomain, innerColumns, outerColumns, sameValue, substitutionOf } from "./bindings.js";

/*
 * The general unnesting of Neumann and Kemper ("Unnesting Arbitrary Queries", 2015). Each outer column that a subquery
 * reads becomes a column of the subquery, and every operator is made to keep the rows of different values apart.
 */

/** Rewrites `plan` so that it reads no column of `outer`. It outputs its own columns, and those of the bindings. */
export function bindOuter(plan: AnalyzedPlan, outer: AnalyzedPlan): Bound {
  if (ofOuter(outerAttributes(plan), outer).length === 0) return { plan, bindings: [] };
  switch (plan.kind) {
    case "filter":
      return bindFilter(plan, outer);
    case "join":
      return bindJoin(plan, outer);
    case "union":
      return bindUnion(plan, outer);
    case "limit":
      return bindLimit(plan, outer);
    case "aggregate":
      return plan.keys.length === 0 ? bindGlobalAggregate(plan, outer) : bindUnary(plan, outer);
    case "sort":
      return bindOuter(plan.child, outer);
    case "project":
    case "window":
    case "expand":
    case "generate":
    case "repartition":
    case "hint":
      return bindUnary(plan, outer);
    default:
      return fail("UNSUPPORTED_SUBQUERY_EXPRESSION", "A correlated subquery cannot be sampled.");
  }
}

function ofOuter(columns: readonly Attribute[], outer: AnalyzedPlan): Attribute[] {
  const ids = idsOf(outputOf(outer));
  return columns.filter(({ id }) => ids.has(id));
}

const readBy = (plan: AnalyzedPlan, outer: AnalyzedPlan): Attribute[] =>
  ofOuter(expressionsOf(plan).flatMap(attributesIn), outer);

function bindUnary(original: Extract<AnalyzedPlan, { child: unknown }>, outer: AnalyzedPlan): Bound {
  const { plan: child, bindings } = bindAll(bindOuter(original.child, outer), readBy(original, outer), outer);
  const values = substitutionOf(bindings);
  const plan = mapExpressions({ ...original, child }, (expression) => substitute(expression, values));
  return { plan: carrying(plan, innerColumns(bindings)), bindings };
}

/** The operator, made to output `columns` and to work on each of their values by itself. */
function carrying(plan: AnalyzedPlan, columns: readonly Attribute[]): AnalyzedPlan {
  switch (plan.kind) {
    case "project":
      return { ...plan, columns: [...plan.columns, ...columns.map(passThrough)] };
    case "aggregate":
      return { ...plan, keys: [...plan.keys, ...columns.map(passThrough)] };
    case "window":
      return { ...plan, partitionBy: [...plan.partitionBy, ...columns] };
    case "expand":
      return {
        ...plan,
        output: [...plan.output, ...columns],
        projections: plan.projections.map((row) => [...row, ...columns]),
      };
    default:
      return plan;
  }
}

/** `inner = outer` tells the value of the outer column in each row that passes, with no look at the outer query. */
function bindFilter(plan: Filter<Subquery>, outer: AnalyzedPlan): Bound {
  const below = bindOuter(plan.child, outer);
  const own = idsOf(outputOf(plan.child));
  const unbound = idsOf(readBy(plan, outer));
  for (const { outer: column } of below.bindings) unbound.delete(column.id);

  const equated: { outer: Attribute; value: Resolved }[] = [];
  const tests = conjuncts(plan.condition).map((test): Resolved => {
    const sides = argumentsOf("=", test) ?? [];
    const column = sides.find((side): side is Attribute => side.kind === "attribute" && unbound.has(side.id));
    const value = sides.find((side) => readsOnly(side, own) && !isRandom(side));
    if (!column || !value || !typesEqual(column.type, value.type)) return test;
    unbound.delete(column.id);
    equated.push({ outer: column, value });
    return call<Subquery>("isnotnull", [value]);
  });

  const rest = bindAll(
    below,
    readBy(plan, outer).filter(({ id }) => unbound.has(id)),
    outer,
  );
  const values = new Map<number, Resolved>([
    ...substitutionOf(rest.bindings),
    ...equated.map((e) => [e.outer.id, e.value] as const),
  ]);
  const columns = equated.map(({ outer: { name, type }, value }) => ({
    attribute: attribute(name, type, false),
    value,
  }));
  return {
    plan: append(
      filter(
        rest.plan,
        tests.map((test) => substitute(test, values)),
      ),
      columns,
    ),
    bindings: [...rest.bindings, ...equated.map((e, i) => ({ outer: e.outer, inner: columns[i]!.attribute }))],
  };
}

/** A side whose unmatched rows are output must have them for every outer value. */
function bindJoin(plan: Join<Subquery>, outer: AnalyzedPlan): Bound {
  const { type } = plan;
  if (type === "inner" && readBy(plan, outer).length > 0) {
    return bindFilter(
      { kind: "filter", child: join(type, plan.left, plan.right, []), condition: plan.condition! },
      outer,
    );
  }
  const all = ofOuter(outerAttributes(plan), outer);
  const left = bindAll(bindOuter(plan.left, outer), type === "inner" || type === "right" ? [] : all, outer);
  const right = bindAll(bindOuter(plan.right, outer), type === "right" || type === "full" ? all : [], outer);
  const [lefts, rights] = [substitutionOf(left.bindings), substitutionOf(right.bindings)];
  const shared = left.bindings.filter(({ outer: { id } }) => rights.has(id));
  const bindings =
    type === "right"
      ? right.bindings
      : [...left.bindings, ...right.bindings.filter(({ outer: { id } }) => !lefts.has(id))];
  const tests = [
    ...shared.map(({ outer: { id }, inner }) => sameValue(inner, rights.get(id)!)),
    ...conjuncts(plan.condition).map((test) => substitute(test, substitutionOf(bindings))),
  ];
  const joined = join(type, left.plan, right.plan, tests, plan.mark);
  if (type !== "full") return { plan: joined, bindings };
  const merged = shared.map(({ outer: { id, name }, inner }) =>
    named(name, call("coalesce", [inner, rights.get(id)!].map(asNullable))),
  );
  return {
    plan: append<Subquery>(joined, merged),
    bindings: shared.map((binding, i) => ({ ...binding, inner: merged[i]!.attribute })),
  };
}

function bindUnion(plan: Union<Subquery>, outer: AnalyzedPlan): Bound {
  const all = ofOuter(outerAttributes(plan), outer);
  const children = plan.children.map((child) => {
    const bound = bindAll(bindOuter(child, outer), all, outer);
    const inner = substitutionOf(bound.bindings);
    return keepOnly(bound.plan, [...outputOf(child), ...all.map(({ id }) => inner.get(id)!)]);
  });
  const bindings = all.map((column) => ({ outer: column, inner: asNullable(twinOf(column)) }));
  return { plan: { ...plan, children, output: [...plan.output, ...innerColumns(bindings)] }, bindings };
}

/** A limit for each outer value is a test on a row number. */
function bindLimit(plan: Limit<Subquery>, outer: AnalyzedPlan): Bound {
  const { child, count, offset } = plan;
  if (child.kind === "project") return bindOuter({ ...child, child: { ...plan, child: child.child } }, outer);
  const [input, keys] = child.kind === "sort" ? [child.child, child.keys] : [child, []];
  if (keys.length > 0 && onlyTestsOuter(input, outer)) {
    // Spark ignores the ORDER BY here. Neither its answer nor the standard's would be safe to give in its name.
    fail(
      "UNSUPPORTED_SUBQUERY_EXPRESSION",
      "ORDER BY with LIMIT is not supported in a subquery whose correlated conditions use only outer columns. " +
        "Move those conditions out of the subquery.",
    );
  }
  const bound = bindAll(
    bindOuter(input, outer),
    ofOuter(
      keys.flatMap(({ value }) => attributesIn(value)),
      outer,
    ),
    outer,
  );
  const orderBy = keys.map((key) => ({ ...key, value: substitute(key.value, substitutionOf(bound.bindings)) }));
  const { plan: numbered, number } = numberRows(bound.plan, innerColumns(bound.bindings), orderBy);
  const tests = [
    ...(offset > 0 ? [call(">", [number, literal(offset, LONG)])] : []),
    ...(count < Infinity ? [call("<=", [number, literal(offset + count, LONG)])] : []),
  ];
  return { plan: filter<Subquery>(numbered, tests), bindings: bound.bindings };
}

/** Whether `plan` reads the outer query, but only in conditions that use none of its own columns. */
function onlyTestsOuter(plan: AnalyzedPlan, outer: AnalyzedPlan): boolean {
  const ids = idsOf(outputOf(outer));
  const isApart = (node: AnalyzedPlan): boolean =>
    (node.kind === "filter"
      ? conjuncts(node.condition).every((test) => readsOnly(test, ids) || !readsAny(test, ids))
      : readBy(node, outer).length === 0) && childrenOf(node).every(isApart);
  return outerAttributes(plan).some(({ id }) => ids.has(id)) && isApart(plan);
}

/** An aggregate without keys, grouped by its bindings. `results` are its values after a left join that may find no group. */
export function groupByBindings(
  plan: Aggregate<Subquery>,
  outer: AnalyzedPlan,
): Bound & { results: Named<Resolved>[] } {
  const aggregates = plan.aggregates.map(({ attribute: column, value }) => ({ attribute: twinOf(column), value }));
  const results = plan.aggregates.map(({ attribute: column, value }, i) => {
    const found = asNullable(aggregates[i]!.attribute);
    const empty = emptyResultOf(value as AggregateCall); // Only its constants are read.
    return {
      attribute: column,
      value: empty === null ? found : call("coalesce", [found, literal(empty, column.type)]),
    };
  });
  return { ...bindUnary({ ...plan, aggregates }, outer), results };
}

/** Such an aggregate has a row even for an outer value that has no input rows. */
function bindGlobalAggregate(plan: Aggregate<Subquery>, outer: AnalyzedPlan): Bound {
  const grouped = groupByBindings(plan, outer);
  const domain = boundDomain(outer, outerColumns(grouped.bindings));
  const columns = innerColumns(domain.bindings);
  const joined = join(
    "left",
    domain.plan,
    grouped.plan,
    grouped.bindings.map(({ inner }, i) => sameValue(columns[i]!, inner)),
  );
  return { plan: project(joined, [...grouped.results, ...columns.map(passThrough)]), bindings: domain.bindings };
}
