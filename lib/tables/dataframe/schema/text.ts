import type { DataType, Schema } from "../../columns/data-type.js";
import { declaredType } from "../../columns/marks.js";
import { typeName } from "../../columns/type-names.js";

export const namedTypes = (schema: Schema): [string, string][] =>
  schema.map(({ name, type }) => [name, typeName(declaredType(type))]);

/** The schema with no name twice: a repeat takes the first of `name_1`, `name_2` and so on that is free. */
export function uniqueNames(schema: Schema): Schema {
  const taken = new Set(schema.map((field) => field.name));
  if (taken.size === schema.length) return schema;
  const seen = new Set<string>();
  return schema.map((field) => {
    let { name } = field;
    if (seen.has(name)) for (let n = 1; taken.has(name); n++) name = `${field.name}_${n}`;
    seen.add(field.name);
    taken.add(name);
    return { ...field, name };
  });
}

/** A schema as Spark's `printSchema` draws it. */
export const treeString = (schema: Schema): string =>
  ["root", ...branches({ kind: "struct", fields: schema }, " |"), ""].join("\n");

function branches(type: DataType, indent: string): string[] {
  const branch = (name: string, part: DataType, note: string): string[] => [
    `${indent}-- ${name}: ${label(part)}${note}`,
    ...branches(part, `${indent}    |`),
  ];
  switch (type.kind) {
    case "struct":
      return type.fields.flatMap((field) => branch(field.name, field.type, ` (nullable = ${field.nullable})`));
    case "array":
      return branch("element", type.element, " (containsNull = true)");
    case "map":
      return [...branch("key", type.key, ""), ...branch("value", type.value, " (valueContainsNull = true)")];
    default:
      return [];
  }
}

function label(type: DataType): string {
  if (type.kind === "int") return "integer";
  return ["byte", "short", "long", "array", "map", "struct"].includes(type.kind) ? type.kind : typeName(type);
}
