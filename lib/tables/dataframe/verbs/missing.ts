import { UsageError } from "../../../base/errors/lineal-error.js";
import type { DataType } from "../../columns/data-type.js";
import { typeName } from "../../columns/type-names.js";
import { isFloating, isIntegral, isNumeric, isTimestamp } from "../../columns/types.js";
import type { RelationColumn } from "../../planner/logical/relation.js";
import type { Syntax } from "../../planner/syntax/tree.js";
import { choice, nameList, wholeNumber } from "../arguments.js";
import { brief, invalidArgument } from "../invalid-argument.js";
import type { Query } from "../query.js";
import { inferType } from "../schema/inference.js";
import { alias, bound, call, literalOf } from "../syntax.js";
import { columnsNamed } from "./columns.js";

function chooser(query: Query, given: unknown, user: string): () => RelationColumn[] {
  const names = given === undefined ? undefined : nameList([given], user);
  return () => names?.flatMap((name) => columnsNamed(query, name)) ?? query.columns;
}

/** The column, with NaN as null. */
const nulled = (column: RelationColumn): Syntax =>
  isFloating(column.attribute.type)
    ? call("if", [call("isnan", [bound(column)]), literalOf(null), bound(column)])
    : bound(column);

/** Joins operands as a balanced tree, so that a thousand columns do not make an expression a thousand deep. */
function fold(name: string, operands: readonly Syntax[], empty: unknown): Syntax {
  if (operands.length <= 1) return operands[0] ?? literalOf(empty);
  const half = operands.length >> 1;
  return call(name, [fold(name, operands.slice(0, half), empty), fold(name, operands.slice(half), empty)]);
}

export function dropMissing(query: Query, how: unknown, names: unknown): Query {
  const chosen = chooser(query, names, "na.drop");
  const rule =
    typeof how === "number"
      ? wholeNumber(how, "na.drop")
      : choice(how, { any: "and", all: "or" }, "a way to drop rows");
  return query.derive((child) => {
    const present = chosen().map((column) => call("isnotnull", [nulled(column)]));
    if (typeof rule === "string") return { kind: "filter", child, condition: fold(rule, present, true) };
    const ones = present.map((test) => call("if", [test, literalOf(1), literalOf(0)]));
    return { kind: "filter", child, condition: call(">=", [fold("+", ones, 0), literalOf(rule)]) };
  });
}

const family = (type: DataType): string =>
  isNumeric(type) ? "number" : isTimestamp(type) || type.kind === "date" ? "time" : type.kind;

const suits = (value: unknown, { attribute }: RelationColumn): boolean =>
  family(inferType([value], "The value")) === family(attribute.type);

/** The value, in the column's type. Spark would cut 0.5 down to 0 for a column of integers. */
function constantFor(value: unknown, { name, attribute: { type } }: RelationColumn): Syntax {
  if (isIntegral(type) && typeof value === "number" && !Number.isInteger(value)) {
    throw new UsageError(
      "INVALID_ARGUMENT",
      `${brief(value)} does not fit column "${name}", which is ${typeName(type)}. Cast it, or name the columns you mean.`,
    );
  }
  return { kind: "cast", child: literalOf(value), type, lenient: false };
}

const rewritten = (query: Query, changes: () => [RelationColumn, Syntax][]): Query =>
  query.derive((child) => {
    const changed = new Map(changes());
    const columns = query.columns.map((column) => {
      const value = changed.get(column);
      return value ? alias(value, column.name) : bound(column);
    });
    return { kind: "select", child, columns };
  });

const filled = (column: RelationColumn, value: unknown): [RelationColumn, Syntax] => [
  column,
  call("coalesce", [nulled(column), constantFor(value, column)]),
];

export function fillMatching(query: Query, value: unknown, names: unknown): Query {
  if (value === null || value === undefined) throw invalidArgument("na.fill", "a value", value);
  const chosen = chooser(query, names, "na.fill");
  return rewritten(query, () =>
    chosen()
      .filter((column) => suits(value, column))
      .map((column) => filled(column, value)),
  );
}

export const fillEach = (query: Query, values: readonly [string, unknown][]): Query =>
  rewritten(query, () =>
    values.flatMap(([name, value]) => columnsNamed(query, name).map((column) => filled(column, value))),
  );

export function replace(query: Query, names: unknown, pairs: readonly (readonly [unknown, unknown])[]): Query {
  const chosen = chooser(query, names, "na.replace");
  return rewritten(query, () =>
    chosen().flatMap((column): [RelationColumn, Syntax][] => {
      const branches = pairs
        .filter(([from]) => suits(from, column))
        .flatMap(([from, to]) => [call("=", [bound(column), literalOf(from)]), constantFor(to, column)]);
      return branches.length === 0 ? [] : [[column, call("case", [...branches, bound(column)])]];
    }),
  );
}
