import type { DataType, Schema } from "./data-type.js";

const SQL_NAMES: Partial<Record<DataType["kind"], string>> = {
  null: "void",
  byte: "tinyint",
  short: "smallint",
  long: "bigint",
  calendarInterval: "interval",
};

/** A type as `typeof` and Spark's `simpleString` spell it: `bigint`, `decimal(10,2)`, `struct<a:array<int>>`. */
export function typeName(type: DataType): string {
  switch (type.kind) {
    case "decimal":
      return `decimal(${type.precision},${type.scale})`;
    case "yearMonthInterval":
    case "dayTimeInterval":
      return type.from === type.to ? `interval ${type.from}` : `interval ${type.from} to ${type.to}`;
    case "array":
      return `array<${typeName(type.element)}>`;
    case "map":
      return `map<${typeName(type.key)},${typeName(type.value)}>`;
    case "struct":
      return `struct<${type.fields.map((field) => `${field.name}:${typeName(field.type)}`).join(",")}>`;
    default:
      return SQL_NAMES[type.kind] ?? type.kind;
  }
}

/** A type as it stands in SQL text: `BIGINT`, `STRUCT<a: ARRAY<INT>>`. `parseType` reads it back. */
export function sqlTypeName(type: DataType): string {
  switch (type.kind) {
    case "array":
      return `ARRAY<${sqlTypeName(type.element)}>`;
    case "map":
      return `MAP<${sqlTypeName(type.key)}, ${sqlTypeName(type.value)}>`;
    case "struct":
      return `STRUCT<${fieldList(type.fields, ": ")}>`;
    default:
      return typeName(type).toUpperCase();
  }
}

/** A schema as DDL, `id BIGINT NOT NULL, name STRING`. `parseSchema` reads it back. */
export const schemaToDdl = (schema: Schema): string => fieldList(schema, " ");

/** A name in backquotes, unless it is a plain word. */
export const quoteName = (name: string): string =>
  /^[A-Za-z_]\w*$/.test(name) ? name : `\`${name.replaceAll("`", "``")}\``;

const fieldList = (fields: Schema, separator: string): string =>
  fields
    .map(({ name, type, nullable }) => quoteName(name) + separator + sqlTypeName(type) + (nullable ? "" : " NOT NULL"))
    .join(", ");
