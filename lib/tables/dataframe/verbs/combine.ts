import type { ParsedJoin, SetOperation, Syntax } from "../../planner/syntax/tree.js";
import { choice, text } from "../arguments.js";
import { Column } from "../column.js";
import { invalidArgument } from "../invalid-argument.js";
import type { Query } from "../query.js";

const JOIN_TYPES: Record<string, ParsedJoin["type"]> = {
  inner: "inner",
  cross: "inner",
  left: "left",
  left_outer: "left",
  right: "right",
  right_outer: "right",
  outer: "full",
  full: "full",
  full_outer: "full",
  semi: "semi",
  left_semi: "semi",
  anti: "anti",
  left_anti: "anti",
};

export function join(query: Query, other: Query, on: unknown, how: unknown = "inner"): Query {
  const type = choice(how, JOIN_TYPES, "a kind of join");
  const match = matchOf(on);
  const isTyped = query.isTyped && (other.isTyped || type === "semi" || type === "anti");
  return query.combine(other, (left, right) => ({ kind: "join", type, left, right, ...match }), isTyped);
}

export function lateralJoin(query: Query, other: Query, on: unknown, how: unknown = "inner"): Query {
  const type = choice(how, JOIN_TYPES, "a kind of join");
  if (on !== undefined && !(on instanceof Column)) throw invalidArgument("lateralJoin", "a condition", on);
  return query.combine(other, (left, right) => ({ kind: "join", type, left, right, on: on?.syntax, lateral: true }));
}

export const subquery = (query: Query, test: "scalar" | "exists"): Syntax => ({
  kind: "subquery",
  test,
  query: query.part,
  values: [],
});

function matchOf(on: unknown): Pick<ParsedJoin, "on" | "using"> {
  if (on === undefined) return {};
  if (on instanceof Column) return { on: on.syntax };
  const expected = "names of columns, or one condition";
  const using = [on].flat().map((name) => text(name, "join", expected));
  if (using.length === 0) throw invalidArgument("join", expected, on, " To pair all rows, use crossJoin.");
  return { using };
}

export const setOperation = (query: Query, other: Query, operator: SetOperation["operator"], all: boolean): Query =>
  query.combine(other, (left, right) => ({ kind: "setOperation", operator, all, left, right }));

export function unionByName(query: Query, other: Query, given: boolean | { allowMissingColumns: boolean }): Query {
  const byName = (typeof given === "object" ? given.allowMissingColumns : given) ? "allowMissing" : "strict";
  return query.combine(other, (left, right) => ({
    kind: "setOperation",
    operator: "union",
    all: true,
    left,
    right,
    byName,
  }));
}
