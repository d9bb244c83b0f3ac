import { didYouMean } from "../../../base/errors/suggestion.js";
import type { DataType } from "../../columns/data-type.js";
import { withMarksOf } from "../../columns/marks.js";
import { sqlTypeName } from "../../columns/type-names.js";
import { NULL, typesEqual } from "../../columns/types.js";
import { commonType } from "../../expressions/coercion.js";
import { attribute, literal } from "../../expressions/constructors.js";
import type { Attribute } from "../../expressions/expression.js";
import { call, coerce } from "../../functions/calls/call.js";
import type { Resolved } from "../logical/attributes.js";
import { append, distinct, join, keepOnly, named, passThrough, project } from "../logical/build.js";
import { fail } from "../logical/failure.js";
import { numberRows } from "../logical/number-rows.js";
import type { Named } from "../logical/plan.js";
import type { AnalyzedPlan, Relation, RelationColumn, Subquery } from "../logical/relation.js";
import { outputOf } from "../logical/tree.js";
import type { SetOperation } from "../syntax/tree.js";
import { columnNamed, sameName } from "./names.js";
import { columnOf, resultPlan, visibleColumns } from "./relations.js";
import type { Context } from "./scope.js";
import { alignStructs } from "./struct-alignment.js";

export function analyzeSetOperation({ operator, all, byName, ...sides }: SetOperation, context: Context): Relation {
  const first = context.analyze(sides.left, context);
  const second = context.analyze(sides.right, { ...context, copyLeaves: true });
  const [left, right] = byName ? alignByName(first, second, byName === "allowMissing") : [first, second];
  const types = commonTypes(operator.toUpperCase(), visibleColumns(left), visibleColumns(right));
  const [a, b] = [castTo(left, types), castTo(right, types)];
  const plan =
    operator === "union" ? union(a, b, types, all) : compare(operator === "intersect" ? "semi" : "anti", a, b, all);
  const output = outputOf(plan);
  return { plan, columns: visibleColumns(left).map((column, i) => ({ ...column, attribute: output[i]! })) };
}

function commonTypes(operator: string, left: readonly RelationColumn[], right: readonly RelationColumn[]): DataType[] {
  if (left.length !== right.length) {
    fail("NUM_COLUMNS_MISMATCH", `The sides of ${operator} have ${left.length} and ${right.length} columns.`);
  }
  return left.map(({ name, attribute }, i) => {
    const types = [attribute.type, right[i]!.attribute.type];
    const clash = `${types.map(sqlTypeName).join(" on one side and ")} on the other`;
    return (
      commonType(types) ?? fail("INCOMPATIBLE_COLUMN_TYPE", `Column ${i + 1} ("${name}") of ${operator} is ${clash}.`)
    );
  });
}

function castTo(relation: Relation, types: readonly DataType[]): AnalyzedPlan {
  const plan = resultPlan(relation);
  const columns = outputOf(plan).map((column, i) =>
    typesEqual(column.type, types[i]!) ? passThrough(column) : named(column.name, coerce(column, types[i]!)),
  );
  return project<Subquery>(plan, columns);
}

function union(left: AnalyzedPlan, right: AnalyzedPlan, types: readonly DataType[], all: boolean): AnalyzedPlan {
  const others = outputOf(right);
  const output = outputOf(left).map(({ name, type, nullable }, i) =>
    attribute(name, withMarksOf(type, types[i]!), nullable || others[i]!.nullable),
  );
  const plan: AnalyzedPlan = { kind: "union", children: [left, right], output };
  return all ? plan : distinct(plan);
}

/** INTERSECT and EXCEPT. With ALL, the copies of each row are numbered, so that the nth matches only the nth. */
function compare(type: "semi" | "anti", left: AnalyzedPlan, right: AnalyzedPlan, all: boolean): AnalyzedPlan {
  const [a, b] = [left, right].map((side) => (all ? numberRows(side, outputOf(side), []).plan : side)) as [
    AnalyzedPlan,
    AnalyzedPlan,
  ];
  const others = outputOf(b);
  const matched = join<Subquery>(
    type,
    a,
    b,
    outputOf(a).map((column, i) => call("<=>", [column, others[i]!])),
  );
  return all ? keepOnly(matched, outputOf(left)) : distinct(matched);
}

/** Puts the columns of the right side in the order of the left. */
function alignByName(left: Relation, right: Relation, allowMissing: boolean): [Relation, Relation] {
  const namesOf = (side: Relation): string[] => visibleColumns(side).map(({ name }) => name);
  const alike = (side: Relation, name: string): string[] => namesOf(side).filter((other) => sameName(other, name));
  // Where a side has both `e` and `E`, the other side's `e` cannot stand for both.
  const has = (side: Relation, name: string): boolean =>
    [left, right].some((either) => alike(either, name).length > 1)
      ? namesOf(side).includes(name)
      : alike(side, name).length > 0;
  const names = [...namesOf(left), ...namesOf(right).filter((name) => !has(left, name))];
  const align = (side: Relation, label: string): Relation => {
    const added: Attribute[] = [];
    const columns = names.map((name) => {
      if (has(side, name)) return columnNamed(name, side.columns);
      if (!allowMissing) {
        const advice = didYouMean(name, namesOf(side)) || " Allow missing columns to fill it with nulls.";
        fail("UNRESOLVED_COLUMN", `The ${label} side of the union has no column "${name}".${advice}`);
      }
      added.push(attribute(name, NULL));
      return columnOf(added.at(-1)!);
    });
    const nulls = added.map((column) => ({ attribute: column, value: literal(null, NULL) }));
    return { plan: append<Subquery>(side.plan, nulls), columns };
  };
  const aligned = align(right, "right");
  return alignFields(align(left, "left"), aligned, allowMissing);
}

/** Does the same for the fields of the structs in each pair of columns. */
function alignFields(left: Relation, right: Relation, allowMissing: boolean): [Relation, Relation] {
  const pairs = left.columns.map(({ name, attribute }, i) =>
    alignStructs(name, attribute, right.columns[i]!.attribute, allowMissing),
  );
  const rebuilt = (side: Relation, which: 0 | 1): Relation => {
    const added: Named<Resolved>[] = [];
    const columns = side.columns.map((column, i) => {
      if (pairs[i]![which] === column.attribute) return column;
      added.push(named(column.name, pairs[i]![which]));
      return { ...column, attribute: added.at(-1)!.attribute };
    });
    return { plan: append<Subquery>(side.plan, added), columns };
  };
  return [rebuilt(left, 0), rebuilt(right, 1)];
}
