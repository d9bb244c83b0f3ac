import { randomInt } from "node:crypto";
import { ship } from "../../../core/closure/ship.js";
import { BOOLEAN } from "../../columns/types.js";
import type { Syntax, UserFunction } from "../../planner/syntax/tree.js";
import { nameList, sortList, wholeNumber } from "../arguments.js";
import { Column } from "../column.js";
import { invalidArgument } from "../invalid-argument.js";
import { readsStream } from "../plan-sources.js";
import type { Query } from "../query.js";
import { uniqueNames } from "../schema/text.js";
import { bound, call, literalOf } from "../syntax.js";
import { columnsNamed } from "./columns.js";

export function filter(query: Query, given: unknown): Query {
  if (typeof given === "function") return filterByFunction(query, given as (row: unknown) => unknown);
  if (typeof given !== "string" && !(given instanceof Column)) {
    throw invalidArgument(
      "filter",
      "a condition",
      given,
      ' Build one with methods, as in col("a").eq(1), not with ===.',
    );
  }
  const condition = typeof given === "string" ? query.host.parseExpression(given) : given.syntax;
  return query.derive((child) => ({ kind: "filter", child, condition }));
}

function filterByFunction(query: Query, test: (row: unknown) => unknown): Query {
  const definition: UserFunction = {
    name: test.name || "filter",
    function: ship(test, "the function given to filter"),
    type: BOOLEAN,
    nullable: true,
  };
  return query.derive((child) => {
    const names = uniqueNames(query.schema);
    const row = call(
      "named_struct",
      query.columns.flatMap((column, i) => [literalOf(names[i]!.name), bound(column)]),
    );
    return { kind: "filter", child, condition: { kind: "udf", definition, args: [row] } };
  });
}

export function sort(query: Query, given: readonly unknown[], global: boolean): Query {
  const keys = sortList(given, "orderBy");
  if (keys.length === 0) throw invalidArgument("orderBy", "at least one column", given);
  return query.derive((child) => ({ kind: "sort", child, keys, global }));
}

export function limit(query: Query, rows: unknown, user = "limit"): Query {
  const count = literalOf(wholeNumber(rows, user));
  return query.derive((child) => ({ kind: "limit", child, count }));
}

export function offset(query: Query, rows: unknown): Query {
  const skipped = literalOf(wholeNumber(rows, "offset"));
  return query.derive((child) => ({ kind: "limit", child, offset: skipped }));
}

export function distinct(query: Query, given: readonly unknown[], isWithinWatermark = false): Query {
  const names = nameList(given, "dropDuplicates");
  return query.derive((child) => {
    for (const name of names) columnsNamed(query, name);
    if (child.kind === "analyzed" && readsStream(child.relation.plan)) {
      return query.host.streams.verbs.dropDuplicates(query, names, isWithinWatermark).plan;
    }
    return { kind: "distinct", child, columns: names.length === 0 ? undefined : names };
  });
}

export function seedOf(given: unknown, user: string): number {
  if (given === undefined) return randomInt(2 ** 31);
  if (typeof given === "number" && Number.isSafeInteger(given)) return given;
  throw invalidArgument(user, "a whole number as its seed", given);
}

export function sample(query: Query, [replacing, fraction, given]: readonly unknown[]): Query {
  const withReplacement = replacing === true;
  if (typeof fraction !== "number" || !(fraction >= 0 && fraction <= (withReplacement ? Number.MAX_VALUE : 1))) {
    throw invalidArgument("sample", withReplacement ? "a fraction of 0 or more" : "a fraction from 0 to 1", fraction);
  }
  const seed = seedOf(given, "sample");
  return query.derive((child) => ({ kind: "sample", child, fraction, withReplacement, seed }));
}

/** Every part draws the same number for a row, and keeps the rows whose number falls in its own range. */
export function randomSplit(query: Query, weights: readonly number[], seed: unknown): Query[] {
  const valid = Array.isArray(weights) && weights.every((weight) => Number.isFinite(weight) && weight >= 0);
  const upTo = (end: number): number => weights.slice(0, end).reduce((sum, weight) => sum + weight, 0);
  if (!valid || upTo(weights.length) === 0) throw invalidArgument("randomSplit", "an array of weights", weights);
  const edge = (index: number): Syntax => literalOf(upTo(index) / upTo(weights.length));
  const name = `draw_${randomInt(2 ** 31)}`;
  const draw = call("rand", [literalOf(seedOf(seed, "randomSplit"))]);
  const drawn = query.derive((child) => ({ kind: "withColumns", child, columns: [[name, draw]] }));
  const value: Syntax = { kind: "name", parts: [name] };
  return weights.map((_, i) => {
    const condition = call("and", [call(">=", [value, edge(i)]), call("<", [value, edge(i + 1)])]);
    return drawn.derive((child) => ({ kind: "drop", child: { kind: "filter", child, condition }, columns: [name] }));
  });
}
