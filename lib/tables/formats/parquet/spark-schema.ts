import type { KeyValue } from "hyparquet";
import type { DataType, Schema } from "../../columns/data-type.js";
import { parseType } from "../../columns/ddl.js";
import { typeName } from "../../columns/type-names.js";
import { arrayType, field, mapType, NULL, structType } from "../../columns/types.js";

// Parquet has no type for an interval. Spark stores a plain integer, and its own schema as JSON in the footer.

const KEY = "org.apache.spark.sql.parquet.row.metadata";
const JSON_NAMES: Partial<Record<DataType["kind"], string>> = {
  byte: "byte",
  short: "short",
  int: "integer",
  long: "long",
};

type JsonType =
  | string
  | { type: "array"; elementType: JsonType; containsNull: boolean }
  | { type: "map"; keyType: JsonType; valueType: JsonType; valueContainsNull: boolean }
  | { type: "struct"; fields: { name: string; type: JsonType; nullable: boolean; metadata: object }[] };

export const sparkSchemaEntry = (schema: Schema): KeyValue => ({
  key: KEY,
  value: JSON.stringify(toJson(structType(schema))),
});

/** The row type that a footer declares for Spark. It is only a hint, so one that cannot be read counts as none. */
export function sparkRowType(entries: readonly KeyValue[] = []): DataType | undefined {
  const json = entries.find(({ key }) => key === KEY)?.value;
  try {
    return json?.includes('"interval ') ? fromJson(JSON.parse(json) as JsonType) : undefined;
  } catch {
    return undefined;
  }
}

function toJson(type: DataType): JsonType {
  switch (type.kind) {
    case "array":
      return { type: "array", elementType: toJson(type.element), containsNull: true };
    case "map":
      return { type: "map", keyType: toJson(type.key), valueType: toJson(type.value), valueContainsNull: true };
    case "struct":
      return {
        type: "struct",
        fields: type.fields.map(({ name, type }) => ({ name, type: toJson(type), nullable: true, metadata: {} })),
      };
    case "null": // Spark cannot read a void column, but it can read the int column that stands for one.
      return "integer";
    default:
      return JSON_NAMES[type.kind] ?? typeName(type);
  }
}

/** Everything but intervals is known from Parquet's own schema, and becomes `NULL` here. */
function fromJson(json: JsonType): DataType {
  if (typeof json === "string") return json.startsWith("interval ") ? parseType(json) : NULL;
  if (json.type === "array") return arrayType(fromJson(json.elementType));
  if (json.type === "map") return mapType(fromJson(json.keyType), fromJson(json.valueType));
  return json.type === "struct" ? structType(json.fields.map(({ name, type }) => field(name, fromJson(type)))) : NULL;
}
