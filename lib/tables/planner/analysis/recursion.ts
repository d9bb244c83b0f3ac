import type { DataType, Field } from "../../columns/data-type.js";
import { sqlTypeName } from "../../columns/type-names.js";
import { isIntegral, isNumeric, STRING } from "../../columns/types.js";
import { commonType } from "../../expressions/coercion.js";
import { attribute, literal } from "../../expressions/constructors.js";
import type { Attribute } from "../../expressions/expression.js";
import { call, coerce } from "../../functions/calls/call.js";
import { outerAttributes, type Resolved } from "../logical/attributes.js";
import { project } from "../logical/build.js";
import { fail } from "../logical/failure.js";
import type { Relation, Subquery } from "../logical/relation.js";
import type { CommonTable, ParsedPlan } from "../syntax/tree.js";
import type { Environment } from "./environment.js";
import { relationOf, rowsRelation, scanRelation, schemaOf, visibleColumns } from "./relations.js";
import type { Context } from "./scope.js";

/**
 * A table under WITH RECURSIVE. If it is `anchor UNION [ALL] step` and the step reads the table, it becomes a source
 * that runs in rounds. The anchor decides the columns' names and types. Any other table is an ordinary one.
 */
export function analyzeRecursive(
  { name, query }: CommonTable,
  context: Context,
  finish: (relation: Relation, environment: Environment) => Relation,
): Relation {
  const { environment } = context;
  const analyzeWith = (plan: ParsedPlan, self: () => Relation): Relation =>
    context.analyze(plan, { ...context, commonTables: new Map(context.commonTables).set(name.toLowerCase(), self) });
  const outerTable = (): Relation =>
    context.commonTables.get(name.toLowerCase())?.() ??
    environment.catalog.table(name) ??
    fail(
      "INVALID_RECURSIVE_REFERENCE",
      `"${name}" can read itself only after its last UNION, and can have no ORDER BY or LIMIT of its own. ` +
        "Write it as: first rows UNION ALL next rows.",
    );

  const parts = splitUnion(query);
  if (parts === undefined) return analyzeWith(query, outerTable);
  const anchor = analyzeWith(parts.anchor, outerTable);
  let readsItself = false;
  const trial = analyzeWith(parts.step, () => {
    readsItself = true;
    return rowsRelation(
      schemaOf(anchor).map((field) => ({ ...field, nullable: true })),
      [],
    );
  });
  if (!readsItself) return analyzeWith(query, outerTable);
  if ([anchor, trial].some(({ plan }) => outerAttributes(plan).length > 0)) {
    fail("UNSUPPORTED_FEATURE", `The recursive table "${name}" cannot read columns of an outer query. Join with it.`);
  }

  const [first, next] = [schemaOf(anchor), schemaOf(trial)];
  if (first.length !== next.length) {
    fail("NUM_COLUMNS_MISMATCH", `The sides of UNION have ${first.length} and ${next.length} columns.`);
  }
  const schema = first.map(({ name, type }, i) => ({ name, type: settled(type, next[i]!.type), nullable: true }));
  const fitted = (relation: Relation): Relation => {
    const columns = visibleColumns(relation).map(({ attribute: value }, i) => ({
      attribute: attribute(schema[i]!.name, schema[i]!.type),
      value: fit(value, schema[i]!, name),
    }));
    return finish(relationOf(project<Subquery>(relation.plan, columns)), environment);
  };
  const step = (previous: Relation): Relation => fitted(analyzeWith(parts.step, () => previous));
  step(rowsRelation(schema, [])); // So that a type that does not fit fails now.
  return scanRelation(environment.recurse({ name, schema, anchor: fitted(anchor), step, isDistinct: !parts.all }));
}

/** The sides of a table's last UNION, each under the column names and the WITH clause that the whole has. */
function splitUnion(plan: ParsedPlan): { anchor: ParsedPlan; step: ParsedPlan; all: boolean } | undefined {
  if (plan.kind === "setOperation" && plan.operator === "union") {
    return { anchor: plan.left, step: plan.right, all: plan.all };
  }
  if (plan.kind !== "alias" && plan.kind !== "with") return undefined;
  const parts = splitUnion(plan.child);
  return parts && { ...parts, anchor: { ...plan, child: parts.anchor }, step: { ...plan, child: parts.step } };
}

/** The anchor's type, except where it is that of a bare NULL or of an empty array, which says nothing. */
function settled(first: DataType, next: DataType): DataType {
  if (first.kind === "null") return next;
  return first.kind === "array" && next.kind === "array"
    ? { ...first, element: settled(first.element, next.element) }
    : first;
}

function fit(value: Attribute, { name, type }: Field, table: string): Resolved {
  const problem = `Column "${name}" of "${table}" is ${sqlTypeName(type)} in the first rows, but`;
  const advice = "Cast it in the first rows to the type that you want.";
  if (type.kind !== "string" && commonType([type, value.type]) === undefined) {
    fail("INCOMPATIBLE_COLUMN_TYPE", `${problem} ${sqlTypeName(value.type)} in the next. ${advice}`);
  }
  const converted = coerce<Subquery>(value, type);
  if (!isIntegral(type) || isIntegral(value.type) || !isNumeric(value.type)) return converted;
  const refusal = call<Subquery>("raise_error", [literal(`${problem} a later row has a fraction. ${advice}`, STRING)]);
  return call<Subquery>("if", [call<Subquery>("!=", [converted, value]), refusal, converted]);
}
