import type { Schema } from "../../columns/data-type.js";
import type { Value } from "../../columns/value.js";
import { attribute } from "../../expressions/constructors.js";
import type { Attribute } from "../../expressions/expression.js";
import type { TableSource } from "../../formats/table-source.js";
import { copyPlan } from "../logical/attributes.js";
import { project, twinOf } from "../logical/build.js";
import type { AnalyzedPlan, Relation, RelationColumn } from "../logical/relation.js";
import { outputOf } from "../logical/tree.js";

export const columnOf = (attribute: Attribute): RelationColumn => ({ name: attribute.name, attribute });

export const relationOf = (plan: AnalyzedPlan): Relation => ({ plan, columns: outputOf(plan).map(columnOf) });

const attributesFor = (schema: Schema): Attribute[] =>
  schema.map(({ name, type, nullable }) => attribute(name, type, nullable));

export function scanRelation(source: TableSource): Relation {
  const output = attributesFor(source.schema);
  return relationOf({ kind: "scan", source, output, columns: output.map((_, i) => i), filters: [] });
}

export function rowsRelation(schema: Schema, rows: readonly (readonly Value[])[]): Relation {
  return relationOf({ kind: "rows", output: attributesFor(schema), rows });
}

export const visibleColumns = ({ columns }: Pick<Relation, "columns">): RelationColumn[] =>
  columns.filter(({ hidden }) => !hidden);

export function schemaOf(relation: Relation): Schema {
  return visibleColumns(relation).map(({ name, attribute: { type, nullable } }) => ({ name, type, nullable }));
}

/** The plan that outputs exactly the visible columns, in order and under their names. */
export function resultPlan(relation: Relation): AnalyzedPlan {
  const seen = new Set<number>();
  const columns = visibleColumns(relation).map(({ name, attribute: value }) => {
    const attribute = { ...(seen.has(value.id) ? twinOf(value) : value), name };
    seen.add(value.id);
    return { attribute, value };
  });
  return project(relation.plan, columns);
}

/** The same relation with new attribute ids, for a second use in one query. */
export function copyRelation(relation: Relation): Relation {
  const { plan, rename } = copyPlan(relation.plan);
  return { plan, columns: relation.columns.map((column) => ({ ...column, attribute: rename(column.attribute) })) };
}
