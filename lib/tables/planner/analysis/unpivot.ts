import { sqlTypeName } from "../../columns/type-names.js";
import { STRING } from "../../columns/types.js";
import { commonType } from "../../expressions/coercion.js";
import { attribute, literal } from "../../expressions/constructors.js";
import { call, coerce } from "../../functions/calls/call.js";
import type { Resolved } from "../logical/attributes.js";
import { anyOf, filter, named } from "../logical/build.js";
import { at, fail } from "../logical/failure.js";
import type { AnalyzedPlan, Relation, Subquery } from "../logical/relation.js";
import type { Syntax, Unpivot } from "../syntax/tree.js";
import { resolveItems } from "./expressions.js";
import { unmentioned } from "./pivot.js";
import { relationOf } from "./relations.js";
import { type Context, type Scope, scopeOver } from "./scope.js";
import type { Item } from "./star.js";

/** One of the rows that each input row becomes: its label, and a value for each value column. */
interface Row {
  readonly name: string;
  readonly values: readonly Resolved[];
}

const rowOf = ({ name, value }: Item): Row => ({ name, values: [value] });

export function analyzeUnpivot(unpivot: Unpivot, input: Relation, context: Context): Relation {
  const { valueColumns, nameColumn, keepNulls } = unpivot;
  const scope = scopeOver(input.columns, "UNPIVOT", context);
  const listed = unpivot.values?.flatMap((syntax) => resolveRows(syntax, valueColumns.length, scope));
  const ids =
    unpivot.ids?.flatMap((syntax) => resolveItems(syntax, scope)) ??
    unmentioned(input, listed?.flatMap(({ values }) => values) ?? []);
  const idValues = ids.map(({ value }) => value);
  const rows = listed ?? unmentioned(input, idValues).map(rowOf);
  if (rows.length === 0) fail("UNPIVOT_REQUIRES_VALUE_COLUMNS", "UNPIVOT needs at least one column of values.");

  const results = valueColumns.map((name, i) => {
    const types = rows.map(({ values }) => values[i]!.type);
    const mixed = [...new Set(types.map(sqlTypeName))].join(" and ");
    return attribute(
      name,
      commonType(types) ?? fail("UNPIVOT_VALUE_DATA_TYPE_MISMATCH", `The columns of UNPIVOT mix ${mixed}.`),
    );
  });
  const plan: AnalyzedPlan = {
    kind: "expand",
    child: input.plan,
    output: [
      ...ids.map(({ name, value }) => named(name, value).attribute),
      attribute(nameColumn, STRING, false),
      ...results,
    ],
    projections: rows.map(({ name, values }) => [
      ...idValues,
      literal(name, STRING),
      ...values.map((value, i) => coerce<Subquery>(value, results[i]!.type)),
    ]),
  };
  const hasValue = anyOf(results.map((result) => call("isnotnull", [result])));
  return relationOf(filter<Subquery>(plan, keepNulls ? [] : [hasValue]));
}

function resolveRows(syntax: Syntax, width: number, scope: Scope): Row[] {
  if (width === 1) return resolveItems(syntax, scope).map(rowOf);
  const [list, label] = syntax.kind === "alias" ? [syntax.child, syntax.names[0]] : [syntax];
  const members = list.kind === "call" && list.name === "struct" ? list.args : [list];
  const items = members.flatMap((member) => resolveItems(member, scope));
  if (items.length !== width) {
    at(syntax, () => fail("UNPIVOT_VALUE_SIZE_MISMATCH", `UNPIVOT needs ${width} columns here, not ${items.length}.`));
  }
  return [{ name: label ?? items.map(({ name }) => name).join("_"), values: items.map(({ value }) => value) }];
}
