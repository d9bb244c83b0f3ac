import { BOOLEAN } from "../../columns/types.js";
import type { Call } from "../../expressions/expression.js";
import { call } from "../../functions/calls/call.js";
import type { Resolved } from "../logical/attributes.js";
import { named, passThrough, project } from "../logical/build.js";
import { fail } from "../logical/failure.js";
import type { Subquery } from "../logical/relation.js";
import { outputOf } from "../logical/tree.js";
import type { SubquerySyntax } from "../syntax/tree.js";
import { resultPlan } from "./relations.js";
import type { Resolver } from "./resolver.js";
import type { Scope } from "./scope.js";

export function resolveSubquery(
  { test, query, values }: SubquerySyntax,
  scope: Scope,
  { resolve }: Resolver,
): Subquery {
  const { context } = scope;
  const plan = resultPlan(context.analyze(query, { ...context, outer: scope, copyLeaves: true }));
  const output = outputOf(plan);
  const subquery = { kind: "subquery", test, plan, values: [] } as const;
  if (test === "exists") return { ...subquery, type: BOOLEAN, nullable: false };
  if (test === "scalar") {
    if (output.length !== 1) {
      fail("INVALID_SUBQUERY_EXPRESSION", `A scalar subquery must give one column, but this gives ${output.length}.`);
    }
    return { ...subquery, type: output[0]!.type, nullable: true };
  }

  const resolved = values.map((value) => resolve(value, scope));
  const needles: readonly Resolved[] =
    output.length === 1 && resolved.length > 1 && output[0]!.type.kind === "struct"
      ? [call<Subquery>("struct", resolved)]
      : resolved;
  if (needles.length !== output.length) {
    fail(
      "DATATYPE_MISMATCH",
      `IN has ${needles.length} values on its left, but ${output.length} columns in its subquery.`,
    );
  }
  // Each pair takes the casts that `=` would give it.
  const pairs = needles.map((needle, i) => (call<Subquery>("=", [needle, output[i]!]) as Call<Subquery>).args);
  const columns = pairs.map(([, value], i) =>
    value === output[i] ? passThrough(output[i]!) : named(output[i]!.name, value!),
  );
  return {
    ...subquery,
    plan: project<Subquery>(plan, columns),
    values: pairs.map(([needle]) => needle!),
    type: BOOLEAN,
    nullable: pairs.flat().some(({ nullable }) => nullable),
  };
}
